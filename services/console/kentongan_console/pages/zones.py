"""Serves the zone picker: its names and its map, the coasts near a position, and what each row of a form covers."""

import asyncio
import gzip
from collections.abc import Callable
from typing import Annotated

from fastapi import Query, Response
from fastapi.responses import JSONResponse

from kentongan_console import picker_data
from kentongan_console.coverage import Coverage
from kentongan_console.pages import console_routes
from kentongan_console.request import ConsoleRequest, OnDuty
from kentongan_console.zone_rows import ZoneRows
from kentongan_geography.shore import coasts_within

routes = console_routes()


@routes.get("/zones/names")
async def names(request: OnDuty) -> Response:
    """Serve the provinces, districts and towns to search."""
    return await _unchanging(request, picker_data.names)


@routes.get("/zones/shores")
async def shores(request: OnDuty) -> Response:
    """Serve the map's land, and each district's coast."""
    return await _unchanging(request, picker_data.shores)


@routes.get("/zones/near")
async def near(
    _: OnDuty,
    latitude: Annotated[float, Query(ge=-90, le=90)],
    longitude: Annotated[float, Query(ge=-180, le=180)],
    km: Annotated[float, Query(gt=0, le=20_000)],
) -> Response:
    """List the codes of the districts with a coast within the distance, the nearest first."""
    return JSONResponse(list(await asyncio.to_thread(coasts_within, latitude, longitude, km)))


@routes.post("/zones/covered")
async def covered(request: OnDuty) -> Response:
    """Say what each row of a forecast form covers, by its number. Nothing is changed."""

    def by_row() -> dict[int, dict[str, object]]:
        placer = request.context.placer.value
        rows = {row: Coverage(area, placer.place(area)) for row, area in ZoneRows(request.fields).areas()}
        return {row: each.for_map() | {"words": each.words(request.language)} for row, each in rows.items()}

    return JSONResponse(await asyncio.to_thread(by_row))


async def _unchanging(request: ConsoleRequest, zipped: Callable[[], bytes]) -> Response:
    content, headers = await asyncio.to_thread(zipped), {"Cache-Control": "private, max-age=3600"}
    if "gzip" in request.http.headers.get("accept-encoding", ""):
        return Response(content, media_type="application/json", headers=headers | {"Content-Encoding": "gzip"})
    return Response(gzip.decompress(content), media_type="application/json", headers=headers)
