"""Plays the drills that officers start.

They are kept in a table, so any replica plays the next step, also after a restart.
"""

import time
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache, cached_property
from typing import Literal

import structlog
from sqlalchemy import Connection

from kentongan_console.peers import Down, Peers
from kentongan_console.tables import drills
from kentongan_domain.errors import Refusal
from kentongan_domain.orders import Order
from kentongan_domain.reports import Report
from kentongan_drills.player import endings
from kentongan_drills.scenario import Scenario, load, shipped_names
from kentongan_drills.timetable import Timetable, timetable
from kentongan_runtime.database import Database, Wakeup, insert, lock
from kentongan_runtime.faults import Unavailable

_KEPT_SECONDS = 30 * 86400
_OVERDUE_SECONDS = 600
_IDLE_SECONDS = 5  # until another replica's drill is noticed

log = structlog.get_logger()


@cache
def scenarios() -> dict[str, Scenario]:
    return {name: load(name) for name in shipped_names()}


@dataclass(frozen=True)
class Drill:
    """Holds one run of a scenario, and how many of its steps have been played."""

    id: str
    scenario: str
    speed: float
    officer: str
    started_at: float
    played: int = 0
    state: Literal["playing", "stopping", "over"] = "playing"

    @cached_property
    def plan(self) -> Timetable:
        return timetable(scenarios()[self.scenario], self.id, datetime.fromtimestamp(self.started_at, UTC), self.speed)


class Drills:
    """Starts and stops drills, and sends each step to the router when it is due."""

    def __init__(self, database: Database, peers: Peers) -> None:
        self._database, self._peers, self._wakeup = database, peers, Wakeup(None)

    async def start(self, id: str, scenario: str, speed: float, officer: str) -> str:
        """Start a drill, and return the id of the one that plays.

        An id starts only once, and a scenario plays once at a time.
        """
        row = vars(Drill(id, scenario, speed, officer, time.time()))

        def add(db: Connection) -> str:
            lock(db, "drills")
            if playing := db.execute(drills.select().filter_by(scenario=scenario, state="playing")).first():
                return str(playing.id)
            db.execute(insert(db, drills).values(row).on_conflict_do_nothing())
            return id

        started = await self._database.write(add)
        self._wakeup.notify()
        return started

    async def stop(self, id: str, officer: str) -> None:
        change = drills.update().filter_by(id=id, state="playing").values(state="stopping", officer=officer)
        await self._database.write(lambda db: db.execute(change))
        self._wakeup.notify()

    async def running(self) -> list[Drill]:
        query = drills.select().where(drills.c.state != "over", drills.c.scenario.in_(shipped_names()))
        rows = await self._database.read(lambda db: db.execute(query.order_by(drills.c.started_at)).mappings().all())
        return [Drill(**{str(name): value for name, value in row.items()}) for row in rows]

    async def run(self) -> None:
        while True:
            try:
                waits = [await self._advance(drill) for drill in await self.running()]
            except Down as down:
                raise Unavailable(str(down)) from None
            await self._wakeup.wait(min([_IDLE_SECONDS, *waits]))

    async def prune(self) -> None:
        old = drills.delete().where(drills.c.started_at < time.time() - _KEPT_SECONDS)
        await self._database.write(lambda db: db.execute(old))

    async def _advance(self, drill: Drill) -> float:
        """Do what is due, and return the seconds until there is more. Each order has an id, so replicas may race."""
        steps = drill.plan.steps[drill.played :]
        wait = steps[0].at.timestamp() - time.time() if steps else 0
        change = drills.update().filter_by(id=drill.id)
        # After a long outage, nobody is expecting the rest of a test.
        if drill.state == "stopping" or not steps or wait < -_OVERDUE_SECONDS:
            for ending in endings(drill.plan, await self._peers.warnings()):
                await self._order(drill, f"{ending.event_id}-{ending.product}", ending)
            change = change.values(state="over")
        elif wait > 0:
            return wait
        else:
            await self._order(drill, f"{drill.id}-step{drill.played}", steps[0].report)
            change = change.filter_by(played=drill.played).values(played=drill.played + 1)
        await self._database.write(lambda db: db.execute(change))
        return 0

    async def _order(self, drill: Drill, id: str, report: Report) -> None:
        try:
            await self._peers.carry_out(Order(report=report, id=id, officer=drill.officer))
        except Refusal as refusal:
            # An officer may have ended the drill's warning by hand. The router's decision is in the audit log.
            log.warning("a drill's step was refused", drill=drill.id, cause=str(refusal))
