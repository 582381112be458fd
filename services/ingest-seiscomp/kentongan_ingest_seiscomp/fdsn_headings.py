"""Recognises the column headings of FDSN text, which each agency spells in its own way."""

import re
from functools import lru_cache

from kentongan_domain.errors import Refusal
from kentongan_domain.spelling import LONGEST_NAME, NearMisses, letters

# In SeisComP's order, which is the standard's with `EventType` added.
_SPELLINGS = {
    "EventID": ("id", "evid", "publicid", "eventidentifier"),
    "Time": ("origintime", "datetime", "eventtime", "waktu"),
    "Latitude": ("lat", "lintang"),
    "Longitude": ("lon", "long", "lng", "bujur"),
    "Depth/km": ("depth", "depthinkm", "kedalaman"),
    "Author": (),
    "Catalog": ("catalogue",),
    "Contributor": (),
    "ContributorID": (),
    "MagType": ("magnitudetype", "typemag"),
    "Magnitude": ("mag", "magnitudevalue", "magnitudo"),
    "MagAuthor": ("magnitudeauthor",),
    "EventLocationName": ("eventlocation", "locationname", "location", "region", "regionname", "place", "wilayah"),
    "EventType": ("type", "et", "evtype"),
}
SEISCOMP = tuple(_SPELLINGS)
REQUIRED = ("EventID", "Time", "Latitude", "Longitude", "Depth/km", "Magnitude")

_COLUMNS = {spelling: column for column, others in _SPELLINGS.items() for spelling in (letters(column), *others)}
# One letter off a short name is another word, and `Depth/m` is no slip for `Depth/km`.
_MISSPELT = NearMisses(name for name in _COLUMNS if len(name) > 4 and not name.endswith("km"))
_OTHER_WORDS = re.compile(r"altitude|events?|.*depth.|magnitude\d")
# Only the units that the standard gives. With any other, the heading is unknown.
_UNIT = re.compile(r"[\s_/(\[]+(km|utc|gmt|deg|degrees|°)[)\]]?$", re.IGNORECASE)


def recognised(cells: list[str]) -> int:
    """Return how many of a line's cells are headings that we know."""
    return sum(bool(_column(cell[: LONGEST_NAME + 1])[0]) for cell in cells)


def columns(cells: list[str], line: int) -> tuple[str, ...]:
    """Return the standard name of each heading, or "" for one that is not read."""
    found = [_column(cell[: LONGEST_NAME + 1]) for cell in cells]
    # Beside `Magnitude`, a `Magnitudes` is some other column.
    best = {column: max(fit for other, fit in found if other == column) for column, _ in found}
    names = tuple(column if fit == best[column] else "" for column, fit in found)
    for column in (*REQUIRED, "MagType", "EventType"):
        if names.count(column) > 1 or (column in REQUIRED and column not in names):
            others = "" if column in names else unread(cells, names)
            hint = f"; these headings are not known: {others}" if others else ""
            raise Refusal(f"line {line}: the header must name the column {column} once{hint}")
    return names


def unread(cells: list[str], names: tuple[str, ...]) -> str:
    """List the headings that are not read, for a person."""
    others = [cell.lstrip("# ") for cell, name in zip(cells, names, strict=True) if not name]
    return ", ".join([repr(heading[:LONGEST_NAME]) for heading in others if heading][:8])


@lru_cache(maxsize=1000)
def _column(heading: str) -> tuple[str, int]:
    """Return the column, and how well the heading fits: its own name beats another, and that beats a slip."""
    name = letters(_UNIT.sub("", heading))
    if column := _COLUMNS.get(name):
        return column, 2 if letters(column) in (name, letters(heading)) else 1
    meant = None if _OTHER_WORDS.fullmatch(name) else _MISSPELT.meant(name)
    return _COLUMNS.get(meant or "", ""), 0
