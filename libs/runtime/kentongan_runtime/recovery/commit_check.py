"""Checks that a database can commit, by writing a row. A database can answer every query while no commit can finish."""

import asyncio
import contextlib
import time
import uuid
from collections.abc import Awaitable, Callable

import sqlalchemy as sa
from sqlalchemy import Connection

from kentongan_runtime import clock, postgres
from kentongan_runtime.database import CALL_SECONDS, Database, lock, upsert
from kentongan_runtime.faults import Unavailable
from kentongan_runtime.metrics import CLOCK_OFFSET, DATABASE_UP
from kentongan_runtime.recovery.tables import canary_rows

_FRESH_SECONDS = 1  # canaries come in bursts, one for each partition and intake
_EVERY_SECONDS = 4  # with the deadline, well within 15 s
_CUT_OFF_SECONDS = 7  # longer than a restart of the server, or one connection's deadline
_LOOK_SECONDS = 0.25
_PROMPT_SECONDS = 0.25  # a slower answer says little of the server's clock
_KEPT_SECONDS = 3600
_SERVER_TIME = sa.text("SELECT extract(epoch FROM clock_timestamp())::float8")


class CommitCheck:
    """Commits a row again and again, and knows why the last commit failed."""

    def __init__(self, database: Database) -> None:
        self._failure, self._awaits_standby = "", False
        self._database, self._process = database, uuid.uuid4().hex[:12]
        self._committed_at: float | None = None
        self._one_commit = asyncio.Lock()
        self._trying_since: float | None = None  # without a commit
        self._has_failed, self._has_committed = asyncio.Event(), asyncio.Event()

    @property
    def fault(self) -> str:
        """Why the last commit failed, or nothing."""
        return self._failure and self._failure + "; commits wait for a synchronous standby" * self._awaits_standby

    async def run(self) -> None:
        """Commit even when no canary comes, since a fault of the database stops them all at the router."""
        while True:
            try:
                await self.commit()
            except Unavailable:
                await self._look_for_the_cause()
            await asyncio.sleep(_LOOK_SECONDS if self.fault else _EVERY_SECONDS)

    async def unless_cut_off(self, consume: Callable[[], Awaitable[None]]) -> None:
        """Run a consumer, but not while the database is lost: its partitions must go to a replica that has it."""
        while True:
            consuming, watching = asyncio.ensure_future(consume()), asyncio.ensure_future(self._until_cut_off())
            try:
                done, _ = await asyncio.wait([consuming, watching], return_when=asyncio.FIRST_COMPLETED)
                if consuming in done:
                    return consuming.result()
            finally:
                while running := [task for task in (consuming, watching) if task.cancel()]:
                    await asyncio.wait(running, timeout=3)
            await self._has_committed.wait()

    async def commit(self) -> None:
        """Commit this process's row, unless it just has."""
        async with self._one_commit:
            if self._committed_at and time.monotonic() - self._committed_at < _FRESH_SECONDS:
                return
            self._trying_since = self._trying_since or time.monotonic()
            writing = asyncio.ensure_future(self._database.write(self._write))
            try:
                # SQLite has no deadline: a call to a disk that hangs cannot be cut short, but it can be shown.
                if not (await asyncio.wait([writing], timeout=CALL_SECONDS))[0]:
                    self._note(f"the database of {self._database.name} has not committed for {CALL_SECONDS} s")
                await writing
            except Unavailable as fault:
                self._note(str(fault))
                raise
            finally:
                writing.cancel()
            self._note("")
            self._committed_at, self._trying_since = time.monotonic(), None

    async def _until_cut_off(self) -> None:
        while await self._has_failed.wait():
            if self._trying_since and time.monotonic() - self._trying_since > _CUT_OFF_SECONDS:
                return
            await asyncio.sleep(_LOOK_SECONDS)

    async def _look_for_the_cause(self) -> None:
        """Find out whether commits wait for a standby.

        A commit that waits for a standby fails as a bare timeout, which would send an SRE the wrong way.
        """
        is_waiting = False
        if self._database.shared:
            with contextlib.suppress(Unavailable, TimeoutError):
                is_waiting = await asyncio.wait_for(self._database.read(postgres.awaits_standby), 1)
        self._awaits_standby = is_waiting

    def _note(self, fault: str) -> None:
        self._failure = fault
        self._awaits_standby &= bool(fault)
        (self._has_failed if fault else self._has_committed).set()
        (self._has_committed if fault else self._has_failed).clear()
        DATABASE_UP.labels(self._database.name).set(not fault)

    def _write(self, connection: Connection) -> None:
        if self._database.shared:
            self._measure_clock(connection)
        for name in sorted(self._database.locks):
            lock(connection, name)
        upsert(connection, canary_rows, [{"process": self._process, "at": clock.now()}])
        if not self._committed_at:
            connection.execute(canary_rows.delete().where(canary_rows.c.at < clock.now() - _KEPT_SECONDS))

    def _measure_clock(self, connection: Connection) -> None:
        asked, theirs, answered = time.time(), connection.scalar(_SERVER_TIME), time.time()
        if 0 <= answered - asked < _PROMPT_SECONDS:
            clock.note_offset(offset := (asked + answered) / 2 - theirs)
            CLOCK_OFFSET.labels(self._database.name).set(offset)
