"""Reads and writes the rows of national zones in a form as it was typed."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import ValidationError

from kentongan_domain.reports import MOST_ZONES
from kentongan_domain.zones import Area

NATIONAL = "national_zones"
COLUMNS = ("province", "name", "arrival", "level", "height_m")
WHERE = {"latitude", "longitude", "polygon", "districts"}


def where_of(written: str) -> dict[str, Any]:
    """Parse a row's hidden `where`: its place, and the `name` and `province` that had it.

    `added` marks a row that is not as the event has it, and `picked` one whose districts came from the list.
    """
    try:
        where = json.loads(written)
    except (ValueError, RecursionError):
        return {}
    return where if isinstance(where, dict) else {}


def kept_place(written: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """Return the fields of `where` that still hold. A zone that keeps its name keeps its place on the map."""
    where = where_of(written)
    if "name" not in where or where["name"] != values.get("name"):
        return {}
    if where.get("province", values.get("province")) != values.get("province"):
        where.pop("districts", None)  # they are of the other province
    return {name: where[name] for name in WHERE if where.get(name) not in (None, [])}


class ZoneRows:
    """Gives the national zones of a form's fields by row, and changes those fields."""

    def __init__(self, typed: dict[str, str]) -> None:
        self._typed = typed
        paths = (path.split(".") for path, value in typed.items() if value.strip())
        found = (path[1] for path in paths if len(path) == 3 and path[0] == NATIONAL and path[2] in COLUMNS)
        self.numbers = sorted({int(number) for number in found if number.isdecimal() and len(number) < 5})

    @property
    def is_full(self) -> bool:
        return self._next >= MOST_ZONES

    def get(self, row: int, column: str) -> str:
        return self._typed.get(f"{NATIONAL}.{row}.{column}", "").strip()

    def areas(self) -> Iterator[tuple[int, Area]]:
        """Yield the number and the area of each row that has a province and a name."""
        for row in self.numbers:
            names = {column: self.get(row, column) for column in ("province", "name")}
            try:
                yield row, Area.model_validate(names | kept_place(self.get(row, "where"), names))
            except ValidationError:
                continue

    def clashes(self) -> Iterator[int]:
        """Yield each row that has an earlier row's name for other districts. The router would make them one."""
        districts: dict[str, tuple[str, ...]] = {}
        for row, area in self.areas():
            if districts.setdefault(area.key, area.districts) != area.districts:
                yield row

    def add(self, values: Mapping[str, str], **where: object) -> int:
        """Put a zone under the others, and return its row."""
        self.numbers.append(row := self._next)
        self._typed[f"{NATIONAL}.{row}.where"] = ""
        self.change(row, values, **where)
        return row

    def change(self, row: int, values: Mapping[str, str], **where: object) -> None:
        """Write a row's fields. It keeps its place, but for what `where` gives."""
        place = kept_place(self.get(row, "where"), {column: self.get(row, column) for column in COLUMNS})
        self._typed |= {f"{NATIONAL}.{row}.{column}": value for column, value in values.items()}
        names = {column: self.get(row, column) for column in ("province", "name")}
        self._typed[f"{NATIONAL}.{row}.where"] = json.dumps(place | where | names | {"added": True})
        self._typed[NATIONAL] = "zones"

    @property
    def _next(self) -> int:
        return self.numbers[-1] + 1 if self.numbers else 0
