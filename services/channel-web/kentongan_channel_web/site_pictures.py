"""Chooses and draws the picture that an address of the site, WRS or a feed names."""

import asyncio
from datetime import datetime
from typing import Literal

from fastapi import HTTPException

from kentongan_channel_web.figures import STAMP
from kentongan_channel_web.site_cache import SiteCache
from kentongan_domain.agency import Agency
from kentongan_domain.bulletins import Bulletin
from kentongan_domain.printing import WIB
from kentongan_domain.values import Language
from kentongan_maps import pictures
from kentongan_maps.styles import Style
from kentongan_publishing.omissions import all_extras, bare
from kentongan_publishing.picture_cache import PictureCache
from kentongan_publishing.prebuilt import FOR_A_DAY, NOT_AT_ALL, Prebuilt
from kentongan_runtime.faults import Unavailable
from kentongan_wording.phrases import Phrases

Name = Literal["map.png", "card.png", "media.png", "card.jpg", "travel_time", "wave_height"]
FeedName = Literal["mmi.jpg", "wz.png", "tt.png", "ssh.png"]

_IN_FEEDS: dict[FeedName, Name] = {
    "mmi.jpg": "card.jpg",
    "wz.png": "card.png",
    "tt.png": "travel_time",
    "ssh.png": "wave_height",
}


class SitePictures:
    """Finds a picture's bulletin, and draws its map or its card for the picture cache to keep."""

    def __init__(self, cache: SiteCache, picture_cache: PictureCache, agency: Agency) -> None:
        self._cache, self._picture_cache, self._agency = cache, picture_cache, agency

    def ready(self, path: str) -> Prebuilt | None:
        return self._picture_cache.ready(path)

    async def picture(self, path: str, key: str | int, language: Language, name: Name, tests: bool = False) -> Prebuilt:
        async def draw(phrases: Phrases) -> Prebuilt:
            return await self._draw((await self._cache.find(key, tests)).bulletin, language, name, phrases)

        # What was made for a display that takes tests is never found by its path alone.
        return await self._picture_cache.picture((path, "tests") if tests else path, draw)

    async def named_in_feed(self, path: str, stamp: str, name: FeedName) -> Prebuilt:
        try:
            second = int(datetime.strptime(stamp, STAMP).replace(tzinfo=WIB).timestamp())
        except ValueError:
            raise HTTPException(404, "There is no such picture.") from None
        return await self.picture(path, second, "id", _IN_FEEDS[name])

    async def _draw(self, bulletin: Bulletin, language: Language, name: Name, phrases: Phrases) -> Prebuilt:
        """Return the named picture. The card stands in for a map that the forecast did not bring."""
        cache = NOT_AT_ALL if bulletin.test else FOR_A_DAY
        for each in bulletin.maps:
            if each.kind == name and not bulletin.test:
                return Prebuilt(each.content, each.media_type, cache)
        urgent = bulletin.id in {each.id for each in (await self._cache.latest_edition()).current.urgent}
        async with self._picture_cache.drawing(urgent=urgent):
            if name == "map.png":
                return Prebuilt(await asyncio.to_thread(self._map, bulletin, language, phrases), "image/png", cache)
            style: Style = "media" if name == "media.png" else "screen"
            card = await pictures.card(bulletin, language, self._agency, style, wait=None, phrases=phrases)
        if not card:
            raise Unavailable("the picture could not be drawn")
        if name == "card.jpg":
            return Prebuilt(await asyncio.to_thread(_as_jpeg, card.content), "image/jpeg", cache)
        return Prebuilt(card.content, card.media_type, cache)

    def _map(self, bulletin: Bulletin, language: Language, phrases: Phrases) -> bytes:
        try:
            return _bare_map(bulletin, language, phrases)
        except Exception as error:
            drawn = _bare_map(bare(bulletin), language, phrases)
            self._cache.omissions.note(bulletin.id, f"its map has {all_extras(error)}")
            return drawn


def _bare_map(bulletin: Bulletin, language: Language, phrases: Phrases) -> bytes:
    from kentongan_channel_web.drawing import bare_map

    return bare_map(bulletin, language, phrases)


def _as_jpeg(png: bytes) -> bytes:
    from kentongan_channel_web.drawing import as_jpeg

    return as_jpeg(png)
