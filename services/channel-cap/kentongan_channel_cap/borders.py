"""Divides an ending's strips where they reach a coast that is under another warning.

A strip runs on past its district's border and across narrow straits, and there it must give no all-clear.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import shapely
from shapely.geometry.base import BaseGeometry

from kentongan_channel_cap.coasts import Detail, Strip, strip_along
from kentongan_channel_cap.shapes import polygons_of
from kentongan_geography import shore
from kentongan_geography.districts import districts_in


class WarnedCoast:
    """The strips of the provinces that other warnings name."""

    def __init__(self, provinces: Iterable[str]) -> None:
        self.districts = {each.code for province in provinces for each in districts_in(province) if each.has_coast}

    @cached_property
    def shape(self) -> BaseGeometry:
        return shapely.union_all([strip_along(shore.pieces_of(code)).shape(Detail.FINE) for code in self.districts])


@dataclass(frozen=True)
class Part:
    """The part of a strip that is clear of the warned coast, or else the rest of it."""

    strip: Strip
    warned: WarnedCoast
    is_clear: bool

    def polygons(self, detail: Detail) -> Sequence[str]:
        whole = self.strip.shape(detail)
        if not whole.intersects(self.warned.shape):
            return self.strip.polygons(detail) if self.is_clear else ()
        # CAP has no holes, so a part that surrounds a warned island is not clear.
        outside = [each for each in _surfaces(whole.difference(self.warned.shape)) if not each.interiors]
        parts = outside if self.is_clear else _surfaces(whole.difference(shapely.union_all(outside), grid_size=1e-4))
        rings = [tuple((x, y) for x, y in each.exterior.coords) for each in parts]
        return [polygon for each in (polygons_of(rings) if rings else ()) for polygon in each or ()]

    def stand_in(self) -> Sequence[str]:
        return () if self.is_clear else self.strip.stand_in()


def _surfaces(shape: BaseGeometry) -> list[shapely.Polygon]:
    return [each for each in shapely.get_parts(shape) if isinstance(each, shapely.Polygon) and not each.is_empty]
