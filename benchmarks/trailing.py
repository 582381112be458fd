"""Posts a heavy document, and times other events' warnings behind it for as long as the site works on it."""

import asyncio
import itertools
import math
import time
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from typing import Literal, NamedTuple

from benchmarks import reports
from benchmarks.arrivals import DELAY, Audience, Invalid, Receivers
from benchmarks.reports import Report
from benchmarks.sites import Site
from harness import heavy

Offset = float | Literal["202"]  # seconds after the document's last byte, or at its answer

WARNING_SECONDS = 30
DOCUMENT_SECONDS = 60

_PHONE = Audience("sms", 1, "sulawesi")  # the only one to get the warnings behind
_AWAITED = [Audience(channel, 1, "sumatra") for channel in ("sms", "email", "webhook", "fax")]
AUDIENCES = [
    _PHONE,
    *_AWAITED,
    *(Audience(channel, 1, "sumatra") for channel in ("telegram", "gts")),
    *(Audience(channel, 1, "regional") for channel in ("sms", "email", "webhook", "fax", "telegram", "gts")),
]

_GAP_SECONDS = 0.2
_USUAL_WARNINGS = 7
_AFTER_SECONDS = {"forecast": 1, "catalogue": 8}  # a catalogue's answer comes before the router has seen it
_POLL_SECONDS = {"warning": 0.01, "document": 0.05}
_MAGNITUDE = 6.4  # so that PD-1 is a warning's only bulletin
_numbers = itertools.count(1)


class Timed(NamedTuple):
    """One warning's times. `sms` and `cap` are seconds from before its POST, and infinite if it never came."""

    behind: float
    sms: float
    cap: float


@dataclass
class Round:
    """Collects one round's figures as it goes, so that a round that fails still has them."""

    warnings: list[Timed] = field(default_factory=list)
    own: dict[str, float] = field(default_factory=dict)  # seconds to the document's "202", "cap" and each channel
    alert_bytes: int = 0
    document_bytes: int = 0


class HeavyRounds:
    """Times a run of warnings on one site, alone or behind a heavy document."""

    def __init__(self, site: Site, receivers: Receivers) -> None:
        self._site, self._receivers = site, receivers
        self._in_force: list[Report] = []

    async def warm_up(self) -> None:
        """Run a light round, so that no timed one pays for an import or a first connection."""
        await self._site.subscribe(*AUDIENCES)
        await self.behind("light", "202", Round())

    async def alone(self, result: Round) -> None:
        """Time the same run of warnings with no document ahead."""
        await self._warn_while(lambda: len(result.warnings) < _USUAL_WARNINGS, result)
        _check(result)
        await self._end([])

    async def behind(self, name: str, first: Offset, result: Round) -> None:
        number, is_forecast = next(_numbers), name != "catalogue"
        event_id, then = f"heavy{number}", datetime.now(UTC).replace(microsecond=0) - timedelta(minutes=3 + number % 50)
        body = await asyncio.to_thread(heavy.light if name == "light" else heavy.DOCUMENTS[name], event_id, then)
        result.document_bytes = len(body)
        if is_forecast:
            await self._site.post(heavy.origin(event_id, then))
            await self._site.settle()
        for audience in _AWAITED:
            await self._receivers.expect(audience, DELAY)

        sent, answered, started = asyncio.Event(), asyncio.Event(), time.monotonic()

        async def upload() -> float:
            await self._site.upload(heavy.route(name), body, sent, faults_allowed=name == "tangled")
            answered.set()
            return time.monotonic()

        async def note(what: str, arrival: Awaitable[float]) -> None:
            result.own[what] = math.inf
            result.own[what] = await _within(DOCUMENT_SECONDS, arrival) - started

        async def follow() -> None:
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(note("202", upload()))
                if is_forecast:
                    tasks.create_task(note("cap", self._alert_of(event_id, "document")))
                    for audience in _AWAITED:
                        tasks.create_task(note(audience.channel, self._receivers.await_first(audience)))
            await asyncio.sleep(_AFTER_SECONDS["forecast" if is_forecast else "catalogue"])

        async with asyncio.TaskGroup() as tasks:
            following = tasks.create_task(follow())
            await asyncio.wait_for(sent.wait(), DOCUMENT_SECONDS)
            last_byte = time.monotonic()
            await (asyncio.wait_for(answered.wait(), DOCUMENT_SECONDS) if first == "202" else asyncio.sleep(first))
            await self._warn_while(lambda: not following.done(), result, last_byte)

        if result.own.get("cap", math.inf) < math.inf:
            result.alert_bytes = max(await self._site.alert_sizes(event_id))
        _check(result)
        if not is_forecast:
            return  # the router takes minutes over the old events, so this site is of no further use
        ending = reports.ending({"event_id": event_id})
        regional = [ending | {"product": "tsp"}] if b'"regional_zones"' in body else []
        await self._end([ending, *regional])

    async def _warn_while(self, wanted: Callable[[], bool], result: Round, since: float = 0) -> None:
        """Post and time warnings for as long as they are wanted.

        They go one at a time, so that they do not queue behind each other and each SMS is known to be its warning's.
        """
        while wanted():
            warning = reports.forecast()
            warning["earthquake"]["magnitude"] = _MAGNITUDE
            self._in_force.append(warning)
            await self._receivers.expect(_PHONE, DELAY)
            started = time.monotonic()
            async with asyncio.TaskGroup() as tasks:
                tasks.create_task(_within(WARNING_SECONDS, self._post(warning)))
                sms = tasks.create_task(_within(WARNING_SECONDS, self._receivers.await_first(_PHONE)))
                cap = tasks.create_task(_within(WARNING_SECONDS, self._alert_of(warning["event_id"], "warning")))
            result.warnings.append(timed := Timed(started - since, sms.result() - started, cap.result() - started))
            if math.inf in timed:
                return
            await asyncio.sleep(_GAP_SECONDS)

    async def _post(self, report: Report) -> float:
        await self._site.post(report)
        return time.monotonic()

    async def _alert_of(self, event_id: str, kind: str) -> float:
        return await self._site.await_alert(f"{event_id}-ntwc-1", _POLL_SECONDS[kind])

    async def _end(self, endings: list[Report]) -> None:
        """End all warnings, and wait for those messages, which the next round would take for its own."""
        awaited = _AWAITED if endings else []
        for audience in awaited:
            await self._receivers.expect(audience, DELAY)
        for ending in [*map(reports.ending, self._in_force), *endings]:
            await self._site.post(ending)
        self._in_force.clear()
        for audience in awaited:
            await self._receivers.await_first(audience)
        await self._site.settle()


def _check(result: Round) -> None:
    if any(math.inf in timed for timed in result.warnings):
        raise Invalid(f"a warning was not out in {WARNING_SECONDS} s")
    if late := [what for what, seconds in result.own.items() if seconds == math.inf]:
        raise Invalid(f"the document's own {', '.join(late)} did not come in {DOCUMENT_SECONDS} s")


async def _within(seconds: float, arrival: Awaitable[float]) -> float:
    try:
        return await asyncio.wait_for(arrival, seconds)
    except TimeoutError:
        return math.inf
