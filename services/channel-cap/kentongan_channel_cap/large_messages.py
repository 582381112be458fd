"""Holds the messages that are too large to compress while a feed waits."""

import asyncio
from collections.abc import Sequence
from functools import partial

from kentongan_channel_cap import archive
from kentongan_channel_cap.alert import MEDIA_TYPE
from kentongan_publishing.prebuilt import FOR_GOOD, Prebuilt
from kentongan_runtime import heavy
from kentongan_runtime.database import Database

Key = tuple[str, bool]  # an identifier, and whether it is a test's

_ROW_BYTES = 1500  # a zone, in both languages
LIGHT_BYTES = heavy.LIGHT_ROWS * _ROW_BYTES


class LargeMessages:
    """Reads and compresses each large message once, apart from the feeds, and keeps those that are listed."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._wanted: Sequence[Key] = ()
        self._held: dict[Key, Prebuilt] = {}
        self._fetching: dict[Key, asyncio.Task[Prebuilt | None]] = {}

    def keep(self, wanted: Sequence[Key]) -> None:
        """Hold these from now on, and no others."""
        self._wanted, self._held = wanted, {key: self._held[key] for key in wanted if key in self._held}

    async def fill(self) -> None:
        for key in self._wanted:
            await self.document(key)

    async def document(self, key: Key) -> Prebuilt | None:
        """Return any message. Those who ask for one at the same moment share the work."""
        if key in self._held:
            return self._held[key]
        if key not in self._fetching:
            self._fetching[key] = asyncio.create_task(self._fetch(key))
        return await asyncio.shield(self._fetching[key])

    async def _fetch(self, key: Key) -> Prebuilt | None:
        try:
            if not (body := await self._database.read(partial(archive.document_of, identifier=key[0], test=key[1]))):
                return None
            document = await heavy.compute(len(body) // _ROW_BYTES, packed, body)
            if key in self._wanted:
                self._held[key] = document
            return document
        finally:
            del self._fetching[key]


def packed(body: bytes) -> Prebuilt:
    return Prebuilt(body, MEDIA_TYPE, FOR_GOOD)
