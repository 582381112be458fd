"""Measures the floor: the same bytes over as many bare sockets, with nothing read, decided or written down."""

import asyncio
from collections.abc import Awaitable, Callable, Iterator

from benchmarks.arrivals import Arrivals, Audience, Receivers
from benchmarks.peers.mail import BATCH, Mail, batches
from benchmarks.sites import CONNECTIONS, SENDER
from harness.processes import LOOPBACK

Talk = Callable[[asyncio.StreamReader, asyncio.StreamWriter], Awaitable[None]]


async def replay(receivers: Receivers, audience: Audience, sample: bytes) -> Arrivals:
    """Send everyone a copy of `sample`, a request that Kentongan sent to one of the audience."""
    original = next(each for each in map(str.encode, audience.addresses) if each in sample)
    requests = iter([sample.replace(original, address.encode()) for address in audience.addresses])
    end_of_answer = b"delivery" if audience.channel == "sms" else b"\r\n\r\n"

    async def talk(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        for request in requests:
            writer.write(request)
            await reader.readuntil(end_of_answer)

    return await receivers.time(audience, lambda: _on_each(receivers.web_port, CONNECTIONS[audience.channel], talk))


async def send_mail(receivers: Receivers, audience: Audience, mail: Mail) -> Arrivals:
    data, groups = mail.as_bytes() + b"\r\n.\r\n", batches(audience.addresses, BATCH)
    left: Iterator[list[str]] = iter(groups)

    async def talk(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        await reader.readline()
        writer.write(b"EHLO floor\r\n")
        await reader.readuntil(b"250 8BITMIME\r\n")
        for group in left:
            commands = [f"MAIL FROM:<{SENDER}>", *(f"RCPT TO:<{address}>" for address in group), "DATA", ""]
            writer.write("\r\n".join(commands).encode())
            await reader.readuntil(b"354 go ahead\r\n")
            writer.write(data)
            await reader.readline()

    connections = min(CONNECTIONS["email"], len(groups))
    return await receivers.time(audience, lambda: _on_each(receivers.relay_port, connections, talk))


async def _on_each(port: int, connections: int, talk: Talk) -> None:
    async def one() -> None:
        reader, writer = await asyncio.open_connection(LOOPBACK, port)
        await talk(reader, writer)
        writer.close()

    await asyncio.gather(*(one() for _ in range(connections)))
