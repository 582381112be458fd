"""Measures how much later a warning is behind a heavy document, and what that document costs."""

import asyncio
import contextlib
import itertools
import math
import statistics
from collections.abc import AsyncIterator, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import aiohttp

from benchmarks.arrivals import Invalid
from benchmarks.bench import Bench
from benchmarks.peaks import watching_peaks
from benchmarks.sites import Site, other_channels
from benchmarks.table import Line, number
from benchmarks.trailing import HeavyRounds, Offset, Round, Timed
from harness.heavy import DOCUMENTS

_FIRST_OFFSETS: tuple[Offset, ...] = (0, "202", 0.1, 0.3)  # a round for each
_ROUNDS = {"real_size": 4, "catalogue": 1}
_OTHER_ROUNDS = 2
_SMALL = ("real_size", "tangled")  # they share a site
_ORDER = sorted(DOCUMENTS, key=lambda name: name not in _SMALL)
_EXTRA_MS = {"real_size": 300}
_OTHER_EXTRA_MS = 1000
_ALERT_KB = {"real_size": 1000}
_MOST_MB = 500
_ROUND_SECONDS = 180
_NAMES = {"202": "202", "sms": "SMS", "cap": "CAP", "email": "email", "webhook": "webhook", "fax": "fax"}


@dataclass
class _Trial:
    """Collects all rounds of one document."""

    usual: Round = field(default_factory=Round)
    rounds: list[Round] = field(default_factory=list)
    peaks: dict[str, float] = field(default_factory=dict)
    exited: list[str] = field(default_factory=list)
    failure: str = ""


async def measure(bench: Bench) -> AsyncIterator[Line]:
    (gts_folder := bench.folder / "gts").mkdir()
    for mode in bench.options.modes:
        async with contextlib.aclosing(_Sites(bench, mode, other_channels(bench.receivers, gts_folder))) as sites:
            for name in sorted(set(bench.options.documents), key=_ORDER.index):
                trial = _Trial()
                for first in _FIRST_OFFSETS[: bench.few(_ROUNDS.get(name, _OTHER_ROUNDS))]:
                    # The last large document's timers would spoil the usual time, and one process keeps its caches too.
                    is_due = not bench.options.one_site and (mode == "embedded" or not trial.rounds)
                    site, rounds = await sites.ready(anew=is_due and name not in _SMALL)
                    await _try(site, rounds, name, first, trial)
                    if trial.failure or trial.exited:
                        await sites.abandon()
                        break
                for line in _lines(name, site, trial):
                    yield line


class _Sites:
    """Keeps one site running at a time, and replaces it when a fresh one is needed."""

    def __init__(self, bench: Bench, mode: str, channels: Mapping[str, Any]) -> None:
        self._bench, self._mode, self._channels = bench, mode, channels
        self._exits, self._numbers = contextlib.AsyncExitStack(), itertools.count(1)
        self._present: tuple[Site, HeavyRounds] | None = None

    async def ready(self, anew: bool) -> tuple[Site, HeavyRounds]:
        if anew or not self._present:
            await self.aclose()
            new = self._bench.new_site(self._mode, f"heavy-{self._mode}-{next(self._numbers)}", self._channels)
            site = await self._exits.enter_async_context(new)
            self._present = site, HeavyRounds(site, self._bench.receivers)
            try:
                await asyncio.wait_for(self._present[1].warm_up(), _ROUND_SECONDS)
            except TimeoutError:
                raise Invalid(f"Kentongan {site.name} did not get through a light forecast") from None
        return self._present

    async def abandon(self) -> None:
        """End a site that has failed, so that the next document does not pay for it."""
        for process in self._present[0].deployment.processes if self._present else ():
            process.kill()  # a stalled one would not stop when asked
        await self.aclose()

    async def aclose(self) -> None:
        self._present = None
        await self._exits.aclose()


async def _try(site: Site, rounds: HeavyRounds, name: str, first: Offset, trial: _Trial) -> None:
    processes = site.deployment.processes
    async with watching_peaks(processes) as peaks:
        with _noting_failure(trial):
            if not trial.rounds:
                await asyncio.wait_for(rounds.alone(trial.usual), _ROUND_SECONDS)
            trial.rounds.append(result := Round())
            await asyncio.wait_for(rounds.behind(name, first, result), _ROUND_SECONDS)
    names = {process: service for service, replicas in site.deployment.replicas.items() for process in replicas}
    trial.peaks |= {names[each]: max(peak, trial.peaks.get(names[each], 0)) for each, peak in peaks.items()}
    trial.exited = [f"{names[each]} with status {each.returncode}" for each in processes if not each.running]


@contextlib.contextmanager
def _noting_failure(trial: _Trial) -> Iterator[None]:
    try:
        yield
    except* (Invalid, aiohttp.ClientError, OSError) as failures:  # a timeout is an OSError
        first: BaseException = failures
        while isinstance(first, BaseExceptionGroup):
            first = first.exceptions[0]
        trial.failure = " ".join(str(first).split())[:200] or "a wait ran out"


def _lines(name: str, site: Site, trial: _Trial) -> Iterator[Line]:
    size = f" ({trial.rounds[0].document_bytes / 1e6:.2f} MB)" if trial.rounds else ""
    work = f"`{name}`{size}, {site.name}"
    for way in ("sms", "cap"):
        firsts = [warning for each in trial.rounds for warning in each.warnings[:1]]
        later = [warning for each in trial.rounds for warning in each.warnings[1:]]
        line = _extra(f"{work}: a warning just behind it, worst extra time to {_NAMES[way]}", way, firsts, trial)
        yield line.within(_EXTRA_MS.get(name, _OTHER_EXTRA_MS), "ms")
        yield _extra(f"{work}: the warnings after that, worst extra time to {_NAMES[way]}", way, later, trial)
    if trial.rounds:
        slowest = {what: max(each.own.get(what, 0) for each in trial.rounds) for what in _NAMES}
        figure = ", ".join(f"{_NAMES[what]} {_ms(seconds)}" for what, seconds in slowest.items() if seconds)
        yield Line(f"{work}: its own slowest time", max(slowest.values()), figure, f"n={len(trial.rounds)}")
    if name != "catalogue":
        kilobytes = max((each.alert_bytes for each in trial.rounds), default=0) / 1000 or math.inf
        figure = f"{number(kilobytes)} KB" if kilobytes < math.inf else "not fetched"
        line = Line(f"{work}: its largest CAP alert", kilobytes, figure)
        yield line.within(_ALERT_KB[name], "KB") if name in _ALERT_KB else line
    service, peak = max(trial.peaks.items(), key=lambda item: item[1])
    yield Line(f"{work}: highest peak of memory", peak, f"{number(peak)} MB in {service}").within(_MOST_MB, "MB")
    exits = Line(f"{work}: services that exited", len(trial.exited), ", ".join(trial.exited) or "none")
    yield exits.against("none", not trial.exited)
    if trial.failure:
        yield Line(f"{work}: a round failed", math.inf, trial.failure).against("none fails", False)


def _extra(work: str, way: str, warnings: list[Timed], trial: _Trial) -> Line:
    timed = [(getattr(warning, way), warning.behind) for warning in warnings]
    if not timed:
        return Line(work, math.inf, "not measured")
    usual, (worst, behind) = statistics.median(getattr(each, way) for each in trial.usual.warnings), max(timed)
    figure = f"{_ms(worst - usual)}, posted {behind:.1f} s behind; usually {_ms(usual)} in all"
    spread = f"{_ms(min(timed)[0])} to {_ms(worst)} in all, n={len(timed)}"
    return Line(work, 1000 * (worst - usual), figure, spread)


def _ms(seconds: float) -> str:
    return f"{number(1000 * seconds)} ms" if seconds < math.inf else "never came"
