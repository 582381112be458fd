"""Puts back the decisions that are on the bus and that the database has lost. Nothing is decided or sent again."""

import contextlib
from collections.abc import AsyncIterator
from functools import partial

import sqlalchemy as sa
from sqlalchemy import Connection

from kentongan_domain.alarms import DutyMessage
from kentongan_domain.errors import Refusal
from kentongan_domain.messages import Decision, Topic
from kentongan_domain.printing import WIB
from kentongan_router import alarm_store, snapshots
from kentongan_router.decide import Restoration
from kentongan_router.event_store import SqlEventStore
from kentongan_router.handlers import Router
from kentongan_router.outcome import note_handled, result_of
from kentongan_router.tables import last_duty_message
from kentongan_runtime.consuming import decode
from kentongan_runtime.recovery.catch_up import Gap


class DecisionRestorer:
    """Reads a gap's decisions from the bus, and stores those that the database lacks."""

    def __init__(self, router: Router) -> None:
        self._router = router
        self._untold: dict[tuple[str, bool], Restoration] = {}  # kept if a catch-up is cut short

    @contextlib.asynccontextmanager
    async def restore(self, gap: Gap) -> AsyncIterator[None]:
        """Restore all decisions first, so that a report that has none is then decided with the next numbers."""
        async for record in gap.records(Topic.DECISIONS):
            with contextlib.suppress(Refusal):
                decision = decode(Decision, record.value)
                if await self._router.write(partial(_put_back, decision, record.headers.get(snapshots.HEADER))):
                    gap.lost_commits = True
                    if decision.notices:
                        restoration = Restoration(f"restored-{decision.id}", decision.event_id, decision.test)
                        self._untold[decision.event_id, decision.test] = restoration
        async for record in gap.records(Topic.DUTY):
            with contextlib.suppress(Refusal):
                gap.lost_commits |= await self._router.write(partial(_count_duty, decode(DutyMessage, record.value)))
        for key, restoration in list(self._untold.items()):
            await self._router.take_restoration(restoration)
            del self._untold[key]
        yield


def _put_back(decision: Decision, snapshot: str | None, connection: Connection) -> bool:
    """Return whether it was lost. An older release's has no snapshot, and if it is a timer's, left no trace."""
    if result_of(decision.id, connection) or (snapshot is None and decision.cause == "timer"):
        return False
    store = SqlEventStore(connection)
    stored = store.find(decision.event_id, decision.test)
    merged = store.find(decision.merged_event, decision.test) if decision.merged_event else None
    if merged and merged.id == decision.merged_event:
        store.remove(merged)
    is_merged_since = stored and stored.id != decision.event_id  # partitions are merged by clocks, which may differ
    if not is_merged_since:
        if event := snapshots.unpacked(snapshot or snapshots.UNCHANGED):
            store.save(event)
        store.note_drafts(decision)
        alarm_store.note_changes(connection, decision)
    year = decision.decided_at.astimezone(WIB).year
    if serials := [notice.serial for notice in decision.notices if notice.serial]:
        store.save_serial(year, decision.test, max(*serials, store.serial(year, decision.test)))
    note_handled(decision, connection)
    return True


def _count_duty(message: DutyMessage, connection: Connection) -> bool:
    if (message.number or 0) <= (connection.scalar(sa.select(last_duty_message.c.number)) or 0):
        return False
    connection.execute(last_duty_message.delete())
    connection.execute(last_duty_message.insert(), {"number": message.number, "at": message.issued_at.timestamp()})
    return True
