"""The order in which a channel took its bulletins."""

import sqlalchemy as sa
from alembic import op

revision = "4"
down_revision = "3"


def upgrade() -> None:
    op.add_column("bulletins", sa.Column("sequence", sa.BigInteger))
    op.create_index("bulletins_sequence", "bulletins", ["sequence"])
