"""Alarms with a code and a state, the messages to the duty list, and which release filed an entry."""

import sqlalchemy as sa
from alembic import op

revision = "2"
down_revision = "1"


def upgrade() -> None:
    # The new columns may be null, so that old rows stay as they are and a replica of the last release can still write.
    op.add_column("chain", sa.Column("filed_at_revision", sa.Integer))
    for name in ("code", "state"):
        op.add_column("alarms", sa.Column(name, sa.Text))
        op.create_index(f"alarms_by_{name}", "alarms", [name, "at", "entry"])
        op.create_index(f"alarms_by_{name}_test", "alarms", [name, "test", "at", "entry"])

    op.create_table(
        "duty_messages",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("entry", sa.BigInteger, nullable=False),
        sa.Column("at", sa.Double, nullable=False),
        sa.Column("body", sa.Text, nullable=False),
    )
    op.create_index("duty_messages_by_time", "duty_messages", ["at", "entry"])
