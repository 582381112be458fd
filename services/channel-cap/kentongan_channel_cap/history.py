"""Reads from the archive what a new message must refer to and take account of.

A transaction only fetches rows. They are decoded after it.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import NamedTuple

import sqlalchemy as sa
from sqlalchemy import Connection

from kentongan_channel_cap.archive import IN_FORCE, awaited, body_of
from kentongan_channel_cap.composing import History
from kentongan_channel_cap.tables import merges, messages
from kentongan_domain.bulletins import Bulletin, Evaluation, WarningInForce
from kentongan_domain.errors import Refusal
from kentongan_domain.extras import without_extras
from kentongan_runtime import heavy
from kentongan_runtime.consuming import decode

m = messages.c
_BRIEF = sa.func.coalesce(m.brief, m.bulletin)

Chain = tuple[str, ...]  # the identifiers of a series' published messages, oldest first


class Merged(NamedTuple):
    """A merged event's published messages, and the bulletin of the last."""

    chain: Chain
    last: bytes


@dataclass(frozen=True)
class Rows:
    """An event's history as it is stored, not yet decoded."""

    expiries: Mapping[str, float]
    withdrawn: bytes | None
    dangers: list[bytes]
    merged: list[Merged]

    @property
    def weight(self) -> int:
        return sum(map(heavy.rows_in, [self.withdrawn or b"", *self.dangers, *(each.last for each in self.merged)]))


def is_published(connection: Connection, bulletin: Bulletin) -> bool:
    sent = connection.scalar(sa.select(m.sent).filter_by(identifier=bulletin.id))
    if sent and sent != bulletin.issued_at.timestamp():
        raise Refusal(f"id: {bulletin.id} names another message, and a published one never changes")
    return bool(sent)


def is_merged(connection: Connection, bulletin: Bulletin) -> bool:
    """Return whether a message of another event has already succeeded this bulletin's series."""
    return bool(connection.scalar(sa.select(merges.c.successor).filter_by(series=bulletin.series)))


def rows(connection: Connection, bulletin: Bulletin) -> Rows:
    """Fetch the bulletin's history. Only a retraction needs a whole bulletin: the one whose zones it addresses."""
    earlier, is_retraction = [each.id for each in bulletin.previous], bulletin.kind == "retraction"
    withdrawn = body_of(connection, earlier[-1], bulletin.test) if earlier and is_retraction else None
    last = sa.select(m.bulletin if is_retraction and not earlier else _BRIEF)
    merged = [
        Merged(chain, connection.scalars(last.where(m.identifier == chain[-1])).one().encode())
        for chain in merged_chains(connection, bulletin)
    ]
    named = m.identifier.in_([*earlier, *(identifier for each in merged for identifier in each.chain)])
    expiries = dict(connection.execute(sa.select(m.identifier, m.expires).where(named)).all())

    national = sa.select(_BRIEF).where(m.test == bulletin.test, m.product.notin_(["tsp", bulletin.product]))
    own = m.event_id.in_([bulletin.event_id, *bulletin.merged_events])
    standing = national.where((own & IN_FORCE) | awaited(bulletin.issued_at.timestamp()))
    dangers = [body.encode() for body in connection.scalars(standing.order_by(m.position))]
    return Rows(expiries, withdrawn, dangers, merged)


def merged_chains(connection: Connection, bulletin: Bulletin) -> list[Chain]:
    """Return what has been published of each merged event that this bulletin succeeds."""
    chain_start = (bulletin.previous[0] if bulletin.previous else bulletin.reference()).number
    found = []
    for event_id, series in zip(bulletin.merged_events, bulletin.merged_series, strict=True):
        before = (merges.c.successor == bulletin.series) & (merges.c.number < chain_start)
        if event_id == bulletin.event_id or connection.scalar(
            sa.select(merges.c.series).where(merges.c.series == series, before)
        ):
            continue  # this event's own retraction has cancelled them since
        of_series = (m.event_id == event_id) & (m.product == bulletin.product) & (m.test == bulletin.test)
        if chain := tuple(connection.scalars(sa.select(m.identifier).where(of_series).order_by(m.number, m.position))):
            found.append(chain)
    return found


def history(bulletin: Bulletin, stored: Rows) -> History:
    lasts = [(_without_extras(each.last), each) for each in stored.merged]
    lasts = [(last, each) for last, each in lasts if last.kind != "retraction"]  # a `Cancel` ends a chain
    merged = [one for last, each in lasts for one in (*last.previous, last.reference()) if one.id in each.chain]
    merged.sort(key=lambda each: each.issued_at)
    withdrawn = stored.withdrawn
    if bulletin.kind == "retraction" and merged and not bulletin.previous:
        withdrawn = max(reversed(lasts), key=lambda pair: pair[0].issued_at)[1].last
    replaced = {each.id for each in (*bulletin.previous, *merged)}
    dangers = [_without_extras(each) for each in stored.dangers]
    return History(
        {name: datetime.fromtimestamp(at, UTC) for name, at in stored.expiries.items() if name in replaced},
        decode(Bulletin, withdrawn) if withdrawn else None,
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
        merged=tuple(merged),
    )


def _without_extras(body: bytes) -> Bulletin:
    """Decode a bulletin without its extras. A row that has no brief holds the whole bulletin."""
    return decode(Bulletin, without_extras(body))
