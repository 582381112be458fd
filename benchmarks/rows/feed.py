"""Loads the public feed with wrk while 1,000 WRS displays watch, and times a warning in the midst of that."""

import asyncio
import contextlib
import re
import sys
from collections.abc import AsyncIterator
from functools import partial

from benchmarks import reports
from benchmarks.arrivals import Arrivals, Audience, Invalid
from benchmarks.bench import Bench
from benchmarks.displays import Displays, watching
from benchmarks.peers import floor
from benchmarks.rows.sms import OF_THE_FLOOR, PHONES
from benchmarks.sites import Site
from benchmarks.table import Line, median, to_last
from harness.processes import LOOPBACK, Process, find_program, free_port, listening

_FEED = "/DataMKG/TEWS/autogempa.json"
_READERS = 32
_SECONDS = 3


async def measure(bench: Bench) -> AsyncIterator[Line]:
    audience, count, port = Audience("sms", bench.scaled(PHONES)), bench.scaled(1000), free_port()
    await bench.subscribe(audience)
    sample = (await bench.sites[0].warn(audience, delay=0)).sample
    (body := bench.folder / "feed.json").write_bytes(await bench.sites[0].get("channel-web", _FEED))
    bare_route = Process(
        [sys.executable, "-m", "benchmarks.peers.bare_route", body, str(port)], body.with_suffix(".log")
    )
    async with contextlib.AsyncExitStack() as exits:
        exits.enter_context(bare_route).wait_ready(lambda: listening(port))
        displays = {site: await exits.enter_async_context(watching(site, count)) for site in bench.sites}
        urls = {"bare": f"http://{LOOPBACK}:{port}/"} | {site.mode: _feed_of(site) for site in bench.sites}
        rates = await bench.interleave({name: partial(_rate, url) for name, url in urls.items()}, bench.few())
        runs = await bench.interleave(
            {"floor": partial(floor.replay, bench.receivers, audience, sample)}
            | {site.mode: partial(_warn_under_load, site, audience, displays[site]) for site in bench.sites},
            bench.few(),
        )

    yield (bare := median("A bare FastAPI route under wrk", rates["bare"], "a second"))
    for site in bench.sites:
        work = f"The public feed under wrk with {count:,} displays, {site.name}"
        yield median(work, rates[site.mode], "a second").beside(bare, "the bare route", at_least=0.5)
    unloaded = to_last("", runs["floor"])
    for site in bench.sites:
        line = to_last(f"{audience.count:,} SMS under that load, {site.name}", runs[site.mode])
        yield line.beside(unloaded, "the floor without it", OF_THE_FLOOR["kafka"] if site.mode == "kafka" else None)


def _feed_of(site: Site) -> str:
    return site.deployment.url("channel-web") + _FEED


def _wrk(url: str, seconds: int) -> list[str]:
    return [find_program("wrk", "wrk"), "--threads=1", f"--connections={_READERS}", f"--duration={seconds}s", url]


async def _rate(url: str) -> float:
    wrk = await asyncio.create_subprocess_exec(*_wrk(url, _SECONDS), stdout=asyncio.subprocess.PIPE)
    said = (await wrk.communicate())[0].decode()
    if not (rate := re.search(r"Requests/sec: *([\d.]+)", said)) or re.search("Non-2xx|Socket errors", said):
        raise Invalid(f"not every request for {url} was answered:\n{said}")
    return float(rate[1])


async def _warn_under_load(site: Site, audience: Audience, displays: Displays) -> Arrivals:
    warning = reports.forecast()
    displays.look_for(warning["event_id"])
    with Process(_wrk(_feed_of(site), 120), site.deployment.folder / "wrk.log") as wrk:
        await asyncio.sleep(0.5)  # for its connections
        arrivals = await site.time(warning, audience)
        if not wrk.running:
            raise Invalid(f"wrk ended before the warning was out:\n{wrk.output()}")
    await displays.all_show_it()
    await site.end(warning, audience)
    return arrivals
