"""A service's own tables: a SQLite file, or a schema in PostgreSQL. Each transaction is a function run in a thread."""

import asyncio
import contextlib
import contextvars
import sqlite3
import time
import zlib
from collections.abc import Awaitable, Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar

import sqlalchemy as sa
import structlog
from sqlalchemy import Connection, exc
from sqlalchemy.dialects import postgresql, sqlite

from kentongan_runtime import postgres
from kentongan_runtime.faults import Unavailable
from kentongan_runtime.postgres import STATEMENT_SECONDS, Server
from kentongan_runtime.redaction import cause_of
from kentongan_runtime.schemas import Schema, upgrade
from kentongan_runtime.server_inspection import Inspections

T = TypeVar("T")
log = structlog.get_logger()

# A growing key. SQLite counts only in a column that is declared INTEGER.
Serial = sa.BigInteger().with_variant(sa.Integer(), "sqlite")

CALL_SECONDS = STATEMENT_SECONDS + 1  # for a thread, or for an inspection to end

_THREADS = 4
_POLL_SECONDS = 0.2
_MIGRATION_SECONDS = 3600
_SKIPPED_ROW_NUMBERS = 10**9
_SQLITE_FILE = Server("", "sqlite")


class _NotInspected(Exception):
    def __init__(self, server: Server) -> None:
        self.server = server


class Wakeup:
    """Tells a task that there is news in the database. It cannot hear other replicas, so with them it polls."""

    def __init__(self, poll: float | None) -> None:
        self._poll = poll
        self._notified = asyncio.Event()

    def notify(self) -> None:
        self._notified.set()

    async def wait(self, seconds: float) -> bool:
        """Wait for news, at most this long, and return whether any came."""
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(min(seconds, self._poll or seconds)):
                await self._notified.wait()
        was_notified = self._notified.is_set()
        self._notified.clear()
        return was_notified


class Database:
    """Runs one service's transactions. Nothing is opened until the first, which also brings the tables up to date."""

    def __init__(self, name: str, where: Path | str, *, only_primary: bool = False) -> None:
        """Name the database and its place.

        `where` is a folder for SQLite, or a PostgreSQL URL. With `only_primary`, a standby counts as away.
        """
        self.name = name
        self.schemas: list[Schema] = []
        self.shared = isinstance(where, str)
        self.locks: set[str] = set()  # those that a warning needs, which the canary therefore takes too
        # Given the lineage of each server that is new to this process. Until it has returned, only it uses that server.
        self.inspector: Callable[[str], Awaitable[None]] | None = None
        self._inspections = Inspections(name, self._inspect)
        if isinstance(where, str):
            self._engine = postgres.engine(where, name, _schema_name(name), _THREADS, only_primary)
        else:
            self._engine = _sqlite(where / f"{name}.db")
        self._readers = ThreadPoolExecutor(_THREADS, f"{name}-read")
        self._writers = ThreadPoolExecutor(_THREADS if self.shared else 1, f"{name}-write")
        self._migrated_on: Server | None = None

    @property
    def is_catching_up(self) -> bool:
        """Whether the caller is a part of an inspection, and so must wait for no other task and send nothing."""
        return self._inspections.is_the_caller

    def inspect_again(self) -> None:
        self._inspections.forget()

    async def write(self, work: Callable[[Connection], T]) -> T:
        """Run `work` in one transaction, which is durable when this returns."""
        return await self._run(self._writers, work, writing=True)

    async def read(self, work: Callable[[Connection], T]) -> T:
        return await self._run(self._readers, work, writing=False)

    async def ping(self) -> None:
        await self.read(lambda connection: connection.exec_driver_sql("SELECT 1").one())

    async def evict_frozen(self) -> None:
        """End the sessions by which a silent replica of this service holds up others.

        The idle timeout misses one that stopped within a batch of statements, and starts anew for each of its
        sessions that was waiting for the lock.
        """
        while await self.read(postgres.evict_frozen):
            log.warning("ended a session of a frozen replica")

    def wakeup(self) -> Wakeup:
        return Wakeup(_POLL_SECONDS if self.shared else None)

    async def close(self) -> None:
        await self._inspections.close()
        for threads in (self._readers, self._writers):
            threads.shutdown(wait=False, cancel_futures=True)
        await asyncio.to_thread(self._engine.dispose)

    async def _run(self, threads: ThreadPoolExecutor, work: Callable[[Connection], T], writing: bool) -> T:
        loop = asyncio.get_running_loop()
        if not self._migrated_on:
            await loop.run_in_executor(self._writers, self._migrate_once)
        while True:
            call = partial(self._call, work, writing, time.monotonic())
            try:
                return await loop.run_in_executor(threads, contextvars.copy_context().run, call)
            except _NotInspected as new:
                await self._inspections.wait(new.server, CALL_SECONDS)

    def _call(self, work: Callable[[Connection], T], writing: bool, asked_at: float) -> T:
        def if_inspected(connection: Connection) -> T:
            server = _server_of(connection)
            if self.inspector and not self._inspections.admits(server):
                raise _NotInspected(server)
            return work(connection)

        if self.shared and time.monotonic() - asked_at > CALL_SECONDS:
            raise Unavailable(f"the database of {self.name}: every connection was busy for {CALL_SECONDS} s")
        return self._transact(if_inspected, writing)

    async def _inspect(self, server: Server) -> None:
        assert self.inspector
        if self._migrated_on != server:  # a standby or a backup can be older than the last upgrade
            await asyncio.get_running_loop().run_in_executor(self._writers, self._migrate)
        await self.inspector(server.lineage)

    def _transact(self, work: Callable[[Connection], T], writing: bool) -> T:
        with self._reachable(), self._engine.begin() as connection:
            if not self.shared:
                connection.exec_driver_sql("BEGIN IMMEDIATE" if writing else "BEGIN")
            return work(connection)

    def _migrate_once(self) -> None:
        if not self._migrated_on:
            self._migrate()

    def _migrate(self) -> None:
        def work(connection: Connection) -> Server:
            allow(connection, _MIGRATION_SECONDS)
            lock(connection, "migrations")
            if self.shared:
                connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = '60s'")
                if not sa.inspect(connection).has_schema(_schema_name(self.name)):
                    connection.execute(sa.schema.CreateSchema(_schema_name(self.name)))
            for schema in self.schemas:
                upgrade(connection, schema)
            return _server_of(connection)

        self._migrated_on = self._transact(work, writing=True)

    @contextlib.contextmanager
    def _reachable(self) -> Iterator[None]:
        """Raise the database's own faults as `Unavailable`.

        Only bad data is the message's fault. For all else, even a missing grant, the message waits.
        """
        try:
            yield
        except (exc.DataError, exc.IntegrityError):
            raise
        except (exc.DBAPIError, exc.TimeoutError) as error:
            raise Unavailable(f"the database of {self.name}: {cause_of(getattr(error, 'orig', error))}") from None


def insert(connection: Connection, table: sa.Table) -> postgresql.Insert | sqlite.Insert:
    """Return an INSERT that has `on_conflict_do_nothing` and `on_conflict_do_update`."""
    return postgresql.insert(table) if connection.dialect.name == "postgresql" else sqlite.insert(table)


def upsert(connection: Connection, table: sa.Table, rows: Sequence[Mapping[str, Any]]) -> None:
    """Insert whole rows, in place of any with the same primary key."""
    if rows:
        connection.execute(_upsert(connection.dialect.name, table), rows)


@cache
def _upsert(dialect: str, table: sa.Table) -> sa.Executable:
    new = postgresql.insert(table) if dialect == "postgresql" else sqlite.insert(table)
    values = {column.name: new.excluded[column.name] for column in table.columns if not column.primary_key}
    return new.on_conflict_do_update(index_elements=list(table.primary_key), set_=values)


def lock(connection: Connection, name: str) -> None:
    """Let one replica at a time go on, until its transaction ends. SQLite has one writer anyway."""
    if connection.dialect.name == "postgresql":
        key = zlib.crc32(f"{connection.get_execution_options()['service']}/{name}".encode())
        connection.execute(sa.select(sa.func.pg_advisory_xact_lock(key)))


def allow(connection: Connection, seconds: float) -> None:
    """Give each statement of this transaction longer than the usual deadline. No warning may wait for such a one."""
    if connection.dialect.name == "postgresql":
        postgres.allow(connection, seconds)


def skip_row_numbers(connection: Connection) -> None:
    """Move every growing key far ahead, past the numbers of lost rows that messages and processes still hold."""
    if connection.dialect.name == "postgresql":
        skip = """SELECT setval(oid, nextval(oid) + :skipped) FROM pg_class
            WHERE relkind = 'S' AND relnamespace = current_schema()::regnamespace"""
    else:
        unused = """INSERT INTO sqlite_sequence SELECT name, 0 FROM sqlite_master
            WHERE sql LIKE '%AUTOINCREMENT%' AND name NOT IN (SELECT name FROM sqlite_sequence)"""
        if not connection.exec_driver_sql("SELECT 1 FROM sqlite_master WHERE name = 'sqlite_sequence'").first():
            return
        connection.exec_driver_sql(unused)
        skip = "UPDATE sqlite_sequence SET seq = seq + :skipped"
    connection.execute(sa.text(skip), {"skipped": _SKIPPED_ROW_NUMBERS})


def _server_of(connection: Connection) -> Server:
    server: Server = connection.info.get("server", _SQLITE_FILE)
    return server


def _schema_name(service: str) -> str:
    return service.replace("-", "_")


def _sqlite(path: Path) -> sa.Engine:
    engine = sa.create_engine(
        sa.URL.create("sqlite", database=str(path)),
        connect_args={"isolation_level": None, "timeout": 10},
        pool_size=_THREADS + 1,
        pool_use_lifo=True,
        hide_parameters=True,
    )

    @sa.event.listens_for(engine, "connect")
    def durable(connection: sqlite3.Connection, _: Any) -> None:
        cache = "cache_size = -512"  # KB. One large message would fill the usual 2 MB of each of some sixty connections
        for pragma in ("journal_mode = WAL", "synchronous = FULL", "journal_size_limit = 16777216", cache):
            connection.execute(f"PRAGMA {pragma}")

    return engine
