"""Builds the two files with which a browser finds a place: the names, and each district's shore."""

import hashlib
import json
import math
from collections.abc import Callable, Iterator
from functools import cache
from importlib.resources import files
from itertools import pairwise
from pathlib import Path

from kentongan_geography.districts import District, all_districts, districts_in, districts_named
from kentongan_geography.provinces import PROVINCES
from kentongan_geography.shore import Piece, all_pieces
from kentongan_geography.towns import all_towns
from kentongan_publishing.prebuilt import FOR_A_DAY, Prebuilt

_STEP = 0.02  # degrees, or about 2 km


def build(name: str) -> Prebuilt:
    content = json.dumps(PLACE_FILES[name](), separators=(",", ":"), ensure_ascii=False)
    return Prebuilt(content, "application/json", FOR_A_DAY)


@cache
def address(name: str) -> str:
    """Return a file's address without building it. It changes with the tables, and with this module."""
    tables = sorted((each for each in (files("kentongan_geography") / "data").iterdir() if each.is_file()), key=str)
    source = b"".join(each.read_bytes() for each in (*tables, Path(__file__)))
    return f"/assets/{name}?v={hashlib.blake2b(source, digest_size=4).hexdigest()}"


def _places() -> object:
    """List each place with its names, the one to show first. A province answers for those split from it too."""
    return {
        "provinces": [
            [
                each.code,
                _names(each.name, each.abbreviation, *each.spellings),
                [one.code for one in districts_in(each.name)],
            ]
            for each in PROVINCES
        ],
        "districts": [
            [code, _district_names(each), each.province.code, each.time_zone.tzname(None), each.has_coast]
            for code, each in all_districts().items()
        ],
        "towns": [[each.district, _names(each.name, *each.spellings)] for each in all_towns()],
    }


def _district_names(district: District) -> list[str]:
    """Return its names. A regency is shown with its kind only where a city has the same name."""
    if district.is_city:
        return _names(district.name, *district.spellings)
    with_kind = f"Kabupaten {district.name}"
    shown = with_kind if districts_named(f"Kota {district.name}") else district.name
    return _names(shown, with_kind, *district.spellings)


def _names(*names: str) -> list[str]:
    return list(dict.fromkeys(names))


def _shore() -> object:
    """List the points of a grid that each district's coast passes, as changes from one to the next, which pack well."""
    cells: dict[str, dict[tuple[int, int], None]] = {}
    for piece in all_pieces():
        cells.setdefault(piece.district, {}).update(dict.fromkeys(_cells(piece)))
    coasts = {
        code: [change for (x0, y0), (x1, y1) in pairwise([(0, 0), *passed]) for change in (x1 - x0, y1 - y0)]
        for code, passed in cells.items()
    }
    return {"step": _STEP, "coasts": coasts}


def _cells(piece: Piece) -> Iterator[tuple[int, int]]:
    """Yield the grid's points along a piece, also where its own points are far apart."""
    points = [(east / _STEP, north / _STEP) for east, north in piece.points]
    for (x0, y0), (x1, y1) in pairwise([*points, points[-1]]):
        steps = max(1, math.ceil(max(abs(x1 - x0), abs(y1 - y0))))
        for step in range(steps):
            yield round(x0 + (x1 - x0) * step / steps), round(y0 + (y1 - y0) * step / steps)


PLACE_FILES: dict[str, Callable[[], object]] = {"places.json": _places, "shore.json": _shore}
