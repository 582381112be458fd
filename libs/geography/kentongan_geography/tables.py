"""Reads the tables in `data`."""

import csv
from pathlib import Path

_FOLDER = Path(__file__).with_name("data")


def rows(name: str) -> list[list[str]]:
    """Return a table's rows, without its headings."""
    with (_FOLDER / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))[1:]


def listed(cell: str) -> tuple[str, ...]:
    return tuple(cell.split(";")) if cell else ()
