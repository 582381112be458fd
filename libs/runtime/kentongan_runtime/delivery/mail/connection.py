"""One SMTP connection.

aiosmtplib greets, secures it and logs in. Then we take the transport over, because the library cannot pipeline:
it drops replies that it has not yet asked for, so 100 recipients would cost 100 round trips.
"""

import asyncio
import time
from typing import NamedTuple, Self, cast

import aiosmtplib

from kentongan_runtime.delivery.mail.settings import RelaySettings, tls_context
from kentongan_runtime.delivery.provider import TemporaryFailure

_CLOSING = 421
_LONGEST_REPLY = 500
_FREE_ERRORS = 9  # after ten in a session, Postfix waits a second before every reply
_FEWEST_PIPELINED = 3


class Reply(NamedTuple):
    """A relay's reply: its code and its text."""

    code: int
    text: str

    def __str__(self) -> str:
        return f"{self.code} {self.text}"

    @property
    def ok(self) -> bool:
        return 200 <= self.code < 300


class Connection:
    """An open connection to a relay, on which commands can be pipelined."""

    def __init__(self, transport: asyncio.Transport, extensions: frozenset[str]) -> None:
        self.extensions = extensions
        self.used_at = time.monotonic()
        self.errors_left = _FREE_ERRORS
        self._transport, self._reader = transport, asyncio.StreamReader()
        protocol = asyncio.StreamReaderProtocol(self._reader)
        transport.set_protocol(protocol)
        protocol.connection_made(transport)

    @classmethod
    async def open(cls, relay: RelaySettings, helo: str) -> Self:
        """Connect and log in.

        Even a wrong password is a temporary failure: someone may mend it while the warning still matters.
        """
        client = aiosmtplib.SMTP(
            hostname=relay.host,
            port=relay.chosen_port,
            local_hostname=relay.helo or helo,
            use_tls=relay.tls == "tls",
            start_tls=relay.tls == "starttls",
            tls_context=None if relay.tls == "none" else tls_context(relay.ca_file),
            username=relay.username,
            password=relay.password.get_secret_value() if relay.password else None,
            timeout=None,
        )
        try:
            await client.connect()
            if client.is_ehlo_or_helo_needed:
                await _introduce(client)
            if not client.is_connected:
                raise ConnectionResetError("the relay closed the connection")
        except BaseException as error:
            client.close()
            if not isinstance(error, aiosmtplib.SMTPException | OSError):
                raise
            cause = Reply(error.code, error.message) if isinstance(error, aiosmtplib.SMTPResponseException) else error
            raise TemporaryFailure(f"cannot use {relay.host}:{relay.chosen_port}: {cause}", provider=True) from None
        return cls(cast(asyncio.Transport, client.transport), frozenset(client.esmtp_extensions))

    @property
    def is_near_error_limit(self) -> bool:
        return self.errors_left < _FEWEST_PIPELINED

    def note_delivery(self) -> None:
        """Reset the count of errors. Postfix forgets a session's errors when it accepts a mail, and not at `RSET`."""
        self.errors_left = _FREE_ERRORS

    def write(self, data: bytes) -> None:
        if self._transport.is_closing():
            raise ConnectionResetError("the relay closed the connection")
        self._transport.write(data)

    def say(self, *commands: str) -> None:
        assert all(command.isprintable() for command in commands), "addresses are checked when they are read"
        self.write("".join(f"{command}\r\n" for command in commands).encode("ascii"))

    async def reply(self) -> Reply:
        """Read the next reply, or raise an `OSError` if the connection is of no more use."""
        text = ""
        while True:
            try:
                line = await self._reader.readuntil()
                code = int(line[:3])
            except asyncio.IncompleteReadError:
                raise ConnectionResetError("the relay closed the connection") from None
            except (asyncio.LimitOverrunError, ValueError):
                raise ConnectionAbortedError("the relay's answer is not SMTP") from None
            text = f"{text} {line[4:].decode(errors='replace')}".strip()[:_LONGEST_REPLY]
            if code == _CLOSING:
                raise ConnectionResetError(f"{code} {text}")
            if line[3:4] != b"-":
                self.errors_left -= code >= 400
                return Reply(code, text)

    async def ask(self, command: str) -> Reply:
        self.say(command)
        return await self.reply()

    def quit(self) -> None:
        if not self._transport.is_closing():
            self.say("QUIT")
            self._transport.close()

    def abort(self) -> None:
        """Close the connection at once.

        What is still unwritten stays so: a mail that we gave up on must not complete later.
        """
        self._transport.abort()


async def _introduce(client: aiosmtplib.SMTP) -> None:
    try:
        await client.ehlo()
    except aiosmtplib.SMTPHeloError:
        await client.helo()
