"""Finds the districts whose shore runs through an outline. It imports shapely, which is slow to load.

It only asks which points of the shore are inside. Repairing, widening or cutting a tangled outline can take minutes.
"""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from kentongan_geography.distances import KM_PER_DEGREE, Point
from kentongan_geography.shore import all_pieces

_STEP_KM = 1
_APART = 1.7 / KM_PER_DEGREE  # another source's shore may lie this far from ours
_OVERLAP_KM = 3  # so an outline that ends at a border has about this much of the neighbour's
_SHIFTS = ((0, 0), (_APART, 0), (-_APART, 0), (0, _APART), (0, -_APART))
_MOST_TRIED = 20_000


class Samples(NamedTuple):
    """Points along all the shore, from west to east."""

    east: NDArray[np.float64]
    north: NDArray[np.float64]
    districts: NDArray[np.str_]


def districts_under(rings: Sequence[Sequence[Point]]) -> tuple[str, ...]:
    """Return the districts with more than a little shore in the rings, or else the one that has most."""
    shore = shore_samples()
    found = np.unique(np.concatenate([_inside(shapely.Polygon(ring), shore) for ring in rings]))
    codes, counts = np.unique(shore.districts[found], return_counts=True)
    return tuple(codes[(counts * _STEP_KM > _OVERLAP_KM) | (counts == counts.max(initial=0))].tolist())


@cache
def shore_samples() -> Samples:
    pieces = all_pieces()
    owners = np.repeat(np.arange(len(pieces)), [len(piece.points) for piece in pieces])
    lines = shapely.linestrings([point for piece in pieces for point in piece.points], indices=owners)
    points, at = shapely.get_coordinates(shapely.segmentize(lines, _STEP_KM / KM_PER_DEGREE), return_index=True)
    order = np.argsort(points[:, 0])
    return Samples(points[order, 0], points[order, 1], np.array([piece.district for piece in pieces])[at[order]])


def _inside(polygon: shapely.Polygon, shore: Samples) -> NDArray[np.intp]:
    west, south, east, north = polygon.bounds
    first, last = np.searchsorted(shore.east, (west - _APART, east + _APART))
    near: NDArray[np.intp] = first + np.flatnonzero(
        abs(shore.north[first:last] - (south + north) / 2) <= (north - south) / 2 + _APART
    )
    if len(near) > _MOST_TRIED:
        return near  # it spans much of the country, and its bounds will do
    shapely.prepare(polygon)
    tried = [shapely.contains_xy(polygon, shore.east[near] + x, shore.north[near] + y) for x, y in _SHIFTS]
    inside: NDArray[np.intp] = near[np.any(tried, axis=0)]
    return inside
