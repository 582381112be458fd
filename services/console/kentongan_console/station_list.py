"""Reads the site's list of gauges from a CSV or XLSX file."""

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
