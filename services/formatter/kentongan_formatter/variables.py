"""Builds the templates' variables: a notice's values, rounded and named in one language.

docs/bulletins.md lists them.
"""

from collections.abc import Callable
from datetime import UTC, datetime
from functools import lru_cache, partial
from itertools import groupby
from typing import Any

from kentongan_domain.agency import Agency
from kentongan_domain.bulletins import WARNING_KINDS, Evaluation, Notice
from kentongan_domain.levels import PASSED
from kentongan_domain.printing import WIB, clock, latitude, longitude, rounded
from kentongan_domain.values import Language
from kentongan_domain.zones import Reading, ThreatenedZone, WarnedZone
from kentongan_formatter.renditions import Text
from kentongan_wording.loading import BUILT_IN
from kentongan_wording.phrases import Phrases

Variables = dict[str, Any]
Row = dict[str, str]

SHORT_GAUGES = 8

_ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")


def variables(
    notice: Notice, agency: Agency, language: Language, places: tuple[str, ...], phrases: Phrases = BUILT_IN
) -> Variables:
    """Return the variables that are the same in every text of one language."""
    issued = notice.issued_at.astimezone(WIB)
    return {
        "agency": dict(agency),
        "language": language,
        "say": _say(phrases, language),
        "reworded": partial(_reworded, phrases, language),
        "event_id": notice.event_id,
        "product": notice.product,
        "number": notice.number,
        "serial": notice.serial,
        "serial_period": f"{_ROMAN[issued.month - 1]}/{issued.year}",
        "draft": notice.status == "held",
        "test": notice.test,
        "issued_at": notice.issued_at,
        "previous": [earlier.label for earlier in notice.previous],
        "warned": any(earlier.kind in WARNING_KINDS for earlier in notice.previous),
        "verdict": notice.verdict,
        "modelled": _is_modelled(notice),
        "reason": notice.reason,
        "gauges": [_gauge(reading, language) for reading in notice.gauges],
        "corrected_stations": notice.corrected_gauges,
        "unlisted_gauges": "",
        "unlisted_earthquakes": "",
        **_elsewhere(notice, language),
        **_origin(notice, language, places),
        **_coasts(notice, language),
    }


def text_variables(notice: Notice, text: Text) -> Variables:
    """Return the variables that differ between texts. Only the exchange bulletin is given the regional zones."""
    exchange = text.rendition == "exchange"
    return {
        "kind": notice.kind,
        "label": notice.label,
        "months": text.months,
        "one_line": text.is_one_line,
        "exchange": exchange,
        "countries": countries(notice) if exchange else [],
    }


def countries(notice: Notice) -> list[Variables]:
    zones = sorted(notice.regional_zones, key=lambda zone: (zone.country.upper(), zone.t2, zone.name))
    return [
        {"name": name, "zones": [_regional_zone(zone) for zone in theirs]}
        for name, theirs in groupby(zones, key=lambda zone: zone.country.upper())
    ]


def _reworded(phrases: Phrases, language: Language, key: str) -> str:
    """Return a phrase if the site has changed it, or nothing: the procedure spells some titles in several ways."""
    words = _say(phrases, language)(key)
    return "" if words == BUILT_IN.say(key, language) else words


def _say(phrases: Phrases, language: Language) -> Callable[..., str]:
    """Return the templates' `say`, whose faults tell a template's author what is missing."""

    def say(key: str, /, **values: object) -> str:
        if (key, language) not in phrases.texts:
            raise ValueError(f"there is no phrase {key}")
        try:
            return phrases.say(key, language, **{name: "" if each is None else each for name, each in values.items()})
        except KeyError as missing:
            raise ValueError(f"the phrase {key} needs a value for {missing}") from None

    return say


def _elsewhere(notice: Notice, language: Language) -> Variables:
    """Return the variables for the danger that this bulletin does not end.

    A warning of another product may be of the same event.
    """
    own = [other.event_id == notice.event_id for other in notice.other_warnings]
    return {
        "danger_elsewhere": notice.danger_elsewhere,
        "other_events": bool(notice.other_evaluations) or not all(own),
        "own_warning": any(own),
        "other_provinces": list(dict.fromkeys(name for other in notice.other_warnings for name in other.provinces)),
        "other_earthquakes": [_evaluated(other, language) for other in notice.other_evaluations],
    }


def _evaluated(evaluation: Evaluation, language: Language) -> Row:
    quake = evaluation.earthquake
    position = f"{latitude(quake.latitude, language)} {longitude(quake.longitude, language)}"
    time = clock(quake.time, language, "%H:%M")
    return {"magnitude": str(quake.printed_magnitude), "time": time, "region": quake.region or position}


def _is_modelled(notice: Notice) -> bool:
    """Return whether the bulletin rests on a forecast.

    A final one does only when the last T4 brought it about, not when someone ended it.
    """
    timed_end = notice.kind == "final" and notice.reported_by == "timer" and not notice.source
    return notice.modelled or bool(notice.regional_zones) or timed_end


def _origin(notice: Notice, language: Language, places: tuple[str, ...]) -> Variables:
    epicentre, quake, source = notice.epicentre, notice.earthquake, notice.source
    origin = {
        "time": epicentre.time,
        "latitude": latitude(epicentre.latitude, language),
        "longitude": longitude(epicentre.longitude, language),
        "places": places,
        "region": (quake.region if quake else source and source.name) or places[0],
        "source": source and {"kind": source.kind, "name": source.name},
        "description": notice.description,
        "reviewed": notice.reviewed,
        "revised": notice.revised,
    }
    if not quake:
        return origin
    return origin | {
        "magnitude": str(quake.printed_magnitude),
        "magnitude_type": quake.magnitude_type,
        "depth": str(quake.printed_depth),
    }


def _coasts(notice: Notice, language: Language) -> Variables:
    names = {level.name_id: level.name(language) for level in (PASSED, *notice.levels)}

    def rows(passed: bool) -> list[Row]:
        zones = (zone for zone in notice.zones if (zone.level == PASSED.name_id) == passed)
        return [_zone(zone, names.get(zone.level, zone.level), language) for zone in zones]

    return {
        "provinces": notice.provinces,
        "zones": rows(passed=False),
        "passed_zones": rows(passed=True),
        "dropped": [{"province": zone.province, "name": zone.name} for zone in notice.dropped],
        "areas": [{"province": area.province, "name": area.name} for area in notice.areas],
        "advice": [advice for level in notice.levels if (advice := level.advice(language))],
    }


def _zone(zone: WarnedZone, level: str, language: Language) -> Row:
    date, time = clock(zone.arrival, language, "%Y-%m-%d %H:%M:%S").split()
    return {"province": zone.province, "name": zone.name, "level": level, "time": time, "date": date}


def _gauge(reading: Reading, language: Language) -> Row:
    height = rounded(reading.height_m, 2)
    time, date, day = clock(reading.time, language, "%H:%M|%d-%m-%Y|%b %d, %Y", months="en").split("|")
    return {
        "station": reading.station,
        "country": reading.country or "",
        "north": _degrees(reading.latitude),
        "east": _degrees(reading.longitude),
        "latitude": latitude(reading.latitude, language, gap=""),
        "longitude": longitude(reading.longitude, language, gap=""),
        "time": time,
        "date": date,
        "day": day,
        "height": str(height),
        "meters": f"{height} meter",
    }


def _degrees(value: float) -> str:
    """Print degrees with a sign and two digits before the point, as in the procedure's gauge table."""
    degrees = rounded(value, 2)
    return f"{'-' * (degrees < 0)}{abs(degrees):05}"


def _regional_zone(zone: ThreatenedZone) -> Row:
    times = {"t1": _zulu(zone.t1), "t2": _zulu(zone.t2), "t3": _zulu(zone.t3), "t4": _zulu(zone.t4)}
    return {"name": zone.name, "height": f"{rounded(zone.max_beach_m, 2)}m", **times}


def _zulu(time: datetime | None) -> str:
    return _zulu_minute(time.timestamp() // 60) if time else "-"


@lru_cache(maxsize=2048)  # a forecast's thousands of times fall within a day's minutes
def _zulu_minute(minute: float) -> str:
    return clock(datetime.fromtimestamp(minute * 60, UTC), "en", "%H%MZ %d%b%Y")
