"""Which series await a verdict, which were merged into another, and which bulletins correct a gauge."""

import json
import time

import sqlalchemy as sa
from alembic import op

revision = "2"
down_revision = "1"


def upgrade() -> None:
    op.add_column("bulletins", sa.Column("corrects_gauges", sa.Boolean, nullable=False, server_default=sa.false()))
    op.add_column("heads", sa.Column("undecided", sa.Boolean, nullable=False, server_default=sa.false()))
    op.create_index("heads_undecided", "heads", ["undecided", "origin_time"])
    op.create_table(
        "merges",
        sa.Column("series", sa.Text, primary_key=True),
        sa.Column("successor", sa.Text, nullable=False),
    )
    _mark_undecided()


def _mark_undecided() -> None:
    """Only the last three hours can still matter, so a long history is not read."""
    connection = op.get_bind()
    recent = sa.text(
        "SELECT heads.series, body FROM heads JOIN bulletins ON bulletins.id = heads.bulletin_id "
        "WHERE origin_time > :since"
    )
    mark = sa.text("UPDATE heads SET undecided = :undecided WHERE series = :series")
    for series, body in connection.execute(recent, {"since": time.time() - 3 * 3600}).all():
        if json.loads(body).get("verdict") in ("evaluating", "may_be_capable"):
            connection.execute(mark, {"undecided": True, "series": series})
