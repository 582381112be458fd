"""The part of the Earth that a map shows, and where a place falls on it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

Place = tuple[float, float]  # longitude, latitude

_LEAST_DEGREES = 17  # of latitude: enough coast to know where one is
_MARGIN = 1.45


@dataclass(frozen=True)
class View:
    """An equirectangular map that is true to shape at its middle. Its longitudes run on past the date line."""

    west: float
    north: float
    x_scale: float  # pixels a degree
    y_scale: float
    width: int
    height: int

    @classmethod
    def around(
        cls, places: Sequence[Place], width: int, height: int, least: float = _LEAST_DEGREES, margin: float = _MARGIN
    ) -> "View":
        """Return a view that shows every place. Each is taken the short way round from the first."""
        xs, ys = [_near(x, places[0][0]) for x, _ in places], [y for _, y in places]
        middle_x, middle_y = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
        squeeze = max(math.cos(math.radians(middle_y)), 0.3)
        across = min((max(xs) - min(xs)) * margin, 360) * squeeze
        tall = max((max(ys) - min(ys)) * margin, across * height / width, least)
        beyond_pole = max(90 - tall / 2, 0)
        middle_y = min(max(middle_y, -beyond_pole), beyond_pole)
        y_scale = height / tall
        x_scale = y_scale * squeeze
        return cls(middle_x - width / x_scale / 2, middle_y + tall / 2, x_scale, y_scale, width, height)

    @property
    def east(self) -> float:
        return self.west + self.width / self.x_scale

    @property
    def south(self) -> float:
        return self.north - self.height / self.y_scale

    def pixel(self, place: Place) -> tuple[float, float]:
        longitude = _near(place[0], (self.west + self.east) / 2)
        return (longitude - self.west) * self.x_scale, (self.north - place[1]) * self.y_scale

    def pixels(self, places: NDArray[np.float64]) -> NDArray[np.float64]:
        """Do what `pixel` does, for an array of places that lie within one hemisphere."""
        shift = _near(places[0, 0], (self.west + self.east) / 2) - places[0, 0]
        result: NDArray[np.float64] = (places - (self.west - shift, self.north)) * (self.x_scale, -self.y_scale)
        return result

    def with_height(self, height: int) -> "View":
        """Return it carried on southward, to lie under a legend."""
        return replace(self, height=height)

    def outline(self, ring: Sequence[Place]) -> list[tuple[float, float]]:
        """Return a ring's pixels. A ring stays whole across the date line and at the map's seam."""
        left, _ = self.pixel(ring[0])
        return [(left + (_near(x, ring[0][0]) - ring[0][0]) * self.x_scale, self.pixel((x, y))[1]) for x, y in ring]

    def times(self, factor: int) -> "View":
        scales = self.x_scale * factor, self.y_scale * factor
        return View(self.west, self.north, *scales, self.width * factor, self.height * factor)


def _near(longitude: float, other: float) -> float:
    return longitude + 360 * round((other - longitude) / 360)
