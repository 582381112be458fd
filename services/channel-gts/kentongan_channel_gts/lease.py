"""Lets one process at a time connect to a switch: a replica, or `kentongan probe`."""

import time
import uuid
from functools import partial
from typing import Literal

from sqlalchemy import Connection

from kentongan_channel_gts.tables import socket_leases
from kentongan_runtime import clock
from kentongan_runtime.database import Database, lock, upsert

_HELD_SECONDS = 5  # the longest that a crashed holder delays a bulletin
_RENEW_SECONDS = 1
_ASKED_SECONDS = 1  # an asker repeats its request, so one that has gone blocks nobody

Answer = Literal["taken", "connected elsewhere", "wait"]


class SocketLease:
    """Takes, renews and releases the right to connect to one switch, through the database."""

    def __init__(self, database: Database, switch: str) -> None:
        self._database, self._switch = database, switch
        self._holder = uuid.uuid4().hex
        self._renewed_at, self._connected = 0.0, False

    async def take(self, ask: bool) -> Answer:
        """Take the lease if it is free. With `ask`, its holder is told to give it up after the current delivery."""
        answer = await self._database.write(partial(self._take, ask))
        self._renewed_at, self._connected = time.monotonic(), False
        return answer

    async def renew(self, connected: bool) -> bool:
        """Extend the lease when that is due, and return False if another process has it or asks for it."""
        if connected != self._connected or time.monotonic() - self._renewed_at >= _RENEW_SECONDS:
            await self._update(held_until=clock.now() + _HELD_SECONDS, connected=connected)
            self._renewed_at, self._connected = time.monotonic(), connected
        return await self._database.read(self._is_undisputed)

    async def release(self) -> None:
        await self._update(held_until=0, connected=False)

    async def _update(self, **values: object) -> None:
        def update(connection: Connection) -> None:
            lock(connection, self._switch)
            ours = socket_leases.update().filter_by(switch=self._switch, holder=self._holder)
            connection.execute(ours.values(**values))

        await self._database.write(update)

    def _take(self, ask: bool, connection: Connection) -> Answer:
        lock(connection, self._switch)
        row, now = connection.execute(socket_leases.select().filter_by(switch=self._switch)).first(), clock.now()
        if row and row.asker != self._holder and row.asked_until > now:
            return "connected elsewhere" if row.connected and row.held_until > now else "wait"
        if row and row.holder != self._holder and row.held_until > now:
            if ask:
                request = {"asker": self._holder, "asked_until": now + _ASKED_SECONDS}
                connection.execute(socket_leases.update().filter_by(switch=self._switch).values(**request))
            return "connected elsewhere" if row.connected else "wait"
        held = {"switch": self._switch, "holder": self._holder, "held_until": now + _HELD_SECONDS}
        upsert(connection, socket_leases, [held | {"connected": False, "asker": "", "asked_until": 0}])
        return "taken"

    def _is_undisputed(self, connection: Connection) -> bool:
        row = connection.execute(socket_leases.select().filter_by(switch=self._switch)).first()
        return bool(row and row.holder == self._holder and row.asked_until <= clock.now())
