"""Builds the areas that a message applies to, and says which of their shapes are approximate."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import structlog

from kentongan_channel_cap import shapes
from kentongan_channel_cap.alert import Area, Pair, Place
from kentongan_channel_cap.borders import Part, WarnedCoast
from kentongan_channel_cap.coasts import Strip, strip_along
from kentongan_channel_cap.parameters import nearest_places
from kentongan_channel_cap.sentences import shortened
from kentongan_channel_cap.settings import Settings
from kentongan_domain import zones
from kentongan_domain.bulletins import Bulletin
from kentongan_domain.placements import Placement
from kentongan_domain.values import Language
from kentongan_geography import placing
from kentongan_runtime.redaction import cause_of
from kentongan_wording.loading import BUILT_IN
from kentongan_wording.phrases import Phrases

ACCURACY = "AreaAccuracy"

_NAMES_LENGTH = 1000

log = structlog.get_logger()


class Areas:
    """Builds one message's areas, which its languages share. `fitting` prints their polygons and districts.

    `placed_in` is the bulletin that the zones are from. Unless it is `shaped`, no zone gets an outline or a strip.
    """

    def __init__(
        self,
        settings: Settings,
        system: str,
        phrases: Phrases = BUILT_IN,
        placed_in: Bulletin | None = None,
        shaped: bool = True,
    ) -> None:
        self._settings, self._system, self._phrases = settings, system, phrases
        self._placed_in, self._shaped = placed_in, shaped
        self._made: dict[int, Area] = {}  # by identity, since hashing a zone would go through its whole outline
        self._provinces: dict[str, Place] = {}
        self._faults: list[str] = []

    @property
    def omitted(self) -> str | None:
        """What the areas so far lack, and why."""
        return f"no districts or coast for {len(self._faults)} zones: {self._faults[0]}" if self._faults else None

    def of(self, bulletin: Bulletin, language: Language) -> list[Area]:
        if bulletin.product == "tsp" and bulletin.kind != "earthquake":
            # Its zones are for national centres only, and a circle round the source would understate its reach.
            return [Area(self._phrases.say("cap.indian_ocean", language), geocode=Pair("IOTWMS", "INDIAN OCEAN"))]
        if coasts := (*bulletin.zones, *bulletin.areas, *bulletin.dropped):
            return self.along(coasts)
        source = bulletin.epicentre
        circle = shapes.circle(source.latitude, source.longitude, self._settings.epicentre_radius_km, places=2)
        return [Area(nearest_places(bulletin, language, self._phrases), circle=circle)]

    def along(self, coasts: Iterable[zones.Area]) -> list[Area]:
        return [self._made.get(id(coast)) or self._made.setdefault(id(coast), self._area(coast)) for coast in coasts]

    def notes(self, areas: Sequence[Area], language: Language) -> Iterator[Pair]:
        """Yield the parameters that say which of these areas have their shapes from the built-in table."""

        def note(key: str, among: Sequence[Area]) -> Pair:
            names = shortened("; ".join(area.description for area in among), _NAMES_LENGTH)
            return Pair(ACCURACY, self._phrases.say(key, language, zones=names))

        if ours := [area for area in areas if area.place and area.place.strip]:
            yield note("cap.approximate_areas" if len(ours) == len(areas) else "cap.some_approximate_areas", ours)
        if unplaced := [area for area in areas if area.place and area.place.is_whole_province]:
            yield note("cap.unplaced_areas", unplaced)

    def _area(self, coast: zones.Area) -> Area:
        circle = None
        if coast.latitude is not None and coast.longitude is not None:
            circle = shapes.circle(coast.latitude, coast.longitude, self._settings.zone_radius_km)
        geocode = Pair(f"{self._system} zone", f"{coast.province}/{coast.name}")
        area = Area(f"{coast.name}, {coast.province}", (), circle, geocode, coast.polygon)
        try:
            placement = self._placement(coast)
            outlines = placement.outlines if self._shaped and not coast.polygon else ()
            return replace(area, site_outlines=outlines, place=self._place(coast, placement))
        except Exception as error:
            if not self._faults:
                log.exception("a zone cannot be placed", zone=area.description)
            self._faults.append(cause_of(error)[:200])
            return area

    def _placement(self, coast: zones.Area) -> Placement:
        placement = self._placed_in.placements.get(coast.key) if self._placed_in else None
        # Two zones of one name share a placement, which may be for an outline that only the other has.
        if placement and (coast.polygon or placement.source != "forecast" or not self._shaped):
            return placement
        # Nobody has checked the outlines of a bulletin without placements, and searching a tangle has no time limit.
        return placing.Placer().place(coast.but(polygon=None))

    def _place(self, coast: zones.Area, placement: Placement) -> Place:
        is_unplaced = placement.source == "province" and not coast.polygon
        if is_unplaced and coast.province in self._provinces:
            return self._provinces[coast.province]
        pieces = placing.coast_of(coast, placement) if self._shaped and not coast.polygon else ()
        districts = placing.reached_districts(coast, placement)
        place = Place(districts, strip_along(pieces) if pieces else None, is_unplaced and bool(districts))
        return self._provinces.setdefault(coast.province, place) if is_unplaced else place


def divided(areas: Sequence[Area], warned: WarnedCoast) -> tuple[list[Area], list[Area]]:
    """Return the areas without the parts of their strips that reach the warned coast, and those parts."""
    clear, rest = [], []
    for area in areas:
        if warned.districts and (place := area.place) and isinstance(strip := place.strip, Strip):
            clear.append(replace(area, place=place._replace(strip=Part(strip, warned, is_clear=True))))
            rest.append(Area(area.description, place=Place((), Part(strip, warned, is_clear=False))))
        else:
            clear.append(area)
    return clear, rest
