"""Turns one message's outlines into polygons, as fine as a number of bytes allows and in bounded time."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, islice

from kentongan_channel_cap import shapes
from kentongan_channel_cap.alert import Area
from kentongan_domain.outlines import FEWEST_POINTS, allowance, simplified
from kentongan_domain.zones import Outline

CPU_SECONDS = 3  # several times what 10,000 ordinary outlines take

_TAGS = len("<polygon></polygon>")
_SHORTEST_POINT, _LONGEST_POINT = len("1.0000,1.0000 "), len("-10.0000,-100.0000 ")
_FINEST = 64  # simplifying a spiky outline to more points than this can take seconds
_POINTS_AT_ONCE = 1000


@dataclass(frozen=True)
class Outlined:
    """Zones with their polygons, and what they take in one language."""

    areas: Sequence[Area]
    size: int
    tangled: Sequence[str] = ()  # the zones that lost their outlines
    late: int = 0  # how many more lost them because time ran out


class Outliner:
    """Finds the finest polygons that fit a given room. Sizes are those of the polygons and circles alone."""

    def __init__(self, areas: Sequence[Area]) -> None:
        self._areas = areas
        self._outlines = [outline for area in areas for outline in area.outlines]
        self._deadline = time.thread_time() + CPU_SECONDS
        self._longest = max(map(len, self._outlines), default=0)
        self._made: dict[int, Outlined] = {}

    @cached_property
    def none(self) -> Outlined:
        """Each zone with its circle, if it has a point."""
        return Outlined(self._areas, sum(area.shape_size for area in self._areas))

    @property
    def coarsest(self) -> Outlined:
        return self._with(FEWEST_POINTS) if len(self._outlines) == len(self._areas) else self._joined

    def whole(self, room: int) -> Outlined | None:
        """Return the outlines as they are, if they fit."""
        return self._within(room, self._longest)

    def simplified(self, room: int) -> Outlined | None:
        """Return the finest outlines that fit, if any do."""
        points = (
            room - len(self._outlines) * (_TAGS + _LONGEST_POINT)
        ) // _LONGEST_POINT  # each may gain a closing point
        most = min(allowance([len(each) for each in self._outlines], max(points, 0)), _FINEST)
        # Repairs and the date line add points that the estimate does not know of.
        attempts = (self._within(room, max(each, FEWEST_POINTS)) for each in (most, most // 2, FEWEST_POINTS))
        if found := self.whole(room) or next(filter(None, attempts), None):
            return found
        return self._joined if len(self._outlines) > len(self._areas) and self._joined.size <= room else None

    @cached_property
    def _joined(self) -> Outlined:
        """Each zone as one rectangle, however many islands the site gave it."""

        def joined(area: Area) -> Area:
            points = tuple(chain.from_iterable(area.site_outlines))
            return replace(area, site_outlines=(simplified(points, FEWEST_POINTS),)) if points else area

        outliner = Outliner([joined(area) for area in self._areas])
        outliner._deadline = self._deadline
        return outliner.coarsest

    def _within(self, room: int, most: int) -> Outlined | None:
        if sum(min(len(each), most) for each in self._outlines) * _SHORTEST_POINT > room:
            return None
        outlined = self._with(most)
        return outlined if outlined.size <= room else None

    def _with(self, most: int) -> Outlined:
        most = min(most, self._longest)
        if most not in self._made:
            printed = self._printed(most)
            areas, tangled, late = [], [], 0
            for area in self._areas:
                rings = list(islice(printed, len(area.outlines)))
                is_late = len(rings) < len(area.outlines)
                polygons = [] if is_late else [polygon for each in rings for polygon in each or ()]
                areas.append(area.with_polygons(polygons) if polygons else area)
                tangled += [area.description] if None in rings else []
                late += is_late
            self._made[most] = Outlined(areas, sum(area.shape_size for area in areas), tangled, late)
        return self._made[most]

    def _printed(self, most: int) -> Iterator[list[str] | None]:
        """Yield each outline's polygons until time runs out. The worst level comes first."""
        for batch in _batches(self._outlines):
            reduced: list[Outline | None] = []
            for outline, is_sound in zip(batch, shapes.are_sound(batch), strict=True):
                if time.thread_time() > self._deadline:
                    break
                reduced.append(simplified(outline, most) if is_sound else None)
            sound = [each for each in reduced if each]
            printed = iter(shapes.polygons_of(sound) if sound else ())
            yield from (next(printed) if each else None for each in reduced)
            if len(reduced) < len(batch):
                return


def _batches(outlines: Sequence[Outline]) -> Iterator[Sequence[Outline]]:
    start, points = 0, 0
    for end, outline in enumerate(outlines, 1):
        points += len(outline)
        if points >= _POINTS_AT_ONCE or end == len(outlines):
            yield outlines[start:end]
            start, points = end, 0
