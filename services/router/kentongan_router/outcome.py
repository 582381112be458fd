"""The rows and the messages that one decision causes, which are written in one transaction."""

import hashlib
import time
from dataclasses import dataclass, replace
from typing import Self

import sqlalchemy as sa
from sqlalchemy import Connection

from kentongan_domain.messages import Decision, ResendOrder, Submission, Topic, event_key
from kentongan_domain.orders import Carried
from kentongan_domain.reports import Resend
from kentongan_router import alarm_store, snapshots
from kentongan_router.event import Event
from kentongan_router.event_store import SqlEventStore
from kentongan_router.renumbering import renumbered
from kentongan_router.routing import Question, write_back
from kentongan_router.tables import handled
from kentongan_runtime import outbox
from kentongan_runtime.bus import Record
from kentongan_runtime.consuming import decode

_RESULT = sa.select(handled.c.result).where(handled.c.submission_id == sa.bindparam("id"))


class _Result(Carried):
    """What is stored of a decision."""

    order: str | None = None  # a digest of the officer's report. Release 1 and a catch-up store none


@dataclass(frozen=True)
class Outcome:
    """One answered question, ready to be stored and sent."""

    question: Question
    after: Event
    state: str  # the JSON of `after`, if the event has changed
    decision: Decision
    records: list[Record]
    order: str | None = None  # from `digest_of`, if it answers an officer's order

    @classmethod
    def of(cls, question: Question, earlier: "Outcome | None" = None) -> Self:
        """Decide, and write out the messages. This is the slow part, and needs no database.

        The `earlier` outcome is for the same prompt, before other events' decisions came between.
        """
        kept = earlier and renumbered(earlier.question, earlier.after, earlier.decision, question)
        after, decision = kept or question.answer()
        state = "" if after is question.event else after.model_dump_json()
        key, prompt = event_key(decision.event_id, decision.test), question.prompt
        record = Record.of(Topic.DECISIONS, key, decision)
        snapshot = snapshots.packed(state) if state else snapshots.UNCHANGED
        records = [replace(record, headers={**record.headers, snapshots.HEADER: snapshot})]
        if isinstance(prompt, Submission) and isinstance(prompt.report, Resend) and decision.outcome == "accepted":
            order = ResendOrder(event_id=decision.event_id, bulletin_id=prompt.report.bulletin_id)
            records.append(Record.of(Topic.RESENDS, key, order))
        return cls(question, after, state, decision, records)

    def store(self, store: SqlEventStore, connection: Connection) -> Decision:
        if self.state:
            store.use_json(self.after, self.state)
        write_back(store, self.question, self.after, self.decision)
        store.note_drafts(self.decision)
        alarm_store.note_changes(connection, self.decision)
        note_handled(self.decision, connection, self.order)
        outbox.post(connection, self.records)
        return self.decision


def result_of(submission_id: str, connection: Connection) -> Carried | None:
    result = connection.scalar(_RESULT, {"id": submission_id})
    return decode(Carried, result) if result else None


def digest_of(order: Submission) -> str:
    """Return what tells two orders under one id apart. Defaults are left out, since a later release may add some."""
    said = f"{order.report.type} {order.report.model_dump_json(exclude_defaults=True)}"
    return hashlib.sha256(said.encode()).hexdigest()[:16]


def order_under(submission_id: str, connection: Connection) -> tuple[Carried, str | None]:
    """Return what came of an order that has been handled, and its digest if that was kept."""
    result = connection.execute(_RESULT, {"id": submission_id}).scalar_one()
    return decode(Carried, result), decode(_Result, result).order


def note_handled(decision: Decision, connection: Connection, order: str | None = None) -> None:
    result = _Result(**dict(carried(decision)), order=order).model_dump_json()
    connection.execute(handled.insert(), {"submission_id": decision.id, "at": time.time(), "result": result})


def carried(decision: Decision) -> Carried:
    return Carried(
        event_id=decision.event_id,
        outcome=decision.outcome,
        reason=decision.reason,
        reasons=decision.reasons,
        rulings=decision.rulings,
        issued=tuple(notice.id for notice in decision.notices if notice.status == "issued"),
        held=tuple(notice.id for notice in decision.notices if notice.status == "held"),
        alarms=decision.alarms,
    )
