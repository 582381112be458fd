"""Reads bulletins and whole events back. Without `exchange`, what is for national centres is taken out."""

from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa
from sqlalchemy import Connection

from kentongan_audit_log import chain, exchange_masking
from kentongan_audit_log.deliveries import summed, totals_of
from kentongan_audit_log.tables import bulletins, closed_drafts, decisions, reports
from kentongan_domain.bulletins import Bulletin
from kentongan_domain.history import Event, EventSummary, Fate, RecordedBulletin, RecordedDecision, RecordedReport
from kentongan_runtime.consuming import decode


def whole_bulletin(connection: Connection, id: str) -> Bulletin | None:
    """Return a bulletin with its pictures, or None."""
    entry = connection.scalar(sa.select(bulletins.c.entry).filter_by(id=id))
    return decode(Bulletin, chain.message_at(connection, entry)) if entry else None


def with_outcomes(connection: Connection, some: Sequence[Bulletin], exchange: bool) -> list[RecordedBulletin]:
    """Return the bulletins with their delivery totals, and each draft with what became of it."""
    totals = totals_of(connection, [each.id for each in some])
    return [
        RecordedBulletin.model_construct(
            **dict(each if exchange else each.for_public()),
            deliveries=totals[each.id],
            draft=_draft_outcome(connection, each) if each.status == "held" else None,
        )
        for each in some
    ]


def bulletins_of(connection: Connection, event: EventSummary, exchange: bool) -> list[RecordedBulletin]:
    """Return an event's bulletins and drafts, oldest first."""
    found = [decode(Bulletin, row.body) for row in _rows_of(connection, bulletins, event)]
    return with_outcomes(connection, found, exchange)


def whole_event(connection: Connection, event: EventSummary, exchange: bool) -> Event:
    report_rows = _rows_of(connection, reports, event)
    its_reports = [decode(RecordedReport, row.body) for row in report_rows]
    its_decisions = [decode(RecordedDecision, row.body) for row in _rows_of(connection, decisions, event)]
    made = bulletins_of(connection, event, exchange)
    channels = sorted({channel for each in made for channel in each.deliveries})
    return Event(
        **dict(event),
        other_ids=sorted({row.given_id for row in report_rows} - {event.id}),
        reports=its_reports if exchange else [exchange_masking.report(each) for each in its_reports],
        decisions=its_decisions if exchange else [exchange_masking.decision(each) for each in its_decisions],
        bulletins=[each for each in made if not each.draft],
        drafts=[each for each in made if each.draft],
        deliveries={
            channel: summed(each.deliveries[channel] for each in made if channel in each.deliveries)
            for channel in channels
        },
    )


def _rows_of(connection: Connection, table: sa.Table, event: EventSummary) -> Sequence[Any]:
    rows = sa.select(table).filter_by(event_id=event.id, test=event.test)
    return connection.execute(rows.order_by(table.c.at, table.c.entry)).all()


def _draft_outcome(connection: Connection, draft: Bulletin) -> Fate:
    closing = sa.select(closed_drafts.c.outcome, decisions.c.body).where(
        closed_drafts.c.id == draft.id, decisions.c.id == closed_drafts.c.decision_id
    )
    if not (row := connection.execute(closing).first()):
        return Fate(outcome="held")
    decision = decode(RecordedDecision, row.body)
    issued = (each.id for each in decision.notices if each.number and each.product == draft.product)
    issued_as = next(issued, None) if row.outcome == "released" else None
    return Fate(outcome=row.outcome, at=decision.decided_at, officer=decision.officer, issued_as=issued_as)
