"""Keeps each event's summary, and finds an event by any of its ids."""

from datetime import datetime

import sqlalchemy as sa
from sqlalchemy import Connection

from kentongan_audit_log.tables import decisions, events, reports
from kentongan_domain.history import EventSummary
from kentongan_runtime.consuming import decode
from kentongan_runtime.database import upsert

_ID, _TEST = sa.bindparam("id", type_=sa.Text), sa.bindparam("test", type_=sa.Boolean)
_EVENT = sa.select(events.c.entry, events.c.body).filter_by(id=_ID, test=_TEST)
_EVENT_OF_REPORT = (
    sa.select(reports.c.event_id).filter_by(given_id=_ID, test=_TEST).order_by(reports.c.at.desc()).limit(1)
)


def find(connection: Connection, event_id: str, test: bool) -> EventSummary | None:
    """Return the event that has this among its ids, or None."""
    row = connection.execute(_EVENT, {"id": event_id, "test": test}).first()
    if not row and (first_id := connection.scalar(_EVENT_OF_REPORT, {"id": event_id, "test": test})):
        row = connection.execute(_EVENT, {"id": first_id, "test": test}).first()
    return decode(EventSummary, row.body) if row else None


def first_id(connection: Connection, event_id: str, test: bool) -> str:
    event = find(connection, event_id, test)
    return event.id if event else event_id


def id_at(connection: Connection, event_id: str, test: bool, at: datetime) -> str:
    """Return the id of the event that took reports with this id at that time, following the merges until then."""
    event, passed = find(connection, event_id, test), set()
    while event and event.merged_into and event.merged_at and event.merged_at <= at and event.id not in passed:
        passed.add(event.id)
        event = find(connection, event.merged_into, test)
    return event.id if event else event_id


def seen(event_id: str, test: bool, at: datetime) -> EventSummary:
    """Return a summary that says only that a message about the event came at this time."""
    return EventSummary(id=event_id, test=test, opened_at=at, updated_at=at)


def note(connection: Connection, entry: int, update: EventSummary) -> None:
    """Add what one message says to its event's summary. The order of the messages does not matter."""
    key = {"id": update.id, "test": update.test}
    if row := connection.execute(_EVENT, key).first():
        entry, update = row.entry, _combined(decode(EventSummary, row.body), update)
    body = update.model_dump_json(exclude_defaults=True)
    upsert(connection, events, [key | {"entry": entry, "at": update.opened_at.timestamp(), "body": body}])


def note_merge(connection: Connection, entry: int, survivor: str, absorbed: str, test: bool, at: datetime) -> None:
    """Make each of two merged events name the other. Their rows stay where they are."""
    note(connection, entry, seen(survivor, test, at).but(merged_events=(absorbed,)))
    note(connection, entry, seen(absorbed, test, at).but(merged_into=survivor, merged_at=at))


def move_report(connection: Connection, entry: int, report_id: str, event_id: str) -> None:
    """Move a report to the event that the router's decision names. Until then it stands under its own id."""
    report = connection.execute(sa.select(reports.c.event_id, reports.c.test).filter_by(id=report_id)).first()
    if not report or report.event_id == event_id:
        return
    moving = reports.update().values(event_id=event_id)
    is_decided = connection.scalar(sa.select(decisions.c.id).filter_by(**report._asdict()).limit(1))
    # A merge may be on record before any decision of the event that it absorbed.
    if is_decided or ((event := find(connection, report.event_id, report.test)) and event.merged_into):
        connection.execute(moving.filter_by(id=report_id))
        return
    connection.execute(moving.filter_by(**report._asdict()))
    provisional = events.delete().filter_by(id=report.event_id, test=report.test).returning(events.c.body)
    note(connection, entry, decode(EventSummary, connection.execute(provisional).scalar_one()).but(id=event_id))


def _combined(known: EventSummary, update: EventSummary) -> EventSummary:
    is_newer = update.located_at and (not known.located_at or update.located_at >= known.located_at)
    first, second = (update, known) if is_newer else (known, update)
    mentions = sorted([*known.latest.values(), *update.latest.values()], key=lambda each: each.number or 0)
    return known.but(
        opened_at=min(known.opened_at, update.opened_at),
        updated_at=max(known.updated_at, update.updated_at),
        earthquake=first.earthquake or second.earthquake,
        source=first.source or second.source,
        located_at=first.located_at,
        latest={each.product: each for each in mentions},
        merged_into=update.merged_into or known.merged_into,
        merged_at=update.merged_at or known.merged_at,
        merged_events=tuple(sorted({*known.merged_events, *update.merged_events})),
    )
