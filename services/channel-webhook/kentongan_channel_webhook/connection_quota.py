"""Limits each endpoint's share of the connections, so that slow or silent ones leave room for those that answer."""

import asyncio
import math
import time
from collections import Counter
from collections.abc import AsyncIterator, Hashable, Iterator
from contextlib import asynccontextmanager, contextmanager

from kentongan_runtime.delivery.provider import TemporaryFailure

_SLOW_SECONDS = 2
_REMEMBERED = 10_000


class ConnectionQuota:
    """Counts open requests, and refuses one that is beyond its endpoint's share.

    One endpoint gets an eighth for warnings and an eighth for the rest. All slow ones together get three quarters, and
    the silent ones among them a quarter.
    """

    def __init__(self, connections: int) -> None:
        self._connections = connections
        self._each, self._silent = max(connections // 8, 1), max(connections // 4, 1)
        self._slow = max(connections * 3 // 4, 1)
        self._open: Counter[Hashable] = Counter()
        self._full_at = -math.inf
        # In a row, by endpoint and by server.
        self._timeouts: dict[Hashable, int] = {}
        self._delays: dict[Hashable, int] = {}

    @asynccontextmanager
    async def request(self, endpoint: str, server: Hashable, is_warning: bool) -> AsyncIterator[None]:
        """Hold the endpoint's shares during one request, and learn how fast the endpoint is.

        A request that proves slow joins the slow share. If that is full and connections run out, it is broken off.
        """
        loop, started = asyncio.get_running_loop(), time.monotonic()
        is_slow = False
        timer: asyncio.TimerHandle

        def on_delay() -> None:
            nonlocal timer, is_slow
            if not is_slow:
                is_slow = True
                _count(self._delays, endpoint, server)
            if "slow" in shares:
                return
            if self._open["slow"] < self._slow:
                self._take(shares, "slow")
            elif self._full_at < started:
                timer = loop.call_later(_SLOW_SECONDS / 2, on_delay)
            else:
                deadline.reschedule(0)

        with self.taken(endpoint, server, is_warning) as shares:
            timer = loop.call_later(_SLOW_SECONDS, on_delay)
            try:
                async with asyncio.timeout(None) as deadline:
                    yield
            except asyncio.CancelledError:
                self.timed_out(endpoint, server)
                raise
            except TimeoutError:
                raise TemporaryFailure("it is slow, and had to make room for others", uncertain=True) from None
            finally:
                timer.cancel()
        self.answered(endpoint, server, in_good_time=not is_slow)

    @contextmanager
    def taken(self, endpoint: str, server: Hashable, is_warning: bool) -> Iterator[list[Hashable]]:
        """Hold the endpoint's shares, or refuse at once: to wait for a share would hold a connection too."""
        wanted: list[Hashable] = ["all", (endpoint, is_warning)]
        if self._open[endpoint, is_warning] >= self._each:
            raise TemporaryFailure("it has yet to answer earlier requests")
        if is_silent := self._is_among(self._timeouts, endpoint, server):
            if self._open["silent"] >= self._silent:
                raise TemporaryFailure("it did not answer in time before, and waits for its turn")
            wanted.append("silent")
        if is_silent or self._is_among(self._delays, endpoint, server):
            if self._open["slow"] >= self._slow:
                raise TemporaryFailure("it was slow before, and waits for its turn")
            wanted.append("slow")
        shares: list[Hashable] = []
        self._take(shares, *wanted)
        if self._open["all"] >= self._connections:
            self._full_at = time.monotonic()
        try:
            yield shares
        finally:
            for share in shares:
                self._open[share] -= 1
                if not self._open[share]:
                    del self._open[share]

    def answered(self, endpoint: str, server: Hashable, in_good_time: bool = True) -> None:
        for each in (endpoint, server):
            self._timeouts.pop(each, None)
            if in_good_time:
                self._delays.pop(each, None)

    def timed_out(self, endpoint: str, server: Hashable) -> None:
        _count(self._timeouts, endpoint, server)

    def _is_among(self, counts: dict[Hashable, int], endpoint: str, server: Hashable) -> bool:
        return endpoint in counts or counts.get(server, 0) >= self._silent

    def _take(self, held: list[Hashable], *shares: Hashable) -> None:
        held += shares
        for share in shares:
            self._open[share] += 1


def _count(counts: dict[Hashable, int], endpoint: str, server: Hashable) -> None:
    for each in (endpoint, server):
        counts[each] = counts.pop(each, 0) + 1
    while len(counts) > _REMEMBERED:
        del counts[next(iter(counts))]
