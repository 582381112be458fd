"""Fires the events' timers.

They are columns of the events table, so they outlast a restart and any replica can fire them.
"""

import time
from datetime import UTC, datetime
from functools import partial

import sqlalchemy as sa
import structlog

from kentongan_domain.messages import Topic
from kentongan_domain.reasons import because
from kentongan_router.decide import Timer
from kentongan_router.handlers import Router
from kentongan_router.metrics import CLOSING_WAIT
from kentongan_router.tables import events
from kentongan_runtime import tracing
from kentongan_runtime.bus import Bus
from kentongan_runtime.database import Wakeup
from kentongan_runtime.faults import Unavailable, patiently
from kentongan_runtime.metrics import TASK_FAILURES
from kentongan_runtime.service import Check

_LOOK_SECONDS = 1  # for a timer that another replica set
_RETRY_SECONDS = 5
_SLOW_SECONDS = 60

# Wherever an acknowledged report can be waiting, in the order in which it passes them.
_QUEUES = (
    ("ingest-seiscomp", Topic.INBOX_SEISCOMP),
    ("toast-adapter", Topic.INBOX_TOAST),
    ("router", Topic.REPORTS),
    ("router", Topic.BACKLOG),
)

log = structlog.get_logger()


async def run_timers(router: Router) -> None:
    """Fire the timers that warn or repeat. They wait for nothing."""
    timers = _Timers(router, events.c.wake_at, router.wakeup())
    while True:
        await timers.next_due()
        await timers.fire_due(datetime.now(UTC), Timer())


class ClosingTimers:
    """Fires the timers that end, lower or clear something, once every report acknowledged by then has been handled."""

    def __init__(self, router: Router, bus: Bus) -> None:
        # No decision wakes these: they are in no hurry, and a warning may be on its way out just then.
        self._timers, self._bus = _Timers(router, events.c.close_at, Wakeup(None)), bus
        self._waiting_since: float | None = None
        CLOSING_WAIT.set_function(self._waited)

    async def run(self) -> None:
        while True:
            await self._timers.next_due()
            self._waiting_since, now = time.monotonic(), datetime.now(UTC)
            for service, topic in _QUEUES:
                await patiently(partial(self._bus.wait_until_handled, service, topic))
            self._waiting_since = None
            await self._timers.fire_due(now, Timer(handled_until=now))

    def checks(self) -> list[Check]:
        """Return a failed check while a timer has waited too long."""
        waited = round(self._waited())
        return [Check.of("closing timers", False, because("closing_waits", seconds=waited))] * (waited > _SLOW_SECONDS)

    def _waited(self) -> float:
        return time.monotonic() - self._waiting_since if self._waiting_since else 0


class _Timers:
    """The timers in one column."""

    def __init__(self, router: Router, column: sa.Column[float], decided: Wakeup) -> None:
        self._router, self._column, self._decided = router, column, decided

    async def next_due(self) -> None:
        """Return once a timer is due."""
        first = sa.select(sa.func.min(self._column))
        while True:
            due_at = await self._router.database.read(lambda connection: connection.scalar(first))
            if due_at is not None and due_at <= time.time():
                return
            await self._decided.wait(min(due_at - time.time(), _LOOK_SECONDS) if due_at else _LOOK_SECONDS)

    async def fire_due(self, by: datetime, timer: Timer) -> None:
        due = sa.select(events.c.id, events.c.test).where(self._column <= by.timestamp()).order_by(self._column)
        for event_id, test in await self._router.database.read(lambda connection: connection.execute(due).all()):
            try:
                with tracing.span("router timer", {}, event_id=event_id):
                    await self._router.fire(event_id, test, self._column, by, timer)
            except Unavailable:
                raise
            except Exception:
                # One event's fault must not stop the others' timers.
                log.exception("a timer failed", event_id=event_id)
                TASK_FAILURES.labels("router").inc()
                await self._router.postpone(event_id, test, self._column, _RETRY_SECONDS)
