"""Reads the fields of one section of a form, or of one of its rows, and notes their faults."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from kentongan_console.fields import Clock, Wrong
from kentongan_console.forms import Section
from kentongan_console.settings import Station
from kentongan_console.station_list import station_named
from kentongan_console.zone_rows import NATIONAL, kept_place
from kentongan_domain.errors import Refusal
from kentongan_domain.levels import Scheme

_Faults = Iterator[tuple[str, Wrong]]


@dataclass(frozen=True)
class SectionReader:
    """Turns typed fields into a report's values, and gathers the `faults` by field."""

    typed: Mapping[str, str]
    highest_reading_m: float
    levels: Scheme | None
    stations: Sequence[Station]
    faults: dict[str, Wrong] = field(default_factory=dict)

    def fields(self, section: Section, row: int | None, clock: Clock) -> dict[str, Any]:
        values = {}
        for each in section.fields:
            path = section.path(each.name, row)
            try:
                if (value := each.read(self.typed.get(path, ""), clock, self.highest_reading_m)) is not None:
                    values[each.name] = value
            except Wrong as wrong:
                self.faults[path] = wrong
        return values

    def row(self, section: Section, row: int, clock: Clock) -> dict[str, Any]:
        values = self.fields(section, row, clock)
        faults = list(_wave_faults(values))
        if section.name == NATIONAL:
            faults += self._level_faults(values)
        elif section.name == "observations":
            station = station_named(values.get("station", ""), self.stations)
            faults += _position_faults(values, station)
            if station:
                values |= {"station": station.name} | station.model_dump(exclude={"name"}, exclude_none=True)
        for name, wrong in faults:
            self.faults.setdefault(section.path(name, row), wrong)
        return values | kept_place(self.typed.get(section.path("where", row), ""), values)

    def _level_faults(self, values: Mapping[str, Any]) -> _Faults:
        if not values.keys() & {"level", "height_m"}:
            yield "level", Wrong("Give a level or a height.")
        elif self.levels and "level" in values:
            try:
                self.levels.named(values["level"])
            except Refusal:
                yield "level", Wrong("Choose a level from the list.")


def _position_faults(values: Mapping[str, Any], station: Station | None) -> _Faults:
    for name in ("latitude", "longitude"):
        if not station and name not in values:
            yield name, Wrong("This station is not on the list, so type its position.")
        elif station and name in values and abs(values[name] - getattr(station, name)) > 0.05:
            yield name, Wrong("The list has {value}. Leave this empty.", value=getattr(station, name))


def _wave_faults(values: Mapping[str, Any]) -> _Faults:
    for first, second in pairwise(name for name in ("t1", "t2", "t3", "t4") if name in values):
        if values[second] < values[first]:
            yield second, Wrong("That is before {other}.", other=first.upper())
