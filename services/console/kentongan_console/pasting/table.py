"""Sorts the lines of a pasted text into zones, lines that cannot be read, and the text around the table."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import tzinfo

from kentongan_console.fields import Wrong
from kentongan_console.pasting.cells import CellReader, in_metres, split
from kentongan_console.pasting.headings import Headings
from kentongan_console.pasting.times import DATE, TIME, ZONE
from kentongan_runtime.config import Site

_LONGEST_ROW = 1000
_PROSE = 120  # characters in a cell
_OPEN_QUOTE = re.compile(r'(?:^|[\t;,])"[^"]*$')
_LABELLED = re.compile(r"[^\d\t;,|]{1,30}:\s")  # as in `Origin Time : 01:43:58 UTC`


@dataclass(frozen=True)
class Line:
    """One line of the text, or the several that a row was wrapped over."""

    number: int
    text: str


@dataclass(frozen=True)
class PastedZone:
    """One row of the table: its values by the form's columns, and the time zone that its headings give."""

    line: Line
    values: dict[str, str]
    zone: tzinfo | None


@dataclass
class PastedTable:
    """Accounts for every line of a pasted text."""

    zones: list[PastedZone] = field(default_factory=list)
    unread: list[tuple[Line, Wrong]] = field(default_factory=list)
    headings: list[Line] = field(default_factory=list)
    other: list[Line] = field(default_factory=list)  # a title, or the rest of a bulletin
    unread_columns: list[str] = field(default_factory=list)


def read_table(text: str, site: Site) -> PastedTable:
    """Read a table as a spreadsheet or a bulletin gives it."""
    reader, headings, table, is_in_table = CellReader(site), Headings(), PastedTable(), False
    for line in _unwrapped(text, reader):
        if not re.search(r"[^\W_]", line.text):
            is_in_table = False
            continue
        delimiter, cells = split(line.text[:_LONGEST_ROW], headings.delimiter)
        plain = " ".join(filter(None, cells))
        if headings.take(line.text[:_LONGEST_ROW], delimiter, cells):
            table.headings.append(line)
            is_in_table = bool(headings.columns)
            continue
        # Spaces do not show an empty cell, so such a row is under its headings only if it fills them all.
        fits = (
            len(cells) == len(headings.columns)
            if delimiter == " "
            else sum(0 < len(each) < _PROSE for each in cells) > 1
        )
        is_headed = bool(headings.columns) and delimiter == headings.delimiter and fits
        has_level, has_time = bool(reader.level.search(plain)), bool(TIME.search(plain))
        is_named = reader.begins_zone(plain) or (delimiter not in " ," and any(map(reader.begins_zone, cells)))
        if (_LABELLED.match(line.text) and not is_named) or (headings.is_of_gauges and not has_level):
            table.other.append(line)
        elif is_headed or is_named or (has_level and (has_time or delimiter not in " ,")):
            try:
                if len(line.text.rstrip()) > _LONGEST_ROW:
                    raise Wrong("At most {most} characters.", most=_LONGEST_ROW)
                values = reader.read(cells, headings if is_headed else None)
                if "height_m" in values:
                    values["height_m"] = in_metres(values["height_m"], headings.is_in_cm)
                table.zones.append(PastedZone(line, values, None if headings.is_of_gauges else headings.zone))
            except Wrong as wrong:
                table.unread.append((line, wrong))
            headings.note_row()
            is_in_table = True
        elif is_in_table or (has_time and len(re.split(r"[\t;,|]|\s\s", line.text)) > 2):
            table.unread.append((line, Wrong("It does not read as a zone.")))
        else:
            table.other.append(line)
    table.unread_columns = list(dict.fromkeys(headings.unread))
    return table


def _unwrapped(text: str, reader: CellReader) -> Iterator[Line]:
    """Yield the lines, with a row that a narrow page has wrapped as one."""
    text = "".join(each for each in unicodedata.normalize("NFKC", text) if unicodedata.category(each) != "Cf")
    last = None
    for number, line in enumerate(text.splitlines(), 1):
        if last and _continues(last.text, line, reader):
            last = Line(last.number, f"{last.text.rstrip()} {line.strip()}")
            continue
        if last:
            yield last
        last = Line(number, line)
    if last:
        yield last


def _continues(before: str, line: str, reader: CellReader) -> bool:
    if before.count('"') % 2 and _OPEN_QUOTE.search(before) and re.match(r'[^"\t;]*"([\t;,]|$)', line):
        return True  # a spreadsheet's cell with a line break
    if len(before + line) > _LONGEST_ROW or re.search(r"[\t;|]|\D,", before + line) or not line.strip():
        return False
    if not reader.begins_zone(before.strip()) or reader.begins_zone(line.strip()):
        return False
    marks = (reader.level, TIME, DATE)
    had, has = ({mark for mark in marks if mark.search(each)} for each in (before, line))
    words = line
    for mark in (DATE, TIME, ZONE, reader.level):
        words = mark.sub("", words)
    # The rest of a name can only come before the values.
    return bool(has) and not had & has and not (words.strip() and (had or reader.level not in has))
