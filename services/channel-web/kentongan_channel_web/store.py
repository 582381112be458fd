"""Stores and queries the published bulletins. Replicas share the tables, so all show what any one consumed.

These transactions neither serialise nor parse a bulletin's JSON, which for a large one would keep others waiting.
"""

import itertools
import time
from collections.abc import Collection
from datetime import UTC, datetime
from typing import Literal, NamedTuple

import sqlalchemy as sa
from sqlalchemy import Connection

from kentongan_channel_web.current import Section, section_of
from kentongan_channel_web.dangers import AWAITED_FOR, is_undecided
from kentongan_channel_web.tables import acknowledgements, bulletins, canary, heads, merges
from kentongan_domain.bulletins import Bulletin
from kentongan_runtime.database import insert, lock, upsert

LOCK = "bulletins"

_SHOWN: dict[Section, int] = {"national": 20, "regional": 10, "drill": 5}
_POSITION = sa.select(sa.func.max(bulletins.c.position))
_ROWS = sa.select(bulletins.c.id, bulletins.c.body, bulletins.c.stamp)
_MERGED = {"shelf": "merged", "in_force": False, "undecided": False}


class Row(NamedTuple):
    """A stored bulletin, with its JSON not yet parsed."""

    id: str
    body: bytes
    stamp: int | None


def enter(connection: Connection, bulletin: Bulletin, body: str) -> Literal["latest", "overtaken", "repeat"]:
    """Store a bulletin, and return whether it is its series' latest.

    One that was overtaken, or whose event has been merged into another, gets only its own page.
    """
    # Positions must commit in their order, or a replica that has seen a later one would miss this.
    lock(connection, LOCK)
    if connection.scalar(sa.select(bulletins.c.position).where(bulletins.c.id == bulletin.id)):
        return "repeat"
    section, key = section_of(bulletin), {"series": bulletin.series, "number": bulletin.number}
    stamp = _free_stamp(connection, int(bulletin.issued_at.timestamp())) if section == "national" else None
    row = {"id": bulletin.id, "stamp": stamp, "corrects_gauges": bool(bulletin.corrected_gauges)}
    connection.execute(bulletins.insert(), key | row | {"body": body})
    _merge(connection, bulletin)
    latest = connection.scalar(sa.select(heads.c.number).where(heads.c.series == bulletin.series))
    if latest and latest >= bulletin.reference().number:
        return "overtaken"
    head = {
        "bulletin_id": bulletin.id,
        "shelf": section,
        # A drill that nobody ended must not be kept for good.
        "in_force": bulletin.is_warning and not bulletin.test,
        "undecided": is_undecided(bulletin),
        "origin_time": bulletin.epicentre.time.timestamp(),
        "issued_at": bulletin.issued_at.timestamp(),
        "stored_at": time.time(),
    }
    merged = connection.scalar(sa.select(merges.c.successor).where(merges.c.series == bulletin.series))
    upsert(connection, heads, [key | head | (_MERGED if merged else {})])
    return "overtaken" if merged else "latest"


def position(connection: Connection) -> int:
    """Return a number that changes with every stored bulletin."""
    return connection.scalar(_POSITION) or 0


def current_rows(connection: Connection, known: Collection[str], now: datetime) -> list[Row]:
    """Return every warning in force or open evaluation, and the newest of each section.

    Those in `known` come without a body.
    """
    awaited = heads.c.undecided & (heads.c.origin_time > (now - AWAITED_FOR).timestamp())
    choices = [sa.select(heads.c.bulletin_id).where(each) for each in (heads.c.in_force, awaited)]
    for section, most in _SHOWN.items():
        for order in (heads.c.origin_time, heads.c.issued_at):
            choices.append(
                sa.select(heads.c.bulletin_id).where(heads.c.shelf == section).order_by(order.desc()).limit(most)
            )
    # One statement, so that a series that moves on meanwhile is not seen twice.
    ids = set(connection.scalars(sa.union_all(*(sa.select(choice.subquery()) for choice in choices))))
    stamps = sa.select(bulletins.c.id, bulletins.c.stamp).where(bulletins.c.id.in_(ids & set(known)))
    new = _rows(connection, _ROWS.where(bulletins.c.id.in_(ids - set(known))))
    return [*(Row(id, b"", stamp) for id, stamp in connection.execute(stamps)), *new]


def last_issued(connection: Connection, series: set[str]) -> dict[str, datetime]:
    """Date the latest bulletin of each series. A merged one has nothing more to say, so no bulletin is later."""
    issued = connection.execute(sa.select(heads.c.series, heads.c.issued_at).where(heads.c.series.in_(series)))
    merged = connection.scalars(sa.select(merges.c.series).where(merges.c.series.in_(series)))
    dates = {name: datetime.fromtimestamp(at, UTC) for name, at in issued}
    return dates | dict.fromkeys(merged, datetime.max.replace(tzinfo=UTC))


def find(connection: Connection, key: str | int) -> Row | None:
    """Find a bulletin by its id, or by its stamp."""
    column = bulletins.c.id if isinstance(key, str) else bulletins.c.stamp
    return next(iter(_rows(connection, _ROWS.where(column == key))), None)


def afterwards(connection: Connection, bulletin: Bulletin) -> tuple[Row | None, list[Row]]:
    """Return the latest bulletin, and those that correct a gauge, of its series and those that it was merged into."""
    lineage = [bulletin.series]
    successor = sa.select(merges.c.successor)
    while series := connection.scalar(
        successor.where(merges.c.series == lineage[-1], merges.c.successor.notin_(lineage))
    ):
        lineage.append(series)
    head = sa.select(heads.c.bulletin_id).where(heads.c.series == lineage[-1]).scalar_subquery()
    found = _rows(connection, _ROWS.where(bulletins.c.id == head))
    own = (bulletins.c.series == bulletin.series) & (bulletins.c.number > bulletin.number)
    later = _ROWS.where(bulletins.c.corrects_gauges, own | bulletins.c.series.in_(lineage[1:]))
    return next(iter(found), None), _rows(connection, later) if bulletin.gauges else []


def acknowledge(connection: Connection, bulletin_id: str, display: str) -> bool:
    """Record a display's acknowledgement, and return whether it is the first."""
    row = insert(connection, acknowledgements).values(bulletin_id=bulletin_id, display=display)
    return bool(connection.scalar(row.on_conflict_do_nothing().returning(acknowledgements.c.display)))


def newest_canary(connection: Connection, seen: float) -> float:
    row = insert(connection, canary).values(id=1, seen=seen)
    connection.execute(
        row.on_conflict_do_update(index_elements=["id"], set_={"seen": seen}, where=canary.c.seen < seen)
    )
    return connection.scalar(sa.select(canary.c.seen)) or seen


def forget(connection: Connection, before: float) -> None:
    """Delete each whole series that was last stored before a time, but never one with a warning in force."""
    lock(connection, LOCK)
    old = sa.select(heads.c.series).where(~heads.c.in_force, heads.c.stored_at < before)
    series = connection.scalars(old.limit(1000)).all()
    ids = sa.select(bulletins.c.id).where(bulletins.c.series.in_(series))
    connection.execute(acknowledgements.delete().where(acknowledgements.c.bulletin_id.in_(ids)))
    for table in (bulletins, heads):
        connection.execute(table.delete().where(table.c.series.in_(series)))
    # A merge is kept while either series is, so that a late bulletin of the merged event never stands.
    kept = sa.exists().where(heads.c.series.in_([merges.c.series, merges.c.successor]))
    connection.execute(merges.delete().where(~kept))


def _merge(connection: Connection, bulletin: Bulletin) -> None:
    """Stop showing the series of the events that were merged into this bulletin's."""
    if merged := [each for each in bulletin.merged_series if each != bulletin.series]:
        rows = [{"series": each, "successor": bulletin.series} for each in merged]
        connection.execute(insert(connection, merges).on_conflict_do_nothing(), rows)
        connection.execute(heads.update().where(heads.c.series.in_(merged)).values(_MERGED))


def _free_stamp(connection: Connection, second: int) -> int:
    """Return the first unused stamp from a second on. WRS clients tell bulletins apart by it alone."""
    taken = set(connection.scalars(sa.select(bulletins.c.stamp).where(bulletins.c.stamp >= second)))
    return next(each for each in itertools.count(second) if each not in taken)


def _rows(connection: Connection, query: sa.Executable) -> list[Row]:
    return [Row(row.id, row.body.encode(), row.stamp) for row in connection.execute(query)]
