"""Turns stored rows into bulletins, after the transaction that fetched them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import partial

import structlog

from kentongan_channel_web import store
from kentongan_channel_web.current import CurrentBulletins, ShownBulletin
from kentongan_channel_web.dangers import named_by
from kentongan_channel_web.superseded import Afterwards
from kentongan_domain.bulletins import Bulletin
from kentongan_domain.errors import Refusal
from kentongan_publishing.omissions import all_extras
from kentongan_runtime.consuming import read
from kentongan_runtime.database import Database

log = structlog.get_logger()


@dataclass(frozen=True)
class Reader:
    """Reads and parses stored bulletins, without their extras if they cannot be read whole."""

    database: Database
    note: Callable[[str, str], None]  # is given a bulletin's id, and what it goes without

    async def current(self, known: Mapping[str, Bulletin], now: datetime) -> tuple[CurrentBulletins, list[str]]:
        """Return what stands, and the ids of the rows that cannot be read. Those in `known` are not read again."""
        all_shown, unreadable = [], []
        for row in await self.database.read(partial(store.current_rows, known=known, now=now)):
            try:
                all_shown.append(ShownBulletin(known[row.id], row.stamp) if row.id in known else await self._shown(row))
            except Refusal as refusal:
                log.error("a stored bulletin cannot be read", bulletin_id=row.id, cause=str(refusal))
                unreadable.append(row.id)
        named = {danger.series for shown in all_shown for danger in named_by(shown.bulletin, {})}
        last_issued = await self.database.read(partial(store.last_issued, series=named)) if named else {}
        return CurrentBulletins(all_shown, now, last_issued), unreadable

    async def find(self, key: str | int) -> ShownBulletin | None:
        row = await self.database.read(partial(store.find, key=key))
        return await self._shown(row) if row else None

    async def afterwards(self, bulletin: Bulletin) -> Afterwards:
        latest, later = await self.database.read(partial(store.afterwards, bulletin=bulletin))
        corrections = [await read(Bulletin, row.body, extras=False) for row in later]
        last = await read(Bulletin, latest.body, extras=False) if latest else bulletin
        return Afterwards.of(bulletin, last, corrections)

    async def _shown(self, row: store.Row) -> ShownBulletin:
        try:
            return ShownBulletin(await read(Bulletin, row.body), row.stamp)
        except Refusal as refusal:
            bulletin = await read(Bulletin, row.body, extras=False)
            self.note(row.id, all_extras(refusal))
            return ShownBulletin(bulletin, row.stamp)
