"""Lists the gauges for a form: the nearest to the event first, each with the words that it can be found by."""

from collections.abc import Sequence
from functools import lru_cache

from kentongan_console.settings import Station
from kentongan_domain.earthquake import Epicentre
from kentongan_geography.districts import all_districts
from kentongan_geography.shore import coasts_within

_SHORE_KM = 10


def station_choices(stations: Sequence[Station], source: Epicentre | None) -> list[tuple[str, str]]:
    """Return each gauge's name, and where it is."""
    if not source:
        return [(each.name, _where(each)) for each in stations]
    places = (Epicentre(time=source.time, latitude=each.latitude, longitude=each.longitude) for each in stations)
    by_distance = sorted(zip(map(source.km_from, places), stations, strict=True), key=lambda pair: pair[0])
    return [(each.name, " · ".join(filter(None, (_where(each), f"{km:.0f} km")))) for km, each in by_distance]


@lru_cache(4096)
def _where(station: Station) -> str:
    is_abroad = (station.country or "INDONESIA").upper() != "INDONESIA"
    if is_abroad or not (near := coasts_within(station.latitude, station.longitude, _SHORE_KM)):
        return station.country or ""
    district = all_districts()[next(iter(near))]
    return f"{district.name}, {district.province.abbreviation}"
