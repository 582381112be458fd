"""Stores and lists the published messages, in the database that all replicas share.

Each function that takes a connection is part of a transaction.
"""

from typing import Any, NamedTuple

import sqlalchemy as sa
from sqlalchemy import Connection

from kentongan_channel_cap.alert import Alert
from kentongan_channel_cap.sentences import shortened
from kentongan_channel_cap.tables import merges, messages
from kentongan_domain.bulletins import Bulletin
from kentongan_domain.values import one_line
from kentongan_publishing.omissions import bare
from kentongan_runtime.database import insert, lock

LOCK = "messages"
MOST_LISTED = 300  # besides the warnings in force
_SUMMARY_LENGTH = 600
_AWAITED_SECONDS = 3 * 3600  # from its origin; a forecast may never come

m = messages.c
_indexed = messages.alias().c
IN_FORCE = m.warning & ~m.superseded


class StoredMessage(NamedTuple):
    """A message as a feed lists it."""

    identifier: str
    test: bool
    product: str
    warning: bool
    superseded: bool
    sent: float
    expires: float
    title: str
    summary: str
    signing_fault: str | None
    awaited_until: float = 0

    @property
    def in_force(self) -> bool:
        return self.warning and not self.superseded


class Flaws(NamedTuple):
    """Why a message went out unsigned, and what it lacks, for its receipt."""

    signing_fault: str | None
    omitted: str | None


def lock_messages(connection: Connection) -> None:
    """Wait for other replicas' writes. Positions then commit in order, so the highest tells a reader if it has all."""
    lock(connection, LOCK)


def row_of(bulletin: Bulletin, alert: Alert, document: bytes, signing_fault: str | None) -> dict[str, Any]:
    """Return what `add` stores. It is made before the transaction, which other messages wait for."""
    undecided = bulletin.kind in ("info", "earthquake") and bulletin.verdict in ("evaluating", "may_be_capable")
    return {
        "identifier": alert.identifier,
        "test": bulletin.test,
        "event_id": bulletin.event_id,
        "product": bulletin.product,
        "number": bulletin.number,
        "warning": bulletin.is_warning,
        "superseded": False,
        "receipted": False,
        "sent": alert.sent.timestamp(),
        "expires": alert.expires.timestamp(),
        "title": alert.infos[0].headline,
        "summary": shortened(one_line(alert.infos[0].description), _SUMMARY_LENGTH),
        "signing_fault": signing_fault,
        "awaited_until": bulletin.epicentre.time.timestamp() + _AWAITED_SECONDS if undecided else 0,
        "document": document,
        "bulletin": bulletin.model_dump_json(),
        "brief": _brief(bulletin).model_dump_json(),
        "omitted": alert.omitted,
    }


def add(connection: Connection, bulletin: Bulletin, row: dict[str, Any]) -> None:
    """Store a message, and mark those that it supersedes.

    If two replicas compose one bulletin, the first one's bytes stand.
    """
    lock_messages(connection)
    connection.execute(insert(connection, messages).on_conflict_do_nothing(), row)
    series = _of_event(bulletin) & (m.product == bulletin.product)
    latest = connection.scalar(sa.select(sa.func.max(m.number)).where(series))
    connection.execute(messages.update().where(series, m.number < latest, ~m.superseded).values(superseded=True))
    for event_id, merged in zip(bulletin.merged_events, bulletin.merged_series, strict=True):
        if event_id != bulletin.event_id:
            merge = {"series": merged, "successor": bulletin.series, "number": bulletin.number}
            connection.execute(insert(connection, merges).on_conflict_do_nothing(), merge | {"expires": row["expires"]})
            theirs = (m.event_id == event_id) & (m.test == bulletin.test) & (m.product == bulletin.product)
            connection.execute(messages.update().where(theirs, ~m.superseded).values(superseded=True))


def first_receipt(connection: Connection, identifier: str) -> Flaws | None:
    """Return what the message's receipt must tell, unless it has had one."""
    update = messages.update().where(m.identifier == identifier, ~m.receipted).values(receipted=True)
    row = connection.execute(update.returning(*m[Flaws._fields])).first()
    return Flaws(*row) if row else None


def position(connection: Connection) -> int:
    return connection.scalar(sa.select(sa.func.max(m.position))) or 0


def listing(connection: Connection, test: bool, now: float) -> list[StoredMessage]:
    """Return the messages that a feed lists, in its order.

    Warnings in force come first, then earthquakes that await a verdict, each national before regional, and then the
    rest. Each part has its newest first.
    """
    pinned, waiting, national = _pinned(now), awaited(now), m.product != "tsp"
    columns = [
        sa.case((waiting, m[name]), else_=0) if name == "awaited_until" else m[name] for name in StoredMessage._fields
    ]
    rows = sa.select(*columns).where(m.test == test, pinned | waiting | (m.expires > now))
    # One statement, so that a message that another replica supersedes meanwhile is seen exactly once.
    part = sa.case((pinned & national, 0), (pinned, 1), (waiting & national, 2), (waiting, 3), else_=4)
    order = (part, m.sent.desc(), m.position.desc())
    listed = [StoredMessage(*row) for row in connection.execute(rows.order_by(*order))]
    return listed[: sum(each.in_force for each in listed) + MOST_LISTED]


def document_of(connection: Connection, identifier: str, test: bool) -> bytes | None:
    document: bytes | None = connection.scalar(sa.select(m.document).filter_by(identifier=identifier, test=test))
    return document


def sizes(connection: Connection, identifiers: list[str]) -> dict[str, int]:
    """Return the messages' lengths, which neither database reads a message for."""
    lengths = sa.select(m.identifier, sa.func.length(m.document)).where(m.identifier.in_(identifiers))
    return dict(connection.execute(lengths).all())


def body_of(connection: Connection, identifier: str, test: bool) -> bytes | None:
    """Return a message's bulletin as JSON."""
    body: str | None = connection.scalar(sa.select(m.bulletin).filter_by(identifier=identifier, test=test))
    return body.encode() if body else None


def prune(connection: Connection, expired_before: float) -> None:
    lock_messages(connection)
    connection.execute(messages.delete().where(m.expires < expired_before, ~_pinned(expired_before)))
    connection.execute(merges.delete().where(merges.c.expires < expired_before))


def awaited(now: float) -> sa.ColumnElement[bool]:
    """Select the messages of recent earthquakes that await their verdict."""
    # From the index alone. In the row it follows the message, all of which SQLite would go through to reach it.
    return m.position.in_(sa.select(_indexed.position).where(_indexed.awaited_until > now)) & ~m.superseded


def _brief(bulletin: Bulletin) -> Bulletin:
    """Keep one zone of each province and level, which gives the same `provinces`, and no texts or extras."""
    zones = {(each.province, each.level): each for each in bulletin.zones}
    areas = {each.province: each for each in bulletin.areas}
    few = bulletin.but(zones=tuple(zones.values()), areas=tuple(areas.values()), dropped_zones=(), dropped_areas=())
    return bare(few).but(gauges=(), texts={}, preface={}, placements={})


def _pinned(now: float) -> sa.ColumnElement[bool]:
    """Select the warnings in force.

    One stays until it is ended, however long ago it expired. A drill that nobody ended does not.
    """
    return IN_FORCE & (~m.test | (m.expires > now))


def _of_event(bulletin: Bulletin) -> sa.ColumnElement[bool]:
    return (m.event_id == bulletin.event_id) & (m.test == bulletin.test)
