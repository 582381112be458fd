"""Parses and checks one typed field. Each is read by itself, so that each fault can stand beside its field."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, tzinfo
from typing import Literal

from kentongan_domain.printing import WIB
from kentongan_domain.reports import CLOCK_SKEW

ZONES: dict[str, tzinfo] = {"WIB": WIB, "UTC": UTC}

_NUMBER = re.compile(r"[+-]?(\d{1,9}([.,]\d{0,20})?|[.,]\d{1,20})")
_TIME = re.compile(r"(?:(\d{4}-\d\d-\d\d)[ T]+)?(\d\d?)[:.](\d\d)(?:[:.](\d\d))?")
_DAY = timedelta(days=1)


class Wrong(Exception):
    """Says what is wrong or doubtful in a form, as an English message to translate and the values that go in it."""

    def __init__(self, message: str, **values: object) -> None:
        self.message, self.values = message, values


@dataclass(frozen=True)
class Clock:
    """Holds what a typed time is read against: the form's time zone, the present, and the event's origin time."""

    zone: tzinfo
    now: datetime
    origin: datetime | None = None

    def write(self, time: datetime) -> str:
        return f"{time.astimezone(self.zone):%Y-%m-%d %H:%M:%S}"


@dataclass(frozen=True)
class Field:
    """Describes one field of a form, and parses what is typed in it."""

    name: str
    label: str
    # `past` is the time of something that has happened, and `arrival` that of a forecast wave.
    # A `reading` is a gauge's height, whose limit is the site's.
    kind: Literal["text", "remark", "number", "reading", "past", "arrival", "choice", "tick"] = "text"
    required: bool = True
    hint: str = ""
    within: tuple[float, float] = (0, 0)
    options: str = ""  # the name of a list: the only values of a choice, or suggestions for a text

    def read(self, typed: str, clock: Clock, highest_reading_m: float) -> object:
        if not (typed := typed.strip()):
            if self.required:
                raise Wrong("Fill this in.")
            return None
        match self.kind:
            case "number":
                return _number(typed, *self.within)
            case "reading":
                return _number(typed, 0, highest_reading_m)
            case "past" | "arrival":
                return _time(typed, clock, past=self.kind == "past")
            case "tick":
                return True
        if len(typed) > (most := 1000 if self.kind == "remark" else 200):
            raise Wrong("At most {most} characters.", most=most)
        return typed


def _number(typed: str, low: float, high: float) -> float:
    typed = typed.replace("\N{MINUS SIGN}", "-")
    if not _NUMBER.fullmatch(typed):
        raise Wrong("Write a number, such as 7.5.")
    if not low <= (number := float(typed.replace(",", "."))) <= high:
        raise Wrong("Must be from {low} to {high}.", low=f"{low:g}", high=f"{high:g}")
    return number


def _time(typed: str, clock: Clock, past: bool) -> datetime:
    """Parse a typed time.

    Without a date it is the nearest such time to now, or for a wave to the origin, so midnight needs no care.
    """
    near = (clock.now if past else clock.origin or clock.now).astimezone(clock.zone)
    try:
        if not (match := _TIME.fullmatch(typed)):
            raise ValueError(typed)
        date, hour, minute, second = match.groups()
        written = f"{date or near.date()}T{hour:0>2}:{minute}:{second or '00'}"
        time = datetime.fromisoformat(written).replace(tzinfo=clock.zone)
        if not 1900 <= time.year < 3000:
            raise ValueError(typed)
    except ValueError:
        raise Wrong("Write it like 08:43:58 or 2025-10-10 08:43:58.") from None
    if not date:
        time = min((time - _DAY, time, time + _DAY), key=lambda each: abs(each - near))
    if past and time > clock.now + CLOCK_SKEW:
        raise Wrong("That is in the future. Check the time zone.")
    # Gauges are read to the minute. An early arrival is only questioned, so that a slip holds back no warning.
    if past and clock.origin and time < clock.origin.replace(second=0, microsecond=0):
        raise Wrong("That is before the origin, {time}. Check the time zone.", time=clock.write(clock.origin))
    return time
