"""A stopped site's databases as SQL, and back. The embedded bus is a SQLite file beside either kind of database."""

import json
import lzma
import re
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

from harness.postgres import postgres_program

_SUFFIX, _POSTGRESQL, _FACTS = ".sql.xz", "postgresql", "facts.json.xz"


def dump(data: Path, database: str | None, into: Path) -> None:
    scripts = {}
    for path in sorted(data.glob("*.db")):
        with closing(sqlite3.connect(path)) as connection:
            scripts[path.name] = "\n".join(connection.iterdump())
    if database:
        scripts[_POSTGRESQL] = _run("pg_dump", "--no-owner", "--no-privileges", database)
    into.mkdir(parents=True)
    for name, script in scripts.items():
        (into / f"{name}{_SUFFIX}").write_bytes(lzma.compress(script.encode()))


def restore(source: Path, data: Path, database: str | None) -> None:
    data.mkdir(parents=True)
    for path in source.glob(f"*{_SUFFIX}"):
        name, script = path.name.removesuffix(_SUFFIX), lzma.decompress(path.read_bytes()).decode()
        if name == _POSTGRESQL:
            assert database
            script = re.sub(r"(?m)^\\(un)?restrict \w+$", "", script)  # an older psql does not know these commands
            _run(
                "psql",
                "--no-psqlrc",
                "--single-transaction",
                "--set=ON_ERROR_STOP=1",
                "--file=-",
                database,
                text=script,
            )
        else:
            with closing(sqlite3.connect(data / name)) as connection:
                connection.executescript(script)


def save_facts(facts: dict, into: Path) -> None:
    """Keep what the release itself said of its data."""
    (into / _FACTS).write_bytes(lzma.compress(json.dumps(facts, indent=1).encode()))


def load_facts(source: Path) -> dict:
    return json.loads(lzma.decompress((source / _FACTS).read_bytes()))


def _run(program: str, *words: str, text: str = "") -> str:
    done = subprocess.run([postgres_program(program), *words], input=text, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done.stdout
