"""Says which districts and which coast a zone covers, for the form's rows and for the confirmation."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from kentongan_console.language import say
from kentongan_domain.placements import Placement
from kentongan_domain.values import Language
from kentongan_domain.zones import Area
from kentongan_geography.districts import all_districts
from kentongan_geography.placing import coast_of, reached_districts
from kentongan_geography.shore import pieces_of

_STEPS_PER_DEGREE = 500  # as in zone_map.js: about 200 m


@dataclass(frozen=True)
class Coverage:
    """Holds a zone and where it was placed."""

    zone: Area
    placement: Placement

    @property
    def is_placed(self) -> bool:
        return self.placement.source != "province"

    @property
    def is_whole(self) -> bool:
        """Whether it is all of its districts' coast, and not one side or one island."""
        whole = sum(len(piece.points) for code in self.placement.districts for piece in pieces_of(code))
        return self.placement.source == "table" and whole == sum(
            len(each.points) for each in coast_of(self.zone, self.placement)
        )

    def words(self, language: Language) -> str:
        """Name its districts, or say whom it reaches without any."""
        if not self.is_placed:
            if reached_districts(self.zone, self.placement):
                return say(language, "Cannot be placed: it reaches all of {province}", province=self.zone.province)
            return say(language, "Cannot be placed, and its province is not known")
        known = all_districts()
        names = ", ".join(known[code].name if code in known else code for code in self.placement.districts)
        if self.placement.source == "table":
            return names if self.is_whole else say(language, "A part of the coast of {districts}", districts=names)
        own = say(language, "Its own outline")
        return f"{own}: {names}" if names else own

    def for_map(self) -> dict[str, object]:
        """Return what the browser draws. It has each district's coast already, so a whole one is only named."""
        outlines = [self.zone.polygon] if self.placement.source == "forecast" else self.placement.outlines
        drawn: dict[str, object] = {"placed": self.is_placed, "outlines": [packed(each) for each in outlines if each]}
        if self.is_whole or not self.is_placed:
            return drawn | {"districts": reached_districts(self.zone, self.placement)}
        return drawn | {"lines": [packed(piece.points) for piece in coast_of(self.zone, self.placement)]}


def packed(points: Iterable[Sequence[float]]) -> list[int]:
    """Return a line as whole steps east and north, each from the point before and the first from 0, 0."""
    grid = [(round(east * _STEPS_PER_DEGREE), round(north * _STEPS_PER_DEGREE)) for east, north in points]
    return [
        step for (x0, y0), (x1, y1) in pairwise([(0, 0), *grid]) if (x0, y0) != (x1, y1) for step in (x1 - x0, y1 - y0)
    ]
