"""Reads a site's own zones from GeoJSON. That is how BMKG loads its real segments."""

import re
from collections import defaultdict
from typing import Any

import shapely
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from kentongan_domain.documents import load_json
from kentongan_domain.errors import Refusal
from kentongan_domain.spelling import letters
from kentongan_geography.distances import KM_PER_DEGREE
from kentongan_geography.districts import districts_in, districts_named
from kentongan_geography.overlay import districts_under
from kentongan_geography.placing import Placer, SiteZone, site_key
from kentongan_geography.strips import covering
from kentongan_geography.zone_names import coast_named

MOST_POINTS = 80  # of one zone, since its outlines travel with each bulletin
LINE_KM = 3  # how far a line is widened to either side

_FINEST_DEGREES = 0.001
_PROPERTIES = {
    "name": ("name", "zone", "nama", "zona"),
    "province": ("province", "provinsi", "propinsi"),
    "districts": ("districts",),
}


def read_site_zones(geojson: bytes) -> Placer:
    """Return a placer with the file's zones. Features of one name are one zone.

    A zone with a faulty feature is left to the built-in table, and named among the placer's `faults`.
    """
    document = load_json(geojson)
    features = document.get("features") if isinstance(document, dict) else None
    if not isinstance(features, list) or not features:
        raise Refusal("must be a GeoJSON FeatureCollection with a feature for each zone")
    shapes, listed, names = defaultdict(list), defaultdict[tuple[str, str], set[str]](set), {}
    faults, spoilt, zones = [], set(), {}
    for index, feature in enumerate(features):
        key = None
        try:
            province, name, districts = _properties(feature)
            names[key := site_key(province, name)] = province, name
            listed[key] |= _codes(districts)
            shapes[key].append(_area(feature.get("geometry")))
        except Refusal as refusal:
            faults.append(f"features[{index}]: {refusal}")
            spoilt.add(key)
    for key in (each for each in names if each not in spoilt):
        try:
            zones[key] = _zone(*names[key], shapely.union_all(shapes[key]), listed[key])
        except Refusal as refusal:
            faults.append(str(refusal))
    return Placer(zones, faults)


def _zone(province: str, name: str, area: BaseGeometry, listed: set[str]) -> SiteZone:
    parts = shapely.get_parts(area)
    is_simple = shapely.get_num_coordinates(area) <= MOST_POINTS and not shapely.get_num_interior_rings(parts).any()
    rings = (
        [tuple(each.exterior.coords) for each in parts] if is_simple else covering(area, MOST_POINTS, _FINEST_DEGREES)
    )
    if not listed:
        under, own = districts_under([each.exterior.coords for each in parts]), districts_in(province)
        if own and not any(district.code in under for district in own):
            raise Refusal(f"{name[:60]!r} touches no coast of {province}; move it, or give it the property `districts`")
        # Unless the site says which districts it means, one that the name means is told even if the outline misses it.
        named = coast_named(province, name)
        listed = {*under, *(named.districts if named else ())}
    return SiteZone("/".join(filter(None, [province, name])), tuple(rings), tuple(sorted(listed)))


def _properties(feature: Any) -> tuple[str, str, Any]:
    if not isinstance(feature, dict) or not isinstance(feature.get("properties"), dict):
        raise Refusal("needs `properties`, with the zone's `name`")
    given = {letters(key): value for key, value in feature["properties"].items() if value not in (None, "")}
    name, province, districts = (
        next((given[key] for key in keys if key in given), "") for keys in _PROPERTIES.values()
    )
    if not (isinstance(name, str) and letters(name) and isinstance(province, str)):
        raise Refusal("needs the zone's `name` among its properties, as text, and may have its `province`")
    return province, name, districts


def _codes(districts: Any) -> set[str]:
    given = districts if isinstance(districts, list) else re.split(r"[;,]", str(districts))
    found = {name: districts_named(name) for name in map(str, given) if name.strip()}
    if unknown := next((name for name, some in found.items() if not some), None):
        raise Refusal(f"districts: {unknown[:60]!r} is neither a district's name nor its Kemendagri code")
    return {district.code for some in found.values() for district in some}


def _area(geometry: Any) -> BaseGeometry:
    kinds = ("Polygon", "MultiPolygon", "LineString", "MultiLineString")
    if not isinstance(geometry, dict) or geometry.get("type") not in kinds:
        raise Refusal(f"its geometry must be one of {', '.join(kinds)}")
    try:
        given = shapely.force_2d(shape(geometry))
    except (ValueError, TypeError, KeyError, IndexError, shapely.errors.ShapelyError):
        raise Refusal(f"its coordinates are not those of a {geometry['type']}") from None
    if not (abs(shapely.get_coordinates(given)) <= (180, 90)).all():
        raise Refusal("its coordinates must be [longitude, latitude], in degrees")
    is_line = "Line" in given.geom_type
    area = (
        given.buffer(LINE_KM / KM_PER_DEGREE, quad_segs=3) if is_line else shapely.make_valid(given, method="structure")
    )
    if not area.area:
        raise Refusal("its outline encloses nothing")
    return area.buffer(0)
