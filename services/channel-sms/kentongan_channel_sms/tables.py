"""Defines the tables of SMPP parts and receipts, each kept until its match is there. Times are Unix times."""

from pathlib import Path

import sqlalchemy as sa

from kentongan_runtime.schemas import Schema

SCHEMA = Schema("smpp", sa.MetaData(), Path(__file__).with_name("migrations"))


def _half(name: str, *columns: sa.Column[str] | sa.Column[int]) -> sa.Table:
    key = (sa.Column(each, sa.Text, primary_key=True) for each in ("account", "message_id"))
    return sa.Table(name, SCHEMA.tables, *key, sa.Column("at", sa.Double, nullable=False), *columns)


parts = _half(
    "smpp_parts",
    sa.Column("delivery_id", sa.Text, nullable=False),
    sa.Column("part", sa.Integer, nullable=False),
    sa.Column("parts", sa.Integer, nullable=False),
    sa.Column("provider", sa.Text),
    sa.Column("attempt", sa.Integer),
)
receipts = _half("smpp_receipts", sa.Column("fault", sa.Text))
