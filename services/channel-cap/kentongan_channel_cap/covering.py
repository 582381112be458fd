"""Gives one message's zones their districts' codes and their coastal strips, in each form that `fitting` may try."""

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import structlog

from kentongan_channel_cap.alert import Info, Place, codes_size, polygons_size
from kentongan_channel_cap.coasts import Detail, Drawable
from kentongan_runtime.redaction import cause_of

CPU_SECONDS = 3  # several times what the whole country's strips take

_MOST_REPEATED_BYTES = 50_000  # in one language
_PLANNED_BYTES = 950_000  # the rest of 1 MB is for the texts and the signature
_PREDICTED_BYTES = 280  # a zone's arrival time and height, without its names
_OUTLINE_POINTS, _POINT_BYTES = 20, 18
_INFOS = 4  # three levels, and the dropped zones

log = structlog.get_logger()


@dataclass(frozen=True)
class Covered:
    """The codes and the polygons of each area that has a place, and what they take in one language."""

    districts: Sequence[Sequence[str]]
    polygons: Sequence[Sequence[str]]
    fault: str = ""

    @cached_property
    def codes_size(self) -> int:
        return codes_size(sum(map(len, self.districts)))

    @cached_property
    def polygons_size(self) -> int:
        return sum(map(polygons_size, self.polygons))


class Coverer:
    """Finds the forms of one language's codes and strips.

    An `info` applies to all its areas together, so a place that several of them share needs printing only once.
    """

    def __init__(self, infos: Sequence[Info], languages: int) -> None:
        self._areas, self._languages = [area for info in infos for area in info.areas], languages
        self._listed = [(at, area.place) for at, info in enumerate(infos) for area in info.areas if area.place]
        self._seconds_left: float = CPU_SECONDS
        self._drawn: dict[tuple[Drawable, Detail], tuple[Sequence[str], str]] = {}
        self._made: dict[tuple[Detail, bool], Covered] = {}
        self._fault = ""

    def finest(self) -> Iterator[Covered]:
        """Yield the planned detail: on every area if that takes little more, and then once in each `info`."""
        once, repeated = self._at(self._planned), self._at(self._planned, repeats=True)
        more = repeated.codes_size + repeated.polygons_size - once.codes_size - once.polygons_size
        if 0 < more <= _MOST_REPEATED_BYTES:
            yield repeated
        yield once

    def ever_coarser(self) -> Iterator[Covered]:
        yield from self.finest()
        yield from (self._at(detail) for detail in Detail if detail > self._planned)

    @property
    def coarsest(self) -> Covered:
        return self._at(Detail.RECTANGLE)

    @cached_property
    def _planned(self) -> Detail:
        """The finest detail at which a warning for these zones would fit, whatever this message is.

        An ending has room to spare, but finer strips would miss some of the phones that its warning reached.
        """
        points = sum(min(len(each), _OUTLINE_POINTS) for area in self._areas for each in area.outlines)
        named = sum(len(area.written) for area in self._areas) + points * _POINT_BYTES
        predicted = sum(_PREDICTED_BYTES + 2 * len(area.description) for area in self._areas)
        room = (_PLANNED_BYTES - predicted) // self._languages - named
        counts = Counter(place for _, place in self._listed)
        for detail in (Detail.FINE, Detail.COARSE):
            sizes = (min(count, _INFOS) * self._size(place, detail) for place, count in counts.items())
            if room > 0 and sum(sizes) <= room:
                return detail
        return Detail.RECTANGLE

    def _size(self, place: Place, detail: Detail) -> int:
        return codes_size(len(place.districts)) + polygons_size(self._draw(place, detail)[0])

    def _at(self, detail: Detail, repeats: bool = False) -> Covered:
        if (detail, repeats) not in self._made:
            seen: set[tuple[int, Place]] = set()
            districts, polygons, faults = [], [], []
            for info, place in self._listed:
                is_printed = repeats or (info, place) not in seen
                seen.add((info, place))
                drawn, fault = self._draw(place, detail)
                districts.append(place.districts if is_printed else ())
                polygons.append(drawn if is_printed else ())
                faults += [fault] if fault else []
            fault = f"rectangles for the coasts of {len(faults)} zones: {faults[0]}" if faults else ""
            self._made[detail, repeats] = Covered(districts, polygons, fault)
        return self._made[detail, repeats]

    def _draw(self, place: Place, detail: Detail) -> tuple[Sequence[str], str]:
        """Return a place's polygons, or its stand-in and the cause."""
        if not (strip := place.strip):
            return (), ""
        if (strip, detail) not in self._drawn:
            started = time.thread_time()
            self._drawn[strip, detail] = self._attempt(strip, detail)
            self._seconds_left -= time.thread_time() - started
        return self._drawn[strip, detail]

    def _attempt(self, strip: Drawable, detail: Detail) -> tuple[Sequence[str], str]:
        if self._seconds_left < 0:
            return strip.stand_in(), "out of time"
        try:
            return strip.polygons(detail), ""
        except Exception as error:
            if not self._fault:
                log.exception("a coastal strip cannot be made")
            self._fault = cause_of(error)[:200]
            return strip.stand_in(), self._fault
