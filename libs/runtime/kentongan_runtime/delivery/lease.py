"""A replica's lease on the rows that it has claimed, and what stops a send once the lease has ended."""

import asyncio
import ctypes
import math
import signal
import time
import types
from collections.abc import Callable, Collection, Coroutine, Generator
from typing import Any, TypeVar

from kentongan_runtime.delivery.provider import TemporaryFailure
from kentongan_runtime.delivery.tables import LEASE_SECONDS
from kentongan_runtime.process import Process

T = TypeVar("T")

_RENEW_SECONDS = 2
_TICK_SECONDS = 0.05  # a write leaves an iteration or two of the event loop after it is made


class Lease:
    """Knows which claimed rows this replica may still send. It uses its own clock, so a freeze ends the lease."""

    def __init__(self, watchdog: "Watchdog") -> None:
        self._watchdog = watchdog
        self.renewed_at = 0.0  # by `time.monotonic()`
        self._lost: set[int] = set()

    def is_due_for_renewal(self, now: float) -> bool:
        return now - self.renewed_at >= _RENEW_SECONDS

    def note_renewal(self, asked_at: float, lost: set[int]) -> None:
        """Record that the database has renewed the lease, except on the `lost` rows, which another replica has."""
        self.renewed_at, self._lost = asked_at, lost

    def holds(self, row_ids: Collection[int] = ()) -> bool:
        in_time = time.monotonic() - self.renewed_at < LEASE_SECONDS - 1
        return in_time and (not self._lost or self._lost.isdisjoint(row_ids))

    def may_send(self, row_ids: Collection[int]) -> bool:
        """Return whether the next step of a send may be taken, and if so set the watchdog for it."""
        if not self.holds(row_ids):
            return False
        self._watchdog.guard(self.renewed_at + LEASE_SECONDS)
        return self.holds()  # it may have been frozen before the alarm was set


@types.coroutine
def fenced(sending: Coroutine[Any, Any, T], may_send: Callable[[], bool]) -> Generator[Any, None, T]:
    """Await `sending`, and ask `may_send` each time before it resumes.

    A send takes many steps: connecting, each part of an SMS, each SMTP command. A timer would stop it too late: a
    frozen process first runs what was ready when it stopped, and that could put an old warning after the newer one
    that another replica has sent meanwhile.
    """
    error: BaseException | None = None
    begun = False
    while True:
        if not (error or may_send()):
            error = TemporaryFailure("its lease ran out", uncertain=begun)
        try:
            awaited = sending.throw(error) if error else sending.send(None)
        except StopIteration as end:
            result: T = end.value
            return result
        error, begun = None, True
        try:
            yield awaited
        except BaseException as thrown:
            error = thrown


class Watchdog:
    """Ends a replica that was frozen between checking its lease and writing to a provider, before it can write.

    No check of ours closes that gap, and a provider takes no fencing token. The kernel's alarm does: it comes first
    when the process wakes. By then another replica has the rows, and may have sent newer bulletins to the same people.
    """

    def __init__(self) -> None:
        self._on = False
        self._alarm = self._earliest = math.inf

    def switch_on(self) -> None:
        """Allow it to end the process, with SIGALRM's number, 14, as the exit status. Something must restart it."""
        # A handler in Python would run after the event loop's pending writes, and PID 1 ignores the default one.
        libc = ctypes.CDLL(None)
        libc.signal(signal.SIGALRM, libc._exit)
        self._on = True

    def guard(self, deadline: float) -> None:
        """End the process unless what is written now has left by this `time.monotonic()`."""
        if self._on and deadline < self._earliest:
            self._earliest = deadline
            if self._alarm == math.inf:
                asyncio.get_running_loop().call_later(_TICK_SECONDS, self._tick)
            self._set_alarm(min(deadline, self._alarm))

    def _tick(self) -> None:
        """Drop the deadlines from before the last tick: the event loop has run, so those writes have left."""
        deadline, self._earliest = self._earliest, math.inf
        self._set_alarm(deadline)
        if deadline < math.inf:
            asyncio.get_running_loop().call_later(_TICK_SECONDS, self._tick)

    def _set_alarm(self, deadline: float) -> None:
        self._alarm = deadline
        signal.setitimer(signal.ITIMER_REAL, 0 if deadline == math.inf else max(deadline - time.monotonic(), 1e-6))


def watchdog_of(process: Process) -> Watchdog:
    """Return the process's one watchdog: the kernel gives a process one alarm."""
    return process.shared("watchdog", Watchdog)
