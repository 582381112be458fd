"""Finds the coast that a gauge stands on, and whether that coast is warned of the wave that it measured."""

from functools import lru_cache

from kentongan_domain.bulletins import Notice
from kentongan_domain.zones import Reading
from kentongan_geography.districts import districts_in
from kentongan_geography.placing import reached_districts
from kentongan_geography.shore import coasts_within
from kentongan_router.case import Case
from kentongan_router.gauges import height

_ON_A_COAST_KM = 30  # bulletins have printed gauges over 20 km from where they stand
_AS_NEAR_KM = 5  # a gauge by a border, or with its position rounded, may be either district's


def districts_at(reading: Reading) -> tuple[str, ...]:
    """Return the districts that the gauge may stand in, the nearest first. One abroad or at sea has none."""
    return _districts_at(reading.latitude, reading.longitude)


def is_above_its_coast(case: Case, warning: Notice, reading: Reading) -> bool:
    """Return whether the gauge is on an Indonesian coast that the warning leaves out, or gives a lower level."""
    level = case.scheme.grade(float(height(reading)), reading.time - warning.epicentre.time)
    if not (level and (near := set(districts_at(reading)))):
        return False
    levels, placer = [each.name_id for each in case.scheme.printed_levels], case.policy.placer()
    lower = levels[levels.index(level.name_id) + 1 :]
    zones = [zone for zone in warning.zones if zone.level not in lower]
    # Only the zones of its own province are placed, since a forecast may have thousands of outlines.
    provinces = {name for name in {zone.province for zone in zones} if _may_hold(name, near)}
    reached = (reached_districts(zone, placer.place(zone)) for zone in zones if zone.province in provinces)
    return all(near.isdisjoint(codes) for codes in reached)


def _may_hold(province: str, districts: set[str]) -> bool:
    within = districts_in(province)
    return not within or any(district.code in districts for district in within)


@lru_cache(1024)
def _districts_at(latitude: float, longitude: float) -> tuple[str, ...]:
    near = coasts_within(latitude, longitude, _ON_A_COAST_KM)
    return tuple(code for code, km in near.items() if km <= min(near.values()) + _AS_NEAR_KM)
