"""Reads the text format of fdsnws-event: one event a line, with a vertical bar between the columns."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from kentongan_domain import drill_marks
from kentongan_domain.documents import decode_text, validate
from kentongan_domain.errors import Refusal
from kentongan_domain.hemispheres import refuse_side_apart
from kentongan_domain.reports import Origin, Withdrawal
from kentongan_domain.spelling import letters
from kentongan_ingest_seiscomp import fdsn_headings, parsing
from kentongan_ingest_seiscomp.catalogue import Catalogue, EventReport, check_count, gather
from kentongan_ingest_seiscomp.event_types import event_type
from kentongan_ingest_seiscomp.fdsn_headings import REQUIRED, SEISCOMP

_STANDARD_WIDTH = 13
_MOST_COLUMNS = 100
_MOST_LINES_ABOVE = 1000
_TOP_CHARACTERS = 10_000
_NUMBER = re.compile(r"[+-]?\d+(\.\d*)?")
_LOCAL_ZONE = re.compile(r"\b(WIB|WITA?|(UTC|GMT) ?[+-] ?0?[1-9]\d?)\b", re.IGNORECASE)
_UTC = re.compile(r"\b(UTC|GMT)\b(?! ?[+-] ?\d)", re.IGNORECASE)
_CLOCK_WITH_ZONE = re.compile(r"\d[:.]\d\d ?[A-Z]{3,4}\b", re.IGNORECASE)  # when the table was printed, say


class _Header(NamedTuple):
    columns: tuple[str, ...]
    headings: tuple[str, ...]
    note: str | None = None


class _Titles(NamedTuple):
    """Holds what the titles and comments above a row say of it."""

    drill: str | None = None  # the line that marks one
    zone: str | None = None

    def and_line(self, number: int, line: str) -> "_Titles":
        text = line[:_TOP_CHARACTERS].strip("#| \t")
        drill = f"the title on line {number}" if drill_marks.is_mark("title", text) else None
        zone = None if _UTC.search(text) else _LOCAL_ZONE.search(_CLOCK_WITH_ZONE.sub("", text))
        return _Titles(drill or self.drill, zone[0] if zone else self.zone)


class _Row(NamedTuple):
    header: _Header
    cells: list[str]
    titles: _Titles

    @property
    def unread(self) -> list[tuple[str, str]]:
        """The heading and the cell, of each column that is not read."""
        named = zip(self.header.columns, self.header.headings, self.cells, strict=False)
        return [(heading, text) for column, heading, text in named if not column]


def read(body: bytes) -> Catalogue:
    rows = []
    for entry in _rows(decode_text(body)):
        rows.append(entry)
        check_count(len(rows))
    return gather(rows, _report, lambda row: row.cells[row.header.columns.index("EventID")])


def with_bars(body: bytes) -> bytes | None:
    """Return a table that a spreadsheet saved with tabs, semicolons or commas as FDSN text, if it has the header."""
    text = decode_text(body)
    top = text[:_TOP_CHARACTERS].splitlines()
    delimiter = next((sign for line in top for sign in "\t;," if _is_header(line.replace(sign, "|"))), None)
    if not delimiter:
        return None
    table: list[str] = []
    # Line by line, so that a stray quote costs no other event.
    for line in io.StringIO(text, newline=None):
        check_count(len(table) - _MOST_LINES_ABOVE)
        cells = next(csv.reader([line[:_TOP_CHARACTERS]], delimiter=delimiter), [])
        table.append("|".join(cell.strip() for cell in cells))
    return "\n".join(table).encode()


def _rows(text: str) -> Iterator[tuple[str, _Row]]:
    header, first_header = _Header(SEISCOMP, SEISCOMP), _first_header(text)
    titles, seen = _Titles(), 0
    for number, line in _lines(text):
        if number == first_header or _is_header(line):
            header = _header(_cells(line), number)
        elif not _is_wide(line) and (number < first_header or line.startswith("#")):
            if (seen := seen + 1) <= _MOST_LINES_ABOVE:
                titles = titles.and_line(number, line)
        elif not line.startswith("#"):
            yield f"line {number}", _Row(header, _cells(line), titles)


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(io.StringIO(text, newline=None), 1):
        line = line.strip().lstrip("\ufeff")
        if line.strip("| \t\x1a"):
            yield number, line


def _first_header(text: str) -> int:
    """Return the line number of the first header, or 0.

    One in words that we do not know counts too, since its columns may be in any order.
    """
    unknown = 0
    for number, line in _lines(text):
        if _is_header(line):
            return number
        if number > _MOST_LINES_ABOVE:
            break
        if not unknown and line.startswith("#") and _is_wide(line) and not _has_a_number(_cells(line)):
            unknown = number
    return unknown


def _is_header(line: str) -> bool:
    if line.count("|") < 3:
        return False
    cells = _cells(line)
    return not _has_a_number(cells[:_STANDARD_WIDTH]) and fdsn_headings.recognised(cells) >= 3


def _is_wide(line: str) -> bool:
    return line.strip("| \t").count("|") >= len(REQUIRED) - 1


def _has_a_number(cells: list[str]) -> bool:
    return any(_NUMBER.fullmatch(cell) for cell in cells)


def _cells(line: str) -> list[str]:
    return [cell.strip().strip('"').strip() for cell in line.split("|", _MOST_COLUMNS)]


def _header(cells: list[str], line: int) -> _Header:
    columns = fdsn_headings.columns(cells, line)
    absent = [column for column in ("MagType", "EventLocationName") if column not in columns]
    unread = fdsn_headings.unread(cells, columns)
    note = f"The header has no {' or '.join(absent)}, and {unread} is not read." if absent and unread else None
    return _Header(columns, tuple(cells), note)


def _report(row: _Row) -> EventReport:
    _check_width(row)
    cell = {column: text for column, text in zip(row.header.columns, row.cells, strict=False) if text}.get
    kind = event_type(cell("EventType"))
    heading = {"event_id": cell("EventID", ""), "agency": parsing.name(cell("Contributor") or cell("Catalog"))}
    if not kind.withdrawn:
        _refuse_marks(row)
    note = " ".join(filter(None, (kind.note, row.header.note)))[:1000] or None
    try:
        _refuse_qualified(row, cell)
        return validate(Origin, heading | {"earthquake": _earthquake(cell)} | vars(kind) | {"note": note})
    except Refusal:
        if not kind.withdrawn:
            raise
    return validate(Withdrawal, heading)


def _check_width(row: _Row) -> None:
    """Refuse a row with too few or too many columns.

    A line that was cut short may end in half a magnitude, and one with a bar too many has its values shifted.
    """
    columns, width = row.header.columns, len(row.cells)
    wanted = max(min(len(columns), _STANDARD_WIDTH), *(columns.index(column) + 1 for column in REQUIRED))
    if width < wanted or any(row.cells[len(columns) :]):
        raise Refusal(f"has {width} column(s), not {wanted if width < wanted else len(columns)}")


def _refuse_marks(row: _Row) -> None:
    """Refuse a drill, and a deletion in a column that is not read."""
    if row.titles.drill:
        raise drill_marks.refusal(row.titles.drill)
    for column, heading, text in zip(row.header.columns, row.header.headings, row.cells, strict=False):
        name = "region" if column == "EventLocationName" else column or heading
        if drill_marks.is_mark(name, text):
            raise drill_marks.refusal(heading)
        if not column and letters(heading).endswith(("status", "type")) and event_type(text).withdrawn:
            raise Refusal(f"{heading[:60]!r}: is not read, but says {text[:60]!r}; name the column EventType")


def _refuse_qualified(row: _Row, cell: Callable[[str], str | None]) -> None:
    """Refuse a time whose zone, or a position whose side, stands where it is not read."""
    unread = row.unread
    for axis in ("Latitude", "Longitude"):
        refuse_side_apart(axis.lower(), cell(axis) or "", unread)
    zone = next((text for _, text in unread if _LOCAL_ZONE.fullmatch(text)), row.titles.zone)
    if zone and not parsing.has_zone(cell("Time") or "") and not _is_headed_utc(row.header):
        advice = "write the zone after each time, or head the column `Time (UTC)`"
        raise Refusal(f"Time: would be read as UTC, but the table mentions {zone}; {advice}")


def _is_headed_utc(header: _Header) -> bool:
    return letters(header.headings[header.columns.index("Time")]).endswith(("utc", "gmt"))


def _earthquake(cell: Callable[[str], str | None]) -> dict[str, object]:
    if not cell("Magnitude") and _NUMBER.fullmatch(cell("MagType") or ""):
        raise Refusal("MagType: is a number and Magnitude is blank; a | is missing, or the columns are swapped")
    return {
        "time": parsing.time(cell("Time"), "Time"),
        "latitude": parsing.number(cell("Latitude")) or "",
        "longitude": parsing.number(cell("Longitude")) or "",
        "depth_km": parsing.number(cell("Depth/km")),
        "magnitude": parsing.number(cell("Magnitude")),
        "magnitude_type": parsing.name(cell("MagType")),
        "region": parsing.region(cell("EventLocationName")),
    }
