"""Finds the accepted threats that have no decision. It reads only the bus, so it works while the database is down."""

import contextlib
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from prometheus_client import Gauge
from pydantic import BaseModel

from kentongan_domain.errors import Refusal
from kentongan_domain.messages import Topic
from kentongan_domain.reasons import because
from kentongan_intake.threat_header import THREAT, Threat
from kentongan_runtime.bus import Record
from kentongan_runtime.consuming import decode
from kentongan_runtime.faults import patiently
from kentongan_runtime.service import Check, Runtime

UNDECIDED = Gauge("kentongan_undecided_threats", "Accepted threats that have no decision yet.")
UNDECIDED_AGE = Gauge("kentongan_undecided_threat_age_seconds", "How long the oldest of them has waited.")

_LATE_SECONDS = 10
_LOOK_BACK_SECONDS = 3600  # at a start
_OVERLAP_SECONDS = 300  # when reading resumes, for clocks that differ
_DECISION_LAG_SECONDS = 2  # a decision can be read a little after its report, however old both are
_MOST_NAMED = 3


class _Decided(BaseModel):
    submission_id: str | None


@dataclass
class _Waiting:
    threat: Threat
    accepted_at: float
    seen_at: float = field(default_factory=time.monotonic)

    @property
    def seconds(self) -> float:
        watched = time.monotonic() - self.seen_at
        return max(time.time() - self.accepted_at, watched) if watched > _DECISION_LAG_SECONDS else watched


class UndecidedThreats:
    """Reports, as metrics and a health check, the threats that wait for the router's decision.

    Each replica reads all of both topics, so that any of them can answer.
    """

    def __init__(self, runtime: Runtime) -> None:
        self._bus, self._priority = runtime.bus, runtime.host.priority
        self._waiting: dict[str, _Waiting] = {}  # by submission
        self._decided: dict[str, float] = {}  # when each submission was decided
        self._read_until = dict.fromkeys((Topic.REPORTS, Topic.DECISIONS), time.time() - _LOOK_BACK_SECONDS)
        self._has_read_old_decisions = False
        UNDECIDED.set_function(lambda: len(self._waiting))
        UNDECIDED_AGE.set_function(lambda: self._longest_wait)
        runtime.every(0.5, partial(patiently, self._follow_reports))
        runtime.every(0.5, partial(patiently, partial(self._follow, Topic.DECISIONS, self._note_decision)))
        runtime.every(_OVERLAP_SECONDS, self._forget_old_decisions)
        runtime.report(self._checks)

    @property
    def _longest_wait(self) -> float:
        return max((each.seconds for each in self._waiting.values()), default=0)

    async def _follow_reports(self) -> None:
        if not self._has_read_old_decisions:  # or every earlier threat would seem undecided for a moment
            async for record in self._bus.replay(
                Topic.DECISIONS, self._read_until[Topic.REPORTS] - 2 * _OVERLAP_SECONDS
            ):
                self._note_decision(record)
            self._has_read_old_decisions = True
        await self._follow(Topic.REPORTS, self._note_report)

    async def _follow(self, topic: Topic, note: Callable[[Record], None]) -> None:
        async with contextlib.aclosing(self._bus.follow(topic, self._read_until[topic] - _OVERLAP_SECONDS)) as records:
            async for record in records:
                await self._priority.give_way()
                note(record)
                self._read_until[topic] = max(self._read_until[topic], min(record.at, time.time()))

    def _note_report(self, record: Record) -> None:
        with contextlib.suppress(KeyError, Refusal):
            threat = decode(Threat, record.headers[THREAT])
            self._waiting.setdefault(threat.submission_id, _Waiting(threat, record.at))
            if threat.submission_id in self._decided:
                self._settle(threat.submission_id)

    def _note_decision(self, record: Record) -> None:
        with contextlib.suppress(Refusal):
            if submission_id := decode(_Decided, record.value).submission_id:
                self._decided[submission_id] = record.at
                self._settle(submission_id)

    def _settle(self, submission_id: str) -> None:
        """Stop waiting for a submission, and for earlier ones of its kind, which the router has passed or rejected."""
        if done := self._waiting.pop(submission_id, None):
            kind = (done.threat.event_id, done.threat.type)
            for each in list(self._waiting.values()):
                if (each.threat.event_id, each.threat.type) == kind and each.accepted_at < done.accepted_at:
                    self._decided[each.threat.submission_id] = done.accepted_at
                    del self._waiting[each.threat.submission_id]

    async def _forget_old_decisions(self) -> None:
        """Forget the decisions whose reports will not be read again."""
        oldest = self._read_until[Topic.REPORTS] - 2 * _OVERLAP_SECONDS
        self._decided = {submission_id: at for submission_id, at in self._decided.items() if at >= oldest}

    def _checks(self) -> list[Check]:
        if (seconds := self._longest_wait) <= _LATE_SECONDS:
            return [Check.of("decisions", True, because("threats_decided"))]
        named = list(dict.fromkeys(str(each.threat) for each in self._waiting.values()))
        events = ", ".join(named[:_MOST_NAMED]) + ", ..." * (len(named) > _MOST_NAMED)
        reason = because("threats_undecided", count=len(self._waiting), seconds=round(seconds), events=events)
        return [Check.of("decisions", False, reason)]
