"""Groups that have a new id. The list may keep the old one for years, so the move is remembered."""

from pathlib import Path

import sqlalchemy as sa
import structlog

from kentongan_runtime.database import upsert
from kentongan_runtime.schemas import Schema
from kentongan_runtime.service import Runtime

SCHEMA = Schema("telegram", sa.MetaData(), Path(__file__).with_name("migrations"))

moves = sa.Table(
    "moved_groups",
    SCHEMA.tables,
    sa.Column("address", sa.Text, primary_key=True),
    sa.Column("chat", sa.Text, nullable=False),
)

log = structlog.get_logger()


class ChatMigrations:
    """Read once: a move that another replica learns later costs this one a single refused call."""

    def __init__(self, runtime: Runtime) -> None:
        self.database = runtime.database(SCHEMA)
        self._chats: dict[str, str] = {}
        self._is_read = False

    async def chat_of(self, address: str) -> str:
        if not self._is_read:
            rows = await self.database.read(lambda connection: connection.execute(moves.select()).all())
            self._chats, self._is_read = {row.address: row.chat for row in rows} | self._chats, True
        return self._chats.get(address, address)

    async def add(self, address: str, chat: str) -> None:
        self._chats[address] = chat
        log.warning("a Telegram group has moved; its new id is used from now on", old=address, new=chat)
        await self.database.write(lambda connection: upsert(connection, moves, [{"address": address, "chat": chat}]))
