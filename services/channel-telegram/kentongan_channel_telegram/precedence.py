"""Tells whether a newer warning is waiting, so that a text of many pieces lets it pass."""

from functools import partial

import sqlalchemy as sa
from sqlalchemy import Connection

from kentongan_runtime.database import Database
from kentongan_runtime.delivery.provider import Letter
from kentongan_runtime.delivery.tables import bulletins, deliveries, is_open
from kentongan_runtime.faults import Unavailable

d = deliveries.c

_NEWER = sa.select(bulletins.c.id).where(bulletins.c.sequence > sa.bindparam("sequence"))
_WAITING = sa.select(
    sa.exists().where(
        is_open, d.priority == 0, d.state == "queued", d.series != sa.bindparam("series"), d.bulletin_id.in_(_NEWER)
    )
)


async def is_warning_behind(database: Database, letter: Letter) -> bool:
    """Return whether a later live warning of another series has a chat that has not been tried yet."""
    try:
        return letter.sequence is not None and await database.read(partial(_is_waiting, letter))
    except Unavailable:
        return False


def _is_waiting(letter: Letter, connection: Connection) -> bool:
    return bool(connection.scalar(_WAITING, {"sequence": letter.sequence, "series": letter.bulletin.series}))
