"""Tells the duty list of live alarms, and reminds it until they are closed.

One message covers all that are open, and messages keep a least gap, so a storm of alarms is no storm of messages.
"""

import time
from datetime import UTC, datetime
from functools import partial

import sqlalchemy as sa
from sqlalchemy import Connection

from kentongan_domain.alarms import Alarm, DutyMessage
from kentongan_domain.messages import Topic
from kentongan_router import metrics
from kentongan_router.duty_texts import MOST_LISTED, duty_message
from kentongan_router.handlers import Router
from kentongan_router.tables import last_duty_message, open_alarms
from kentongan_runtime import outbox
from kentongan_runtime.bus import Record
from kentongan_runtime.config import Duty
from kentongan_runtime.consuming import decode
from kentongan_runtime.service import Runtime

a = open_alarms.c

_LOOK_SECONDS = 1  # for an alarm that another replica raised
_LIVE = a.test == sa.false()
_COUNTS = sa.select(sa.func.count(), sa.func.count().filter(a.told == sa.false())).where(_LIVE)
_NEWS_FIRST = sa.select(a.body).where(_LIVE).order_by(a.told, a.rank, a.at.desc(), a.id).limit(MOST_LISTED)


class DutyNotifier:
    """Sends a duty message when an alarm opens, and reminders while any is open."""

    def __init__(self, runtime: Runtime, router: Router) -> None:
        self._router, self._priority, self._public_url = router, runtime.host.priority, runtime.host.public_url
        self._settings = runtime.watch("duty", lambda config: config.site.duty)
        self._decided = router.wakeup()

    async def run(self) -> None:
        while True:
            await self._priority.give_way()
            settings = self._settings.value
            due_at = await self._router.database.read(partial(_due_at, settings))
            if due_at is not None and due_at <= time.time():
                if message := await self._router.write(partial(self._send, settings)):
                    metrics.DUTY_MESSAGES.labels(message.kind).inc()
            else:
                await self._decided.wait(min(due_at - time.time(), _LOOK_SECONDS) if due_at else _LOOK_SECONDS)

    def _send(self, settings: Duty, connection: Connection) -> DutyMessage | None:
        """Post a message, unless another replica just has."""
        due_at, now = _due_at(settings, connection), datetime.now(UTC)
        if due_at is None or due_at > now.timestamp():
            return None
        total, new = connection.execute(_COUNTS).one()
        alarms = [decode(Alarm, body).for_public() for body in connection.scalars(_NEWS_FIRST)]
        number = (connection.scalar(sa.select(last_duty_message.c.number)) or 0) + 1
        link = settings.console_url or f"{self._public_url}/console"
        message = duty_message(number, now, alarms, total, is_reminder=not new, link=link)
        outbox.post(connection, [Record.of(Topic.DUTY, "duty", message)])
        connection.execute(open_alarms.update().where(_LIVE, a.told == sa.false()).values(told=True))
        connection.execute(last_duty_message.delete())
        connection.execute(last_duty_message.insert(), {"number": number, "at": now.timestamp()})
        return message


def _due_at(settings: Duty, connection: Connection) -> float | None:
    """Return when the next message is due, or None if no live alarm is open."""
    total, new = connection.execute(_COUNTS).one()
    if not total:
        return None
    last: float = connection.scalar(sa.select(last_duty_message.c.at)) or 0
    return last + max(settings.gap_seconds, 0 if new else settings.remind_minutes * 60)
