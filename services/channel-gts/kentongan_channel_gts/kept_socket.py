"""Keeps the site's one connection to a switch, which closes the old one on a new one, or refuses the new one."""

import asyncio
import contextlib
import contextvars
from collections.abc import AsyncIterator, Callable, Iterator

from kentongan_channel_gts.connection import SwitchConnection
from kentongan_channel_gts.envelope import framed
from kentongan_channel_gts.lease import Answer, SocketLease
from kentongan_channel_gts.numbering import Batch
from kentongan_channel_gts.settings import SocketSettings
from kentongan_channel_gts.transports import DestinationFault, Put, Transport, as_destination_faults
from kentongan_runtime.database import Database
from kentongan_runtime.faults import Unavailable

_POLL_SECONDS = 0.1
_WATCH_SECONDS = 0.2
_HAND_OVER_SECONDS = 3  # less than is left of the lease
_STOP_SECONDS = 1  # less than the engine gives a provider to close


class KeptSocket(Transport):
    """Sends batches over one kept connection, which it opens only while it has the lease.

    Its `DestinationQueue` lets one delivery or check use it at a time.
    """

    is_exclusive = True

    def __init__(
        self, settings: SocketSettings, timeout_seconds: float, database: Database, is_replica: Callable[[], bool]
    ) -> None:
        self._settings, self._timeout_seconds = settings, timeout_seconds
        self._lease = SocketLease(database, f"{settings.host.lower()}:{settings.port}")
        self._is_replica = is_replica
        self._connection: SwitchConnection | None = None
        self._lease_task: asyncio.Task[None] | None = None  # runs for as long as the lease is held
        self._in_use = self._must_give_up = self._stopping = False
        self._reconnects = False  # after each message, until a delivery passes

    @contextlib.asynccontextmanager
    async def open(self, folder: str) -> AsyncIterator[Put]:
        while await self._take_lease(ask=True) != "taken":  # noqa: ASYNC110 - other processes cannot signal
            await asyncio.sleep(_POLL_SECONDS)
        with self._using():
            self._connection = self._connection or await self._connect()
            yield self._put

    async def check(self, folder: str = "", write: bool = False) -> None:
        """Connect, unless this or another process is connected."""
        try:
            while (answer := await self._take_lease(ask=False)) == "wait":  # noqa: ASYNC110 - as in `open`
                await asyncio.sleep(_POLL_SECONDS)
        except Unavailable as fault:
            if self._is_replica():
                raise DestinationFault(f"not tried, since another replica may be connected: {fault}") from None
            # `probe` may run before a site has its database, and no delivery starts without one.
            with contextlib.closing(await self._connect()) as connection:
                await connection.stay_open()
            return
        if answer == "taken" and not self._connection:
            with self._using():
                self._connection = await self._connect()
                await self._connection.stay_open()  # a switch turns an unknown peer away by closing

    async def close(self) -> None:
        self._stopping = True
        if self._lease_task:
            await self._lease_task

    async def _take_lease(self, ask: bool) -> Answer:
        """Keep or take the lease, if it can be had. After `taken`, `_connection` is either alive or None."""
        while self._lease_task and not self._lease_task.done():
            if self._is_worth_keeping():
                return "taken"
            await asyncio.wait([self._lease_task], timeout=_POLL_SECONDS)
        if (answer := await self._lease.take(ask)) == "taken":
            self._must_give_up = False
            # In a context of its own, so that it does not carry one delivery's trace for ever.
            self._lease_task = asyncio.create_task(self._hold_lease(), context=contextvars.Context())
        return answer

    @contextlib.contextmanager
    def _using(self) -> Iterator[None]:
        self._in_use = True
        try:
            yield
        finally:
            self._in_use = False
            if self._stopping and self._connection:
                self._connection.close()  # it may have been opened after the lease's task ended

    async def _connect(self) -> SwitchConnection:
        with as_destination_faults():
            async with asyncio.timeout(self._timeout_seconds):
                return await SwitchConnection.open(self._settings.host, self._settings.port)

    async def _put(self, batch: Batch) -> None:
        """Send the batch one message at a time, since a switch may close the connection after each."""
        with as_destination_faults(uncertain=True):
            for message in batch.messages:
                content, connection = framed([message], b"AN"), await self._next_connection()
                try:
                    await connection.send(content, self._settings.seconds_for(content), self._timeout_seconds)
                except (DestinationFault, OSError):
                    # Its close after the message before may have come late, and would cut every retry likewise.
                    self._reconnects |= connection.has_carried
                    raise
        self._reconnects &= not batch.is_last

    async def _next_connection(self) -> SwitchConnection:
        """Return the kept connection, or a new one if the switch has done with that."""
        if kept := self._connection:
            if not kept.has_carried or not (self._reconnects or kept.end_cause()):
                return kept
            await kept.finish(_HAND_OVER_SECONDS)
        if self._stopping:
            raise DestinationFault("the service is stopping")
        self._connection = await self._connect()
        return self._connection

    async def _hold_lease(self) -> None:
        """Renew the lease until the connection ends or another process asks for it. No delivery is interrupted."""
        try:
            while (self._in_use and not self._stopping) or self._is_worth_keeping():
                await asyncio.sleep(_WATCH_SECONDS)
                with contextlib.suppress(Unavailable):
                    self._must_give_up = not await self._lease.renew(self._is_connected())
        finally:
            connection, self._connection = self._connection, None
            if connection:
                await connection.finish(_STOP_SECONDS if self._stopping else _HAND_OVER_SECONDS)
        with contextlib.suppress(Unavailable):
            await self._lease.release()

    def _is_connected(self) -> bool:
        return bool(self._connection and not self._connection.end_cause())

    def _is_worth_keeping(self) -> bool:
        return self._is_connected() and not (self._must_give_up or self._stopping)
