"""Defines the tables of what must never be used twice: headings, each destination's numbers, and a switch's socket."""

from pathlib import Path

import sqlalchemy as sa

from kentongan_runtime.schemas import Schema

SCHEMA = Schema("gts", sa.MetaData(), Path(__file__).with_name("migrations"))

headings = sa.Table(
    "headings",
    SCHEMA.tables,
    sa.Column("initial", sa.Text, primary_key=True),  # TTAAii CCCC YYGGgg
    sa.Column("indicator", sa.Text, primary_key=True),  # BBB, or empty
    sa.Column("series", sa.Text, nullable=False),
    sa.Column("bulletin_id", sa.Text, nullable=False),
    sa.Column("digest", sa.Text, nullable=False),  # of the text
    sa.Column("created_at", sa.Double, nullable=False),
)
counters = sa.Table(
    "counters",
    SCHEMA.tables,
    sa.Column("destination", sa.Text, primary_key=True),
    sa.Column("messages", sa.BigInteger, nullable=False),
    sa.Column("files", sa.BigInteger, nullable=False),
)
numbers = sa.Table(
    "numbers",
    SCHEMA.tables,
    sa.Column("delivery_id", sa.Text, primary_key=True),
    sa.Column("sequence", sa.BigInteger, nullable=False),  # of its first message
    sa.Column("file", sa.BigInteger, nullable=False),
    sa.Column("created_at", sa.Double, nullable=False),
)
# No new heading is dated before this: a database that lost commits does not know which were used until then.
heading_floor = sa.Table("heading_floor", SCHEMA.tables, sa.Column("at", sa.Double, primary_key=True))
socket_leases = sa.Table(
    "socket_leases",
    SCHEMA.tables,
    sa.Column("switch", sa.Text, primary_key=True),  # host:port
    sa.Column("holder", sa.Text, nullable=False),
    sa.Column("held_until", sa.Double, nullable=False),
    sa.Column("connected", sa.Boolean, nullable=False),
    sa.Column("asker", sa.Text, nullable=False),  # has a bulletin to send, and is next
    sa.Column("asked_until", sa.Double, nullable=False),
)
