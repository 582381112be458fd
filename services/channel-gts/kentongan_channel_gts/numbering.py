"""Gives out GTS headings and sequence numbers. Each is durable before it is sent, and a retry gets the same again.

A switch drops a bulletin whose heading it has seen. So one text has one heading at every destination, and no
other text has that heading at any.
"""

import hashlib
import itertools
import time
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import sqlalchemy as sa
from sqlalchemy import Connection

from kentongan_channel_gts.envelope import Text, message
from kentongan_channel_gts.tables import counters, heading_floor, headings, numbers
from kentongan_domain.bulletins import Bulletin
from kentongan_runtime.database import lock, upsert
from kentongan_runtime.delivery.provider import Parcel

_LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWX"  # Y and Z have meanings of their own
_KEPT_SECONDS = 21 * 86400  # a heading has the day but not the month, so it comes round after 28 days
_SKIPPED_MESSAGES, _SKIPPED_FILES = 500, 100_000  # the first is half the cycle of three digits

h = headings.c


class Batch(NamedTuple):
    """Holds one delivery's numbered messages, ready to send."""

    headings: list[str]
    messages: list[bytes]
    file_name: str
    is_last: bool = True  # of its delivery


def numbered_batch(
    parcel: Parcel, destination: str, texts: list[Text], connection: Connection, digits: int = 3
) -> Batch:
    """Give the texts their headings and numbers, or those of an earlier attempt, and return them as messages."""
    lock(connection, "register")
    lines = [_heading(connection, parcel.letter.bulletin, text) for text in texts]
    first, file = _numbers(connection, parcel.id, destination, len(texts))
    messages = [message(first + place, lines[place], text.lines, digits) for place, text in enumerate(texts)]
    return Batch(lines, messages, f"{texts[0].designator[-4:]}{file % 10**8:08}.ua")


def renumber(delivery_id: str, connection: Connection) -> None:
    """Forget a delivery's numbers, so that its next attempt gets new ones."""
    connection.execute(numbers.delete().filter_by(delivery_id=delivery_id))


def skip_lost(destinations: Iterable[str], connection: Connection) -> None:
    """Move past the headings and numbers that lost commits may have given out."""
    lock(connection, "register")
    floor = max(time.time(), connection.scalar(sa.select(heading_floor.c.at)) or 0)
    connection.execute(heading_floor.delete())
    connection.execute(heading_floor.insert(), {"at": (floor // 60 + 1) * 60})
    for destination in destinations:
        _count(connection, destination, _SKIPPED_MESSAGES, _SKIPPED_FILES)


def prune(connection: Connection) -> None:
    for table in (headings, numbers):
        connection.execute(table.delete().where(table.c.created_at < time.time() - _KEPT_SECONDS))


def _numbers(connection: Connection, delivery_id: str, destination: str, count: int) -> tuple[int, int]:
    if given := connection.execute(numbers.select().filter_by(delivery_id=delivery_id)).first():
        return given.sequence, given.file
    messages, files = _count(connection, destination, count, 1)
    row = {"delivery_id": delivery_id, "sequence": messages + 1, "file": files + 1, "created_at": time.time()}
    connection.execute(numbers.insert(), row)
    return messages + 1, files + 1


def _count(connection: Connection, destination: str, messages: int, files: int) -> tuple[int, int]:
    """Add to a destination's counts, and return them as they were."""
    used = connection.execute(counters.select().filter_by(destination=destination)).first()
    before = (used.messages, used.files) if used else (0, 0)
    row = {"destination": destination, "messages": before[0] + messages, "files": before[1] + files}
    upsert(connection, counters, [row])
    return before


def _heading(connection: Connection, bulletin: Bulletin, text: Text) -> str:
    this = {"bulletin_id": bulletin.id, "digest": hashlib.sha256(repr(tuple(text)).encode()).hexdigest()}
    if given := connection.execute(sa.select(h.initial, h.indicator).filter_by(**this)).first():
        initial, indicator = given
    else:
        initial, indicator = next(_unused(connection, bulletin, text.designator))
        row = {"initial": initial, "indicator": indicator, "series": bulletin.series, "created_at": time.time()}
        connection.execute(headings.insert(), row | this)
    return f"{initial} {indicator}".rstrip()


def _unused(connection: Connection, bulletin: Bulletin, designator: str) -> Iterator[tuple[str, str]]:
    def free(initial: str, indicators: list[str]) -> Iterator[tuple[str, str]]:
        used = set(connection.scalars(sa.select(h.indicator).filter_by(initial=initial)))
        return ((initial, indicator) for indicator in indicators if indicator not in used)

    if corrected := _corrected(connection, bulletin, designator):
        yield from free(corrected, [f"CC{letter}" for letter in _LETTERS])
    # Past RRX the next minute is taken, since a repeated heading could be dropped on the way.
    floor = datetime.fromtimestamp(connection.scalar(sa.select(heading_floor.c.at)) or 0, UTC)
    for minutes in itertools.count():
        at = max(bulletin.issued_at.astimezone(UTC), floor) + timedelta(minutes=minutes)
        yield from free(f"{designator} {at:%d%H%M}", ["", *(f"RR{letter}" for letter in _LETTERS)])


def _corrected(connection: Connection, bulletin: Bulletin, designator: str) -> str | None:
    """Return the heading of what a retraction takes back, or None.

    It is None too if another event shares that heading, and would seem retracted as well.
    """
    if bulletin.kind != "retraction":
        return None
    earlier = [each.id for each in bulletin.previous]
    theirs = sa.select(h.initial).where(h.bulletin_id.in_(earlier), h.initial.startswith(designator))
    initial: str | None = connection.scalar(theirs.order_by(h.created_at.desc()).limit(1))
    is_shared = connection.scalar(sa.select(sa.exists().where(h.initial == initial, h.series != bulletin.series)))
    return None if is_shared else initial
