"""Queues the deliveries for one destination, and records its faults."""

import asyncio
import bisect
import contextlib
import itertools
import math
import time
from collections.abc import AsyncIterator
from typing import NamedTuple

from kentongan_channel_gts.transports import DestinationFault, Put, Transport, as_destination_faults
from kentongan_runtime.delivery.provider import TemporaryFailure

_LONGEST_WAIT_SECONDS = 10
_RED_SECONDS = 60  # after a failed delivery, so that the check does not turn green between its retries


class _FailedDelivery(NamedTuple):
    cause: str
    at: float


class DestinationQueue:
    """Lets one delivery at a time use a destination, the most urgent first, so that its numbers arrive in order."""

    def __init__(self, transport: Transport, most_waiting: int) -> None:
        self.transport = transport
        self.link_fault: str | None = None  # at the last check
        self._failed: dict[str, _FailedDelivery] = {}  # by folder
        self._most_waiting = most_waiting
        self._waiting: list[tuple[int, int]] = []
        self._arrivals = itertools.count()
        self._in_use = False
        self._changed = asyncio.Event()

    @property
    def fault(self) -> str | None:
        """Why a bulletin might not get there now, or None."""
        causes = [f"{folder}: {each.cause}" if folder else each.cause for folder, each in self._failed.items()]
        return self.link_fault or "; ".join(causes) or None

    @contextlib.asynccontextmanager
    async def open(self, folder: str, priority: int) -> AsyncIterator[Put]:
        """Wait until the destination is free, open the transport, and record how the delivery went."""
        async with self.exclusive_use(priority):
            try:
                async with self.transport.open(folder) as put:
                    yield put
            except DestinationFault as fault:
                self._failed[folder] = _FailedDelivery(str(fault), time.monotonic())
                raise
            self._failed.pop(folder, None)
            self.link_fault = None

    @contextlib.asynccontextmanager
    async def exclusive_use(self, priority: int) -> AsyncIterator[None]:
        """Wait until the destination is free, and keep others from it meanwhile.

        The next delivery waits for as long as it takes. Those behind it go back to the engine's queue when they are
        many or have waited long: there they hold up no other destination, and can be superseded.
        """
        ticket, until = (priority, next(self._arrivals)), time.monotonic() + _LONGEST_WAIT_SECONDS
        bisect.insort(self._waiting, ticket)
        self._notify()
        try:
            while (place := self._waiting.index(ticket)) or self._in_use:
                left = until - time.monotonic() if place else math.inf
                if left <= 0 or place + self._in_use > self._most_waiting:
                    raise TemporaryFailure("the line is busy with another bulletin")
                with contextlib.suppress(TimeoutError):
                    async with asyncio.timeout(left if place else None):
                        await self._changed.wait()
        finally:
            self._waiting.remove(ticket)
            self._notify()
        self._in_use = True
        try:
            yield
        finally:
            self._in_use = False
            self._notify()

    async def check(self, seconds: float) -> None:
        """Try the link, and each folder whose last delivery failed a while ago."""
        if self.transport.is_exclusive and (self._in_use or self._waiting):
            return  # the delivery shows how the link is
        async with self.exclusive_use(0) if self.transport.is_exclusive else contextlib.nullcontext():
            until = asyncio.get_running_loop().time() + seconds
            self.link_fault = await self._fault_of("", until, write=False)
            for folder, failed in list(self._failed.items()):
                # Another replica may have made the retry, so no delivery here need ever clear it.
                is_due = not self.link_fault and time.monotonic() - failed.at >= _RED_SECONDS
                if (
                    is_due
                    and not await self._fault_of(folder, until, write=True)
                    and self._failed.get(folder) is failed
                ):
                    del self._failed[folder]

    async def _fault_of(self, folder: str, until: float, write: bool) -> str | None:
        try:
            with as_destination_faults():
                async with asyncio.timeout_at(until):
                    await self.transport.check(folder, write)
        except DestinationFault as fault:
            return str(fault)
        return None

    def _notify(self) -> None:
        self._changed.set()
        self._changed = asyncio.Event()
