"""Caches a peer's answer for all open screens. The peer is asked only while a screen is open."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from typing import Generic, TypeVar

from kentongan_console.peers import Down, or_down

T = TypeVar("T")

_WAIT_AFTER_FAILURE_SECONDS = 0.25


class Polled(Generic[T]):
    """Holds a peer's latest answer, and asks again once it is no longer fresh."""

    def __init__(self, service: str, ask: Callable[[], Awaitable[T]], fresh_seconds: float) -> None:
        self._service, self._ask, self._fresh_seconds = service, ask, fresh_seconds
        self._answer: T | Down = Down(service, "not asked yet")
        self._asking: asyncio.Task[None] | None = None
        self._answered_at: float | None = None
        self._outdated = 0

    async def get(self, wait_seconds: float | None = None) -> T | Down:
        """Return a fresh answer, or `Down` if none comes in time.

        A peer that failed last time is waited for only briefly, so that it holds up no page.
        """
        if self._answered_at and time.monotonic() - self._answered_at < self._fresh_seconds:
            return self._answer
        if not self._asking or self._asking.done():
            self._asking = asyncio.create_task(self._refresh())
        failed = self._answered_at and isinstance(self._answer, Down)
        done, _ = await asyncio.wait([self._asking], timeout=_WAIT_AFTER_FAILURE_SECONDS if failed else wait_seconds)
        for task in done:
            task.result()
        return self._answer if done or failed else Down(self._service, "no answer yet")

    def invalidate(self) -> None:
        """Discard the answer, and any that is on its way, because an officer has just changed it."""
        self._answered_at = None
        self._outdated += 1

    async def _refresh(self) -> None:
        while True:
            outdated = self._outdated
            answer = await or_down(self._ask())
            if outdated == self._outdated:
                self._answer, self._answered_at = answer, time.monotonic()
                return
