"""Serves the public pages, feeds and pictures.

`Shortcut` answers most requests first; these routes make what is missing, and describe the API.
"""

import asyncio
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, HTTPException, Path, Request, Response

from kentongan_channel_web import place_files
from kentongan_channel_web.feeds import FOLDER
from kentongan_channel_web.pages import ASSETS, asset
from kentongan_channel_web.site_cache import SiteCache
from kentongan_channel_web.site_pictures import FeedName, Name, SitePictures
from kentongan_domain.values import Language
from kentongan_publishing.prebuilt import Prebuilt
from kentongan_publishing.single_flight import SingleFlight
from kentongan_runtime import heavy

BulletinId = Annotated[str, Path(examples=["bmg2025abcd-ntwc-1"])]
Stamp = Annotated[int, Path(examples=[20251010084700])]

_GEMPA = {"Tanggal": "10 Okt 2025", "Jam": "08:43:58 WIB", "Coordinates": "7.34,126.87", "Magnitude": "7.6"}
_XML = "<Infogempa><gempa><Tanggal>10 Okt 2025</Tanggal>...</gempa></Infogempa>"


def gives(media_type: str, example: object) -> dict[str, Any]:
    """Return a route's options for an answer that is not a model."""
    return {"response_class": Response, "responses": {200: {"content": {media_type: {"example": example}}}}}


HTML = gives("text/html", "<!doctype html>...")
PICTURE = gives("image/png", "(a picture)")


def routes(cache: SiteCache, pictures: SitePictures, fixed: SingleFlight[Prebuilt]) -> APIRouter:
    router = APIRouter(tags=["public site"])

    @router.get("/en", **HTML)
    @router.get("/", **HTML)
    async def home(request: Request) -> Response:
        """Show the public site, with any warning in force on top. `/` is in Indonesian."""
        return (await cache.latest_edition()).homes_and_feeds[request.scope["path"]]

    @router.get("/datagempa.json", **gives("application/json", {"info": {"subject": "Warning Tsunami PD-1"}}))
    @router.get(f"{FOLDER}/gempaterkini.xml", **gives("application/xml", _XML))
    @router.get(f"{FOLDER}/gempaterkini.json", **gives("application/json", {"Infogempa": {"gempa": [_GEMPA]}}))
    @router.get(f"{FOLDER}/autogempa.xml", **gives("application/xml", _XML))
    @router.get(f"{FOLDER}/autogempa.json", **gives("application/json", {"Infogempa": {"gempa": _GEMPA}}))
    async def feed(request: Request) -> Response:
        """Return one of BMKG's feed formats. A warning in force comes before any other event."""
        return await home(request)

    @router.get("/en/bulletins/{bulletin_id}", **HTML)
    @router.get("/bulletins/{bulletin_id}", **HTML)
    async def bulletin(request: Request, bulletin_id: BulletinId) -> Response:
        """Show a bulletin's page. It says so if a later bulletin has replaced, ended or retracted it."""
        path = request.scope["path"]
        return await cache.bulletin_page(path, bulletin_id, "en" if path.startswith("/en/") else "id")

    @router.get("/pictures/{bulletin_id}/{language}/{name}", **PICTURE)
    async def picture(request: Request, bulletin_id: BulletinId, language: Language, name: Name) -> Response:
        """Return a bulletin's map, its card, or one of the forecast's own maps."""
        return await pictures.picture(request.scope["path"], bulletin_id, language, name)

    @router.get("/{stamp:int}.{name}", **PICTURE)
    @router.get(FOLDER + "/{stamp:int}.{name}", **PICTURE)
    async def feed_picture(request: Request, stamp: Stamp, name: FeedName) -> Response:
        """Return a picture by the name that a feed gives it."""
        return await pictures.named_in_feed(request.scope["path"], str(stamp), name)

    @router.get("/assets/{name}", include_in_schema=False)
    async def static(request: Request, name: str) -> Response:
        """Return a style sheet, a script, a font, the icon, or a file of places."""
        if name in place_files.PLACE_FILES:
            # As heavy work, since the first visitor may come while a warning is on its way out.
            build = partial(heavy.compute, heavy.LIGHT_ROWS + 1, place_files.build, name)
            return await fixed.get(request.scope["path"], build)
        if name not in ASSETS:
            raise HTTPException(404, "There is no such file.")
        return await fixed.get(request.scope["path"], partial(asyncio.to_thread, asset, name))

    return router
