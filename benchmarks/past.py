"""Gives a site a long history in little time. It handles ten real events, and SQL copies every row that they left.

One of the ten is announced, to 100 phones. Each copy has ids and times of its own, and lies within the 30 days for
which every service keeps its rows. The copied chain entries keep their hashes, so `audit verify` would refuse them.
"""

import asyncio
import os
from functools import partial
from typing import Any

import psycopg
import sqlalchemy as sa
from sqlalchemy import Connection

from benchmarks import reports
from benchmarks.arrivals import Audience
from benchmarks.sites import SUBSCRIBED, Site
from kentongan_audit_log import tables as audit
from kentongan_channel_cap import tables as cap
from kentongan_channel_web import tables as web
from kentongan_router import tables as router
from kentongan_runtime.database import Database
from kentongan_runtime.delivery import tables as delivery
from kentongan_runtime.schemas import Schema

_EVENTS = 10
_INFORMED = Audience("sms", 100, takes="information")
_MARK = "pastevent"  # in each event's id, and so in all that is named after it
_NEWEST_DAYS, _OLDEST_DAYS = 2, 28
_STRIDE = 1000  # more than the ten events count up to

_SCHEMAS = {"audit-log": audit.SCHEMA, "router": router.SCHEMA, "channel-web": web.SCHEMA, "channel-cap": cap.SCHEMA}
_SCHEMAS |= dict.fromkeys(SUBSCRIBED, delivery.SCHEMA)
_COUNTS = ("entry", "log_number")
_RANDOM_IDS = ("reports.id", "decisions.id", "decisions.submission_id", "handled.submission_id")


async def fill(site: Site, events: int) -> tuple[int, int]:
    """Fill the site with past events, and return how many events and SMS deliveries its audit log then holds."""
    await site.subscribe(_INFORMED)
    for number in range(1, _EVENTS):
        await site.post(reports.origin(magnitude=3.5, minutes_ago=3 + number, prefix=_MARK))
    await site.time(reports.origin(prefix=_MARK), _INFORMED, delay=0)
    await site.settle()

    databases = {name: Database(name, site.storage) for name in _SCHEMAS}
    copies = max(events // _EVENTS - 1, 1)
    try:
        await asyncio.gather(*(databases[name].write(partial(_copy, each, copies)) for name, each in _SCHEMAS.items()))
        held = await databases["audit-log"].read(_count)
    finally:
        for database in databases.values():
            await database.close()
    await asyncio.to_thread(_rest, site)
    return held


def _copy(schema: Schema, copies: int, connection: Connection) -> None:
    first = sa.select(sa.literal_column("1").label("copy")).cte("copies", recursive=True, nesting=True)
    numbers = first.union_all(sa.select(first.c.copy + 1).where(first.c.copy < copies))
    copy = sa.select(numbers.c.copy).subquery().c.copy
    step = (_OLDEST_DAYS - _NEWEST_DAYS) * 86400 // copies
    age = _OLDEST_DAYS * 86400 - copy * step
    for table in schema.tables.sorted_tables:
        if any(map(_differs_by_event, table.primary_key)):
            columns = [column for column in table.columns if column is not table.autoincrement_column]
            rows = sa.select(*(_copied(column, copy, age) for column in columns))
            connection.execute(table.insert().from_select(columns, rows.select_from(copy.table.join(table, sa.true()))))


def _differs_by_event(key: sa.Column[Any]) -> bool:
    """Return whether a key differs between events. A table with none, such as a year's count, does not grow."""
    return isinstance(key.type, sa.Text) or key.name in _COUNTS or key is key.table.autoincrement_column


def _copied(column: sa.Column[Any], copy: sa.ColumnElement[int], age: sa.ColumnElement[int]) -> sa.ColumnElement[Any]:
    if column.name in _COUNTS:
        return column + copy * _STRIDE
    if isinstance(column.type, sa.Double) or column.name == "stamp":  # all are Unix times
        return column - age
    if str(column) in _RANDOM_IDS:
        return column + "-" + sa.cast(copy, sa.Text)
    if isinstance(column.type, sa.Text):
        return sa.func.replace(column, _MARK, "past" + sa.cast(copy, sa.Text) + "event")
    return column


def _count(connection: Connection) -> tuple[int, int]:
    count = sa.select(sa.func.count())
    events = connection.execute(count.select_from(audit.events)).scalar_one()
    return events, connection.execute(count.where(audit.deliveries.c.channel == "sms")).scalar_one()


def _rest(site: Site) -> None:
    """Vacuum and flush now, so that the database and the kernel do not do it in the middle of a round."""
    if isinstance(site.storage, str):
        with psycopg.connect(site.storage, autocommit=True) as connection:
            connection.execute("VACUUM ANALYZE")
            connection.execute("CHECKPOINT")
    os.sync()
