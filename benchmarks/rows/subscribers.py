"""Compares a recipient's cost on a list of 100,000 with that on one of 10,000. The gateway answers at once."""

from collections.abc import AsyncIterator
from functools import partial

from benchmarks import reports
from benchmarks.arrivals import Arrivals, Audience
from benchmarks.bench import Bench
from benchmarks.machine import megabytes
from benchmarks.sites import Site
from benchmarks.table import Line, median, to_first


async def measure(bench: Bench) -> AsyncIterator[Line]:
    short, long = (Audience("sms", bench.scaled(count)) for count in (10_000, 100_000))
    rounds = {short: _warn_and_end, long: _warn}
    contenders = {(site, each): partial(run, site, each) for each, run in rounds.items() for site in bench.sites}
    runs = await bench.interleave(contenders, bench.few(2), at_most={(site, long): 1 for site in bench.sites})
    for site in bench.sites:
        yield (base := _cost(site, short, runs[site, short]))
        yield _cost(site, long, runs[site, long]).beside(base, f"that of {short.count:,}", 1.2)
        work = f"{long.count:,} SMS subscribers, {site.name}"
        yield to_first(f"{work}: first send", runs[site, long]).within(1000, "ms")
        peak = max(megabytes(process, peak=True) for process in site.deployment.processes)
        yield median(f"{work}: peak memory of the largest process", [peak], "MB").within(500, "MB")


async def _warn_and_end(site: Site, audience: Audience) -> Arrivals:
    """Warn and end the warning, since one in force would go to all who join with the longer list."""
    await site.subscribe(audience)
    return await site.warn(audience, delay=0)


async def _warn(site: Site, audience: Audience) -> Arrivals:
    """Warn and leave the warning in force, since ending it would take as long again. So this row runs late."""
    await site.subscribe(audience)
    arrivals = await site.time(reports.forecast(), audience, delay=0)
    await site.finish(audience)
    return arrivals


def _cost(site: Site, audience: Audience, runs: list[Arrivals]) -> Line:
    each = [1e6 * run.last / audience.count for run in runs]
    return median(f"{audience.count:,} SMS subscribers, {site.name}: time a recipient", each, "µs", runs)
