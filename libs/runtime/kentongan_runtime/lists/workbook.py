"""The sheets of an XLSX workbook, as the lines that a person sees in them."""

import contextlib
import io
import re
import warnings
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

from kentongan_domain.errors import Refusal, TooLarge

_MOST_UNPACKED_BYTES = 300_000_000
_MERGE = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})["']""")
# A program other than a spreadsheet wrote the formula, and nothing has calculated it.
_UNCALCULATED = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,7})"(?: s="\d+")?><f>[^<]{0,500}</f>(?:<v ?/>|<v></v>)?</c>')
_NO_VALUE = "(a formula without a value)"
_CHUNK_BYTES = 1_000_000

Cells = dict[int, set[tuple[int, int]]]  # by first row: the column, and the last row


class Worksheet(NamedTuple):
    """One sheet of a workbook, with its lines."""

    title: str
    is_hidden: bool
    has_comments: bool
    lines: Iterator[list[str]]


def worksheets(content: bytes) -> list[Worksheet]:
    import openpyxl

    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED_BYTES:
            raise TooLarge(f"unpacks to over {_MOST_UNPACKED_BYTES // 1_000_000} MB")
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    except Refusal:
        raise
    except Exception:
        raise Refusal("is not an XLSX workbook; save it as XLSX or CSV") from None
    return [
        Worksheet(each.title, each.sheet_state != "visible", _has_comments(each, archive), _lines(each, archive))
        for each in book.worksheets
    ]


def _has_comments(sheet: Any, archive: zipfile.ZipFile) -> bool:
    folder, _, name = sheet._worksheet_path.rpartition("/")
    with contextlib.suppress(KeyError):
        return b"/relationships/comments" in archive.read(f"{folder}/_rels/{name}.rels")
    return False


def _lines(sheet: Any, archive: zipfile.ZipFile) -> Iterator[list[str]]:
    """Yield a sheet's lines. A cell that is merged over several rows holds for each of them."""
    try:
        # openpyxl tells of merged cells only if it keeps every cell in memory, which a long list does not allow.
        merges, formulas = _special_cells(archive.open(sheet._worksheet_path))
        sheet.reset_dimensions()  # some writers state too few rows
        held: dict[int, tuple[str, int]] = {}  # by column: the value, and its last row
        for number, cells in enumerate(sheet.iter_rows(values_only=True), 1):
            line = [_as_text(cell) for cell in cells]
            for column, _ in formulas.get(number, ()):
                line[column] = _NO_VALUE
            held |= {column: ("".join(line[column : column + 1]), last) for column, last in merges.get(number, ())}
            held = {column: each for column, each in held.items() if number <= each[1]}
            for column, (value, _) in held.items() if any(line) else ():
                line += [""] * (column + 1 - len(line))
                line[column] = value
            yield line
    except Exception as error:  # openpyxl has no error class of its own
        raise Refusal(f"is a damaged XLSX workbook ({type(error).__name__})") from None


def _special_cells(xml: IO[bytes]) -> tuple[Cells, Cells]:
    """Return the merged cells, and the formulas that have no value."""
    from openpyxl.utils import column_index_from_string

    merges: Cells = defaultdict(set)
    formulas: Cells = defaultdict(set)
    text = b""
    while chunk := xml.read(_CHUNK_BYTES):
        text = text[-600:] + chunk
        for column, first, last in _MERGE.findall(text) if b"mergeCell" in text else ():
            merges[int(first)].add((column_index_from_string(column.decode()) - 1, int(last)))
        for column, row in _UNCALCULATED.findall(text) if b"<f>" in text else ():
            formulas[int(row)].add((column_index_from_string(column.decode()) - 1, int(row)))
    return merges, formulas


def _as_text(cell: object) -> str:
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    return "" if cell is None else str(cell)
