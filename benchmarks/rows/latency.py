"""Times a warning from the POST of its forecast to the first SMS, on a site at rest."""

from collections.abc import AsyncIterator
from functools import partial

from benchmarks.arrivals import Audience
from benchmarks.bench import Bench
from benchmarks.table import Line, number, p99, to_first

_MEDIAN_MS = {"embedded": 50, "kafka": 100}
_SAMPLES_A_ROUND = 20


async def measure(bench: Bench) -> AsyncIterator[Line]:
    audience = Audience("sms", 16)
    await bench.subscribe(audience)
    samples = bench.scaled(_SAMPLES_A_ROUND * bench.options.rounds)
    runs = await bench.interleave({site: partial(site.warn, audience) for site in bench.sites}, samples)
    for site in bench.sites:
        work, limit = f"POST to the first SMS, {site.name}", _MEDIAN_MS[site.mode]
        yield to_first(f"{work}: median", runs[site]).within(limit, "ms")
        tail = p99([1000 * run.first for run in runs[site]])
        yield Line(f"{work}: p99", tail, f"{number(tail)} ms", f"n={samples}").within(3 * limit, "ms")
