"""Distances on a plane that is true to scale at one place. Near the equator that is close enough for a district."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

KM_PER_DEGREE = 111.2

Point = tuple[float, float]  # longitude, latitude


class Box(NamedTuple):
    """The bounds of something, in degrees."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, points: Iterable[Point]) -> "Box":
        xs, ys = zip(*points, strict=True)
        return cls(min(xs), min(ys), max(xs), max(ys))

    @property
    def middle(self) -> Point:
        return (self.west + self.east) / 2, (self.south + self.north) / 2

    def km_from(self, latitude: float, longitude: float) -> float:
        """Return the distance to its nearest part, which is 0 from within."""
        x, y = min(max(longitude, self.west), self.east), min(max(latitude, self.south), self.north)
        return km_between((x, y), (longitude, latitude))


def km_between(one: Point, other: Point) -> float:
    east = (other[0] - one[0] + 180) % 360 - 180
    return math.hypot(east * math.cos(math.radians((one[1] + other[1]) / 2)), other[1] - one[1]) * KM_PER_DEGREE


def km_to_line(place: Point, line: Sequence[Point]) -> float:
    return min(km_between(place, _nearest_on(place, start, end)) for start, end in pairwise(line))


def _nearest_on(place: Point, start: Point, end: Point) -> Point:
    east, north = end[0] - start[0], end[1] - start[1]
    along = ((place[0] - start[0]) * east + (place[1] - start[1]) * north) / (east * east + north * north or 1)
    along = min(max(along, 0), 1)
    return start[0] + along * east, start[1] + along * north
