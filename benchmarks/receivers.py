"""Runs an SMS gateway, an SMTP relay and webhook endpoints that note each arrival, as a process of its own.

They are bare protocols, so that they take little of the cores that the senders need. A message arrives with its last
byte, and is answered after the delay. Times are `time.monotonic()`, which all processes of a machine share.
"""

import asyncio
import json
import re
import sys
import time
from dataclasses import dataclass, field
from typing import Any, cast

import uvloop

from harness.processes import LOOPBACK

LONGEST_LINE = 2**25  # of a command, which may list every recipient

_LENGTH = re.compile(rb"\r\ncontent-length: *(\d+)", re.IGNORECASE)
_PHONE = re.compile(rb"&to=%2B(\d+)")
_TEXT = re.compile(rb"&text=([^& ]*)")
_PART = re.compile(rb"&udh=%05%00%03%..%(..)%(..)")
_BOT_ANSWER = b'{"ok": true, "result": {"message_id": 1, "photo": [{"file_id": "photo"}]}}'
_END_OF_MAIL = b"\r\n.\r\n"


@dataclass
class Tally:
    """Counts one audience's arrivals in one round."""

    waiting: set[str]
    first: float = 0
    last: float = 0
    repeated: int = 0
    with_picture: int = 0
    parts: int = 0
    openings: set[bytes] = field(default_factory=set)
    opened_before: int = 0
    connections: set[int] = field(default_factory=set)
    sample: bytes = b""
    news: asyncio.Event = field(default_factory=asyncio.Event)


class ArrivalLog:
    """Notes each arrival against its audience, and answers the benchmark's commands."""

    def __init__(self) -> None:
        self.delay = 0.0
        self.opened = 0
        self._tallies: dict[str, Tally] = {}  # by audience
        self._awaited: dict[str, Tally] = {}  # by address

    def note(self, address: str, connection: int, request: bytes = b"", picture: bool = False) -> None:
        if not (tally := self._awaited.get(address)):
            return
        if address not in tally.waiting:
            tally.repeated += 1
            return
        tally.last = time.monotonic()
        if not tally.first:
            tally.first, tally.sample = tally.last, request
        tally.waiting.remove(address)
        tally.connections.add(connection)
        tally.with_picture += picture
        if not tally.waiting:
            tally.news.set()

    def note_opening(self, phone: str, text: bytes, parts: int) -> None:
        """Note the first part of an SMS."""
        if tally := self._awaited.get(phone):
            tally.parts += parts
            tally.openings.add(text)

    async def expect(self, audience: str, addresses: list[str]) -> None:
        self._tallies[audience] = tally = Tally(set(addresses), opened_before=self.opened)
        self._awaited |= dict.fromkeys(addresses, tally)

    async def set_delay(self, seconds: float) -> None:
        self.delay = seconds

    async def report(self, audience: str, patience: float) -> dict[str, Any]:
        """Return an audience's tally once all have been reached, or nobody has been for `patience` seconds."""
        tally, before = self._tallies[audience], None
        while tally.waiting and len(tally.waiting) != before:
            before = len(tally.waiting)
            try:
                await asyncio.wait_for(tally.news.wait(), patience)
            except TimeoutError:
                continue
        return {name: getattr(tally, name) for name in ("first", "last", "repeated", "with_picture", "parts")} | {
            "openings": len(tally.openings),
            "missing": len(tally.waiting),
            "connections": len(tally.connections),
            "opened": sum(number > tally.opened_before for number in tally.connections),
            "sample": tally.sample.decode("latin-1"),
        }

    async def serve_commands(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        """Answer each line of JSON, which names a method and its arguments, with a line."""
        while line := await reader.readline():
            method, *arguments = json.loads(line)
            writer.write(json.dumps(await getattr(self, method)(*arguments)).encode() + b"\n")


class Receiver(asyncio.Protocol):
    """Numbers one connection, and replies on it at once or after the delay."""

    def __init__(self, arrivals: ArrivalLog) -> None:
        arrivals.opened += 1
        self.arrivals, self.number, self.buffer = arrivals, arrivals.opened, b""

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.Transport, transport)

    def say(self, reply: bytes) -> None:
        if not self.transport.is_closing():
            self.transport.write(reply)

    def say_late(self, reply: bytes) -> None:
        if self.arrivals.delay:
            asyncio.get_running_loop().call_later(self.arrivals.delay, self.say, reply)
        else:
            self.say(reply)


class Web(Receiver):
    """Answers HTTP. A GET is Kannel's `sendsms`, and a POST is a webhook or a call of Telegram's Bot API."""

    def data_received(self, data: bytes) -> None:
        self.buffer += data
        while (head := self.buffer.find(b"\r\n\r\n")) >= 0:
            length = _LENGTH.search(self.buffer, 0, head)
            if len(self.buffer) < (end := head + 4 + (int(length[1]) if length else 0)):
                return
            request, self.buffer = self.buffer[:end], self.buffer[end:]
            self._answer(request)

    def _answer(self, request: bytes) -> None:
        if request.startswith(b"POST /bot"):
            self.say_late(b"HTTP/1.1 200 OK\r\nContent-Length: %d\r\n\r\n%b" % (len(_BOT_ANSWER), _BOT_ANSWER))
        elif request.startswith(b"POST"):
            self.arrivals.note(request[5 : request.index(b" ", 5)].decode(), self.number, request)
            self.say_late(b"HTTP/1.1 200 OK\r\nContent-Length: 0\r\n\r\n")
        elif phone := _PHONE.search(request):
            part = _PART.search(request)
            if (not part or part[2] == b"01") and (text := _TEXT.search(request)):
                self.arrivals.note_opening(phone[1].decode(), text[1], int(part[1], 16) if part else 1)
            if not part or part[1] == part[2]:  # a long text arrives with its last part
                self.arrivals.note(phone[1].decode(), self.number, request)
            self.say_late(b"HTTP/1.1 202 Accepted\r\nContent-Length: 24\r\n\r\n0: Accepted for delivery")
        else:  # a link check
            self.say(b"HTTP/1.1 400 Bad Request\r\nContent-Length: 16\r\n\r\nMissing receiver")


class Relay(Receiver):
    """Accepts mail over SMTP. Only the reply to a whole mail is late."""

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        super().connection_made(transport)
        self._recipients: list[str] = []
        self._mail: bytearray | None = None
        self.say(b"220 relay\r\n")

    def data_received(self, data: bytes) -> None:
        if self._mail is None:
            *lines, self.buffer = (self.buffer + data).split(b"\r\n")
            self.say(b"".join(map(self._reply, lines)))
            return
        self._mail += data
        if self._mail.endswith(_END_OF_MAIL):
            picture = b"image/png" in self._mail
            for address in self._recipients:
                self.arrivals.note(address, self.number, picture=picture)
            self._mail = None
            self.say_late(b"250 queued\r\n")

    def _reply(self, line: bytes) -> bytes:
        match line[:4].upper():
            case b"EHLO":
                return b"250-relay\r\n250-PIPELINING\r\n250 8BITMIME\r\n"
            case b"MAIL":
                self._recipients = []
            case b"RCPT":
                self._recipients.append(line[line.index(b"<") + 1 : line.index(b">")].decode())
            case b"DATA":
                self._mail = bytearray()
                return b"354 go ahead\r\n"
            case b"QUIT":
                return b"221 bye\r\n"
        return b"250 ok\r\n"


async def serve(web_port: int, relay_port: int, commands_port: int) -> None:
    loop, arrivals = asyncio.get_running_loop(), ArrivalLog()
    await loop.create_server(lambda: Web(arrivals), LOOPBACK, web_port, backlog=4096)
    await loop.create_server(lambda: Relay(arrivals), LOOPBACK, relay_port, backlog=4096)
    await (
        await asyncio.start_server(arrivals.serve_commands, LOOPBACK, commands_port, limit=LONGEST_LINE)
    ).serve_forever()


if __name__ == "__main__":
    uvloop.run(serve(*map(int, sys.argv[1:])))
