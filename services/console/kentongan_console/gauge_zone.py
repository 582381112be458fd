"""Adds a gauge's district to a forecast form, or raises it, to the level of the wave that the gauge measured."""

from collections.abc import Sequence
from dataclasses import dataclass

from kentongan_console.coverage import Coverage
from kentongan_console.form_input import FormInput
from kentongan_console.zone_rows import NATIONAL, ZoneRows
from kentongan_domain.levels import Level, Scheme
from kentongan_domain.orders import EventState
from kentongan_domain.printing import rounded
from kentongan_domain.zones import Area, Reading
from kentongan_geography.districts import District, all_districts
from kentongan_geography.placing import Placer


@dataclass(frozen=True)
class GaugeZone:
    """Holds what a gauge's reading changed in the form, for the officer to be told."""

    reading: Reading
    district: District
    level: Level
    rows: Sequence[int]  # empty if the district had that level already


def enter_gauge(
    form_input: FormInput, state: EventState, station: str, code: str, scheme: Scheme, placer: Placer
) -> GaugeZone | None:
    """Fill in the station's highest reading. None if it was struck since, or if no level or district fits it."""
    readings = (each for each in state.readings if each.station.casefold() == station.casefold())
    reading = min(readings, key=lambda each: (-each.height_m, each.time), default=None)
    district, source = all_districts().get(code), state.earthquake or state.source
    if not (reading and district):
        return None
    height = rounded(reading.height_m, 2)
    if not (level := scheme.grade(float(height), reading.time - (source or reading).time)):
        return None
    values = {"arrival": form_input.clock().write(reading.time), "level": level.name_id, "height_m": str(height)}
    rows, names = ZoneRows(form_input.typed), {"province": district.province.abbreviation, "name": district.zone_name}
    lower = [each.name_id for each in scheme.printed_levels[scheme.printed_levels.index(level) + 1 :]]
    changed, is_covered = [], False
    for row, area in list(rows.areas()):
        is_namesake = area.key == Area(**names).key
        # A zone of several districts keeps its level, since the wave was measured in only one of them.
        if is_namesake or placer.place(area).districts == (code,):
            by_name = area.but(polygon=None)
            is_covered |= is_namesake or Coverage(by_name, placer.place(by_name)).is_whole
            if rows.get(row, "level") in lower:
                rows.change(row, values)
                changed.append(row)
    if not is_covered and not rows.is_full:
        changed.append(rows.add(names | values, districts=[code], picked=True))
    form_input.typed |= {NATIONAL: "zones", "zone_fixed": "1"}
    form_input.typed.setdefault("regional_zones", "unknown")
    return GaugeZone(reading, district, level, changed)
