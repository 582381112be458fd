"""Defines the tables of published messages. Of a message, only `superseded` and `receipted` ever change."""

from pathlib import Path

import sqlalchemy as sa

from kentongan_runtime.database import Serial
from kentongan_runtime.schemas import Schema

SCHEMA = Schema("cap", sa.MetaData(), Path(__file__).with_name("migrations"))

messages = sa.Table(
    "messages",
    SCHEMA.tables,
    sa.Column("position", Serial, primary_key=True),
    sa.Column("identifier", sa.Text, nullable=False, unique=True),
    sa.Column("test", sa.Boolean, nullable=False),
    sa.Column("event_id", sa.Text, nullable=False),
    sa.Column("product", sa.Text, nullable=False),
    sa.Column("number", sa.Integer, nullable=False),
    sa.Column("warning", sa.Boolean, nullable=False),
    sa.Column("superseded", sa.Boolean, nullable=False),
    sa.Column("receipted", sa.Boolean, nullable=False),
    sa.Column("sent", sa.Double, nullable=False),
    sa.Column("expires", sa.Double, nullable=False),
    sa.Column("title", sa.Text, nullable=False),
    sa.Column("summary", sa.Text, nullable=False),
    sa.Column("signing_fault", sa.Text),
    sa.Column("document", sa.LargeBinary, nullable=False),
    sa.Column("bulletin", sa.Text, nullable=False),
    # While its earthquake awaits a verdict, when that stops keeping it on top of the feeds. Otherwise 0.
    sa.Column("awaited_until", sa.Double, nullable=False, server_default="0"),
    # The bulletin with only what later messages ask of it. Null in a row that an earlier release wrote.
    sa.Column("brief", sa.Text),
    sa.Column("omitted", sa.Text),
    sqlite_autoincrement=True,
)

# The series of merged events, each with the series, number and expiry of the first message that succeeded it.
# WIS2's delivery tables share this database, and have the name `merges`.
merges = sa.Table(
    "merged_chains",
    SCHEMA.tables,
    sa.Column("series", sa.Text, primary_key=True),
    sa.Column("successor", sa.Text, nullable=False),
    sa.Column("number", sa.Integer, nullable=False),
    sa.Column("expires", sa.Double, nullable=False),
)
