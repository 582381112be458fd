"""Delivery reports: a provider's later word on a message that it accepted."""

import asyncio
import re
from functools import partial
from typing import Any, Literal, NamedTuple

import sqlalchemy as sa
from sqlalchemy import Connection

from kentongan_runtime.delivery import receipts
from kentongan_runtime.delivery.store import Store
from kentongan_runtime.delivery.tables import deliveries

d = deliveries.c

_MOST_PARTS = 62


class Confirmation(NamedTuple):
    delivery_id: str
    # `accepted`: it has left the provider's queue. `failed`: by the recipient's fault. `rejected`: by any other, so
    # it is sent again. `superseded`: it was taken back from the provider's queue for a newer bulletin.
    state: Literal["accepted", "delivered", "failed", "rejected", "superseded"]
    detail: str | None = None
    part: int = 1
    parts: int = 1  # it is delivered once every part is
    provider: str | None = None  # by default the one that took the latest attempt
    attempt: int | None = None  # `Parcel.attempt`; by default the latest


class Confirmations:
    """Reports that arrive together are written together."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._batch: list[Confirmation] = []
        self._written: asyncio.Task[set[str]] | None = None
        self._one_write = asyncio.Lock()

    async def confirm(self, confirmation: Confirmation) -> bool:
        """Returns once it is durable. False if there is no such delivery."""
        self._batch.append(confirmation)
        self._written = self._written or asyncio.create_task(self._write())
        return confirmation.delivery_id in await asyncio.shield(self._written)

    async def _write(self) -> set[str]:
        async with self._one_write:
            batch, self._batch, self._written = self._batch, [], None
            return await self._store.write(partial(self._apply, batch))

    def _apply(self, batch: list[Confirmation], connection: Connection) -> set[str]:
        channel = self._store.channel
        numbers = [int(number[1]) for each in batch if (number := re.match(r"([0-9]{1,18})-", each.delivery_id))]
        rows = {
            receipts.delivery_id(channel, row.id, row.bulletin_id, row.address): row._asdict()
            for row in connection.execute(sa.select(deliveries).where(d.id.in_(numbers)))
        }
        for each in batch:
            if (row := rows.get(each.delivery_id)) and (changes := _changes(row, each)):
                row.update(changes)
                if "state" in changes:
                    receipts.change(connection, channel, d.id == row["id"], **changes)
                else:
                    connection.execute(deliveries.update().filter_by(id=row["id"]), changes)
        return set(rows)


def _changes(row: dict[str, Any], report: Confirmation) -> dict[str, Any]:
    if row["state"] == "delivered":
        return {}
    if report.state == "superseded":
        return {"state": "superseded", "detail": report.detail} if row["state"] == "accepted" else {}
    if report.state in ("failed", "rejected"):
        # Of a row that awaits another attempt, it speaks of an earlier one.
        current = row["state"] == "accepted" or (row["claimant"] and row["state"] != "failed")
        return {"state": "failed", "detail": report.detail} if current else {}
    parts = min(max(report.parts, 1), _MOST_PARTS)
    delivered = row["parts_delivered"] | 1 << min(max(report.part, 1), parts) - 1
    if delivered.bit_count() < parts:
        return {"parts_delivered": delivered}
    return {"parts_delivered": delivered, "state": "delivered", "detail": report.detail}
