"""Serves the feeds, messages and maps, once for live messages and once for tests."""

from typing import Annotated, Any

from fastapi import APIRouter, HTTPException, Path, Response

from kentongan_channel_cap.alert import MEDIA_TYPE, NAMESPACE
from kentongan_channel_cap.feed_cache import FeedCache
from kentongan_channel_cap.feeds import ATOM_TYPE, RSS_TYPE
from kentongan_channel_cap.message_pictures import MessagePictures
from kentongan_channel_cap.urls import Urls
from kentongan_publishing.prebuilt import Prebuilt

Identifier = Annotated[str, Path(description="The bulletin's id.", examples=["bmg2025abcd-ntwc-1"])]
MapName = Annotated[str, Path(examples=["id.png", "en.png", "travel_time.png", "wave_height.jpeg"])]

_URL = "https://example.org/cap/alerts/bmg2025abcd-ntwc-1.xml"
_EXAMPLES = {
    ATOM_TYPE: f'<feed xmlns="http://www.w3.org/2005/Atom">...<entry><id>{_URL}</id>...</entry></feed>',
    RSS_TYPE: f'<rss version="2.0"><channel>...<item><link>{_URL}</link>...</item></channel></rss>',
    MEDIA_TYPE: f'<alert xmlns="{NAMESPACE}"><identifier>bmg2025abcd-ntwc-1</identifier>...</alert>',
    "image/png": "(a picture)",
}


def routes(cache: FeedCache, pictures: MessagePictures, test: bool) -> APIRouter:
    router = APIRouter(prefix=Urls("", test).root, tags=["CAP tests" if test else "CAP"])

    async def atom() -> Response:
        """Get the Atom feed: warnings in force first, then the other unexpired messages, newest first."""
        return (await cache.edition(test)).atom

    async def rss() -> Response:
        """Get the same entries as RSS 2.0."""
        return (await cache.edition(test)).rss

    async def alert(identifier: Identifier) -> Response:
        """Get one CAP 1.2 message. It never changes."""
        return _found(await cache.document(identifier, test))

    async def picture(identifier: Identifier, name: MapName) -> Response:
        """Get a message's map in one language, or one of TOAST's that came with its forecast."""
        return _found(await pictures.picture(identifier, name, test))

    for path, endpoint, media_type in (
        ("/atom.xml", atom, ATOM_TYPE),
        ("/rss.xml", rss, RSS_TYPE),
        ("/alerts/{identifier}.xml", alert, MEDIA_TYPE),
        ("/maps/{identifier}/{name}", picture, "image/png"),
    ):
        responses: dict[int | str, dict[str, Any]] = {
            200: {"content": {media_type: {"example": _EXAMPLES[media_type]}}},
            304: {"description": "`If-None-Match` holds the present ETag."},
        }
        router.add_api_route(path, endpoint, response_class=Response, responses=responses)
        router.add_api_route(path, endpoint, methods=["HEAD"], include_in_schema=False)
    return router


def _found(prebuilt: Prebuilt | None) -> Prebuilt:
    if not prebuilt:
        raise HTTPException(404, "Nothing is published under this name.", {"Cache-Control": "no-store"})
    return prebuilt
