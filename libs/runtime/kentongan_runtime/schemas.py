"""A set of tables and the Alembic revisions that build it. Each set keeps its own version."""

import threading
from dataclasses import dataclass
from pathlib import Path

from sqlalchemy import Connection, MetaData

from kentongan_runtime.faults import Unavailable

MIGRATIONS = Path(__file__).with_name("migrations")

_alembic = threading.Lock()  # its context is global to the process


@dataclass(frozen=True)
class Schema:
    """A named set of tables, and the folder of its revisions."""

    name: str
    tables: MetaData
    revisions: Path


def upgrade(connection: Connection, schema: Schema) -> None:
    with _alembic:
        from alembic import command, config, util

        settings = config.Config(attributes={"connection": connection, "version_table": f"{schema.name}_version"})
        settings.set_main_option("path_separator", "newline")
        for option, path in (("script_location", MIGRATIONS), ("version_locations", schema.revisions)):
            settings.set_main_option(option, str(path).replace("%", "%%"))
        try:
            command.upgrade(settings, "head")
        except util.CommandError as error:
            raise Unavailable(f"the {schema.name} tables are from a newer release; run that one ({error})") from None
