"""Matches SMPP receipts to deliveries through the database: either may come first, and to any replica."""

import asyncio
import time
from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from typing import Any

import sqlalchemy as sa
from sqlalchemy import Connection

from kentongan_channel_sms import tables
from kentongan_channel_sms.smpp_receipts import state_of
from kentongan_runtime.database import Database, Wakeup, upsert
from kentongan_runtime.delivery.confirmations import Confirmation
from kentongan_runtime.delivery.provider import Parcel

Rows = list[dict[str, Any]]

_AT_ONCE = 500
_LINGER_SECONDS = 0.05
_IDLE_SECONDS = 30  # a replica may have died between writing and matching
# A stray receipt goes soon, before the SMSC can use its id again.
_KEPT_SECONDS = {tables.parts: 3 * 86400, tables.receipts: 600}

_p, _r = tables.parts.c, tables.receipts.c
_MATCHED = (
    sa.select(_p.account, _p.message_id, _p.delivery_id, _p.part, _p.parts, _p.provider, _p.attempt, _r.fault)
    .join_from(tables.receipts, tables.parts, (_p.account == _r.account) & (_p.message_id == _r.message_id))
    .order_by(_r.at)
    .limit(_AT_ONCE)
)


class ReceiptMatcher:
    """Stores submitted parts and receipts, and confirms a delivery's part once it has both.

    Parts are written later and together, so that no send waits for the disk.
    """

    def __init__(self, database: Database) -> None:
        self._database = database
        self._unwritten: dict[sa.Table, Rows] = {tables.parts: [], tables.receipts: []}
        self._wakeup = Wakeup(None)
        self._write_lock = asyncio.Lock()

    def note_part(self, account: str, message_id: str, parcel: Parcel, part: int, parts: int, provider: str) -> None:
        whose = {"delivery_id": parcel.id, "provider": provider, "attempt": parcel.attempt}
        self._note(tables.parts, account, message_id, part=part, parts=parts, **whose)

    async def note_receipt(self, account: str, message_id: str, fault: str | None) -> None:
        """Store a receipt. Return once it is durable, so that the SMSC keeps the receipt until then."""
        self._note(tables.receipts, account, message_id, fault=fault)
        await self.write()

    async def run(self, confirm: Callable[[Confirmation], Awaitable[bool]]) -> None:
        while True:
            await self.write()
            # Read after the commit: of two replicas that write the halves at once, one then sees both.
            while matched := await self._database.read(lambda connection: connection.execute(_MATCHED).all()):
                await asyncio.gather(*(confirm(_confirmation(row)) for row in matched))
                await self._database.write(partial(_forget, matched))
            await self._wakeup.wait(_IDLE_SECONDS)
            await asyncio.sleep(_LINGER_SECONDS)

    async def write(self) -> None:
        async with self._write_lock:
            for table, unwritten in self._unwritten.items():
                if rows := list(unwritten):
                    await self._database.write(partial(upsert, table=table, rows=rows))
                    del unwritten[: len(rows)]

    async def prune(self) -> None:
        await self._database.write(partial(_prune, time.time()))

    def _note(self, table: sa.Table, account: str, message_id: str, **more: object) -> None:
        self._unwritten[table].append({"account": account, "message_id": message_id, "at": time.time(), **more})
        self._wakeup.notify()


def _confirmation(row: Any) -> Confirmation:
    return Confirmation(row.delivery_id, state_of(row.fault), row.fault, row.part, row.parts, row.provider, row.attempt)


def _forget(matched: Sequence[Any], connection: Connection) -> None:
    keys = [{"whose": row.account, "which": row.message_id} for row in matched]
    for table in (tables.parts, tables.receipts):
        connection.execute(
            table.delete().filter_by(account=sa.bindparam("whose"), message_id=sa.bindparam("which")), keys
        )


def _prune(now: float, connection: Connection) -> None:
    for table, seconds in _KEPT_SECONDS.items():
        connection.execute(table.delete().where(table.c.at < now - seconds))
