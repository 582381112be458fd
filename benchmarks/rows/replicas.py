"""Measures whether a second SMS replica doubles the rate, when a slow gateway is what limits one."""

import asyncio
from collections.abc import AsyncIterator

from benchmarks.arrivals import Arrivals, Audience
from benchmarks.bench import Bench
from benchmarks.table import Line, median

_SLOW_SECONDS = 0.2


async def measure(bench: Bench) -> AsyncIterator[Line]:
    """Compare one replica with two, on Kafka only. An embedded site has no replicas."""
    if not (site := next((site for site in bench.sites if site.mode == "kafka"), None)):
        return
    audience = Audience("sms", max(bench.scaled(480), 64))
    await site.subscribe(audience)

    async def one() -> Arrivals:
        return await site.warn(audience, _SLOW_SECONDS)

    async def two() -> Arrivals:
        await asyncio.to_thread(site.deployment.add_replica, "channel-sms")
        try:
            await site.warn(audience, delay=0)  # its first warning, which also outlasts the group's rebalance
            return await one()
        finally:
            await asyncio.to_thread(site.deployment.remove_replica, "channel-sms")

    def rate(work: str, runs: list[Arrivals]) -> Line:
        # The last send ends one delay after it arrives.
        return median(work, [audience.count / (run.last - run.first + _SLOW_SECONDS) for run in runs], "a second", runs)

    runs = await bench.interleave({"one": one, "two": two}, bench.few(2))
    work = f"{audience.count:,} SMS to a {1000 * _SLOW_SECONDS:.0f} ms gateway, {site.name}"
    yield (alone := rate(f"{work}, one replica", runs["one"]))
    yield rate(f"{work}, two replicas", runs["two"]).beside(alone, "one replica", at_least=1.8)
