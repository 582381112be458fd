"""The addresses whose last delivery failed by the recipient's own fault. They are still tried, after all others."""

import time
from collections.abc import Collection

import sqlalchemy as sa
from sqlalchemy import Connection

from kentongan_runtime.database import upsert
from kentongan_runtime.delivery.tables import bad_recipients, deliveries

is_known_bad = sa.exists().where(bad_recipients.c.address == deliveries.c.address).label("known_bad")

_ALL = sa.select(bad_recipients.c.address)


def read_all(connection: Connection) -> set[str]:
    return set(connection.scalars(_ALL))


def add(connection: Connection, addresses: Collection[str]) -> None:
    upsert(connection, bad_recipients, [{"address": address, "at": time.time()} for address in set(addresses)])


def remove(connection: Connection, addresses: Collection[str]) -> None:
    if addresses:
        connection.execute(bad_recipients.delete().where(bad_recipients.c.address.in_(addresses)))
