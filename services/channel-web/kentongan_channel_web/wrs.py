"""Serves WRS, the Warning Receiver System. Anyone may watch; a key makes a display a registered one."""

import asyncio
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Depends, HTTPException, Query, Request, Response
from fastapi.responses import StreamingResponse
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from kentongan_channel_web.current import section_of
from kentongan_channel_web.displays import Register
from kentongan_channel_web.pages import View
from kentongan_channel_web.public import HTML, PICTURE, BulletinId, gives
from kentongan_channel_web.publisher import Publisher
from kentongan_channel_web.settings import Display
from kentongan_channel_web.site_cache import SiteCache
from kentongan_channel_web.site_pictures import Name, SitePictures
from kentongan_channel_web.streams import Streams
from kentongan_domain.values import Language
from kentongan_publishing.prebuilt import Prebuilt
from kentongan_publishing.single_flight import SingleFlight

_bearer = HTTPBearer(auto_error=False, scheme_name="DisplayKey", description="A key from `channels.web.displays`.")
_EVENTS = (
    'event: screen\ndata: {"html": "...", "labels": {"wrs.online": "Live"}}\n\n'
    'event: beat\ndata: {"display": "BPBD Sulut", "current": true}\n\n'
    'event: clock\ndata: {"now": 1760060820000}\n\n'
)


async def _key(bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]) -> str | None:
    return bearer.credentials if bearer else None


Key = Annotated[str | None, Depends(_key)]
Lang = Annotated[Language, Query(examples=["en"])]


def routes(
    cache: SiteCache,
    pictures: SitePictures,
    publisher: Publisher,
    register: Register,
    streams: Streams,
    most_streams: int,
) -> APIRouter:
    router = APIRouter(prefix="/wrs", tags=["WRS"])
    frames: SingleFlight[Prebuilt] = SingleFlight(4)

    def registered(key: str | None) -> Display:
        if display := register.display(key):
            return display
        raise HTTPException(401, "Send a display's key as `Authorization: Bearer ...`.", {"WWW-Authenticate": "Bearer"})

    @router.get("/media", **HTML)
    @router.get("", **HTML)
    async def display(request: Request, lang: Lang = "id") -> Response:
        """Show the full-screen display. `/wrs/media` is for broadcasters, and lists no zones.

        The page itself reads `?home=`, a district's code or name, and shows that district first.
        """
        view, pages = View(lang, media=request.scope["path"].endswith("/media")), cache.pages
        return await frames.get((view, pages.phrases), partial(asyncio.to_thread, pages.display, view))

    @router.get("/stream", **gives("text/event-stream", _EVENTS))
    async def stream(key: Key, lang: Lang = "id", media: bool = False) -> Response:
        """Stream a `screen` at once and at each change, and a `beat` and the `clock` every 5 seconds.

        A wrong key still gets the warnings.
        """
        await cache.latest_edition()
        if streams.count >= most_streams and not register.display(key):
            raise HTTPException(429, "Too many unregistered displays are connected.", {"Retry-After": "5"})
        headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
        return StreamingResponse(streams.events(View(lang, media), key), 200, headers, "text/event-stream")

    @router.get("/pictures/{bulletin_id}/{language}/{name}", **PICTURE)
    async def drill_picture(
        request: Request, key: Key, bulletin_id: BulletinId, language: Language, name: Name
    ) -> Response:
        """Return a drill's picture to a display that takes tests."""
        return await pictures.picture(request.scope["path"], bulletin_id, language, name, registered(key).tests)

    @router.put("/acknowledgements/{bulletin_id}", status_code=204)
    async def acknowledge(key: Key, bulletin_id: BulletinId) -> None:
        """Record that someone at a registered display has seen the bulletin.

        The audit log gets one receipt, however often this is called.
        """
        display = registered(key)
        bulletin = (await cache.find(bulletin_id, display.tests)).bulletin
        if section_of(bulletin) == "regional":
            raise HTTPException(404, "WRS does not show this bulletin.")
        await publisher.acknowledge(bulletin, display)

    return router
