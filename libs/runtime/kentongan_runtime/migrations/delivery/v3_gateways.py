"""What waits in a gateway's own queue, which gateways report on it, and which recipients are known to be bad."""

import sqlalchemy as sa
from alembic import op

revision = "3"
down_revision = "2"


def upgrade() -> None:
    op.add_column("deliveries", sa.Column("handed_at", sa.Double))
    op.add_column("deliveries", sa.Column("parts_passed", sa.BigInteger, nullable=False, server_default="0"))
    op.add_column("deliveries", sa.Column("rejected_attempt", sa.Integer, nullable=False, server_default="0"))
    handed = sa.text("handed_at IS NOT NULL")
    op.create_index("deliveries_handed", "deliveries", ["handed_at"], sqlite_where=handed, postgresql_where=handed)
    op.create_table(
        "gateways",
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("reported_at", sa.Double, nullable=False, server_default="0"),
        sa.Column("passed_at", sa.Double, nullable=False, server_default="0"),
        sa.Column("prompt_at", sa.Double, nullable=False, server_default="0"),
        sa.Column("down_since", sa.Double),
        sa.Column("overtaken_left_at", sa.Double, nullable=False, server_default="0"),
        sa.Column("slow_at", sa.Double, nullable=False, server_default="0"),
    )
    op.create_table(
        "bad_recipients",
        sa.Column("address", sa.Text, primary_key=True),
        sa.Column("at", sa.Double, nullable=False),
    )
    op.create_table(
        "probe_reports",
        sa.Column("delivery_id", sa.Text, primary_key=True),
        sa.Column("part", sa.Integer, primary_key=True),
        sa.Column("state", sa.Text, primary_key=True),
        sa.Column("parts", sa.Integer, nullable=False),
        sa.Column("detail", sa.Text),
        sa.Column("at", sa.Double, nullable=False),
    )
