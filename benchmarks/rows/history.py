"""Times a site with 100,000 events and 1,000,000 deliveries behind it, beside one with next to none."""

import json
import time
from collections.abc import AsyncIterator
from functools import partial

from benchmarks import past
from benchmarks.arrivals import Audience, Invalid
from benchmarks.bench import Bench
from benchmarks.sites import Site
from benchmarks.table import Line, median, to_last

_WARNINGS_A_ROUND = 3
_PAGES_A_ROUND = 10


async def measure(bench: Bench) -> AsyncIterator[Line]:
    audience, rounds = Audience("sms", 16), bench.options.rounds
    for empty in bench.sites:
        async with bench.new_site(empty.mode, f"{empty.mode}-history") as old:
            started = time.monotonic()
            events, deliveries = await past.fill(old, bench.scaled(100_000))
            print(f"  Filling the site {old.name} took {time.monotonic() - started:.0f} s.", flush=True)
            await old.warm_up()
            for site in (empty, old):
                await site.subscribe(audience)
            runs = await bench.interleave(
                {site: partial(site.warn, audience) for site in (empty, old)}, rounds * _WARNINGS_A_ROUND
            )
            # Both pages must be of one length. With the default rounds that is the Log's own 50 rows.
            rows = len(json.loads(await empty.get("audit-log", "/v1/log"))["items"])
            pages = await bench.interleave(
                {site: partial(_first_page, site, rows) for site in (empty, old)}, rounds * _PAGES_A_ROUND
            )

        history = f"after {events:,} events and {deliveries:,} deliveries"
        work = f"A warning to {audience.count} phones, {empty.name}"
        yield (base := to_last(f"{work}, empty", runs[empty]))
        yield to_last(f"{work}, {history}", runs[old]).beside(base, "empty", 1.5)
        work = f"The Log's first page, {empty.name}"
        yield (base := median(f"{work}, empty", pages[empty], "ms"))
        yield median(f"{work}, {history}", pages[old], "ms").beside(base, "empty", 1.5)


async def _first_page(site: Site, rows: int) -> float:
    started = time.monotonic()
    page = await site.get("audit-log", f"/v1/log?limit={rows}")
    took = time.monotonic() - started
    if len(json.loads(page)["items"]) != rows:
        raise Invalid(f"the Log's first page has fewer than {rows} rows")
    return 1000 * took
