"""An event's summary, and the ids that it goes by."""

from datetime import datetime

import sqlalchemy as sa
from sqlalchemy import Connection

from kentongan_audit_log.tables import decisions, events, reports
from kentongan_audit_log.views import EventSummary
from kentongan_runtime.consuming import decode
from kentongan_runtime.database import upsert

_ID, _TEST = sa.bindparam("id", type_=sa.Text), sa.bindparam("test", type_=sa.Boolean)
_EVENT = sa.select(events.c.entry, events.c.body).filter_by(id=_ID, test=_TEST)
_FILED_UNDER = sa.select(reports.c.event_id).filter_by(given_id=_ID, test=_TEST).order_by(reports.c.at.desc()).limit(1)


def find(connection: Connection, event_id: str, test: bool) -> EventSummary | None:
    """The event that has this among its ids."""
    row = connection.execute(_EVENT, {"id": event_id, "test": test}).first()
    if not row and (first_id := connection.scalar(_FILED_UNDER, {"id": event_id, "test": test})):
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
    return EventSummary(id=event_id, test=test, opened_at=at, updated_at=at)


def note(connection: Connection, entry: int, news: EventSummary) -> None:
    """Add what one message tells of its event. The order of the messages does not matter."""
    key = {"id": news.id, "test": news.test}
    if row := connection.execute(_EVENT, key).first():
        entry, news = row.entry, _combined(decode(EventSummary, row.body), news)
    body = news.model_dump_json(exclude_defaults=True)
    upsert(connection, events, [key | {"entry": entry, "at": news.opened_at.timestamp(), "body": body}])


def note_merge(connection: Connection, entry: int, survivor: str, absorbed: str, test: bool, at: datetime) -> None:
    """Make each of two merged events name the other. Their rows stay where they are."""
    note(connection, entry, seen(survivor, test, at).but(merged_events=(absorbed,)))
    note(connection, entry, seen(absorbed, test, at).but(merged_into=survivor, merged_at=at))


def refile(connection: Connection, entry: int, report_id: str, event_id: str) -> None:
    """A report stands under its own id until the router's decision tells whose it is."""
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


def _combined(known: EventSummary, news: EventSummary) -> EventSummary:
    is_newer = news.located_at and (not known.located_at or news.located_at >= known.located_at)
    first, second = (news, known) if is_newer else (known, news)
    mentions = sorted([*known.latest.values(), *news.latest.values()], key=lambda each: each.number or 0)
    return known.but(
        opened_at=min(known.opened_at, news.opened_at),
        updated_at=max(known.updated_at, news.updated_at),
        earthquake=first.earthquake or second.earthquake,
        source=first.source or second.source,
        located_at=first.located_at,
        latest={each.product: each for each in mentions},
        merged_into=news.merged_into or known.merged_into,
        merged_at=news.merged_at or known.merged_at,
        merged_events=tuple(sorted({*known.merged_events, *news.merged_events})),
    )
