"""Opens many WRS streams, and reads each to its last byte."""

import asyncio
import contextlib
from collections.abc import AsyncIterator
from functools import partial

from benchmarks.sites import Site
from harness.processes import LOOPBACK
from harness.waiting import eventually


class Displays:
    """Counts the open streams that have shown given words."""

    def __init__(self, count: int) -> None:
        self._count = count
        self.words = b"event: screen"
        self.showing: set[Display] = set()

    def look_for(self, words: str) -> None:
        self.words, self.showing = words.encode(), set()

    async def all_show_it(self) -> None:
        await eventually(lambda: len(self.showing) == self._count, 60, f"every display to show {self.words!r}")


class Display(asyncio.Protocol):
    """Reads one WRS stream, and notes when the awaited words arrive."""

    def __init__(self, displays: Displays) -> None:
        self._displays, self._tail = displays, b""

    def data_received(self, data: bytes) -> None:
        if self._displays.words in self._tail + data:
            self._displays.showing.add(self)
        self._tail = data[-100:]


@contextlib.asynccontextmanager
async def watching(site: Site, count: int) -> AsyncIterator[Displays]:
    displays, port = Displays(count), int(site.deployment.url("channel-web").rpartition(":")[2])
    with contextlib.ExitStack() as exits:
        for _ in range(count):
            stream, _ = await asyncio.get_running_loop().create_connection(partial(Display, displays), LOOPBACK, port)
            exits.callback(stream.close)
            stream.write(f"GET /wrs/stream HTTP/1.1\r\nHost: {LOOPBACK}\r\n\r\n".encode())
        await displays.all_show_it()
        await site.settle()
        yield displays
