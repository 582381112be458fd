"""Checking a zone's outline, and simplifying it so that it still covers the whole zone.

Its imports are slow, so only code that has an outline in hand imports it.
"""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

from kentongan_domain.errors import Refusal
from kentongan_domain.values import wrap_longitude
from kentongan_domain.zones import Outline

MOST_POINTS = 12_000  # of one list of zones: twice that many, for two languages, fit in a CAP alert of 1 MB
FEWEST_POINTS = 5  # a closed rectangle
MOST_CROSSINGS = 20  # rounding leaves a few in a real coast

_PLACES = 4  # about 11 m
_MARGIN = 10**-_PLACES  # what rounding may take away
_EDGES_AT_ONCE = 32
_MOST_COMPARISONS = 100_000  # an edge of a real coast lies near a few others
_MOST_WIDENED = 100  # points. The time to widen a spiky line grows as their square
_NEAR_THE_HULL = 1.2
_COARSER = 1.4

Points = NDArray[np.float64]


def allowance(lengths: Sequence[int], most: int = MOST_POINTS) -> int:
    """Return how many points each outline may keep. The long ones share what the short ones leave."""
    for done, length in enumerate(sorted(lengths)):
        share = most // (len(lengths) - done)
        if length > share:
            return max(share, FEWEST_POINTS)
        most -= length
    return max([FEWEST_POINTS, *lengths])


def check(outline: Outline) -> None:
    """Refuse an outline that is no zone's. Repairing one with n crossings can take time that grows as n squared."""
    points = _unwrapped(outline)
    if np.ptp(points[:, 0]) > 180:
        raise Refusal("goes more than half way round the Earth")
    if not shapely.LineString(points).is_simple and _is_tangled(points):
        raise Refusal("is tangled: it crosses itself; give its points in their order along the outline")


def simplified(outline: Outline, most_points: int) -> Outline:
    """Return a ring of at most so many points that covers all of a checked outline."""
    if len(outline) <= most_points:
        return outline
    ring = shapely.LineString(_unwrapped(outline))
    cover = shapely.buffer(shapely.oriented_envelope(ring), _MARGIN, cap_style="square", join_style="mitre")
    if most_points > FEWEST_POINTS:
        most, hull = min(most_points, _MOST_WIDENED), ring.convex_hull
        cover = _smaller(cover, _closest_cover(ring, most))
        # With few points, an outline of many deep bays is followed less closely than its hull is.
        if isinstance(hull, shapely.Polygon) and cover.area > _NEAR_THE_HULL * hull.area:
            cover = _smaller(cover, _closest_cover(shapely.LineString(hull.exterior.coords), most))
    points = shapely.get_coordinates(cover).clip((-np.inf, -90), (np.inf, 90)).round(_PLACES).tolist()
    return tuple((wrap_longitude(longitude), latitude) for longitude, latitude in points)


def _smaller(cover: shapely.Polygon, other: shapely.Polygon | None) -> shapely.Polygon:
    return other if other and other.area < cover.area else cover


def _closest_cover(ring: shapely.LineString, most_points: int) -> shapely.Polygon | None:
    """Return the closest polygon of at most so many points that covers the ring, or None.

    No point that simplifying leaves out is further than the tolerance from the line, so widening covers it.
    """
    west, south, east, north = ring.bounds
    size = max(east - west, north - south)
    tolerance = max(size / most_points**2, _MARGIN)
    while tolerance < size:
        line = shapely.simplify(ring, tolerance, preserve_topology=False)
        points = shapely.get_num_coordinates(line)
        if points <= most_points and shapely.get_num_coordinates(cover := _widened(line, tolerance)) <= most_points:
            return cover if cover.covers(ring) else None  # GEOS may move a ring's first point further
        tolerance *= _COARSER if points < 2 * most_points else 2
    return None


def _widened(line: shapely.LineString, degrees: float) -> shapely.Polygon:
    """Return all that the closed line encloses, and at least so much around it."""
    band = shapely.buffer(line, degrees + _MARGIN, cap_style="square", join_style="mitre", mitre_limit=2)
    return shapely.polygons(band.exterior) if isinstance(band, shapely.Polygon) else band.convex_hull


def _unwrapped(outline: Outline) -> Points:
    """Return it closed and without repeats, with each edge going the short way round the Earth."""
    points = np.array([*outline, outline[0]])
    points[:, 0] = np.unwrap(points[:, 0], period=360)
    is_new = np.append(True, np.diff(points, axis=0).any(axis=1))
    return points[is_new] if is_new.sum() > 1 else points


def _is_tangled(points: Points) -> bool:
    """Return whether a ring crosses itself too often to be mended.

    Look at a few edges at a time, since a tangle of 2,000 points has half a million crossings.
    """
    edges = np.asarray(shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1)))
    tree, crossings = shapely.STRtree(edges), -1  # the last edge meets the first
    comparisons = 0
    for start in range(0, len(edges), _EDGES_AT_ONCE):
        asked, near = tree.query(edges[start : start + _EDGES_AT_ONCE])
        apart = near > start + asked + 1
        crossings += int(shapely.intersects(edges[start + asked[apart]], edges[near[apart]]).sum())
        comparisons += len(near)
        if crossings > MOST_CROSSINGS or comparisons > _MOST_COMPARISONS:
            return True
    return False
