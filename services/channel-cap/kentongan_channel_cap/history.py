"""Reads from the archive what a new message must refer to and take account of."""

from datetime import UTC, datetime

import sqlalchemy as sa
from sqlalchemy import Connection

from kentongan_channel_cap.archive import IN_FORCE, awaited, bulletin_of
from kentongan_channel_cap.composing import History
from kentongan_channel_cap.tables import merges, messages
from kentongan_domain.bulletins import Bulletin, Evaluation, Reference, WarningInForce
from kentongan_domain.errors import Refusal
from kentongan_runtime.consuming import decode

m = messages.c


def is_published(connection: Connection, bulletin: Bulletin) -> bool:
    sent = connection.scalar(sa.select(m.sent).filter_by(identifier=bulletin.id))
    if sent and sent != bulletin.issued_at.timestamp():
        raise Refusal(f"id: {bulletin.id} names another message, and a published one never changes")
    return bool(sent)


def is_merged(connection: Connection, bulletin: Bulletin) -> bool:
    """Whether a message of another event has already succeeded this bulletin's series."""
    return bool(connection.scalar(sa.select(merges.c.successor).filter_by(series=bulletin.series)))


def history(connection: Connection, bulletin: Bulletin) -> History:
    merged = merged_messages(connection, bulletin)
    earlier = [each.id for each in bulletin.previous]
    published = sa.select(m.identifier, m.expires).where(m.identifier.in_([*earlier, *(each.id for each in merged)]))
    expiries = {name: datetime.fromtimestamp(expires, UTC) for name, expires in connection.execute(published)}
    last = earlier[-1:] or [each.id for each in merged[-1:]]
    withdrawn = bulletin_of(connection, last[0], bulletin.test) if last and bulletin.kind == "retraction" else None

    national = sa.select(m.bulletin).where(m.test == bulletin.test, m.product.notin_(["tsp", bulletin.product]))
    own = m.event_id.in_([bulletin.event_id, *bulletin.merged_events])
    standing = national.where((own & IN_FORCE) | awaited(bulletin.issued_at.timestamp()))
    dangers = [decode(Bulletin, body) for body in connection.scalars(standing.order_by(m.position))]
    return History(
        expiries,
        withdrawn,
        warnings=tuple(
            WarningInForce(event_id=each.event_id, product=each.product, provinces=each.provinces)
            for each in dangers
            if each.is_warning
        ),
        evaluations=tuple(
            Evaluation(event_id=each.event_id, product=each.product, earthquake=each.earthquake)
            for each in dangers
            if each.earthquake and not each.is_warning
        ),
        merged=merged,
    )


def merged_messages(connection: Connection, bulletin: Bulletin) -> tuple[Reference, ...]:
    """Return the merged events' published messages that this one succeeds, oldest first. A `Cancel` ends a chain."""
    chain_start = (bulletin.previous[0] if bulletin.previous else bulletin.reference()).number
    found: list[Reference] = []
    for event_id, series in zip(bulletin.merged_events, bulletin.merged_series, strict=True):
        before = (merges.c.successor == bulletin.series) & (merges.c.number < chain_start)
        if event_id == bulletin.event_id or connection.scalar(
            sa.select(merges.c.series).where(merges.c.series == series, before)
        ):
            continue  # this event's own retraction has cancelled them since
        of_series = (m.event_id == event_id) & (m.product == bulletin.product) & (m.test == bulletin.test)
        body = connection.scalar(sa.select(m.bulletin).where(of_series).order_by(m.number.desc()).limit(1))
        if body and (last := decode(Bulletin, body)).kind != "retraction":
            published = set(connection.scalars(sa.select(m.identifier).where(of_series)))
            found += [each for each in (*last.previous, last.reference()) if each.id in published]
    return tuple(sorted(found, key=lambda each: each.issued_at))
