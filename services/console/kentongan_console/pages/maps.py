"""Serves the map of a bulletin or of a bare position, labelled with the site's phrases."""

from datetime import UTC, datetime
from typing import Annotated

from fastapi import HTTPException, Query, Response

from kentongan_console.pages import console_routes
from kentongan_console.request import ConsoleRequest, SignedIn
from kentongan_domain.bulletins import Bulletin
from kentongan_domain.earthquake import Earthquake
from kentongan_maps.pictures import chart

_NO_TIME = datetime.fromtimestamp(0, UTC)

routes = console_routes()


@routes.get("/maps/{id}")
async def bulletin_map(request: SignedIn, id: str) -> Response:
    """Draw a bulletin's map, with its zones and gauges."""
    return await _drawn(request, await request.history.bulletin(id))


@routes.get("/map")
async def position_map(
    request: SignedIn,
    latitude: Annotated[float, Query(ge=-90, le=90)],
    longitude: Annotated[float, Query(ge=-180, le=180)],
    test: bool = False,
) -> Response:
    """Draw the position of an event that has no bulletin yet. A wrong sign shows here before it is sent."""
    # The map reads nothing of it but the position.
    place = Earthquake.model_construct(time=_NO_TIME, latitude=latitude, longitude=longitude, depth_km=0, magnitude=0)
    about = {"id": f"{latitude},{longitude}", "kind": "info", "product": "ntwc", "issued_at": _NO_TIME, "test": test}
    return await _drawn(request, Bulletin.model_construct(**about, earthquake=place))  # type: ignore[arg-type]


async def _drawn(request: ConsoleRequest, bulletin: Bulletin) -> Response:
    if not (picture := await chart(bulletin, request.language, request.context.phrases.value)):
        raise HTTPException(503, "The map could not be drawn.")
    headers = {"Cache-Control": "private, max-age=3600", "Vary": "Cookie"}
    return Response(picture.content, media_type=picture.media_type, headers=headers)
