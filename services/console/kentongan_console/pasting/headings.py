"""Recognises the headings of a pasted table, in either language, on one line or wrapped over several."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import tzinfo

from kentongan_console.pasting.times import TIME, ZONE, zones_in
from kentongan_runtime.lists.layout import Layout

_HEADINGS = {
    "province": "province provinsi propinsi prov prop namaprovinsi",
    "name": "name nama location lokasi zone zona zonename namazona namalokasi area wilayah daerah district kabupaten "
    "kota kabkota kabupatenkota kotakabupaten kotakab coast pantai",
    "level": "level status warning warninglevel threatlevel tingkat peringatan statusperingatan statusancaman ancaman",
    "arrival": "arrival arrivaltime eta estimatedarrival estimatedtimeofarrival tiba waktutiba jamtiba estimasi "
    "estimasitiba estimasiwaktutiba perkiraantiba perkiraanwaktutiba",
    "time": "time waktu jam pukul",
    "date": "date tanggal tgl arrivaldate tanggaltiba",
    "time_zone": "timezone zonawaktu tz",
    "height_m": "height heightm heightcm waveheight maxheight tinggi tinggim tinggicm ketinggian tinggigelombang",
}
_LAYOUT = Layout(_HEADINGS, lambda columns: columns, "a column of zones")
_WORDS = {*" ".join(_HEADINGS.values()).split(), "no", "m", "cm", "yyyy", "mm", "dd", "hh", "ss", "estimated", "of"}
_TITLE_OF_TIMES = re.compile(r"\b(times?|waktu|jam|eta|arrivals?)\b", re.I)
_POSITION = re.compile(r"\b(lat|latitude|lintang)\b.*\b(lon|long|longitude|bujur)\b", re.I)


@dataclass
class Headings:
    """Holds what the headings so far say of the rows under them."""

    columns: list[str | None] = field(default_factory=list)  # by position; "" has no heading, and None is not read
    delimiter: str = ""
    unread: list[str] = field(default_factory=list)
    is_in_cm: bool = False
    is_of_gauges: bool = False  # a bulletin's other table
    _own_zones: set[tzinfo] = field(default_factory=set)  # in the heading of the arrivals
    _zones: set[tzinfo] = field(default_factory=set)
    _has_rows: bool = False

    @property
    def zone(self) -> tzinfo | None:
        """The time zone of the arrivals, if the headings name just one."""
        zones = self._own_zones or self._zones
        return next(iter(zones)) if len(zones) == 1 else None

    def note_row(self) -> None:
        self._has_rows = True

    def take(self, line: str, delimiter: str, cells: Sequence[str]) -> bool:
        """Take in a line if it is a heading or a part of one, and return whether it was."""
        bare = ZONE.sub(" ", line)
        if TIME.search(bare):
            return False
        columns = [_LAYOUT.column(ZONE.sub(" ", cell)) for cell in cells]
        words = re.findall(r"[^\W_]+", bare.lower())
        is_header = "name" in columns and len(set(filter(None, columns))) > 1
        is_wrapped = set(words) <= _WORDS and words != ["warning"] and bool(words or bare != line)
        is_of_gauges = bool(_POSITION.search(line)) and not {"province", "level", "arrival"} & set(columns)
        is_title = bare != line and bool(_TITLE_OF_TIMES.search(line)) and not re.search(r"\d", bare)
        if not (is_header or is_wrapped or is_of_gauges or is_title):
            return False
        starts_table = is_header or is_of_gauges or bool(set(words) & set(_HEADINGS["province"].split()))
        if self._has_rows or (starts_table and (self.columns or self.is_of_gauges)):
            # The next table may be the other language's, whose times are in another zone.
            self._zones, self._own_zones, self._has_rows = set(), set(), False
        if starts_table:
            self.columns, self.is_of_gauges = [], is_of_gauges
        if is_header and not is_of_gauges:
            self._read_columns(delimiter, cells, columns)
            line = " ".join(cell for cell, column in zip(cells, self.columns, strict=True) if column)
        self._zones |= zones_in(line)
        self.is_in_cm = bool(re.search(r"(?<![a-z])cm\b", line, re.I)) or (self.is_in_cm and not starts_table)
        return True

    def _read_columns(self, delimiter: str, cells: Sequence[str], columns: list[str | None]) -> None:
        if "time" in columns and "arrival" not in columns:
            columns[columns.index("time")] = "arrival"
        self.delimiter = delimiter
        for cell, column in zip(cells, columns, strict=True):
            is_read = column not in (None, "time", *self.columns)
            self.columns.append(column if is_read else None if cell else "")
            if is_read and column == "arrival":
                self._own_zones = zones_in(cell)
            elif cell and not is_read and cell.lower().strip(".") not in ("no", "#", "nomor"):
                self.unread.append(cell)
