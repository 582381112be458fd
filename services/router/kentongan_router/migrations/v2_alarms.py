"""Closing timers, events that await a verdict, open alarms, and the duty list's pace."""

import time

import sqlalchemy as sa
from alembic import op

revision = "2"
down_revision = "1"

_RECENT_SECONDS = 3 * 3600


def upgrade() -> None:
    # A replica of release 1 that still runs would misread the new documents. Without this column its reports wait.
    op.execute("ALTER TABLE events RENAME COLUMN body TO state")
    op.add_column("events", sa.Column("close_at", sa.Double))
    op.create_index("events_by_closing_timer", "events", ["close_at"])
    op.create_table(
        "evaluations",
        sa.Column("event_id", sa.Text, primary_key=True),
        sa.Column("test", sa.Boolean, primary_key=True),
        sa.Column("product", sa.Text, primary_key=True),
        sa.Column("origin_time", sa.Double, nullable=False),
        sa.Column("body", sa.Text, nullable=False),
    )
    op.create_index("evaluations_by_origin", "evaluations", ["origin_time"])
    op.create_table(
        "open_alarms",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("test", sa.Boolean, nullable=False),
        sa.Column("code", sa.Text, nullable=False),
        sa.Column("rank", sa.Integer, nullable=False),
        sa.Column("at", sa.Double, nullable=False),
        sa.Column("told", sa.Boolean, nullable=False),
        sa.Column("body", sa.Text, nullable=False),
    )
    op.create_table(
        "last_duty_message",
        sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("at", sa.Double, nullable=False),
    )
    # The events that still matter are decided again, which fills the new tables.
    now = time.time()
    op.execute(
        sa.text("""
            UPDATE events SET wake_at = :now WHERE (id, test) IN (
                SELECT event_id, test FROM members WHERE origin_time > :recent
                UNION SELECT event_id, test FROM warnings
                UNION SELECT event_id, test FROM drafts
            )
        """).bindparams(now=now, recent=now - _RECENT_SECONDS)
    )
