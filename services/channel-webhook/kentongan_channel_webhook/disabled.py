"""Remembers the endpoints that answered 410 Gone. They get nothing until an officer enables them."""

import hashlib
import time
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path

import sqlalchemy as sa
import structlog
from prometheus_client import Gauge
from pydantic import Field
from yarl import URL

from kentongan_domain.values import Model
from kentongan_runtime.database import upsert
from kentongan_runtime.schemas import Schema
from kentongan_runtime.service import Check, Runtime

SCHEMA = Schema("webhook", sa.MetaData(), Path(__file__).with_name("migrations"))

disabled = sa.Table(
    "disabled_endpoints",
    SCHEMA.tables,
    sa.Column("address", sa.Text, primary_key=True),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("since", sa.Double, nullable=False),
)

DISABLED = Gauge("kentongan_webhooks_disabled", "Endpoints on the list that answered 410 Gone, and get nothing.")

_SHOWN = 5

log = structlog.get_logger()


class Endpoint(Model):
    """Describes a disabled subscriber, without the parts of its URL that may be secret."""

    id: str = Field(examples=["5f1c0a7be2d94c38"])
    name: str = Field(examples=["Newsroom"])
    server: str = Field(examples=["https://example.org"])
    since: datetime

    @classmethod
    def of(cls, address: str, name: str, since: float) -> "Endpoint":
        digest = hashlib.blake2b(address.encode(), digest_size=8).hexdigest()
        return cls(id=digest, name=name, server=str(URL(address).origin()), since=datetime.fromtimestamp(since, UTC))


class Disabled:
    """Stores the disabled endpoints.

    A send asks only the copy in memory, which `refresh` keeps level with other replicas.
    """

    def __init__(self, runtime: Runtime, is_listed: Callable[[str], bool]) -> None:
        self._database, self._is_listed = runtime.database(SCHEMA), is_listed
        self._known: dict[str, Endpoint] | None = None
        DISABLED.set_function(lambda: len(self._known or ()))

    async def has(self, address: str) -> bool:
        return address in (await self.current() if self._known is None else self._known)

    async def current(self) -> dict[str, Endpoint]:
        rows = await self._database.read(lambda c: c.execute(disabled.select().order_by(disabled.c.since)).all())
        self._known = {row.address: Endpoint.of(*row) for row in rows}
        return self._known

    async def add(self, address: str, name: str) -> None:
        since = time.time()
        row = {"address": address, "name": name, "since": since}
        await self._database.write(lambda connection: upsert(connection, disabled, [row]))
        endpoint = Endpoint.of(address, name, since)
        self._known = (self._known or {}) | {address: endpoint}
        log.error("a webhook answered 410 Gone and is disabled", name=name, server=endpoint.server, id=endpoint.id)

    async def remove(self, addresses: list[str]) -> None:
        await self._database.write(lambda c: c.execute(disabled.delete().where(disabled.c.address.in_(addresses))))
        await self.current()

    async def refresh(self) -> None:
        """Read the table again, and forget each endpoint that has left the list."""
        if left := [address for address in await self.current() if not self._is_listed(address)]:
            await self.remove(left)

    def checks(self) -> list[Check]:
        gone = list((self._known or {}).values())
        names = ", ".join(f"{each.name or each.server} ({each.id})" for each in gone[:_SHOWN])
        detail = f"{len(gone)} disabled after 410 Gone: {names}. See /v1/channels/webhook/disabled" if gone else ""
        return [Check(name="endpoints", ok=not gone, detail=detail)]
