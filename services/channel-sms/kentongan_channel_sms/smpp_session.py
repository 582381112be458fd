"""Keeps one transceiver bind to an SMSC up."""

import asyncio
import contextlib
import ssl

import structlog

from kentongan_channel_sms.settings import SmppSettings
from kentongan_channel_sms.smpp_connection import BIND_TRANSCEIVER, ENQUIRE_LINK, UNBIND, Connection, OnDeliver
from kentongan_channel_sms.smpp_statuses import describe
from kentongan_runtime.delivery.provider import Failure, TemporaryFailure
from kentongan_runtime.faults import backoff
from kentongan_runtime.redaction import cause_of

_VERSION = 0x34
_LONGEST_REBIND_SECONDS = 30
_ENQUIRE_SECONDS = 20
_UNBIND_SECONDS = 1
_PATIENCE_SECONDS = 1
_BIND_SHARE = 0.8  # of the timeout: sooner than the link check gives up, so that it can name the cause

log = structlog.get_logger()


class Session:
    """Binds to the SMSC, keeps the link alive, and binds again when it drops."""

    def __init__(self, settings: SmppSettings, on_deliver: OnDeliver) -> None:
        self._settings, self._on_deliver = settings, on_deliver
        self._tls = ssl.create_default_context() if settings.tls else None
        self._connection: Connection | None = None
        self._binding: asyncio.Task[Connection | str] | None = None  # or why there is none
        self._closed = False

    async def bound(self) -> Connection:
        """Return the connection, binding first if need be. All who wait share one attempt."""
        if self._connection and self._connection.is_open:
            return self._connection
        if not self._binding or self._binding.done():
            self._binding = asyncio.create_task(self._bind())
        if isinstance(outcome := await asyncio.shield(self._binding), str):
            raise TemporaryFailure(f"cannot bind: {outcome}", provider=True)
        return outcome

    async def bound_soon(self) -> Connection:
        """Return the connection within a second, or raise.

        No warning waits out a silent SMSC, and the attempt to bind goes on.
        """
        try:
            async with asyncio.timeout(_PATIENCE_SECONDS):
                return await self.bound()
        except TimeoutError:
            raise TemporaryFailure("the SMSC has not accepted the bind", provider=True) from None

    async def keep_bound(self) -> None:
        """Stay bound until the session is closed, since receipts need a bind even when there is nothing to send."""
        failures = 0
        while not self._closed:
            try:
                await self._keep_alive(await self.bound())
                log.info("an SMPP session ended", host=self._settings.host)
                failures = 1
            except TemporaryFailure:
                failures += 1
            await asyncio.sleep(backoff(failures, 1, _LONGEST_REBIND_SECONDS))

    async def close(self) -> None:
        self._closed = True
        if self._binding:
            self._binding.cancel()
        if connection := self._connection:
            with contextlib.suppress(Failure, TimeoutError):
                await asyncio.wait_for(connection.ask(UNBIND), _UNBIND_SECONDS)
            connection.abort()

    async def _keep_alive(self, connection: Connection) -> None:
        while not (await asyncio.wait([connection.reading], timeout=_ENQUIRE_SECONDS))[0]:
            with contextlib.suppress(Failure, TimeoutError):
                await asyncio.wait_for(connection.ask(ENQUIRE_LINK), self._settings.timeout_seconds)

    async def _bind(self) -> Connection | str:
        settings, connection = self._settings, None
        login = (settings.system_id, settings.password.get_secret_value(), settings.system_type)
        body = b"".join(each.encode() + b"\0" for each in login) + bytes([_VERSION, 0, 0, 0])
        try:
            async with asyncio.timeout(settings.timeout_seconds * _BIND_SHARE):
                streams = await asyncio.open_connection(settings.host, settings.port, ssl=self._tls)
                connection = Connection(*streams, self._on_deliver)
                if status := (await connection.ask(BIND_TRANSCEIVER, body)).status:
                    raise TemporaryFailure(describe(status))
            self._connection = connection
            return connection
        except (Failure, OSError) as error:
            cause = "no answer" if isinstance(error, TimeoutError) else str(error) or cause_of(error)
            return f"{cause}; check system_id, password and system_type" if connection else cause
        finally:
            if connection and connection is not self._connection:
                connection.abort()
