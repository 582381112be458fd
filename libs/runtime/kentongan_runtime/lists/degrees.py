"""Reads a latitude or a longitude as a cell of a list gives it."""

import re

from kentongan_domain.errors import Refusal
from kentongan_domain.hemispheres import refuse_side_apart
from kentongan_runtime.lists.table import Row

POSITION = {  # as headings
    "latitude": "latitude lat lintang lintangselatan lintangutara",
    "longitude": "longitude lon long lng bujur bujurtimur bujurbarat",
}

_SIGNS = {
    "latitude": {"N": "", "LU": "", "S": "-", "LS": "-"},
    "longitude": {"E": "", "BT": "", "W": "-", "BB": "-"},
}
_WORDS = {"SOUTH": "-", "SELATAN": "-", "WEST": "-", "BARAT": "-", "NORTH": "", "UTARA": "", "EAST": "", "TIMUR": ""}
_DEGREES = re.compile(
    r"'?([-+\u2212\u2013]?) ?(\d+(?:[.,]\d*)?(?:E[-+]?\d+)?|[.,]\d+) ?\u00b0? ?([A-Z]{0,2})", re.ASCII
)


def with_plain_degrees(row: Row) -> dict[str, str]:
    """Return a row's cells with its position as plain numbers, from `-6,17`, `6.17 S` or `6,17 LS`."""
    return {column: _plain(cell, column, row) if column in POSITION else cell for column, cell in row.cells.items()}


def _plain(cell: str, column: str, row: Row) -> str:
    written, sides = _DEGREES.fullmatch(cell.upper()), _SIGNS[column]
    if not written or (written[3] and written[3] not in sides):
        raise Refusal(f"{column}: {cell[:60]!r} is not in decimal degrees, such as -6.17")
    sign, figure, side = written.groups()
    if sign and side:
        raise Refusal(f"{column}: {cell[:60]!r} has both a sign and a side; give one of them")
    if not side:
        refuse_side_apart(column, sign + figure, row.unread)
    heading = row.heading_of(column)
    words = re.findall(r"[A-Z]+", heading.upper())
    # A list with such a heading may still have its northern places without a sign.
    if not (sign or side) and {(sides | _WORDS)[word] for word in words if word in sides | _WORDS} == {"-"}:
        raise Refusal(f"{column}: {cell[:60]!r} under {heading!r} could be on either side; give it a sign or a side")
    return (sides[side] if side else "-" * (sign not in ("", "+"))) + figure.replace(",", ".")
