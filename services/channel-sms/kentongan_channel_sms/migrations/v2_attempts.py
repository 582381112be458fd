"""The provider and the attempt of each part, so that a late receipt for an earlier attempt is told apart."""

import sqlalchemy as sa
from alembic import op

revision = "2"
down_revision = "1"


def upgrade() -> None:
    op.add_column("smpp_parts", sa.Column("provider", sa.Text))
    op.add_column("smpp_parts", sa.Column("attempt", sa.Integer))
