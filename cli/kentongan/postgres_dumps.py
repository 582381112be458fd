"""Writes and loads a PostgreSQL dump, with the newest of the client programs that are installed."""

import os
import re
import subprocess
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from psycopg.conninfo import conninfo_to_dict, make_conninfo

from kentongan_domain.errors import Refusal
from kentongan_domain.values import one_line
from kentongan_runtime.redaction import redacted

# Where Debian's and Red Hat's packages put each version, off PATH.
VERSIONED_FOLDERS = ("usr/lib/postgresql/*/bin", "usr/pgsql-*/bin")
_HEAD_BYTES = 4096
_FIRST_WITH_TRANSACTION_TIMEOUT = 17


class Program(NamedTuple):
    """Names an installed PostgreSQL client program and its major version."""

    path: Path
    major: int


def dump(file: Path, url: str, server_major: int, schemas: Sequence[str], snapshot: str) -> None:
    pg_dump = _newest("pg_dump", server_major, f"the server is PostgreSQL {server_major}")
    chosen = [f"--schema={name}" for name in schemas]
    _run(pg_dump.path, "--format=custom", f"--snapshot={snapshot}", f"--file={file}", *chosen, url=url)


def restore(file: Path, url: str, server_major: int) -> None:
    """Load all of the dump or nothing. It may leave a script beside `file`."""
    writer = _writer_major(file)
    pg_restore = _newest("pg_restore", writer, f"the backup was written by pg_dump {writer}")
    contents = ("--no-owner", "--no-acl", str(file))
    if not server_major < _FIRST_WITH_TRANSACTION_TIMEOUT <= pg_restore.major:
        _run(pg_restore.path, "--single-transaction", *contents, url=url)
        return
    # This pg_restore begins with a setting that the older server refuses, and has no switch to leave it out.
    script = file.with_suffix(".sql")
    _run(pg_restore.path, f"--file={script}", *contents)
    with script.open("r+b") as text:
        head = text.read(_HEAD_BYTES).replace(b"\nSET transaction_timeout", b"\n--  transaction_timeout", 1)
        text.seek(0)
        text.write(head)
    whole_or_not = ("--single-transaction", "--set=ON_ERROR_STOP=1")
    _run(pg_restore.path.with_name("psql"), "--no-psqlrc", "--quiet", *whole_or_not, f"--file={script}", url=url)


def _newest(name: str, least: int, because: str) -> Program:
    newest = max(_installed(name), key=lambda program: program.major, default=None)
    if newest and newest.major >= least:
        return newest
    found = f"the newest {name} here is {newest.major} ({newest.path})" if newest else f"{name} is not installed"
    raise Refusal(
        f"{because}, but {found}; install PostgreSQL's client {least} or later (postgresql-client-{least}), "
        "or put its folder on PATH"
    )


def _installed(name: str) -> Iterator[Program]:
    versioned = [folder for pattern in VERSIONED_FOLDERS for folder in Path("/").glob(pattern)]
    # Of two with one version the first wins, and Debian's on PATH is a wrapper that may choose anew for each call.
    for folder in dict.fromkeys([*versioned, *(Path(each).absolute() for each in os.get_exec_path())]):
        try:
            said = subprocess.run([folder / name, "--version"], capture_output=True, timeout=30).stdout
        except (OSError, subprocess.TimeoutExpired):
            continue
        if version := re.search(rb"\(PostgreSQL\) (\d+)", said):
            yield Program(folder / name, int(version[1]))


def _writer_major(file: Path) -> int:
    """Return the major version of the pg_dump that wrote the file. An older pg_restore cannot even tell that."""
    with file.open("rb") as content:
        head = content.read(_HEAD_BYTES)
    # The server's version and then pg_dump's, each after its length as a sign byte and four more.
    versions = re.match(rb"(?s)PGDMP.*?\0[^\0]\0{3}\d+[.a-z][ -~]+\0[^\0]\0{3}(\d+)[.a-z]", head)
    if not versions:
        raise Refusal(f"{file.name}: is damaged, or is not a dump of PostgreSQL")
    return int(versions[1])


def _run(program: Path, *arguments: str, url: str | None = None) -> None:
    """Run a client program, and refuse with its error if it fails.

    The password goes by the environment: every user of the machine can read a command line.
    """
    settings = {key: str(value) for key, value in conninfo_to_dict(url or "").items() if key != "sslpassword"}
    secret = {"PGPASSWORD": settings.pop("password")} if "password" in settings else {}
    connection = ["--no-password", f"--dbname={make_conninfo(**settings)}"] if url else []
    command = [str(program), *connection, *arguments]
    done = subprocess.run(command, env=os.environ | secret, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise Refusal(f"{program.name} failed: {one_line(redacted(done.stderr))[:500]}")
