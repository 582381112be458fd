"""Areas A, B and C, and the Indian Ocean source zone."""

from itertools import pairwise
from pathlib import Path
from typing import Any, Literal

import shapely

from kentongan_domain.documents import load_json
from kentongan_domain.earthquake import Epicentre
from kentongan_domain.errors import Refusal

BUILT_IN = Path(__file__).parent / "data" / "areas.geojson"

_NAMES = ("A", "B", "indian_ocean")
_EDGE_DEGREES = 1e-9  # float noise must not put a point of a slanting edge outside


class Areas:
    """Finds which area an epicentre is in."""

    def __init__(self, geojson: bytes) -> None:
        self._shapes: dict[str, list[shapely.Polygon]] = {name: [] for name in _NAMES}
        document = load_json(geojson)
        features = document.get("features") if isinstance(document, dict) else None
        if not isinstance(features, list):
            raise Refusal("must be a GeoJSON FeatureCollection")
        for index, feature in enumerate(features):
            try:
                self._add(feature)
            except (ValueError, shapely.errors.ShapelyError) as error:
                raise Refusal(f"features[{index}]: {error}") from None
            except (KeyError, TypeError, IndexError):
                raise Refusal(f"features[{index}]: needs properties.name and a geometry with coordinates") from None
        if missing := [name for name, shapes in self._shapes.items() if not shapes]:
            raise Refusal(f"no feature is named {' or '.join(missing)}")

    def area_of(self, place: Epicentre) -> Literal["A", "B", "C"]:
        return "A" if self._covers("A", place) else "B" if self._covers("B", place) else "C"

    def in_source_zone(self, place: Epicentre) -> bool:
        return self._covers("indian_ocean", place)

    def _covers(self, name: str, place: Epicentre) -> bool:
        points = shapely.multipoints([(place.longitude + shift, place.latitude) for shift in (-360, 0, 360)])
        return any(shape.distance(points) <= _EDGE_DEGREES for shape in self._shapes[name])

    def _add(self, feature: Any) -> None:
        name, geometry = feature["properties"]["name"], feature["geometry"]
        if name not in _NAMES:
            raise ValueError(f"name {name!r} is not one of {', '.join(_NAMES)}")
        if geometry["type"] not in ("Polygon", "MultiPolygon"):
            raise ValueError(f"a {geometry['type']} is not a Polygon or a MultiPolygon")
        for rings in [geometry["coordinates"]] if geometry["type"] == "Polygon" else geometry["coordinates"]:
            shell = _unwrapped(rings[0], near=rings[0][0][0])
            middle = (min(x for x, _ in shell) + max(x for x, _ in shell)) / 2
            polygon = shapely.Polygon(shell, [_unwrapped(hole, near=middle) for hole in rings[1:]])
            if not polygon.is_valid:
                raise ValueError(f"the polygon is not valid: {shapely.is_valid_reason(polygon)}")
            self._shapes[name].append(polygon)


def _unwrapped(ring: list[list[float]], near: float) -> list[tuple[float, float]]:
    """Return the ring with each edge going the short way round, so that one across the date line stays whole."""
    if not all(-90 <= point[1] <= 90 and -360 <= point[0] <= 360 for point in ring):
        raise ValueError("a point is off the globe; GeoJSON is [longitude, latitude]")
    laps = round((near - ring[0][0]) / 360)
    points = [(ring[0][0] + 360 * laps, ring[0][1])]
    for before, point in pairwise(ring):
        # An edge from -180 to 180 spans the globe on purpose.
        if 180 < abs(point[0] - before[0]) < 360:
            laps += 1 if point[0] < before[0] else -1
        points.append((point[0] + 360 * laps, point[1]))
    return points
