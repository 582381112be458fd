"""Runs one SMPP connection: matches requests to their answers, and answers the SMSC's own requests.

smpp34 encodes and decodes the messages. Its client is not used, because it passes on neither `generic_nack` nor
`data_sm`, nor why a bind was refused.
"""

import asyncio
import contextlib
import itertools
import struct
import time
from collections.abc import Awaitable, Callable
from typing import NamedTuple

import smpp34
import structlog

from kentongan_runtime.delivery.provider import TemporaryFailure
from kentongan_runtime.faults import Unavailable

HEADER = struct.Struct("!IIII")  # length, command, status, sequence
SUBMIT_SM, UNBIND, BIND_TRANSCEIVER, ENQUIRE_LINK = 0x04, 0x06, 0x09, 0x15

OnDeliver = Callable[[smpp34.DeliverSm], Awaitable[None]]

_DELIVER_SM, _ALERT_NOTIFICATION, _DATA_SM = 0x05, 0x102, 0x103
_RESPONSE = _GENERIC_NACK = 0x8000_0000
_INVALID_COMMAND, _TRY_LATER, _UNKNOWN_ERROR = 0x03, 0x64, 0xFF
_LONGEST_PDU = 70_000

log = structlog.get_logger()


class Answer(NamedTuple):
    """Holds the SMSC's response to one request."""

    status: int
    text: str  # the message's id, or the SMSC's name


class Connection:
    """Writes requests to an SMSC, and reads all that it sends until the connection ends."""

    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter, on_deliver: OnDeliver) -> None:
        self._reader, self._writer, self._on_deliver = reader, writer, on_deliver
        self._sequence = itertools.count()
        self._unanswered: dict[int, asyncio.Future[Answer | None]] = {}
        self._heard_at = 0.0
        self._receiving: set[asyncio.Task[None]] = set()
        self.reading = asyncio.create_task(self._read())  # done once the connection is of no more use

    async def ask(self, command: int, body: bytes = b"") -> Answer:
        """Send a request, and return its answer. The caller sets the timeout."""
        if self._writer.is_closing():
            raise TemporaryFailure("the SMSC closed the connection", provider=True)
        sequence, started = next(self._sequence) % 0x7FFF_FFFF + 1, time.monotonic()
        self._unanswered[sequence] = asyncio.get_running_loop().create_future()
        self._write(command, 0, sequence, body)
        try:
            answer = await self._unanswered[sequence]
        except asyncio.CancelledError:
            # If nothing else was heard meanwhile, the link is dead, whatever TCP believes.
            if self._heard_at < started:
                self.abort()
            raise
        finally:
            del self._unanswered[sequence]
        if not answer:
            raise TemporaryFailure("the SMSC closed the connection without an answer", provider=True, uncertain=True)
        return answer

    @property
    def is_open(self) -> bool:
        return not self._writer.is_closing()

    def abort(self) -> None:
        self._writer.transport.abort()

    def _write(self, command: int, status: int, sequence: int, body: bytes = b"") -> None:
        if self.is_open:
            self._writer.write(HEADER.pack(HEADER.size + len(body), command, status, sequence) + body)

    async def _read(self) -> None:
        try:
            with contextlib.suppress(OSError, asyncio.IncompleteReadError):
                while True:
                    length, *fields = HEADER.unpack(await self._reader.readexactly(HEADER.size))
                    if not HEADER.size <= length <= _LONGEST_PDU:
                        return
                    body = await self._reader.readexactly(length - HEADER.size)
                    self._heard_at = time.monotonic()
                    self._handle(body, *fields)
        finally:
            self.abort()
            for answer in self._unanswered.values():
                if not answer.done():
                    answer.set_result(None)

    def _handle(self, body: bytes, command: int, status: int, sequence: int) -> None:
        if command & _RESPONSE:
            if (answer := self._unanswered.get(sequence)) and not answer.done():
                status = status or (_UNKNOWN_ERROR if command == _GENERIC_NACK else 0)
                answer.set_result(Answer(status, body.partition(b"\0")[0][:65].decode("latin-1")))
        elif command in (_DELIVER_SM, _DATA_SM):
            task = asyncio.create_task(self._receive(command, sequence, body))
            self._receiving.add(task)
            task.add_done_callback(self._receiving.discard)
        elif command in (ENQUIRE_LINK, UNBIND):
            self._write(command | _RESPONSE, 0, sequence)
            if command == UNBIND:
                self._writer.close()
        elif command != _ALERT_NOTIFICATION:  # which has no response
            self._write(_GENERIC_NACK, _INVALID_COMMAND, sequence)

    async def _receive(self, command: int, sequence: int, body: bytes) -> None:
        """Pass a message from the SMSC on, and acknowledge it.

        One that cannot be read is acknowledged too, or the SMSC would offer it for ever.
        """
        status = 0
        try:
            await self._on_deliver(_from_data_sm(body) if command == _DATA_SM else _from_deliver_sm(body))
        except (smpp34.SmppError, ValueError, struct.error) as error:
            log.warning("a message from the SMSC cannot be read", cause=str(error))
        except Unavailable:
            status = _TRY_LATER
        self._write(command | _RESPONSE, status, sequence, b"\0")


def _from_deliver_sm(body: bytes) -> smpp34.DeliverSm:
    message = smpp34.decode(HEADER.pack(HEADER.size + len(body), _DELIVER_SM, 0, 1) + body)
    assert isinstance(message, smpp34.DeliverSm)
    return message


def _from_data_sm(body: bytes) -> smpp34.DeliverSm:
    """Return the `deliver_sm` that says the same. A `data_sm` has its text in an optional parameter."""
    rest = body[body.index(b"\0") + 1 :]  # after the service type
    for _ in ("source", "destination"):
        rest = rest[rest.index(b"\0", 2) + 1 :]
    (esm_class, _, _), rest, options = rest[:3], rest[3:], []
    while rest:
        tag, length = struct.unpack_from("!HH", rest)
        options.append(smpp34.Tlv(tag, rest[4 : 4 + length]))
        rest = rest[4 + length :]
    return smpp34.DeliverSm("", "", esm_class=esm_class, tlvs=options)
