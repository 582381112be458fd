"""The text format of fdsnws-event: one event a line, with | between the columns."""

import io
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from kentongan_domain.documents import decode_text, validate
from kentongan_domain.errors import Refusal
from kentongan_domain.reports import Document, Origin, Withdrawal
from kentongan_ingest_seiscomp import written
from kentongan_ingest_seiscomp.catalogue import EventReport, check_count, gather
from kentongan_ingest_seiscomp.event_types import event_type

_STANDARD = (
    *("EventID", "Time", "Latitude", "Longitude", "Depth/km", "Author", "Catalog", "Contributor", "ContributorID"),
    *("MagType", "Magnitude", "MagAuthor", "EventLocationName"),
)
_SEISCOMP = (*_STANDARD, "EventType")
_REQUIRED = ("EventID", "Time", "Latitude", "Longitude", "Depth/km", "Magnitude")
_SPELLINGS = {column.lower(): column for column in _SEISCOMP} | {"depth": "Depth/km", "depth(km)": "Depth/km"}
_HEADER = re.compile(r"""\|[ \t"]*+(time|latitude|longitude)[ \t"]*+\|""", re.IGNORECASE)
_MOST_COLUMNS = 100


class _Row(NamedTuple):
    columns: tuple[str, ...]
    cells: list[str]


def read(body: bytes) -> Document:
    rows = []
    for entry in _rows(decode_text(body)):
        rows.append(entry)
        check_count(len(rows))
    return gather(rows, _report)


def _rows(text: str) -> Iterator[tuple[str, _Row]]:
    header, has_header = None, bool(_HEADER.search(text))
    for number, line in enumerate(io.StringIO(text, newline=None), 1):
        line = line.strip().lstrip("\ufeff")
        if not line.strip("| \t\x1a"):
            continue
        if _HEADER.search(line):
            header = _header(_cells(line), number)
        elif has_header and not header and line.strip("| \t").count("|") < len(_REQUIRED):
            continue  # a title, which a spreadsheet pads with empty cells
        elif not line.startswith("#"):
            yield f"line {number}", _Row(header or _SEISCOMP, _cells(line))


def _cells(line: str) -> list[str]:
    return [cell.strip().strip('"') for cell in line.split("|", _MOST_COLUMNS)]


def _header(cells: list[str], line: int) -> tuple[str, ...]:
    columns = tuple(_SPELLINGS.get(cell.lstrip('#"').replace(" ", "").lower(), "") for cell in cells)
    for column in _REQUIRED:
        if columns.count(column) != 1:
            raise Refusal(f"line {line}: the header must name the column {column} once")
    return columns


def _report(row: _Row) -> EventReport:
    # A line that was cut short may end in half a magnitude, and one with a | too many has its values shifted.
    wanted = min(len(row.columns), len(_STANDARD))
    if len(row.cells) < wanted or any(row.cells[len(row.columns) :]):
        raise Refusal(f"has {len(row.cells)} column(s), not {wanted if len(row.cells) < wanted else len(row.columns)}")
    cell = {column: text for column, text in zip(row.columns, row.cells, strict=False) if text}.get
    kind = event_type(cell("EventType"))
    heading = {"event_id": cell("EventID", ""), "agency": written.name(cell("Contributor") or cell("Catalog"))}
    try:
        return validate(Origin, heading | {"earthquake": _earthquake(cell)} | vars(kind))
    except Refusal:
        if not kind.withdrawn:
            raise
    return validate(Withdrawal, heading)


def _earthquake(cell: Callable[[str], str | None]) -> dict[str, object]:
    return {
        "time": written.time(cell("Time"), "Time"),
        "latitude": cell("Latitude") or "",
        "longitude": cell("Longitude") or "",
        "depth_km": cell("Depth/km"),
        "magnitude": cell("Magnitude"),
        "magnitude_type": written.name(cell("MagType")),
        "region": written.region(cell("EventLocationName")),
    }
