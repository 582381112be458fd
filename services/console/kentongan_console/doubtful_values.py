"""Finds values that may be right but look like slips. The confirmation questions them, and forbids none."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

from kentongan_console.fields import Wrong
from kentongan_domain.levels import Scheme
from kentongan_domain.orders import EventState
from kentongan_domain.printing import rounded
from kentongan_domain.reports import Anomaly, Forecast, NoThreat, Observations, ReportOrCommand
from kentongan_domain.zones import THREAT_M, Area, Reading
from kentongan_geography.provinces import Provinces
from kentongan_runtime.config import Site

_TIMES_THE_FORECAST = 2
# WIB taken for UTC is seven hours. A wave crosses the Indian Ocean in about twelve.
_NATIONAL_HOURS, _REGIONAL_HOURS = 3, 15
_MOST_NAMES = 6


def doubts(report: ReportOrCommand, state: EventState | None, site: Site) -> list[Wrong]:
    """Return the questions to ask before the report is sent."""
    match report:
        case Observations() if state and not state.source:
            return list(_high_readings(report.observations, _forecast_m(state, site.levels)))
        case NoThreat():
            return list(_measured_wave(state))
        case Forecast():
            origin, zones = report.earthquake.time, report.national_zones or ()
            national = [(each.name, each.arrival) for each in zones if each.is_threatened]
            regional = [(each.name, time) for each in report.regional_zones or () if (time := each.t1 or each.t2)]
            return [
                *(_measured_wave(state) if report.national_zones is not None and not national else ()),
                *_odd_arrivals(national, origin, _NATIONAL_HOURS),
                *_odd_arrivals(regional, origin, _REGIONAL_HOURS),
                *_unknown_provinces(zones, site),
            ]
        case Anomaly():
            return list(_unknown_provinces(report.areas, site))
    return []


def _high_readings(readings: Sequence[Reading], forecast_m: float) -> Iterator[Wrong]:
    for each in readings:
        if each.height_m < THREAT_M or each.height_m <= _TIMES_THE_FORECAST * forecast_m:
            continue
        values = {"station": each.station, "height": rounded(each.height_m, 2)}
        if forecast_m:
            yield Wrong(
                "{station}: {height} m is far above the forecast's {forecast} m. Is it in metres?",
                forecast=rounded(forecast_m, 2),
                **values,
            )
        else:
            yield Wrong("{station}: {height} m, though no forecast in hand has a wave. Is it in metres?", **values)


def _measured_wave(state: EventState | None) -> Iterator[Wrong]:
    """Question "no threat" after a wave. The router then holds the bulletin too, until it is released."""
    highest = max(state.readings if state else (), key=lambda each: each.height_m, default=None)
    if highest and highest.height_m >= THREAT_M:
        yield Wrong(
            "{station} measured {height} m. Is there really no threat?",
            station=highest.station,
            height=rounded(highest.height_m, 2),
        )


def _forecast_m(state: EventState, scheme: Scheme) -> float:
    """Return the highest wave forecast. A zone without a height counts as the top of its level."""
    steps = [(scheme.named(row.level), max(row.from_m, row.above_m)) for row in scheme.criteria]

    def top(name: str) -> float:
        start = max((metres for level, metres in steps if level and level.name_id == name), default=0)
        return min((metres for _, metres in steps if metres > start), default=start)

    return max([state.highest_forecast_m or 0, *(top(each.level) for each in state.zones if each.height_m is None)])


def _odd_arrivals(arrivals: Sequence[tuple[str, datetime]], origin: datetime, hours: int) -> Iterator[Wrong]:
    # An arrival may be typed to the minute.
    if early := [name for name, time in arrivals if time < origin.replace(second=0, microsecond=0)]:
        yield Wrong("The wave would arrive before the earthquake in {zones}. Check the time zone.", zones=_some(early))
    if late := [name for name, time in arrivals if time - origin > timedelta(hours=hours)]:
        yield Wrong(
            "The wave would arrive over {hours} hours after the earthquake in {zones}. Check the time zone.",
            hours=hours,
            zones=_some(late),
        )


def _unknown_provinces(areas: Sequence[Area], site: Site) -> Iterator[Wrong]:
    known = Provinces(site.provinces)
    if unknown := [name for name in dict.fromkeys(each.province for each in areas) if not known.code(name)]:
        yield Wrong("Not a known province: {names}. Check the spelling.", names=_some(unknown))


def _some(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMES
    return ", ".join(names[:_MOST_NAMES]) + (f" +{more}" if more > 0 else "")
