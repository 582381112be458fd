"""Remembers the new id of each group that has moved, since the list may keep the old one for years."""

from pathlib import Path

import sqlalchemy as sa
import structlog

from kentongan_runtime.database import upsert
from kentongan_runtime.schemas import Schema
from kentongan_runtime.service import Runtime

SCHEMA = Schema("telegram", sa.MetaData(), Path(__file__).with_name("migrations"))

moved_groups = sa.Table(
    "moved_groups",
    SCHEMA.tables,
    sa.Column("address", sa.Text, primary_key=True),
    sa.Column("chat", sa.Text, nullable=False),
)

log = structlog.get_logger()


class ChatMigrations:
    """Maps a subscriber's address to its current chat.

    The table is read once: a move that another replica learns later costs this one a single refused call.
    """

    def __init__(self, runtime: Runtime) -> None:
        self.database = runtime.database(SCHEMA)
        self._chats: dict[str, str] = {}
        self._is_read = False

    async def chat_of(self, address: str) -> str:
        if not self._is_read:
            rows = await self.database.read(lambda connection: connection.execute(moved_groups.select()).all())
            self._chats, self._is_read = {row.address: row.chat for row in rows} | self._chats, True
        return self._chats.get(address, address)

    async def add(self, address: str, chat: str) -> None:
        self._chats[address] = chat
        log.warning("a Telegram group has moved; its new id is used from now on", old=address, new=chat)
        await self.database.write(
            lambda connection: upsert(connection, moved_groups, [{"address": address, "chat": chat}])
        )
