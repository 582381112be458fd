"""Holds long lists of numbers as bytes until their zone is read. As objects they would take ten times the room."""

import marshal
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

_FIELDS = ("polygon", "coordinates", "amplitudes_m")
_LONG = 20


@dataclass(frozen=True)
class Packed:
    """Holds one list as bytes, with its number of points or samples."""

    length: int
    data: bytes


def pack(fields: dict[str, Any]) -> None:
    """Pack the outline or the series of one JSON object."""
    for name in _FIELDS:
        if isinstance(value := fields.get(name), list) and (length := _length(value)) > _LONG:
            with suppress(ValueError):  # it holds more than numbers, and is refused later
                fields[name] = Packed(length, marshal.dumps(value, 2))


def unpacked(item: Any) -> Any:
    """Return a zone as it was sent."""
    if isinstance(item, Packed):
        return marshal.loads(item.data)
    return {name: unpacked(value) for name, value in item.items()} if isinstance(item, dict) else item


def points_in(zone: Any) -> int:
    """Return how many points a zone's outline has as it was sent, without unpacking it."""
    outline = zone.get("polygon") if isinstance(zone, dict) else None
    outline = outline.get("coordinates") if isinstance(outline, dict) else outline
    return outline.length if isinstance(outline, Packed) else _length(outline)


def samples_in(zone: Any) -> int:
    """Return how many samples a zone's series has as it was sent, without unpacking it."""
    series = zone.get("series") if isinstance(zone, dict) else None
    waves = series.get("amplitudes_m") if isinstance(series, dict) else None
    return waves.length if isinstance(waves, Packed) else _length(waves)


def _length(value: Any) -> int:
    """Return the length of a list, or that of the outer ring among GeoJSON's nested ones."""
    while (
        isinstance(value, list) and value and isinstance(value[0], list) and value[0] and isinstance(value[0][0], list)
    ):
        value = value[0]
    return len(value) if isinstance(value, list) else 0
