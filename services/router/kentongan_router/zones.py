"""Grading, merging, ordering and comparing the zones of forecasts."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from kentongan_domain.errors import Refusal
from kentongan_domain.levels import PASSED, Level, Scheme
from kentongan_domain.zones import Area, NationalZone, ThreatenedZone, WarnedZone
from kentongan_geography.zone_names import coast_named

Severities = dict[str, float]  # by zone; higher is worse


def zone_key(zone: Area | ThreatenedZone) -> str:
    """Return what identifies a zone from one forecast to the next."""
    return zone.key if isinstance(zone, Area) else f"{zone.country}/{zone.name}".upper()


def graded(zones: Iterable[NationalZone], scheme: Scheme, origin_time: datetime) -> list[WarnedZone]:
    """Return the zones that have a level. Where a height and a level disagree, the worse one counts."""
    warned, ranks = [], {level.name_id: rank for rank, level in enumerate(scheme.printed_levels)}
    for zone in zones:
        by_height = scheme.grade(zone.height_m, zone.arrival - origin_time) if zone.height_m is not None else None
        if levels := [level for level in (by_height, _named(zone, scheme)) if level]:
            worst = min(levels, key=lambda level: ranks[level.name_id])
            warned.append(
                WarnedZone(**vars(zone) | {"level": worst.name_id, "arrival": zone.arrival.replace(microsecond=0)})
            )
    return warned


def _named(zone: NationalZone, scheme: Scheme) -> Level | None:
    try:
        return scheme.named(zone.level) if zone.level else None
    except Refusal:
        # The reader knew this name, so the scheme changed in between. Warn rather than reassure.
        return scheme.levels[0]


def national_table(zones: Iterable[WarnedZone], scheme: Scheme) -> tuple[WarnedZone, ...]:
    """Return each zone once, at its worse level and earlier arrival; by level, then arrival, then name."""
    rank = {level.name_id: rank for rank, level in enumerate(scheme.printed_levels)}
    table: dict[str, WarnedZone] = {}
    for zone in sorted(zones, key=lambda zone: rank[zone.level]):
        key = zone_key(zone)
        if zone.arrival < table.setdefault(key, zone).arrival:
            table[key] = table[key].but(arrival=zone.arrival)
        if zone.districts != table[key].districts:
            table[key] = table[key].but(districts=_districts_of_both(table[key], zone))
    return tuple(sorted(table.values(), key=lambda zone: (rank[zone.level], zone.arrival, zone.name)))


def _districts_of_both(one: Area, other: Area) -> tuple[str, ...]:
    """Return the codes that two entries of a zone mean, or none if one can only reach its whole province."""
    named = coast_named(one.province, one.name)
    meant = [zone.districts or (named.districts if named else ()) for zone in (one, other)]
    return tuple(sorted({*meant[0], *meant[1]})) if all(meant) else ()


def regional_table(zones: Iterable[ThreatenedZone]) -> tuple[ThreatenedZone, ...]:
    """Return each zone once, with its larger wave and longer threat; by country, then T2, then name."""
    table: dict[str, ThreatenedZone] = {}
    for zone in sorted(zones, key=lambda zone: -zone.max_beach_m):
        key = zone_key(zone)
        if (worse := table.setdefault(key, zone)) is not zone:
            table[key] = worse.but(t2=min(worse.t2, zone.t2), t4=max(worse.t4, zone.t4))
    return tuple(sorted(table.values(), key=lambda zone: (zone.country.upper(), zone.t2, zone.name)))


def severities(zones: Iterable[WarnedZone | ThreatenedZone], scheme: Scheme) -> Severities:
    """Return how bad each zone is at its worst: a national one by its level, a regional one by its wave."""
    levels = [level.name_id for level in reversed(scheme.printed_levels)]
    pairs = ((zone_key(z), levels.index(z.level) if isinstance(z, WarnedZone) else z.max_beach_m) for z in zones)
    return dict(sorted(pairs, key=lambda pair: pair[1]))


def exceeds(threat: Severities, known: Severities) -> bool:
    """Return whether `threat` has a zone that is new, or worse than it was."""
    return any(key not in known or severity > known[key] for key, severity in threat.items())


def passing_times(zones: Iterable[WarnedZone], scheme: Scheme, last_wave: datetime) -> dict[WarnedZone, datetime]:
    """Return when each zone's threat will have passed. The last zones never pass: that would end the warning."""
    if not scheme.passed_after_minutes:
        return {}
    delay = timedelta(minutes=scheme.passed_after_minutes)
    times = {zone: max(zone.arrival, last_wave) + delay for zone in zones if zone.level != PASSED.name_id}
    last = max(times.values(), default=None)
    return {zone: time for zone, time in times.items() if time != last}
