"""Finds a zone's province, name, level, arrival and height in one line of a pasted table."""

import csv
import re
from collections.abc import Sequence
from decimal import Decimal

from kentongan_console.fields import Wrong
from kentongan_console.pasting.headings import Headings
from kentongan_console.pasting.times import DATE, TIME, ZONE
from kentongan_domain.levels import NO_THREAT
from kentongan_geography.districts import districts_named
from kentongan_geography.provinces import Provinces
from kentongan_runtime.config import Site

_HEIGHT = re.compile(r"(?<!\S)(\d{1,4}(?:[.,]\d{1,9})?) ?(cm|m|meters?|metres?)?(?!\S)", re.I)
_LIKE_A_TIME = re.compile(r"([01]?\d|2[0-3])\.[0-5]\d")
_ROW_NUMBER = re.compile(r"\d{1,4}[.)]?(?: |$)")
_MOST_WORDS = 6


def split(line: str, usual: str = "") -> tuple[str, list[str]]:
    """Return a line's delimiter and its cells. Two spaces or more set cells apart too."""
    unquoted = re.sub(r'"[^"]*"', '""', line)
    # A comma between figures may be a decimal one, so it takes another to make the line comma-separated.
    likeliest = usual.strip(" " if unquoted.count(",") > max(map(unquoted.count, "\t;|")) else " ,")
    marks = [each for each in (likeliest, "\t", ";", "|") if each and each in unquoted]
    if not marks and re.search(r"\D,|,\D", unquoted) and (usual == "," or "  " not in line.strip()):
        marks = [","]
    cells = (
        next(csv.reader([line], delimiter=marks[0], skipinitialspace=True))
        if marks
        else re.split(r"\s{2,}", line.strip())
    )
    return marks[0] if marks else " ", [" ".join(cell.split()) for cell in cells]


class CellReader:
    """Reads a row's cells by their headings, or else by what each looks like."""

    def __init__(self, site: Site) -> None:
        self._provinces = Provinces(site.provinces)
        self._levels = dict.fromkeys(NO_THREAT, NO_THREAT[0]) | {
            name.upper(): level.name_id
            for level in site.levels.printed_levels
            for name in (level.name_en, level.name_id)
        }
        names = "|".join(map(re.escape, sorted(self._levels, key=len, reverse=True)))
        # BMKG also writes both names: `AWAS (Major Warning)`.
        self.level = re.compile(rf"(?<!\S)({names})(?: ?\((?:{names})\))?(?!\S)", re.I)

    def begins_zone(self, text: str) -> bool:
        """Return whether a text begins with a district, or with a province and something more."""
        words = _ROW_NUMBER.sub("", text, count=1).split() if _ROW_NUMBER.match(text) else text.split()
        return 0 < self._province_length(words) < len(words) or bool(_district_at(words)[0])

    def read(self, cells: Sequence[str], headings: Headings | None) -> dict[str, str]:
        """Return the row's values by column, or raise `Wrong` if it is open which is which."""
        columns = headings.columns if headings else []
        row = {column: cell for column, cell in zip(columns, cells, strict=False) if column and cell.strip("-")}
        loose = [cell for at, cell in enumerate(cells) if cell.strip("-") and (at >= len(columns) or columns[at] == "")]
        if loose and "name" not in row and (number := _ROW_NUMBER.match(loose[0])):
            loose[0] = loose[0][number.end() :]
        texts = self._take_values(row, loose)
        if "name" not in row:
            self._take_names(row, texts)
        elif texts:
            raise Wrong("It has more cells than the headings.")
        if "province" not in row and len(found := _district_at(row["name"].split())[1]) == 1:
            (row["province"],) = found
        if level := self.level.fullmatch(row.get("level", "")):
            row["level"] = self._levels.get(level[1].upper(), level[1])
        when = [row.pop(column, "") for column in ("date", "arrival", "time_zone")]
        return row | ({"arrival": " ".join(filter(None, when))} if when[1] else {})

    def _take_values(self, row: dict[str, str], cells: list[str]) -> list[str]:
        """Move into `row` all that is not a name, and return the rest."""
        patterns = {"date": DATE, "arrival": TIME, "time_zone": ZONE, "level": self.level, "height_m": _HEIGHT}
        text = "\t".join(cells)
        for column, pattern in patterns.items():
            found = [each[0] for each in pattern.finditer(text)]
            if column == "height_m" and "arrival" not in row and any(map(_LIKE_A_TIME.fullmatch, found)):
                raise Wrong("It is not clear whether {value} is a time or a height. Add headings.", value=found[0])
            if len(found) + (column in row) > 1:
                raise Wrong("It is not clear which cell is which. Add headings.")
            if found:
                row[column], text = (
                    found[0].removesuffix("T") if column == "date" else found[0],
                    pattern.sub("\t", text),
                )
        return [cell for each in text.split("\t") if (cell := each.strip(" ,")).strip("()[]-")]

    def _take_names(self, row: dict[str, str], texts: list[str]) -> None:
        if len(texts) == 1 and "province" not in row:
            words = texts[0].split()
            length = self._province_length(words)
            # ACEH BARAT is a district, and not BARAT in Aceh.
            if 0 < length < len(words) and _district_at(words)[0] <= length:
                texts = [" ".join(words[:length]), " ".join(words[length:])]
        if len(texts) == 3 and "level" not in row and self._provinces.code(texts[0]):
            row["level"] = texts.pop()  # a misspelt one, which the form refuses
        if len(texts) == 2 and "province" not in row:
            is_reversed = self._provinces.code(texts[1]) and not self._provinces.code(texts[0])
            row["province"] = texts.pop(1 if is_reversed else 0)
        if len(texts) != 1:
            raise Wrong("It is not clear which cell is which. Add headings.") if texts else Wrong("It names no zone.")
        row["name"] = texts[0]

    def _province_length(self, words: Sequence[str]) -> int:
        lengths = range(min(len(words), _MOST_WORDS), 0, -1)
        return next((length for length in lengths if self._provinces.code(" ".join(words[:length]))), 0)


def in_metres(height: str, is_in_cm: bool) -> str:
    """Return a height without its unit. One that cannot be read stays as it is, for the form to refuse."""
    if not (found := _HEIGHT.fullmatch(height)):
        return height
    if found[2].lower() == "cm" if found[2] else is_in_cm:
        return f"{Decimal(found[1].replace(',', '.')) / 100:f}"
    return found[1]


def _district_at(words: Sequence[str]) -> tuple[int, set[str]]:
    """Return how many of the first words name a district, and the provinces that have one of that name."""
    for length in range(min(len(words), _MOST_WORDS), 0, -1):
        name = " ".join(words[:length])
        # A figure such as 11.05 is a district's code too, but in a table it is a time or a height.
        if not re.search(r"\d", name) and (found := districts_named(name)):
            return length, {each.province.abbreviation for each in found}
    return 0, set()
