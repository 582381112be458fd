"""A throw-away PostgreSQL cluster on loopback, its standbys, and the ways in which it can fail."""

import atexit
import contextlib
import os
import secrets
import shutil
import signal
import subprocess
import tempfile
import threading
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Self

import psycopg
from psycopg import sql

from harness.postgres_backends import frozen_backends
from harness.processes import LOOPBACK, Process, Server, find_program, free_port
from harness.waiting import wait_until

ROLE = "kentongan"
UNPRIVILEGED_USER = "nobody"  # PostgreSQL refuses to run as root
_PASSWORD = secrets.token_hex(12)  # of every server that this process starts, since all are copies of one
_initdb_lock = threading.Lock()


def postgres_program(name: str) -> str:
    """The path of one of PostgreSQL's programs, which Debian keeps off PATH; the newest version wins."""
    folders = sorted(Path("/usr/lib/postgresql").glob("*/bin"), key=lambda folder: -float(folder.parent.name))
    return find_program(name, "postgresql", *folders)


def _run(*command: str | Path, home: Path, user: str | None) -> None:
    done = subprocess.run(command, capture_output=True, text=True, cwd=home, user=user)
    if done.returncode:
        raise RuntimeError(f"{command[0]} failed:\n{done.stderr}")


@cache
def _empty_cluster(user: str | None, initdb: str) -> Path:
    """Run `initdb` once, and return its data folder for each new server to copy."""
    home = Path(tempfile.mkdtemp(prefix="kentongan-initdb-"))
    atexit.register(shutil.rmtree, home, ignore_errors=True)
    (password_file := home / "password").write_text(_PASSWORD)
    for path in (home, password_file) if user else ():
        shutil.chown(path, user)
    login = [f"--username={ROLE}", f"--pwfile={password_file}", "--auth=scram-sha-256"]
    _run(initdb, "--pgdata=data", "--no-sync", "--encoding=UTF8", "--no-locale", *login, home=home, user=user)
    return home / "data"


class Postgres(Server):
    """A server that syncs to disk as in production. The data survives `stop`, and goes when the `with` block ends."""

    def __init__(self, folder: Path) -> None:
        self.port = free_port()
        self._user = UNPRIVILEGED_USER if os.geteuid() == 0 else None
        self._folder = folder
        self._primary: Postgres | None = None
        self._standbys: list[Postgres] = []
        postgres_program("postgres")  # says what is missing before anything is made
        folder.mkdir(parents=True, exist_ok=True)
        # Another user may be unable to reach into root's `folder`, so then only the log goes there.
        self._home = Path(tempfile.mkdtemp(prefix="kentongan-postgres-", dir=None if self._user else folder.resolve()))
        if self._user:
            shutil.chown(self._home, self._user)
        self.process = self._server()

    def start(self) -> Self:
        if not self._data.exists():
            self._initialise()
        self.process.start().wait_ready(self._answers)
        return self

    def stop(self) -> None:
        """A fast shutdown: open connections are cut."""
        self.process.stop(signal.SIGINT)

    def close(self) -> None:
        """Stop at once and delete the data, and that of its standbys."""
        for standby in self._standbys:
            standby.close()
        self.process.stop(signal.SIGQUIT)
        shutil.rmtree(self._home, ignore_errors=True)

    def create_database(self) -> str:
        """The URL of a new, empty database."""
        name = f"kentongan_{secrets.token_hex(4)}"
        with psycopg.connect(self._url("postgres"), autocommit=True) as connection:
            connection.execute(sql.SQL("CREATE DATABASE {}").format(sql.Identifier(name)))
        return self._url(name)

    def add_standby(self) -> "Postgres":
        """Start an asynchronous streaming standby on a port of its own. It is closed with this server."""
        standby = Postgres(self._folder / f"standby-{secrets.token_hex(2)}")
        standby._primary = self
        self._standbys.append(standby)
        copy = [f"--dbname={self._url('postgres')}", "--write-recovery-conf", "--checkpoint=fast", "--no-sync"]
        copy += [f"--pgdata={standby._data}", "--no-manifest"]
        _run(postgres_program("pg_basebackup"), *copy, home=standby._home, user=self._user)
        standby.start()
        wait_until(lambda: standby._value("SELECT status = 'streaming' FROM pg_stat_wal_receiver"), what="streaming")
        return standby

    def require_standby(self, required: bool) -> None:
        """While an absent synchronous standby is required, the server answers and no commit returns."""
        self._set("synchronous_standby_names", "absent" if required else "")
        wait_until(
            lambda: self._answers() and self._commit_waits() == required,
            what="synchronous_standby_names to have effect",
        )

    @contextlib.contextmanager
    def freeze_backends(self) -> Iterator[int]:
        """Suspend the client backends that are open now, each while it is idle. Gives their number."""
        with frozen_backends(self._url("postgres"), self.process.pid) as count:
            yield count

    def fall_behind(self) -> None:
        """Wait until this standby has all that is committed so far, and then receive no more."""
        assert self._primary, "only a standby can fall behind"
        end = self._primary._value("SELECT pg_current_wal_flush_lsn()::text")
        wait_until(lambda: self._value("SELECT pg_last_wal_replay_lsn() >= %s::pg_lsn", end), what="the standby")
        self._set("primary_conninfo", "")
        wait_until(lambda: not self._value("SELECT count(*) FROM pg_stat_wal_receiver"), what="streaming to end")

    def fail_over(self, standby: "Postgres") -> None:
        """Kill this server, promote `standby` and move it to this port. `self` then stands for the promoted server."""
        self.process.stop(signal.SIGQUIT)
        standby.promote()
        self.replace_by(standby)

    def replace_by(self, standby: "Postgres") -> None:
        """Kill this server and move `standby` to its port, where it answers only reads until it is promoted."""
        self.process.stop(signal.SIGQUIT)
        standby.stop()
        # The standby's object takes the dead server's data away with it.
        self._home, standby._home = standby._home, self._home
        self._standbys.remove(standby)
        standby.close()
        self.process = self._server()
        self.start()

    def promote(self) -> None:
        """Make this standby a primary. Its open connections stay open."""
        assert self._value("SELECT pg_promote()"), self.process.output()[-3000:]

    @property
    def _data(self) -> Path:
        return self._home / "data"

    def _url(self, database: str) -> str:
        return f"postgresql://{ROLE}:{_PASSWORD}@{LOOPBACK}:{self.port}/{database}"

    def _server(self) -> Process:
        settings = {
            "listen_addresses": LOOPBACK,
            "port": self.port,
            "unix_socket_directories": "",
            "max_connections": 300,
            "shared_buffers": "64MB",
        }
        return Process(
            [postgres_program("postgres"), "-D", self._data, *(f"--{key}={value}" for key, value in settings.items())],
            self._folder / "postgres.log",
            cwd=self._home,
            user=self._user,
        )

    def _initialise(self) -> None:
        with _initdb_lock:
            empty = _empty_cluster(self._user, postgres_program("initdb"))
        _run("/bin/cp", "-Rp", empty, self._data, home=self._home, user=self._user)

    def _value(self, query: str, *parameters: object) -> object:
        with psycopg.connect(self._url("postgres"), autocommit=True) as connection:
            row = connection.execute(query, parameters or None).fetchone()
        return row[0] if row else None

    def _set(self, name: str, value: str) -> None:
        """Not by ALTER SYSTEM: clients that wait for a standby may have taken every connection."""
        with (self._data / "postgresql.auto.conf").open("a") as settings:
            settings.write(f"{name} = '{value}'\n")
        os.kill(self.process.pid, signal.SIGHUP)

    def _commit_waits(self) -> bool:
        """Whether a commit that is tried now waits for a standby."""
        with contextlib.closing(psycopg.connect(self._url("postgres"), autocommit=True)) as probe:
            pid = probe.info.backend_pid
            probe.pgconn.send_query(b"SELECT pg_logical_emit_message(true, 'probe', '')")

            def outcome() -> str | None:
                probe.pgconn.consume_input()
                if not probe.pgconn.is_busy():
                    return "committed"
                waits = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE pid = %s AND wait_event = %s"
                return "waits" if self._value(waits, pid, "SyncRep") else None

            return wait_until(outcome, what="a commit to end or to wait") == "waits"

    def _answers(self) -> bool:
        try:
            psycopg.connect(self._url("postgres"), connect_timeout=2).close()
        except psycopg.OperationalError:
            return False
        return True
