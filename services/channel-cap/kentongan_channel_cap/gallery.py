"""The maps that messages link to. Each is drawn when it is first asked for, so no alert waits for one."""

import asyncio
from collections import OrderedDict
from functools import partial

from kentongan_channel_cap import archive
from kentongan_channel_cap.urls import forecast_file
from kentongan_domain.agency import Agency
from kentongan_domain.bulletins import Bulletin
from kentongan_domain.values import Language
from kentongan_maps.pictures import pictures
from kentongan_publishing.prebuilt import FOR_GOOD, Prebuilt
from kentongan_runtime.consuming import read
from kentongan_runtime.database import Database
from kentongan_runtime.faults import Unavailable

_KEPT = 24
_WAIT_SECONDS = 20


class Gallery:
    def __init__(self, database: Database, agency: Agency) -> None:
        self._database, self._agency = database, agency
        self._kept: OrderedDict[tuple[bool, str], Prebuilt] = OrderedDict()
        # The public gets one turn at a time at the easel, which the other channels' warnings need too.
        self._turn = asyncio.Lock()

    async def picture(self, identifier: str, name: str, test: bool) -> Prebuilt | None:
        key = (test, f"{identifier}-{name}")
        if key not in self._kept:
            async with self._turn:
                if key not in self._kept and not await self._draw(identifier, name, test):
                    return None
        self._kept.move_to_end(key)
        return self._kept[key]

    async def _draw(self, identifier: str, name: str, test: bool) -> bool:
        body = await self._database.read(partial(archive.body_of, identifier=identifier, test=test))
        bulletin = await read(Bulletin, body) if body else None
        if not bulletin or name not in _files(bulletin):
            return False
        language: Language = "en" if name == "en.png" else "id"
        for drawn in await pictures(bulletin, language, self._agency, wait=_WAIT_SECONDS):
            self._kept[test, drawn.name] = Prebuilt(drawn.content, drawn.media_type, FOR_GOOD)
            self._kept.move_to_end((test, drawn.name))
        while len(self._kept) > _KEPT:
            self._kept.popitem(last=False)
        if (test, f"{identifier}-{name}") not in self._kept:
            raise Unavailable("the map is not drawn yet")
        return True


def _files(bulletin: Bulletin) -> set[str]:
    return {
        f"{bulletin.language_for('id')}.png",
        "en.png",
        *(forecast_file(each, bulletin.test) for each in bulletin.maps),
    }
