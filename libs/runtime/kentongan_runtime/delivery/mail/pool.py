"""The connections to one relay. One that died while it was idle is replaced, and costs no attempt."""

import asyncio
import contextlib
import time
from collections import deque
from collections.abc import AsyncIterator

from kentongan_runtime.delivery.mail.connection import Connection
from kentongan_runtime.delivery.mail.settings import RelaySettings

_IDLE_SECONDS = 60
_PULSE_SECONDS = 1  # a firewall drops an idle connection without a word, so silence must be found out quickly


class Pool:
    """Keeps a relay's connections open, and lends them out."""

    def __init__(self, relay: RelaySettings, helo: str) -> None:
        self._relay, self._helo = relay, helo
        self._idle: deque[Connection] = deque()  # oldest first
        self._places = asyncio.Semaphore(relay.connections)

    @contextlib.asynccontextmanager
    async def connection(self) -> AsyncIterator[Connection]:
        """Lend a connection that has just answered, and is in no transaction.

        It is kept unless it fails or is refused often.
        """
        async with self._places:
            connection = await self._reused() or await Connection.open(self._relay, self._helo)
            try:
                yield connection
            except BaseException:
                connection.abort()
                raise
            if connection.is_near_error_limit:
                connection.quit()
            else:
                connection.used_at = time.monotonic()
                self._idle.append(connection)

    async def renew(self) -> None:
        """Prove that a new connection can be made, and keep it ready in place of the oldest."""
        async with self._places:
            if self._idle:
                self._idle.popleft().quit()
            while self._idle and time.monotonic() - self._idle[0].used_at > _IDLE_SECONDS:
                self._idle.popleft().quit()
            self._idle.append(await Connection.open(self._relay, self._helo))

    def close(self) -> None:
        while self._idle:
            self._idle.pop().quit()

    async def _reused(self) -> Connection | None:
        if not self._idle:
            return None
        connection, alive = self._idle.pop(), False
        try:
            with contextlib.suppress(OSError):
                async with asyncio.timeout(min(_PULSE_SECONDS, self._relay.timeout_seconds / 4)):
                    alive = (await connection.ask("RSET")).ok
        finally:
            if not alive:
                connection.abort()
        return connection if alive else None
