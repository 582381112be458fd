"""Prints outlines and points as CAP's polygons and circles."""

import math
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np
import shapely
import structlog

from kentongan_domain import outlines
from kentongan_domain.errors import Refusal
from kentongan_domain.printing import rounded
from kentongan_domain.zones import Outline

_PLACES = 4  # about 11 m
_POINT = f"%.{_PLACES}f,%.{_PLACES}f"
_WORLD = shapely.box(-180, -90, 180, 90)
_AS_GOOD_AS_ZERO = 1e-12  # degrees; products of far smaller ones underflow in GEOS, which then divides by zero
_QUICK_TO_SNAP = 200  # points, however close together their edges run

log = structlog.get_logger()


def circle(latitude: float, longitude: float, radius_km: float, places: int = _PLACES) -> str:
    return f"{rounded(latitude, places)},{rounded(longitude, places)} {rounded(radius_km, 1)}"


def polygons(outline: Outline) -> list[str]:
    """Return an outline's polygons: closed and simple as printed, and cut at the date line.

    An outline that encloses nothing gives none.
    """
    return polygons_of([outline])[0] or []


def polygons_of(batch: Sequence[Outline]) -> list[list[str] | None]:
    """Return each outline's `polygons`, or None for one that is tangled or cannot be repaired."""
    shapes, plain = _shapes(batch)
    plain &= [len(each) <= _QUICK_TO_SNAP for each in batch]
    snapped = iter(_on_grid(shapes[plain]))
    return [next(snapped) if is_plain else _repaired(each) for each, is_plain in zip(batch, plain, strict=True)]


def are_sound(batch: Sequence[Outline]) -> list[bool]:
    """Return whether each outline passes `outlines.check`."""
    return [is_plain or _is_sound(each) for each, is_plain in zip(batch, _shapes(batch)[1].tolist(), strict=True)]


def _is_sound(outline: Outline) -> bool:
    try:
        outlines.check(_without_noise(outline))
    except Refusal:
        return False
    return True


def _shapes(batch: Sequence[Outline]) -> tuple[np.ndarray, np.ndarray]:
    """Return a polygon for each outline, and whether it is plain: valid, and not across the date line."""
    points = np.fromiter(chain.from_iterable(chain.from_iterable((*each, each[0]) for each in batch)), float)
    points[np.abs(points) < _AS_GOOD_AS_ZERO] = 0
    owners = np.repeat(range(len(batch)), [len(each) + 1 for each in batch])
    shapes = np.asarray(shapely.polygons(shapely.linearrings(points.reshape(-1, 2), indices=owners)))
    west, _, east, _ = shapely.bounds(shapes).T
    return shapes, (east - west < 180) & shapely.is_valid(shapes)


def _repaired(outline: Outline) -> list[str] | None:
    try:
        if not _is_sound(outline):
            return None
        # Snapping edges that run within metres of each other costs as much as repairing a tangle.
        if len(outline) > _QUICK_TO_SNAP and _is_crowded(outline):
            outline = outlines.simplified(outline, outlines.FEWEST_POINTS)
        return list(chain.from_iterable(_on_grid(np.array(list(_pieces(outline)), dtype=object))))
    except shapely.errors.ShapelyError:
        log.exception("an outline cannot be repaired")
        return None


def _is_crowded(outline: Outline) -> bool:
    """Return whether rounding tangles the outline, and it winds far more than a coast does."""
    ring = shapely.LineString(_unwrapped(outline))
    west, south, east, north = ring.bounds
    winds = ring.length > 20 * max(east - west, north - south)
    return winds and not _is_sound(tuple((round(x, _PLACES), round(y, _PLACES)) for x, y in outline))


def _pieces(outline: Outline) -> Iterator[shapely.Geometry]:
    """Yield each valid part, once for each side of the date line that it reaches."""
    ring = _unwrapped(outline)
    for whole in _surfaces(shapely.make_valid(shapely.Polygon([*ring, ring[0]]))):
        west, _, east, _ = whole.bounds
        for circuit in range(math.floor((west + 180) / 360), math.ceil((east + 180) / 360)):
            yield shapely.make_valid(shapely.Polygon(shapely.get_coordinates(whole.exterior) - (360 * circuit, 0)))


def _on_grid(shapes: np.ndarray) -> list[list[str]]:
    """Print the rings of each valid shape."""
    # Snapping to the grid is part of the overlay, so that rounding cannot make edges cross or touch.
    inside = shapely.intersection(shapes, _WORLD, grid_size=10**-_PLACES)
    parts, owners = shapely.get_parts(inside, return_index=True)
    is_surface = (shapely.get_type_id(parts) == shapely.GeometryType.POLYGON) & ~shapely.is_empty(parts)
    rings = shapely.get_exterior_ring(shapely.orient_polygons(parts[is_surface]))
    # Latitude goes first, and adding zero takes the sign off a zero.
    figures = (shapely.get_coordinates(rings)[:, ::-1] + 0.0).ravel().tolist()
    printed: list[list[str]] = [[] for _ in shapes]
    start = 0
    for owner, points in zip(owners[is_surface].tolist(), shapely.get_num_points(rings).tolist(), strict=True):
        printed[owner].append(" ".join([_POINT] * points) % tuple(figures[start : start + 2 * points]))
        start += 2 * points
    return printed


def _unwrapped(outline: Outline) -> list[tuple[float, float]]:
    """Shift longitudes so that each edge goes the short way round."""
    first, *rest = _without_noise(outline)
    ring = [first]
    for longitude, latitude in rest:
        ring.append((longitude + 360 * round((ring[-1][0] - longitude) / 360), latitude))
    return ring


def _without_noise(outline: Outline) -> Outline:
    return tuple((x if abs(x) >= _AS_GOOD_AS_ZERO else 0, y if abs(y) >= _AS_GOOD_AS_ZERO else 0) for x, y in outline)


def _surfaces(geometry: shapely.Geometry) -> list[shapely.Polygon]:
    parts = shapely.get_parts(shapely.get_parts(geometry))
    return [part for part in parts if isinstance(part, shapely.Polygon) and not part.is_empty]
