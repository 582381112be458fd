"""`backup` and `restore`: copy all of a site's databases, as of one instant, into one zip file and back."""

import contextlib
import fcntl
import os
import sqlite3
import tempfile
import time
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, closing
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple

import psycopg

from kentongan import postgres_dumps
from kentongan.services import SERVICES
from kentongan_domain.errors import Refusal
from kentongan_domain.printing import utc
from kentongan_runtime.config import Config
from kentongan_runtime.host import Host
from kentongan_runtime.redaction import cause_of

_MARK = "Kentongan backup 1, as of "
_BUS, _DUMP = "bus.db", "postgresql.dump"
_DATABASES = [f"{service.name}.db" for service in SERVICES]
_SCHEMAS = [service.name.replace("-", "_") for service in SERVICES]
_RETRY_SECONDS = 60


class Storage(NamedTuple):
    """Says where a site keeps its data: SQLite files in a folder, a PostgreSQL database, or both."""

    folder: Path
    files: list[str]  # the SQLite files that it may have there
    url: str | None


def backup(file: Path, config: Config, data: Path | None) -> None:
    storage = _storage(config, data)
    if file.exists():
        raise Refusal(f"{file}: exists; give a new name")
    if not file.parent.is_dir():
        raise Refusal(f"{file.parent}: is not a folder")
    with _explained(file), tempfile.TemporaryDirectory(prefix=".backup-", dir=file.parent) as scratch:
        at, parts = _copy(storage, Path(scratch))
        packed = Path(scratch, "zip")
        packed.touch(0o600)  # it holds every recipient's address
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.comment = f"{_MARK}{utc(at)}".encode()
            for part in parts:
                archive.write(part, part.name)
        _move_durably(packed, file)
    print(f"{file}: {len(parts)} database(s) as of {utc(at)}.")
    if _BUS not in storage.files:
        print("Kafka's topics are not in it.")


def restore(file: Path, config: Config, data: Path | None) -> None:
    storage = _storage(config, data)
    with _explained(file), zipfile.ZipFile(file) as archive, ExitStack() as held:
        names, comment = archive.namelist(), archive.comment.decode(errors="replace")
        if not comment.startswith(_MARK) or not {*names} <= {_BUS, _DUMP, *_DATABASES}:
            raise Refusal(f"{file}: is not a backup that this release can read")
        if (_DUMP in names) != bool(storage.url) or not {*names} <= {_DUMP, *storage.files}:
            raise Refusal(f"{file}: is of a site with another kind of bus or database; give that site's --config")
        if storage.url:
            _demand_empty(storage.url)
        if storage.files:
            _lock_empty(storage.folder, held)
        # Unpacked, and thereby checked, before anything is put in place.
        beside = storage.folder if storage.files else None
        scratch = Path(held.enter_context(tempfile.TemporaryDirectory(prefix=".restore-", dir=beside)))
        archive.extractall(scratch)
        if storage.url:
            postgres_dumps.restore(scratch / _DUMP, storage.url, _major_version(storage.url))
        for name in {*names} - {_DUMP}:
            _move_durably(scratch / name, storage.folder / name)
    print(f"The site is restored as of {comment.removeprefix(_MARK)}. It knows of no bulletin that went out later.")


def _storage(config: Config, data: Path | None) -> Storage:
    host = Host(config, data=data)
    url = host.storage if isinstance(host.storage, str) else None
    return Storage(host.data, ([_BUS] if config.site.bus == "embedded" else []) + ([] if url else _DATABASES), url)


def _copy(storage: Storage, into: Path) -> tuple[datetime, list[Path]]:
    """Copy every database as of one instant, and return that instant and the copies.

    Messages go from the bus to a service and back, so no order of copying is safe. One instant is what a power cut
    would leave, and every service recovers from that. Locking would delay a warning, so the snapshots are taken
    again until no file was written while they were being taken.
    """
    with ExitStack() as opened:
        paths = [path for name in storage.files if (path := storage.folder / name).is_file()]
        if not paths and not storage.url:
            raise Refusal(f"{storage.folder}: there is no site here; give its --config or --data")
        readers = [opened.enter_context(closing(sqlite3.connect(path, isolation_level=None))) for path in paths]
        watchers = [opened.enter_context(closing(sqlite3.connect(path))) for path in paths]
        server = opened.enter_context(_connect(storage.url)) if storage.url else None
        if server and not (schemas := _schemas(server)):
            raise Refusal("database: it holds no site")
        deadline = time.monotonic() + _RETRY_SECONDS
        while True:
            before = _versions(watchers)
            for reader in readers:
                reader.execute("BEGIN").execute("PRAGMA schema_version").fetchall()
            snapshot = server and server.execute("SELECT pg_export_snapshot()").fetchall()[0][0]
            if _versions(watchers) == before:
                break
            if time.monotonic() > deadline:
                raise Refusal(f"{storage.folder}: was written without a pause for {_RETRY_SECONDS} s; try again")
            for reader in readers:
                reader.rollback()
            if server:
                server.rollback()
            time.sleep(0.01)
        at = datetime.now(UTC)
        if sum((storage.folder / name).is_file() for name in storage.files) > len(paths):
            raise Refusal(f"{storage.folder}: a service was starting for the first time; try again")
        for path, reader in zip(paths, readers, strict=True):
            with closing(sqlite3.connect(into / path.name)) as copy:
                reader.backup(copy)
            reader.rollback()
        if storage.url:
            postgres_dumps.dump(into / _DUMP, storage.url, _major_version(storage.url), schemas, str(snapshot))
    return at, sorted(into.iterdir())


def _versions(watchers: list[sqlite3.Connection]) -> list[Any]:
    """Return each file's data version, which changes when another connection commits to it."""
    return [watcher.execute("PRAGMA data_version").fetchall() for watcher in watchers]


def _lock_empty(folder: Path, held: ExitStack) -> None:
    """Take the services' locks, so that none can start half-way, and refuse a folder that has data."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    for service in SERVICES:
        try:
            fcntl.flock(held.enter_context((folder / f"{service.name}.lock").open("w")), fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise Refusal(f"{folder}: is in use by {service.name}; restore into a new folder") from None
    # SQLite would play a stray write-ahead log into the restored file.
    if found := sorted(path.name for pattern in ("*.db", "*.db-wal") for path in folder.glob(pattern)):
        raise Refusal(f"{folder}: has data ({found[0]}); move the folder aside, or restore into a new one")


def _move_durably(source: Path, target: Path) -> None:
    """Move a file so that it is there whole, or not at all, after a power cut."""
    with source.open("rb") as content:
        os.fsync(content.fileno())
    source.rename(target)
    folder = os.open(target.parent, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)


def _connect(url: str) -> psycopg.Connection[Any]:
    server = psycopg.connect(url, connect_timeout=10, options="-c idle_in_transaction_session_timeout=0")
    server.isolation_level = psycopg.IsolationLevel.REPEATABLE_READ
    return server


def _major_version(url: str) -> int:
    with _connect(url) as server:
        return server.info.server_version // 10000


def _schemas(server: psycopg.Connection[Any]) -> list[str]:
    found = server.execute("SELECT nspname FROM pg_namespace WHERE nspname = ANY(%s) ORDER BY 1", [_SCHEMAS]).fetchall()
    server.rollback()
    return [name for (name,) in found]


def _demand_empty(url: str) -> None:
    ours = "SELECT application_name FROM pg_stat_activity WHERE datname = current_database() AND application_name ^@ %s"
    with _connect(url) as server:
        if user := server.execute(ours, ["kentongan "]).fetchone():
            raise Refusal(f"database: is in use by {user[0]}; restore into a new database")
        if found := _schemas(server):
            raise Refusal(f"database: has data (the schema {found[0]}); restore into a new one, before `migrate`")


@contextlib.contextmanager
def _explained(file: Path) -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise Refusal(f"{file}: is damaged, or is not a backup ({cause_of(error)})") from None
    except OSError as error:
        raise Refusal(f"{error.filename or file}: {error.strerror}") from None
    except psycopg.ProgrammingError as error:
        # Without a state it is about the URL, and may quote the password.
        raise Refusal(f"database: {cause_of(error) if error.sqlstate else 'is not a PostgreSQL URL'}") from None
    except (sqlite3.Error, psycopg.Error) as error:
        raise Refusal(f"database: {cause_of(error)}") from None
