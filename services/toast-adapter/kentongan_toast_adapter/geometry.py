"""Checks a zone's optional position, outline and districts. A fault in them must not cost its warning."""

import time
from typing import Any

from kentongan_domain import outlines
from kentongan_domain.errors import Refusal, field_path
from kentongan_domain.zones import MOST_DISTRICTS, Coast
from kentongan_geography.districts import all_districts
from kentongan_toast_adapter.fields import Path, checked

MOST_SECONDS = 10  # of processor time, for all the outlines of a document

_PARTS = {"position": ("latitude", "longitude"), "outline": ("polygon",)}


def without_bad_geometry(zone: Any, path: Path, deadline: float) -> tuple[Any, list[str]]:
    """Return the zone without a position or an outline that cannot be used, and the cause for each.

    After the `deadline`, in `time.thread_time()`, no outline is checked or kept.
    """
    if not isinstance(zone, dict):
        return zone, []
    kept, causes = dict(zone), []
    for part, names in _PARTS.items():
        given = {name: value for name in names if not _is_blank(value := kept.pop(name, None))}
        if not given:
            continue
        try:
            coast = _outlined(given["polygon"], path, deadline) if "polygon" in given else _placed(given, path)
        except Refusal as refusal:
            causes.append(f"{str(refusal)[:800]}; it is kept without its {part}")
        else:
            kept |= {name: getattr(coast, name) for name in names}
    if "province" in kept and not _is_blank(codes := kept.pop("districts", None)):
        if isinstance(codes, list) and len(codes) <= MOST_DISTRICTS and all(map(_is_district_code, codes)):
            kept["districts"] = codes
        else:
            field = field_path([*path, "districts"])
            causes.append(f'{field}: must be a list of Kemendagri codes, such as ["13.71"]; it is placed by its name')
    return kept, causes


def _is_district_code(code: Any) -> bool:
    return isinstance(code, str) and code in all_districts()


def _placed(position: dict[str, Any], path: Path) -> Coast:
    return checked(Coast, position | {"name": "position"}, path)


def _outlined(outline: Any, path: Path, deadline: float) -> Coast:
    field = field_path([*path, "polygon"])
    if time.thread_time() > deadline:
        raise Refusal(f"{field}: the outlines before it took all the {MOST_SECONDS} s that checking may take")
    ring = _outer_ring(outline, path)
    coast = checked(Coast, {"name": "outline", "polygon": ring}, path)
    try:
        if any(east is True or east is False or north is True or north is False for east, north in ring):
            raise Refusal("must hold numbers, not true or false")
        outlines.check(coast.polygon or ())
    except Refusal as refusal:
        raise Refusal(f"{field}: {refusal}") from None
    return coast


def _is_blank(value: Any) -> bool:
    return value in (None, [], [[]], {}) or (isinstance(value, str) and not value.strip())


def _outer_ring(outline: Any, path: Path) -> Any:
    """Unwrap GeoJSON: a geometry object, a MultiPolygon of one polygon, holes and altitudes."""
    if isinstance(outline, dict) and outline.get("type") in ("Polygon", "MultiPolygon"):
        outline = outline.get("coordinates", [])
    if _depth(outline) == 4:
        if len(outline) > 1:
            # One of them alone would show the rest of the zone as safe.
            raise Refusal(f"{field_path([*path, 'polygon'])}: must be one polygon, not {len(outline)}")
        outline = outline[0]
    if _depth(outline) == 3:
        outline = outline[0]
    if _depth(outline) == 2 and all(isinstance(point, list) and len(point) == 3 for point in outline):
        return [point[:2] for point in outline]
    return outline


def _depth(value: Any) -> int:
    depth = 0
    while isinstance(value, list) and value:
        depth, value = depth + 1, value[0]
    return depth
