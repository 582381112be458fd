"""Until when a message's earthquake awaits its verdict, and which series were merged into another."""

import json
import time
from datetime import datetime

import sqlalchemy as sa
from alembic import op

revision = "2"
down_revision = "1"

_AWAITED_SECONDS = 3 * 3600


def upgrade() -> None:
    op.add_column("messages", sa.Column("awaited_until", sa.Double, nullable=False, server_default="0"))
    op.create_index("messages_awaited", "messages", ["awaited_until"])
    op.create_table(
        "merged_chains",
        sa.Column("series", sa.Text, primary_key=True),
        sa.Column("successor", sa.Text, nullable=False),
        sa.Column("number", sa.Integer, nullable=False),
        sa.Column("expires", sa.Double, nullable=False),
    )
    _mark_awaited()


def _mark_awaited() -> None:
    """Only the last three hours can still matter, so a long history is not read."""
    connection = op.get_bind()
    recent = sa.text("SELECT identifier, bulletin FROM messages WHERE sent > :since AND NOT superseded")
    mark = sa.text("UPDATE messages SET awaited_until = :until WHERE identifier = :identifier")
    for identifier, body in connection.execute(recent, {"since": time.time() - _AWAITED_SECONDS}).all():
        bulletin = json.loads(body)
        if bulletin.get("verdict") in ("evaluating", "may_be_capable") and bulletin["kind"] in ("info", "earthquake"):
            origin = datetime.fromisoformat(bulletin["earthquake"]["time"]).timestamp()
            connection.execute(mark, {"until": origin + _AWAITED_SECONDS, "identifier": identifier})
