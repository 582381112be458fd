"""Looks up the maps that a message links to. Each is drawn at its first request, so no alert waits for one."""

from dataclasses import dataclass
from functools import partial

from kentongan_channel_cap import archive
from kentongan_channel_cap.urls import forecast_file
from kentongan_domain.agency import Agency
from kentongan_domain.bulletins import Bulletin
from kentongan_domain.values import Language
from kentongan_maps.pictures import pictures
from kentongan_publishing.picture_cache import PictureCache
from kentongan_publishing.prebuilt import FOR_GOOD, Prebuilt
from kentongan_runtime.consuming import read
from kentongan_runtime.database import Database
from kentongan_runtime.faults import Unavailable
from kentongan_wording.phrases import Phrases

_WAIT_SECONDS = 20


class _NoSuchPicture(Exception):
    """Raised in place of a result, so that the picture cache keeps nothing for a message that may yet be published."""


@dataclass(frozen=True)
class MessagePictures:
    """Finds a message's picture by its file name, and has the picture cache draw and keep it."""

    database: Database
    agency: Agency
    picture_cache: PictureCache

    async def picture(self, identifier: str, name: str, test: bool) -> Prebuilt | None:
        try:
            return await self.picture_cache.picture(
                (test, identifier, name), partial(self._draw, identifier, name, test)
            )
        except _NoSuchPicture:
            return None

    async def _draw(self, identifier: str, name: str, test: bool, phrases: Phrases) -> Prebuilt:
        async with self.picture_cache.drawing():
            body = await self.database.read(partial(archive.body_of, identifier=identifier, test=test))
            bulletin = await read(Bulletin, body) if body else None
            if not bulletin or name not in _files(bulletin):
                raise _NoSuchPicture
            language: Language = "en" if name == "en.png" else "id"
            for drawn in await pictures(bulletin, language, self.agency, wait=_WAIT_SECONDS, phrases=phrases):
                if drawn.name == f"{identifier}-{name}":
                    return Prebuilt(drawn.content, drawn.media_type, FOR_GOOD)
        raise Unavailable("the map is not drawn yet")


def _files(bulletin: Bulletin) -> set[str]:
    return {
        f"{bulletin.language_for('id')}.png",
        "en.png",
        *(forecast_file(each, bulletin.test) for each in bulletin.maps),
    }
