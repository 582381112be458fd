"""Defines the tables of what has been published, and of which display has acknowledged it."""

from pathlib import Path

import sqlalchemy as sa

from kentongan_runtime.database import Serial
from kentongan_runtime.schemas import Schema

SCHEMA = Schema("web", sa.MetaData(), Path(__file__).with_name("migrations"))

bulletins = sa.Table(
    "bulletins",
    SCHEMA.tables,
    sa.Column("position", Serial, primary_key=True),
    sa.Column("id", sa.Text, nullable=False),
    sa.Column("series", sa.Text, nullable=False),
    sa.Column("number", sa.Integer, nullable=False),
    sa.Column("stamp", sa.BigInteger),
    sa.Column("body", sa.Text, nullable=False),
    sa.Column("corrects_gauges", sa.Boolean, nullable=False, server_default=sa.false()),
    sa.Index("bulletins_by_id", "id", unique=True),
    sa.Index("bulletins_by_series", "series", "number"),
    sa.Index("bulletins_by_stamp", "stamp", unique=True),
    sqlite_autoincrement=True,
)

# The latest bulletin of each series. `shelf` is its section; a merged event's is `merged`, which nothing shows.
heads = sa.Table(
    "heads",
    SCHEMA.tables,
    sa.Column("series", sa.Text, primary_key=True),
    sa.Column("bulletin_id", sa.Text, nullable=False),
    sa.Column("number", sa.Integer, nullable=False),
    sa.Column("shelf", sa.Text, nullable=False),
    sa.Column("in_force", sa.Boolean, nullable=False),
    sa.Column("origin_time", sa.Double, nullable=False),
    sa.Column("issued_at", sa.Double, nullable=False),
    sa.Column("stored_at", sa.Double, nullable=False),
    sa.Column("undecided", sa.Boolean, nullable=False, server_default=sa.false()),
    sa.Index("heads_undecided", "undecided", "origin_time"),
    sa.Index("heads_by_origin", "shelf", "origin_time"),
    sa.Index("heads_by_issue", "shelf", "issued_at"),
    sa.Index("heads_by_age", "in_force", "stored_at"),
)

# The series of merged events. Apart from `heads`, since the merge may come before any bulletin of its series.
merges = sa.Table(
    "merges",
    SCHEMA.tables,
    sa.Column("series", sa.Text, primary_key=True),
    sa.Column("successor", sa.Text, nullable=False),
)

# One row: when the newest canary that any replica has seen set out.
canary = sa.Table(
    "canary",
    SCHEMA.tables,
    sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("seen", sa.Double, nullable=False),
)

acknowledgements = sa.Table(
    "acknowledgements",
    SCHEMA.tables,
    sa.Column("bulletin_id", sa.Text, primary_key=True),
    sa.Column("display", sa.Text, primary_key=True),
)
