"""Appends to and reads the hash chain, in which each entry's hash covers its message and the hash before it."""

import zlib
from datetime import UTC, datetime

import sqlalchemy as sa
from sqlalchemy import Connection

from kentongan_audit_log.tables import REVISION, chain
from kentongan_domain.history import Head

_LAST = sa.select(chain.c.entry, chain.c.hash).order_by(chain.c.entry.desc()).limit(1)
_APPEND = chain.insert()


def start() -> Head:
    return Head(entry=0, hash="0" * 64)


def head(connection: Connection) -> Head:
    last = connection.execute(_LAST).first()
    return Head(entry=last.entry, hash=last.hash) if last else start()


def append(connection: Connection, after: Head, topic: str, message: bytes) -> None:
    now = datetime.now(UTC).isoformat()
    link = dict(after.then(now, topic, message), recorded_at=now, topic=topic, message=zlib.compress(message, 1))
    connection.execute(_APPEND, link | {"filed_at_revision": REVISION})


def message_at(connection: Connection, entry: int) -> bytes:
    return zlib.decompress(connection.execute(sa.select(chain.c.message).filter_by(entry=entry)).scalar_one())
