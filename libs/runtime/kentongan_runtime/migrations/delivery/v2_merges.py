"""Which series were merged into which."""

import sqlalchemy as sa
from alembic import op

revision = "2"
down_revision = "1"


def upgrade() -> None:
    op.create_table(
        "merges",
        sa.Column("series", sa.Text, primary_key=True),
        sa.Column("into_series", sa.Text, nullable=False),
    )
