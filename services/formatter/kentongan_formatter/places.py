"""Finds an epicentre's five nearest places: three neighbours, a provincial capital and the national one."""

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from geographiclib.geodesic import Geodesic

from kentongan_domain.earthquake import Epicentre
from kentongan_domain.printing import rounded
from kentongan_domain.values import Language
from kentongan_formatter.place_list import Place, read_places
from kentongan_wording import loading
from kentongan_wording.phrases import Phrases

Distance = Literal["bmkg", "geodesic"]
Point = tuple[float, float]  # latitude, longitude

BUILT_IN = Path(__file__).parent / "data" / "places.csv"

_KM_PER_DEGREE = 111.11
_NEIGHBOURS = 3
_SHORTLIST = 8

# By the signs of the epicentre's offset to the north and to the east.
_DIRECTIONS = {
    (1, 1): "place.north_east",
    (-1, 1): "place.south_east",
    (-1, -1): "place.south_west",
    (1, -1): "place.north_west",
    (1, 0): "place.north",
    (0, 0): "place.north",
    (-1, 0): "place.south",
    (0, 1): "place.east",
    (0, -1): "place.west",
}


@dataclass(frozen=True)
class Bearing:
    """Where the epicentre lies, as seen from a place."""

    place: Place
    km: float
    quadrant: tuple[int, int]

    def phrase(self, language: Language, phrases: Phrases = loading.BUILT_IN) -> str:
        km = math.floor(round(self.km, 6))  # rounded first, so that float noise cannot take a kilometre off a whole one
        direction = phrases.say(_DIRECTIONS[self.quadrant], language)
        return phrases.say("place.bearing", language, km=km, direction=direction, place=self.place.name)


class Gazetteer:
    """Holds the list of places, and finds the five that a bulletin names."""

    def __init__(self, path: Path | None = None, distance: Distance = "bmkg") -> None:
        places, _ = read_places(path or BUILT_IN)
        self._capital = next(place for place in places if place.kind == "capital")
        self._places = [place for place in places if place.kind != "capital"]
        self._provincial = [place for place in places if place.kind == "provincial_capital"]
        # The ellipsoid is slow, so a sphere draws up its shortlist.
        self._estimate, self._km = (_flat_km, _flat_km) if distance == "bmkg" else (_sphere_km, _geodesic_km)

    def around(self, epicentre: Epicentre) -> tuple[Bearing, ...]:
        point = float(rounded(epicentre.latitude, 2)), float(rounded(epicentre.longitude, 2))
        *neighbours, next_nearest = self._nearest(point, self._places, _NEIGHBOURS + 1)
        provincial = [each for each in self._nearest(point, self._provincial, 1) if each not in neighbours]
        return (*neighbours, *(provincial or [next_nearest]), self._bearing(point, self._capital))

    def _nearest(self, point: Point, places: Sequence[Place], count: int) -> list[Bearing]:
        shortlist = heapq.nsmallest(_SHORTLIST, places, key=lambda place: self._estimate(point, place))
        return sorted((self._bearing(point, place) for place in shortlist), key=lambda each: each.km)[:count]

    def _bearing(self, point: Point, place: Place) -> Bearing:
        north, east = (round(degrees, 9) for degrees in _offset(point, place))
        return Bearing(place, self._km(point, place), ((north > 0) - (north < 0), (east > 0) - (east < 0)))


def _offset(point: Point, place: Place) -> tuple[float, float]:
    return point[0] - place.latitude, (point[1] - place.longitude + 180) % 360 - 180


def _flat_km(point: Point, place: Place) -> float:
    """Return the distance by BMKG's own measure. It has no cosine, so it overstates those far from the equator."""
    return math.hypot(*_offset(point, place)) * _KM_PER_DEGREE


def _sphere_km(point: Point, place: Place) -> float:
    north, east = map(math.radians, _offset(point, place))
    narrowing = math.cos(math.radians(point[0])) * math.cos(math.radians(place.latitude))
    haversine = math.sin(north / 2) ** 2 + narrowing * math.sin(east / 2) ** 2
    return math.degrees(2 * math.asin(math.sqrt(min(haversine, 1)))) * _KM_PER_DEGREE


def _geodesic_km(point: Point, place: Place) -> float:
    return float(Geodesic.WGS84.Inverse(*point, place.latitude, place.longitude, Geodesic.DISTANCE)["s12"]) / 1000
