"""Reads the times, dates and time zones of a pasted table."""

import contextlib
import re
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo

from kentongan_console.fields import Clock
from kentongan_domain.printing import WIB

TIME_ZONES: dict[str, tzinfo] = {
    "WIB": WIB,
    "WITA": timezone(timedelta(hours=8), "WITA"),
    "WIT": timezone(timedelta(hours=9), "WIT"),
    "UTC": UTC,
}

_MONTHS = (
    "jan",
    "feb|peb",
    "mar",
    "apr",
    "may|mei",
    "jun",
    "jul",
    "aug|agu|ags|agt",
    "sep",
    "oct|okt",
    "no[vp]",
    "de[cs]",
)
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]{{0,6}}"
_OFFSET = r"[+-]\d\d?(?::?\d\d)?(?!\d)"
_ZONE = rf"(?:UTC|GMT) ?{_OFFSET}|(?:WIB|WITA|WIT|UTC|GMT)(?![a-z])"

ZONE = re.compile(rf"(?<![a-z])(?:{_ZONE})", re.I)
DATE = re.compile(
    rf"(?<![\w:.])(?:\d{{4}}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{{4}}|\d\d?[-/]\d\d?[-/]\d\d"
    rf"|\d\d?[- ]{_MONTH}[- ](?:\d{{4}}|\d\d)|{_MONTH} \d\d?,? \d{{4}})(?![\d:])(?:T(?=\d))?",
    re.I,
)
# `8.50` may as well be a height, so outside a column of arrivals it needs its seconds, its zone or a leading zero.
TIME = re.compile(
    rf"(?<![\d:.,])(?:\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?|\d\d?\.\d\d\.\d\d|0\d\.\d\d|\d\d?\.\d\d(?= ?(?:{_ZONE})))"
    rf"(?![\d:])(?: ?[AP]M\b)?(?:Z\b| ?{_OFFSET})?",
    re.I,
)
_CLOCK = re.compile(rf"(\d\d?)[:.](\d\d)(?:[:.](\d\d)(?:[.,]\d+)?)? ?([AP]M)? ?(Z|{_OFFSET})?", re.I)
_NEAR = timedelta(days=2)


class ZoneUnknown(Exception):
    """Says that neither a time nor its table names a time zone."""


def zones_in(text: str) -> set[tzinfo]:
    """Return the time zones that a heading or a cell names."""
    return {zone for found in ZONE.findall(text) if (zone := _zone(found))}


def arrival(written: str, zone: tzinfo | None, clock: Clock) -> tuple[str, tzinfo | None]:
    """Return an arrival as the form has it, and the time zone that it was read in: its own, or else `zone`.

    One that cannot be read comes back with its zone's name, which the form refuses.
    """
    day, own = DATE.search(written), zones_in(written)
    found = _CLOCK.fullmatch(ZONE.sub("", DATE.sub("", written)).strip(" ,()[]"))
    if found and found[5]:
        own.add(_zone(found[5]) or UTC)
    if len(own) == 1:
        (zone,) = own
    if found and not own and not zone:
        raise ZoneUnknown
    if found and zone and len(own) < 2 and (not found[5] or _zone(found[5])):
        near = (clock.origin or clock.now).astimezone(zone).date()
        with contextlib.suppress(ValueError, OverflowError):
            moment = datetime.combine(_date(day[0], near) if day else near, _time(*found.groups()[:4]), zone)
            # Without a date, the form takes the nearest such time to the origin, which may not be typed yet.
            return clock.write(moment) if day else f"{moment.astimezone(clock.zone):%H:%M:%S}", zone
    return written if own or not zone else f"{written} {zone}", None


def _zone(name: str) -> tzinfo | None:
    if not (offset := re.search(r"([+-])(\d\d?):?(\d\d)?$", name)):
        return TIME_ZONES.get(name.upper(), UTC)
    ahead = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0)) * (-1 if offset[1] == "-" else 1)
    return timezone(ahead) if abs(ahead) <= timedelta(hours=14) else None


def _time(hour: str, minute: str, second: str | None, half: str | None) -> time:
    if half and not 1 <= int(hour) <= 12:
        raise ValueError(hour)
    return time(int(hour) % 12 + 12 * (half.upper() == "PM") if half else int(hour), int(minute), int(second or 0))


def _date(written: str, near: date) -> date:
    """Read a date. Where its order is open, it is the reading that lies by the earthquake, or it is refused."""
    figures = re.findall(r"\d+", written)
    month = next((number for number, names in enumerate(_MONTHS, 1) if re.search(names, written, re.I)), None)
    if len(figures[0]) == 4:
        return date(*map(int, figures))
    first, *_, last = map(int, figures)
    year = last if last > 99 else 2000 + last
    if month:
        return date(year, month, first)
    readings = set()
    for month, day in ((int(figures[1]), first), (first, int(figures[1]))):
        with contextlib.suppress(ValueError):
            readings.add(date(year, month, day))
    (only,) = readings if len(readings) == 1 else (each for each in readings if abs(each - near) <= _NEAR)
    return only
