"""Turns shore into polygons. It imports shapely, which is slow to load."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from kentongan_geography.distances import KM_PER_DEGREE, Point
from kentongan_geography.shore import Piece

Ring = tuple[Point, ...]

INLAND_KM, SEAWARD_KM = 6, 20
AROUND_ISLET_KM = 12
FEWEST_POINTS = 5

_ISLET_KM2 = 150
_FINEST_KM = 2
_PLACES = 3  # about 110 m


def coastal_strip(pieces: Sequence[Piece], most_points: int) -> list[Ring]:
    """Return closed rings that cover the shore, some way inland and further out to sea."""
    if not pieces:
        return []
    finest = _FINEST_KM / KM_PER_DEGREE
    lines = np.array([shapely.LineString(piece.points) for piece in pieces])
    is_islet = np.array([piece.island_km2 < _ISLET_KM2 for piece in pieces])
    coasts = shapely.simplify(
        shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines[~is_islet]), True)), finest
    )
    seaward = shapely.simplify(coasts, 3 * finest)
    parts = [
        _widened(shapely.convex_hull(lines[is_islet]), AROUND_ISLET_KM / KM_PER_DEGREE),
        _widened(coasts, INLAND_KM / KM_PER_DEGREE + finest),
        shapely.make_valid(
            shapely.buffer(seaward, SEAWARD_KM / KM_PER_DEGREE, quad_segs=2, single_sided=True), method="structure"
        ),
    ]
    return covering(shapely.union_all(np.concatenate(parts)), most_points, finest)


def covering(shape: BaseGeometry, most_points: int, tolerance: float) -> list[Ring]:
    """Return closed and simple rings, apart from each other, that cover a shape with at most so many points.

    No point that simplifying leaves out is further than the tolerance from the line, so widening first covers it.
    """
    west, south, east, north = shape.bounds
    outside = shape
    while most_points > FEWEST_POINTS and tolerance < max(east - west, north - south):
        cover = _filled(shapely.simplify(_filled(_widened(outside, 1.2 * tolerance)), tolerance))
        if shapely.get_num_coordinates(cover) <= most_points:
            rounded = _filled(shapely.set_precision(cover, 10**-_PLACES))
            if shapely.get_num_coordinates(rounded) <= most_points and rounded.covers(shape):
                return [_ring(each) for each in shapely.get_parts(rounded)]
        tolerance *= 1.6
    box = shapely.buffer(shapely.oriented_envelope(shape), 2 * 10**-_PLACES, cap_style="square", join_style="mitre")
    return [_ring(box)]


def _widened(shapes: NDArray[np.object_] | BaseGeometry, degrees: float) -> Any:
    return shapely.buffer(shapes, degrees, quad_segs=3)


def _filled(shape: BaseGeometry) -> BaseGeometry:
    """Return the shape without holes, which neither CAP nor an outline can have."""
    return shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(shape))))


def _ring(polygon: shapely.Polygon) -> Ring:
    return tuple((x, y) for x, y in shapely.get_coordinates(polygon.exterior).round(_PLACES).tolist())
