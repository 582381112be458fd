"""Times one warning to 2,000 phones, beside the floor."""

from collections.abc import AsyncIterator
from functools import partial

from benchmarks.arrivals import Audience
from benchmarks.bench import Bench
from benchmarks.peers import floor
from benchmarks.table import Line, to_last

PHONES = 2000
OF_THE_FLOOR = {"embedded": 1.25, "kafka": 1.4}


async def measure(bench: Bench) -> AsyncIterator[Line]:
    audience = Audience("sms", bench.scaled(PHONES))
    await bench.subscribe(audience)
    sample = (await bench.sites[0].warn(audience, delay=0)).sample
    runs = await bench.interleave(
        {"floor": partial(floor.replay, bench.receivers, audience, sample)}
        | {site.mode: partial(site.warn, audience) for site in bench.sites}
    )
    work = f"{audience.count:,} SMS"
    yield (bare := to_last(f"{work}, floor", runs["floor"]))
    for site in bench.sites:
        yield to_last(f"{work}, {site.name}", runs[site.mode]).beside(bare, "the floor", OF_THE_FLOOR[site.mode])
