"""Compares a list of 100,000 phones in 300 districts with a plain list of the same phones, under the same warning.

Each round has a site of its own, which is stopped afterwards: ending the warning would take as long as sending it.
"""

import asyncio
import itertools
import shutil
import time
from collections.abc import AsyncIterator, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from benchmarks.arrivals import Arrivals, Audience, Invalid
from benchmarks.bench import Bench
from benchmarks.coasts import coastal_districts, forecast_for
from benchmarks.table import Line, median
from kentongan_geography.districts import District

_PHONES, _DISTRICTS = 100_000, 300
_WHOLE_ROUNDS = 2  # the others stop at the first SMS, whose time varies more and costs little to take
_FIRST_SECONDS = 60
_AT_MOST = 1.2


class _Round(NamedTuple):
    first: float
    whole: Arrivals | None


async def measure(bench: Bench) -> AsyncIterator[Line]:
    districts = coastal_districts(_DISTRICTS)
    plain = Audience("sms", bench.scaled(_PHONES))
    placed = Audience("sms", plain.count, districts=tuple(each.code for each in districts))
    for mode in bench.options.modes:
        runs = await bench.interleave(
            {each: partial(_warn, bench, mode, each, districts, itertools.count()) for each in (plain, placed)}
        )
        work = f"{plain.count:,} SMS subscribers, {'embedded' if mode == 'embedded' else 'on Kafka'}"
        usual = _lines(f"{work}, a plain list", plain, runs[plain])
        own = _lines(f"{work}, in {len(districts)} districts", placed, runs[placed])
        for base, line, at_most in zip(usual, own, (_AT_MOST, _AT_MOST, None), strict=True):
            yield base
            yield line.beside(base, "the plain list's", at_most)


async def _warn(
    bench: Bench, mode: str, audience: Audience, districts: Sequence[District], numbers: Iterator[int]
) -> _Round:
    number, receivers, whole = next(numbers), bench.receivers, None
    name = f"districts-{mode}-{len(audience.districts)}-{number}"
    async with bench.new_site(mode, name) as site:
        await site.warm_up()
        await site.subscribe(audience)
        warning = forecast_for(districts)
        await receivers.expect(audience, 0)
        started = time.monotonic()
        await site.post(warning)
        try:
            first = await asyncio.wait_for(receivers.await_first(audience), _FIRST_SECONDS)
        except TimeoutError:
            raise Invalid(f"Kentongan {site.name} sent no SMS") from None
        if number < _WHOLE_ROUNDS:
            whole = await receivers.await_all(audience, started)
            await site.finish(audience)
            if audience.districts and whole.openings == 1 < audience.count:
                raise Invalid("subscribers in different districts all got the same SMS")
    if not bench.options.keep:
        shutil.rmtree(bench.folder / name)
    return _Round(first - started, whole)


def _lines(work: str, audience: Audience, rounds: list[_Round]) -> list[Line]:
    whole = [each.whole for each in rounds if each.whole]
    each = median(f"{work}: time a recipient", [1e6 * run.last / audience.count for run in whole], "µs", whole)
    return [
        median(f"{work}: first SMS", [1000 * run.first for run in rounds], "ms"),
        each.noting(f"{whole[0].parts / audience.count:.2f} parts each"),
        median(f"{work}: time a part", [1e6 * run.last / run.parts for run in whole], "µs"),
    ]
