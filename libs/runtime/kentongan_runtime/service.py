"""The service harness. A service's `wire(runtime, settings)` only registers things here, and the host starts them."""

import asyncio
from collections.abc import Awaitable, Callable, Iterable, Iterator
from datetime import UTC, datetime, timedelta
from functools import cached_property, partial
from pathlib import Path
from typing import Literal, TypeVar

import structlog
from fastapi import APIRouter
from pydantic import BaseModel, Field

from kentongan_domain.messages import Topic
from kentongan_domain.reasons import Reason, because
from kentongan_domain.values import Model
from kentongan_geography.placing import Placer
from kentongan_runtime import heavy
from kentongan_runtime.bus import CANARY, Handler, Record
from kentongan_runtime.canary import CanaryRelay
from kentongan_runtime.config import Config
from kentongan_runtime.consuming import handle_or_reject, read
from kentongan_runtime.database import Database
from kentongan_runtime.faults import Unavailable, patiently
from kentongan_runtime.metrics import REJECTS, TASK_FAILURES
from kentongan_runtime.process import Process
from kentongan_runtime.recovery import tables as recovery_tables
from kentongan_runtime.recovery.catch_up import CatchUp, Restorer
from kentongan_runtime.recovery.commit_check import CommitCheck
from kentongan_runtime.schemas import Schema
from kentongan_runtime.watched import Watched
from kentongan_runtime.wording import phrases_of
from kentongan_runtime.zones import placer_of
from kentongan_wording.phrases import Phrases

M = TypeVar("M", bound=BaseModel)
T = TypeVar("T")
Action = Callable[[], Awaitable[object]]

_TO_FIRST_SEND_SECONDS = 0.1
_LOSS_IS_SHOWN = timedelta(hours=1)

log = structlog.get_logger()


class Check(Model):
    """One line of a service's health."""

    name: str
    ok: bool
    detail: str = ""
    # `detail` as a code, unless it is another program's own words.
    reason: Reason | None = Field(None, exclude_if=lambda reason: reason is None)

    @classmethod
    def of(cls, name: str, ok: bool, reason: Reason) -> "Check":
        return cls(name=name, ok=ok, detail=reason.text(), reason=reason)


class Status(Model):
    """A service's health, with each of its checks."""

    service: str
    ok: bool
    checks: tuple[Check, ...]


class Runtime:
    """What one service registers its consumers, jobs, routes and checks with, and gets its database from."""

    def __init__(self, name: str, host: Process) -> None:
        self.name, self.host = name, host
        self.site, self.bus = host.config.site, host.bus
        self.canary = CanaryRelay(name, host.bus)
        self._database: Database | None = None
        self._commit_check: CommitCheck | None = None
        self._catch_up = CatchUp(name, host.bus)
        self._ready_needs = {"bus", "database"}
        self._jobs: list[Action] = []
        self._stops: list[Action] = []
        self._before_ready: list[Action] = []
        self._checks: list[Callable[[], Iterable[Check]]] = []
        self._tasks: list[asyncio.Task[None]] = []
        REJECTS.labels(name)
        TASK_FAILURES.labels(name)

    def database(self, *schemas: Schema) -> Database:
        """Return the service's own database, with these tables in it."""
        if not self._database:
            self._database = Database(self.name, self.host.storage, only_primary=True)
            self._database.schemas.append(recovery_tables.SCHEMA)
            self._commit_check = CommitCheck(self._database)
            self.spawn(self._commit_check.run)
            if self._database.shared:
                self.every(1, self._database.evict_frozen)
        self._database.schemas += [schema for schema in schemas if schema not in self._database.schemas]
        return self._database

    @property
    def database_fault(self) -> str:
        """Why the service's database cannot commit, or nothing."""
        return self._commit_check.fault if self._commit_check else ""

    async def path_fault(self) -> str:
        """Return why a bulletin might not get through this service now, after a commit of its own."""
        if self._commit_check:
            await self._commit_check.commit()
        is_stale = self.canary.on_the_way and not self._is_fresh(self.canary.age)
        return f"no canary has come for {self.canary.age:.0f} s" if is_stale else ""

    def ready_without(self, *needs: Literal["bus", "database"]) -> None:
        """Have /readyz ignore these, since the service is of use without them. Its status still shows them."""
        self._ready_needs -= set(needs)

    def before_ready(self, action: Action) -> None:
        """Run `action` before each answer of /readyz that says ready, since that answer brings the traffic."""
        self._before_ready.append(action)

    def on_catch_up(self, restorer: Restorer) -> None:
        """Add a step to a catch-up, for what handling the service's own topics again would not restore."""
        self._catch_up.restorers.append(restorer)

    def consume(
        self,
        topic: Topic,
        model: type[M],
        handle: Callable[[M], Awaitable[object]],
        *,
        passes_canary: bool = False,
        can_wait: bool = False,
        extras: bool = True,
    ) -> None:
        """Hand each message of a topic to `handle`, as a model.

        `handle` must be idempotent. It is repeated after `Unavailable`; any other error rejects the message. Without
        `extras`, outlines and pictures are cut out before the message is read.
        """

        async def decoded(record: Record) -> None:
            await handle(await read(model, record.value, extras=extras))

        self.consume_raw(topic, decoded, passes_canary=passes_canary, can_wait=can_wait)

    def consume_raw(
        self, topic: Topic, handle: Handler, *, passes_canary: bool = False, can_wait: bool = False, stores: bool = True
    ) -> None:
        """Hand each record of a topic to `handle`, unread.

        What `can_wait` gives way to a bulletin that is going out. The backlog always does. A handler that `stores` its
        effect in the service's database is run again for whatever that has lost.
        """
        on_its_way = passes_canary or topic == Topic.RECEIPTS

        async def canary(record: Record) -> None:
            if on_its_way:
                if self._commit_check:
                    await self._commit_check.commit()
                await self.canary.pass_on(record, onward=passes_canary)

        async def either(record: Record) -> None:
            if topic == Topic.REPORTS and CANARY not in record.headers:
                self.host.priority.extend(_TO_FIRST_SEND_SECONDS)
                heavy.make_way_for(record.value)
            if can_wait or topic == Topic.BACKLOG:
                await self.host.priority.give_way()
            await handle_or_reject(self.bus, self.name, canary if CANARY in record.headers else handle, record)

        async def consume() -> None:
            if not (stores and self._database and self._commit_check):
                return await self.bus.consume(self.name, topic, either)
            checkpoint = partial(self._catch_up.checkpoint, self._database)
            consuming = partial(self.bus.consume, self.name, topic, either, checkpoint)
            await patiently(partial(self._catch_up.compare, self._database))
            return await (self._commit_check.unless_cut_off(consuming) if self._database.shared else consuming())

        if on_its_way:
            self.canary.expect()
        if stores:
            self._catch_up.handlers[topic] = handle
        self.spawn(consume)

    def spawn(self, job: Action) -> None:
        """Run `job` in the background. If it fails it is run again."""
        self._jobs.append(job)

    def every(self, seconds: float, action: Action) -> None:
        """Run `action` at the start, and again `seconds` after each time that it ends."""

        async def repeat() -> None:
            while True:
                await action()
                await asyncio.sleep(seconds)

        self.spawn(repeat)

    def on_stop(self, action: Action) -> None:
        """Run `action` at the stop, while the background jobs still run. The last registered goes first."""
        self._stops.append(action)

    def serve(self, routes: APIRouter) -> None:
        self.host.app.include_router(routes)

    def serve_to_the_public(self, routes: APIRouter) -> None:
        """Serve routes that the world may reach. The public's own port has these and no others."""
        self.serve(routes)
        self.host.public_app.include_router(routes)

    def watch(
        self, what: str, build: Callable[[Config], T], files: Callable[[Config], Iterable[Path | None]] = lambda _: ()
    ) -> Watched[T]:
        """Return a value that follows the configuration, and `files`, without a restart."""
        return self.follow(self.host.keep_fresh(Watched(what, self.host.config, build, files)))

    @cached_property
    def placer(self) -> Watched[Placer]:
        """What places zones, by the site's own file and the built-in table. Read its `value` at each use."""
        return self.follow(placer_of(self.host))

    @cached_property
    def phrases(self) -> Watched[Phrases]:
        """The site's wording for the public. Read its `value` at each use, since it follows its files."""
        phrases = phrases_of(self.host)
        self.report(lambda: [Check(name=phrases.what, ok=False, detail=phrases.fault)] if phrases.fault else [])
        return phrases

    def follow(self, watched: Watched[T]) -> Watched[T]:
        self.report(lambda: [Check(name=watched.what, ok=not watched.fault, detail=watched.fault or "")])
        return watched

    def report(self, checks: Callable[[], Iterable[Check]]) -> None:
        """Add to what the duty officer is shown of this service's health."""
        self._checks.append(checks)

    async def unready(self) -> str | None:
        if self.host.stopping.is_set():
            return "stopping"
        database = self._database if "database" in self._ready_needs else None
        try:
            async with asyncio.timeout(5):
                if "bus" in self._ready_needs:
                    await self.bus.ping()
                if database and not self.database_fault:
                    await database.ping()
        except (Unavailable, TimeoutError) as fault:
            return str(fault) or "the bus or the database does not answer"
        if database and "bus" in self._ready_needs and self._catch_up.holds_up_the_start:
            return f"the bus has not yet said how far {self.name} had come"
        return (database and self.database_fault) or None

    async def probe_readiness(self) -> str | None:
        """Return why /readyz must fail, or None once the service's `before_ready` actions have run."""
        if fault := await self.unready():
            return fault
        for action in self._before_ready:
            await action()
        return None

    async def status(self) -> Status:
        fault, age = await self.unready(), self.canary.age
        checks = [Check(name="ready", ok=not fault, detail=fault or "")]
        if self.canary.on_the_way:
            checks.append(Check.of("canary", self._is_fresh(age), because("canary_age", seconds=round(age))))
        checks += self._database_checks()
        checks += [check for source in self._checks for check in source()]
        return Status(service=self.name, ok=all(check.ok for check in checks), checks=tuple(checks))

    async def migrate(self) -> None:
        if self._database:
            await self._database.ping()

    def start(self) -> None:
        if self._database:
            self._database.inspector = partial(self._catch_up.inspect, self._database)
        with structlog.contextvars.bound_contextvars(service=self.name):
            self._tasks = [asyncio.create_task(self._keep_running(job)) for job in self._jobs]

    async def stop(self) -> None:
        await self.stop_work()
        await self.close()

    async def stop_work(self) -> None:
        for action in reversed(self._stops):
            try:
                await action()
            except Exception:
                log.exception("a step of stopping failed", service=self.name)
        # Cancelled until they end: a library can swallow a cancellation that meets its own timeout.
        while running := [task for task in self._tasks if task.cancel()]:
            await asyncio.wait(running, timeout=3)

    async def close(self) -> None:
        if self._database:
            await self._database.close()

    def _is_fresh(self, canary_age: float) -> bool:
        return canary_age < 6 * self.site.canary_seconds

    def _database_checks(self) -> Iterator[Check]:
        if self._database:
            yield Check(name="database", ok=not self.database_fault, detail=self.database_fault)
        if (at := self._catch_up.lost_commits_at) and datetime.now(UTC) - at < _LOSS_IS_SHOWN:
            # It passes: a warning would go out. The alarm and the page are what call for a person.
            yield Check.of("catch-up", True, because("caught_up", time=at))

    async def _keep_running(self, job: Action) -> None:
        while True:
            try:
                await job()
                return
            except Unavailable as fault:
                log.warning("waiting for a dependency", cause=str(fault))
            except Exception:
                log.exception("a background task failed")
                TASK_FAILURES.labels(self.name).inc()
            await asyncio.sleep(1)
