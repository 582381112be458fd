"""Which process has the connection to each switch."""

import sqlalchemy as sa
from alembic import op

revision = "2"
down_revision = "1"


def upgrade() -> None:
    op.create_table(
        "socket_leases",
        sa.Column("switch", sa.Text, primary_key=True),
        sa.Column("holder", sa.Text, nullable=False),
        sa.Column("held_until", sa.Double, nullable=False),
        sa.Column("connected", sa.Boolean, nullable=False),
        sa.Column("asker", sa.Text, nullable=False),
        sa.Column("asked_until", sa.Double, nullable=False),
    )
