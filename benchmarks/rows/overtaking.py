"""Times PD-1 while the site is busy with earthquake information."""

import asyncio
from collections.abc import AsyncIterator
from functools import partial

from benchmarks import reports
from benchmarks.arrivals import DELAY, Arrivals, Audience, Invalid
from benchmarks.bench import Bench
from benchmarks.sites import Metric, Site
from benchmarks.table import Line, to_first

_WARNED = Audience("sms", 100)
_ENTERED = Metric("kentongan_deliveries_total", {"channel": "sms", "outcome": "queued"})
_CRAWL_SECONDS = 0.5  # the gateway's delay while the queue fills
_SPARE = 1000  # these may leave the queue before the warning is posted


async def behind_a_queue(bench: Bench) -> AsyncIterator[Line]:
    depth, receivers = bench.scaled(10_000), bench.receivers
    informed = Audience("sms", depth + _SPARE, takes="information")

    async def one_round(site: Site) -> Arrivals:
        before, warning = await site.read("channel-sms", _ENTERED), reports.forecast()
        await receivers.expect(informed, _CRAWL_SECONDS)
        await site.post(reports.origin())
        await site.await_count("channel-sms", _ENTERED, before + informed.count)
        await receivers.set_delay(DELAY)
        await asyncio.sleep(_CRAWL_SECONDS)  # until the last slow answer is out
        if (waiting := await receivers.missing(informed)) < depth:
            raise Invalid(f"only {waiting:,} messages were still queued")
        arrivals = await site.time(warning, _WARNED)
        await receivers.set_delay(0)
        await receivers.await_all(informed)
        await site.end(warning, _WARNED)
        return arrivals

    await bench.subscribe(informed, _WARNED)
    runs = await bench.interleave({site: partial(one_round, site) for site in bench.sites}, bench.few())
    for site in bench.sites:
        yield to_first(f"PD-1 behind {depth:,} queued SMS, {site.name}: first send", runs[site]).within(500, "ms")


async def behind_a_catalogue(bench: Bench) -> AsyncIterator[Line]:
    events = bench.scaled(1000)

    async def one_round(site: Site) -> Arrivals:
        warning = reports.forecast()
        await site.post([reports.origin(minutes_ago=3 * age) for age in range(events, 0, -1)])
        arrivals = await site.time(warning, _WARNED)
        await site.end(warning, _WARNED)
        return arrivals

    await bench.subscribe(_WARNED)
    runs = await bench.interleave({site: partial(one_round, site) for site in bench.sites}, bench.few())
    for site in bench.sites:
        work = f"PD-1 behind a catalogue of {events:,} events, {site.name}: first send"
        yield to_first(work, runs[site]).within(500, "ms")
