"""Checks the chain link by link, and each table against the one rebuilt from the chain."""

import sqlite3
import zlib
from collections.abc import Callable, Iterator
from typing import Any

import sqlalchemy as sa
from sqlalchemy import Connection

from kentongan_audit_log import first_release
from kentongan_audit_log.chain import start
from kentongan_audit_log.comparing import compare, stored_columns
from kentongan_audit_log.recording import PROJECTIONS
from kentongan_audit_log.tables import REVISION, SCHEMA, chain, exists_at
from kentongan_domain.errors import Refusal
from kentongan_domain.history import Head
from kentongan_domain.messages import Topic
from kentongan_runtime.consuming import decode
from kentongan_runtime.database import allow
from kentongan_runtime.faults import Unavailable
from kentongan_runtime.schemas import upgrade

_ENTRIES_AT_ONCE = 16  # one can hold megabytes of pictures
_STATEMENT_SECONDS = 3600  # one may read a whole table


def verify(kept: Head | None, connection: Connection, filed_in_part: Callable[[int], object] = lambda _: None) -> Head:
    """Return the head, or refuse with the first fault. The tables may be at any earlier revision.

    `kept` is an earlier head that the chain must still have. `filed_in_part` is told of each entry whose rows lack
    something, because the first release recorded what a later one sent.
    """
    if connection.dialect.name == "postgresql":
        connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 0")
    allow(connection, _STATEMENT_SECONDS)
    revision = _revision(connection)
    engine = sa.create_engine("sqlite://", creator=_scratch, poolclass=sa.NullPool)
    with engine.connect() as scratch:
        upgrade(scratch, SCHEMA)
        head = start()
        for head, row, value in _links(connection, revision):
            if kept and kept.entry == head.entry and kept != head:
                raise Refusal(f"entry {head.entry} has another hash than --head: the chain was rewritten up to there")
            projection = PROJECTIONS[Topic(row.topic)]
            message = decode(projection.model, value)
            if row.filed_at_revision is None and (read := first_release.as_it_read(message)) != message:
                filed_in_part(head.entry)
                message = read
            projection.apply(scratch, head.entry, message)
        if kept and kept.entry > head.entry:
            raise Refusal(
                f"the chain ends at entry {head.entry}, and --head is entry {kept.entry}: its tail is cut off"
            )
        for table in SCHEMA.tables.sorted_tables:
            if table is not chain:
                compare(table, revision, connection, scratch)
    return head


def _scratch() -> sqlite3.Connection:
    """Open a temporary database. With no name, SQLite uses a file that goes when it is closed."""
    return sqlite3.connect("")


def _revision(connection: Connection) -> int:
    found = connection.scalar(sa.text(f"SELECT version_num FROM {SCHEMA.name}_version"))
    if found not in map(str, range(1, REVISION + 1)):
        raise Unavailable(f"the audit tables are at revision {found!r}, from a newer release; verify with that one")
    later = [table.name for table in SCHEMA.tables.sorted_tables if not exists_at(table, int(found))]
    if any(map(sa.inspect(connection).has_table, later)):
        raise Refusal("the tables are newer than their revision says: it was edited")
    return int(found)


def _links(connection: Connection, revision: int) -> Iterator[tuple[Head, sa.Row[Any], bytes]]:
    head, rows = start(), sa.select(*stored_columns(chain, revision)).order_by(chain.c.entry)
    for row in connection.execute(rows.execution_options(yield_per=_ENTRIES_AT_ONCE)):
        if row.entry != head.entry + 1:
            raise Refusal(f"entry {head.entry + 1} is missing: the next is {row.entry}")
        try:
            message = zlib.decompress(row.message)
        except (zlib.error, TypeError):
            raise Refusal(f"entry {row.entry} was edited: its message cannot be read") from None
        head = head.then(row.recorded_at, row.topic, message)
        if head.hash != row.hash or row.topic not in PROJECTIONS:
            raise Refusal(f"entry {row.entry} does not match its hash: it was edited or moved")
        yield head, row, message
