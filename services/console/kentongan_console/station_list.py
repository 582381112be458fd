"""Puts together the site's list of gauges, from the shipped ones, its configuration and its CSV or XLSX files."""

import re
from collections.abc import Sequence
from pathlib import Path

from kentongan_console.settings import Settings, Station
from kentongan_domain.documents import validate
from kentongan_domain.errors import Refusal
from kentongan_runtime.config import reading
from kentongan_runtime.lists.degrees import POSITION, with_plain_degrees
from kentongan_runtime.lists.layout import Layout
from kentongan_runtime.lists.table import Sheet, Table

_LAYOUT = Layout(
    {"name": "name nama station stasiun stationname namastasiun", "country": "country negara"} | POSITION,
    lambda columns: columns if {"name", *POSITION} <= columns else set(),
    "the columns `name`, `latitude` and `longitude`",
)


def stations_of(settings: Settings) -> tuple[Station, ...]:
    """Return the gauges to pick from. One that the site adds takes the place of another of its name."""
    in_file = read_stations(settings.more_stations_file)[0] if settings.more_stations_file else []
    added = {_letters(each.name) for each in (*settings.more_stations, *in_file)}
    return (*settings.more_stations, *in_file, *(each for each in _base(settings) if _letters(each.name) not in added))


def station_named(name: str, stations: Sequence[Station]) -> Station | None:
    """Return the gauge of this name. Spaces and punctuation count only where they tell two gauges apart."""
    if exact := next((each for each in stations if each.name.casefold() == name.casefold()), None):
        return exact
    alike = [each for each in stations if _letters(each.name) == _letters(name)]
    return alike[0] if len(alike) == 1 else None


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name).casefold()


def _base(settings: Settings) -> tuple[Station, ...]:
    """Return the file's gauges, which replace the built-in ones, after any that the section lists itself."""
    if not settings.stations_file:
        return settings.stations
    own = settings.stations if "stations" in settings.model_fields_set else ()
    return (*own, *read_stations(settings.stations_file)[0])


def read_stations(path: Path) -> tuple[list[Station], list[Sheet]]:
    """Return the stations, and what was made of each sheet. One bad row refuses the list."""
    stations: dict[str, Station] = {}
    with reading(path) as content:
        table = Table(content, _LAYOUT)
        for row in table.rows():
            with row.named_in_refusals():
                station = validate(Station, with_plain_degrees(row))
                if stations.setdefault(station.name.casefold(), station) != station:
                    raise Refusal(f"name: {station.name!r} is given twice, in different places")
    return list(stations.values()), table.sheets
