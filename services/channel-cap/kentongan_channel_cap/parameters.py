"""Builds the parameters of an `info`: BMKG's for the earthquake, and the CAP-TSU profile's for the waves."""

from collections.abc import Iterable, Iterator

from kentongan_channel_cap.alert import Pair, cap_time
from kentongan_domain.bulletins import Bulletin
from kentongan_domain.printing import rounded
from kentongan_domain.values import Language
from kentongan_domain.zones import Reading, WarnedZone
from kentongan_wording.loading import BUILT_IN
from kentongan_wording.phrases import Phrases

PROFILE = "CAP-TSU:1.0"
PREDICTED_ARRIVAL, PREDICTED_HEIGHT = "predictedArrivalTime", "predictedWaveHeight"

_FOOT_M = 0.3048


def nearest_places(bulletin: Bulletin, language: Language, phrases: Phrases = BUILT_IN) -> str:
    *others, last = bulletin.places[language]
    return phrases.say("cap.list_of_places", language, others=", ".join(others), last=last) if others else last


def of_source(bulletin: Bulletin, language: Language, phrases: Phrases = BUILT_IN) -> Iterator[Pair]:
    quake, source = bulletin.earthquake, bulletin.source
    region = quake.region if quake and language == "en" else None
    places = nearest_places(bulletin, language, phrases)
    yield Pair("EventLocationName", phrases.say("cap.nearest_places", language, places=places))
    yield Pair("ShortLocationName", source.name if source else region or bulletin.places[language][0])
    yield Pair("EventOriginTime", cap_time(bulletin.epicentre.time))
    if quake:
        yield Pair("EventMagnitude", str(quake.printed_magnitude))
        yield Pair("EventDepth", f"{quake.printed_depth} km")


def predicted(zones: Iterable[WarnedZone]) -> Iterator[Pair]:
    for zone in zones:
        before, after = _around(zone)
        yield Pair(PREDICTED_ARRIVAL, f"{before};{cap_time(zone.arrival)};{after}")
        if zone.height_m is not None:
            yield Pair(PREDICTED_HEIGHT, f"{before};{_height(zone.height_m)};{after}")


def observed(gauges: Iterable[Reading]) -> Iterator[Pair]:
    for gauge in gauges:
        before, after = _around(gauge)
        yield Pair("observedArrivalTime", f"{before};{cap_time(gauge.time)};{after}")
        yield Pair("observedWaveHeight", f"{before};{_height(gauge.height_m)};{after}")


def _height(metres: float) -> str:
    return f'"{rounded(metres, 3)}m {rounded(metres / _FOOT_M, 3)}ft"'


def _around(place: WarnedZone | Reading) -> tuple[str, str]:
    """Return the fields before and after a value. One that is not known stays empty."""
    name, code = (place.station, place.country or "") if isinstance(place, Reading) else (place.name, place.province)
    point = ("" if degrees is None else str(rounded(degrees, 2)) for degrees in (place.latitude, place.longitude))
    return f'"{_field(name)}"', ";".join([*point, _field(code), f'"{PROFILE}"'])


def _field(text: str) -> str:
    return text.replace('"', "'").replace(";", ",")
