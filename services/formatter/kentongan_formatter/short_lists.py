"""Cuts the lists and names of a short text or a subject to what an SMS has room for. A cut always shows."""

from collections.abc import Callable, Sequence
from heapq import nlargest
from itertools import accumulate, takewhile

from kentongan_domain.bulletins import Notice
from kentongan_domain.sms import is_gsm
from kentongan_formatter.variables import SHORT_GAUGES, Variables

_PROVINCES_ROOM = 700  # Indonesia's 38 take under 600 by their full names
_NAME_ROOM = 40
_SOURCE_ROOM = 80
_CORRECTED_STATIONS = 3


def short_lists(notice: Notice, values: Variables, unlisted: Callable[[int], str]) -> Variables:
    """Return the variables that one line gets in place of those in `values`. `unlisted` words how many are left out.

    A list of names has those words as its last item, so that any template that joins the list prints them.
    """

    def rest(count: int) -> str:
        return unlisted(count) if count > 0 else ""

    def first(names: Sequence[str], count: int) -> tuple[str, ...]:
        return tuple(filter(None, (*(_clipped(name, _NAME_ROOM) for name in names[:count]), rest(len(names) - count))))

    def provinces(names: Sequence[str]) -> tuple[str, ...]:
        sizes = accumulate(_size(_clipped(name, _NAME_ROOM)) + 1 for name in names)
        return first(names, len(list(takewhile(lambda size: size <= _PROVINCES_ROOM, sizes))))

    readings, source = notice.gauges, values["source"]
    highest = sorted(nlargest(SHORT_GAUGES, range(len(readings)), key=lambda place: readings[place].height_m))
    gauges = [values["gauges"][place] for place in highest]
    return {
        "provinces": provinces(values["provinces"]),
        "other_provinces": list(provinces(values["other_provinces"])),
        "corrected_stations": first(values["corrected_stations"], _CORRECTED_STATIONS),
        "gauges": [gauge | {"station": _clipped(gauge["station"], _NAME_ROOM)} for gauge in gauges],
        "unlisted_gauges": rest(len(readings) - SHORT_GAUGES),
        "unlisted_earthquakes": rest(len(notice.other_evaluations) - 1),
        "source": source and {field: _clipped(words, _SOURCE_ROOM) for field, words in source.items()},
    }


def _clipped(name: str, room: int) -> str:
    name = name[: room + 1]
    if _size(name) <= room:
        return name
    fitting = list(takewhile(lambda size: size <= room - len("..."), accumulate(map(_size, name))))
    return f"{name[: len(fitting)].rstrip()}..."


def _size(text: str) -> int:
    """Return the room that a text takes in an SMS. A character outside the GSM alphabet takes two, an emoji four."""
    if is_gsm(text):
        return len(text)
    return sum(1 if is_gsm(character) else len(character.encode("utf-16-be", "replace")) for character in text)
