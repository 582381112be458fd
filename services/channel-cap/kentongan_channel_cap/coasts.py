"""Makes and keeps the polygons of a stretch of coast from the built-in table."""

import asyncio
from collections.abc import Iterator, Sequence
from enum import IntEnum
from functools import cached_property, lru_cache
from typing import Protocol

import shapely
from shapely.geometry.base import BaseGeometry

from kentongan_channel_cap import shapes
from kentongan_domain.zones import Area, Outline
from kentongan_geography import placing, shore, strips
from kentongan_geography.distances import KM_PER_DEGREE
from kentongan_geography.districts import all_districts
from kentongan_geography.provinces import PROVINCES
from kentongan_geography.shore import Piece
from kentongan_runtime.priority import Priority

_POINTS, _POINTS_FOR_A_DISTRICT, _MOST_POINTS = 56, 8, 160
_COARSE_SHARE = 5
_COARSE_DEGREES = 5 / KM_PER_DEGREE
_RECTANGLE_DEGREES = 2 * strips.SEAWARD_KM / KM_PER_DEGREE
_KEPT = 2048  # more than there are districts, with their sides and islands
_START_SECONDS = 2  # a process that has just started has more urgent work


class Detail(IntEnum):
    """How closely polygons follow a coast. Each covers all that the one before it does."""

    FINE = 0
    COARSE = 1
    RECTANGLE = 2


class Drawable(Protocol):
    """A coast that has polygons."""

    def polygons(self, detail: Detail) -> Sequence[str]: ...

    def stand_in(self) -> Sequence[str]:
        """Return what to print if `polygons` fails or there is no time for it."""


class Strip:
    """The land and sea along some shore. Each detail is made when it is first asked for."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self._pieces = pieces
        self._rings: dict[Detail, Sequence[Outline]] = {}
        self._printed: dict[Detail, list[str]] = {}

    def polygons(self, detail: Detail) -> Sequence[str]:
        if detail not in self._printed:
            self._printed[detail] = printed(self._rings_at(detail))
        return self._printed[detail]

    def shape(self, detail: Detail) -> BaseGeometry:
        return shapely.union_all([shapely.Polygon(ring) for ring in self._rings_at(detail)])

    def stand_in(self) -> Sequence[str]:
        """Return a wide rectangle, which needs no geometry library."""
        west, south, east, north = self._bounds
        corners = ((west, south), (east, south), (east, north), (west, north), (west, south))
        return [" ".join(f"{latitude:.4f},{longitude:.4f}" for longitude, latitude in corners)]

    @cached_property
    def _bounds(self) -> tuple[float, float, float, float]:
        eastings, northings = zip(*(point for piece in self._pieces for point in piece.points), strict=True)
        margin = _RECTANGLE_DEGREES
        return min(eastings) - margin, min(northings) - margin, max(eastings) + margin, max(northings) + margin

    def _rings_at(self, detail: Detail) -> Sequence[Outline]:
        if detail not in self._rings:
            districts = len({piece.district for piece in self._pieces})
            points = min(_POINTS + _POINTS_FOR_A_DISTRICT * districts, _MOST_POINTS)
            if detail == Detail.FINE:
                self._rings[detail] = strips.coastal_strip(self._pieces, points)
            else:
                most = points // _COARSE_SHARE if detail == Detail.COARSE else strips.FEWEST_POINTS
                self._rings[detail] = strips.covering(self.shape(Detail(detail - 1)), most, _COARSE_DEGREES)
        return self._rings[detail]


@lru_cache(_KEPT)
def strip_along(pieces: tuple[Piece, ...]) -> Strip:
    return Strip(pieces)


def printed(rings: Sequence[Outline]) -> list[str]:
    """Return the rings as CAP's polygons. A ring that gives none is an error, since its coast would be lost."""
    polygons = shapes.polygons_of(rings)
    if not all(polygons):
        raise ValueError("a ring of a coastal strip encloses nothing")
    return [polygon for each in polygons for polygon in each or ()]


async def prepare(priority: Priority) -> None:
    """Make the strips that most zones need, one at a time and never while a bulletin is going out."""
    await asyncio.sleep(_START_SECONDS)
    shores = _usual_shores()
    while True:
        await priority.give_way()
        if not await asyncio.to_thread(_prepare_next, shores):
            return


def _prepare_next(shores: Iterator[tuple[Piece, ...]]) -> bool:
    if pieces := next(shores, None):
        strip_along(pieces).polygons(Detail.FINE)
    return pieces is not None


def _usual_shores() -> Iterator[tuple[Piece, ...]]:
    """Yield each district's shore as it is and as its name is read, and then each province's."""

    def named(province: str, name: str) -> tuple[Piece, ...]:
        zone = Area(province=province, name=name)
        return placing.coast_of(zone, placing.Placer().place(zone))

    for district in all_districts().values():
        if district.has_coast:
            yield shore.pieces_of(district.code)
            yield named(district.province.abbreviation, district.zone_name)
    for province in PROVINCES:
        yield named(province.abbreviation, "?")
