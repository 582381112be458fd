"""Measures what keeping the order costs: one warning through real Kannel, to an operator that sets no limit."""

import asyncio
import contextlib
import time
from collections.abc import AsyncIterator
from functools import partial

from benchmarks import reports
from benchmarks.arrivals import Audience, Invalid
from benchmarks.bench import Bench
from benchmarks.sites import Site
from benchmarks.table import Line, median
from harness.kannel import Kannel
from harness.mobile_operator import Operator
from harness.waiting import eventually

PHONES = 500
SETTINGS = {
    "no reports": {"reports": False},
    "reports, 16 connections": {"connections": 16},
    "reports, 64 connections": {"connections": 64},
}
_NO_LIMIT = 100_000
_PATIENCE_SECONDS = 120


async def measure(bench: Bench) -> AsyncIterator[Line]:
    audience = Audience("sms", bench.scaled(PHONES))
    async with Operator(_NO_LIMIT) as operator:
        with contextlib.closing(Kannel(bench.folder / "kannel", operator)) as kannel:
            await asyncio.to_thread(kannel.start)
            for mode in bench.options.modes:
                for number, (name, settings) in enumerate(SETTINGS.items()):
                    sms = {"sms": {"providers": [kannel.settings(**settings)]}}
                    async with bench.new_site(mode, f"kannel-{mode}-{number}", sms) as site:
                        await site.subscribe(audience)
                        one_round = partial(_parts_per_second, site, operator, audience.count)
                        await one_round()  # in which it learns that the gateway reports
                        rates = [await one_round() for _ in range(bench.few())]
                    yield median(f"Through Kannel, {name}, {site.name}", rates, "parts a second")


async def _parts_per_second(site: Site, operator: Operator, phones: int) -> float:
    warning = reports.forecast()
    rate = await _send(site, warning, operator, phones)
    await _send(site, reports.ending(warning), operator, phones)
    return rate


async def _send(site: Site, report: reports.Report, operator: Operator, phones: int) -> float:
    """Return the parts a second, from the POST to the last phone."""
    operator.phones.clear()
    before, started = len(operator.accepted), time.monotonic()
    await site.post(report)
    await eventually(lambda: len(operator.phones) == phones, _PATIENCE_SECONDS)
    rate = (len(operator.accepted) - before) / (time.monotonic() - started)
    await site.settle()
    if any(len(texts) > 1 for texts in operator.phones.values()):
        raise Invalid("a phone got a message twice through Kannel")
    return rate
