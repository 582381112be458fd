"""Builds what the browser needs to pick zones: the names to search, and the map. Each is built once, when asked for."""

import gzip
import json
from functools import cache

from kentongan_console.coverage import packed
from kentongan_geography.districts import all_districts
from kentongan_geography.provinces import PROVINCES
from kentongan_geography.shore import pieces_of
from kentongan_geography.towns import all_towns

_WEST, _SOUTH, _EAST, _NORTH = 85, -20, 152, 16  # as in zone_map.js
_LAND = 1


@cache
def names() -> bytes:
    """Return the provinces, the districts and the towns with their spellings, as gzipped JSON."""
    districts = all_districts().values()
    return _zipped(
        provinces=[
            {
                "name": each.name,
                "abbreviation": each.abbreviation,
                "spellings": each.spellings,
                "districts": [one.code for one in districts if one.province == each and one.has_coast],
            }
            for each in PROVINCES
        ],
        districts=[
            {
                "code": each.code,
                "name": each.name,
                "zone": each.zone_name,
                "province": each.province.abbreviation,
                "provinceNames": [name.upper() for name in each.province.names],
                "spellings": each.spellings,
                "hasCoast": each.has_coast,
            }
            for each in districts
        ],
        towns=[
            {
                "name": each.name,
                "district": each.district,
                "spellings": each.spellings,
                "at": (round(each.longitude, 3), round(each.latitude, 3)),
            }
            for each in sorted(all_towns(), key=lambda each: (not each.is_seat, -each.population))
        ],
    )


@cache
def shores() -> bytes:
    """Return the land in and around Indonesia, and each district's coast, as gzipped JSON."""
    from kentongan_maps import coasts  # it imports numpy

    world, land = coasts.shores("i"), []
    west, south, east, north = world.boxes.T
    for level, first, count in world.rings[(east > _WEST) & (west < _EAST) & (north > _SOUTH) & (south < _NORTH)]:
        if level == _LAND:
            ring = world.points[first : first + count].clip((_WEST, _SOUTH), (_EAST, _NORTH))
            inside = (ring > (_WEST, _SOUTH)).all(axis=1) & (ring < (_EAST, _NORTH)).all(axis=1)
            ring[~inside] = ring[~inside].round(1)  # what lies along the edge needs few points
            land.append(packed(ring.tolist()))
    lines = {code: [packed(piece.points) for piece in pieces_of(code)] for code in all_districts()}
    return _zipped(land=land, coasts={code: each for code, each in lines.items() if each})


def _zipped(**content: object) -> bytes:
    return gzip.compress(json.dumps(content, separators=(",", ":")).encode(), 6, mtime=0)
