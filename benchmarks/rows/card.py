"""Times the card of a warning for 200 districts, by how long the mail that carries it waits behind the SMS."""

import itertools
import time
from collections.abc import AsyncIterator, Iterator
from functools import partial
from typing import NamedTuple

from benchmarks import reports
from benchmarks.arrivals import Arrivals, Audience
from benchmarks.bench import Bench
from benchmarks.coasts import coastal_districts, forecast_for
from benchmarks.sites import Site
from benchmarks.table import Line, median, number, to_first

_ZONES = 200
_PHONE, _MAILBOX = Audience("sms", 1), Audience("email", 1)


class _Round(NamedTuple):
    sms: Arrivals
    mail: Arrivals


async def measure(bench: Bench) -> AsyncIterator[Line]:
    zones = bench.scaled(_ZONES)
    await bench.subscribe(_PHONE, _MAILBOX)
    runs = await bench.interleave({site: partial(_warn, bench, site, zones, itertools.count()) for site in bench.sites})
    for site, rounds in runs.items():
        work, waits = f"A card of {zones} zones, {site.name}", [1000 * (mail.first - sms.first) for sms, mail in rounds]
        # A mail that gave up on its card also goes within the half second.
        lacking = sum(not each.mail.with_picture for each in rounds)
        line = median(f"{work}: from the SMS to the mail", waits, "ms").noting(f"the first {number(waits[0])} ms")
        line = line.noting(f"{lacking} without the card") if lacking else line
        yield line.within(500, "ms").against("each with the card", not lacking)
        yield to_first(f"{work}: from the POST to the mail", [each.mail for each in rounds])


async def _warn(bench: Bench, site: Site, zones: int, seeds: Iterator[int]) -> _Round:
    warning = forecast_for(coastal_districts(zones, next(seeds)))
    timed = await _send(bench, site, warning)
    await _send(bench, site, reports.ending(warning))
    return timed


async def _send(bench: Bench, site: Site, report: reports.Report) -> _Round:
    for audience in (_PHONE, _MAILBOX):
        await bench.receivers.expect(audience, 0)
    started = time.monotonic()
    await site.post(report)
    timed = _Round(*[await bench.receivers.await_all(audience, started) for audience in (_PHONE, _MAILBOX)])
    await site.finish(_MAILBOX)
    return timed
