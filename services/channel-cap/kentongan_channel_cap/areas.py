"""Builds the areas that a message applies to. A zone without coordinates is named, and never guessed."""

from collections.abc import Iterable

from kentongan_channel_cap import shapes
from kentongan_channel_cap.alert import Area, Pair
from kentongan_channel_cap.parameters import nearest_places
from kentongan_channel_cap.settings import Settings
from kentongan_domain import zones
from kentongan_domain.bulletins import Bulletin
from kentongan_domain.values import Language
from kentongan_wording.loading import BUILT_IN
from kentongan_wording.phrases import Phrases


class Areas:
    """Builds one message's areas, which its languages share. `fitting` turns their outlines into polygons."""

    def __init__(self, settings: Settings, system: str, phrases: Phrases = BUILT_IN) -> None:
        self._settings, self._system, self._phrases = settings, system, phrases
        self._made: dict[int, Area] = {}  # by identity, since hashing a zone would go through its whole outline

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

    def _area(self, coast: zones.Area) -> Area:
        circle = None
        if coast.latitude is not None and coast.longitude is not None:
            circle = shapes.circle(coast.latitude, coast.longitude, self._settings.zone_radius_km)
        geocode = Pair(f"{self._system} zone", f"{coast.province}/{coast.name}")
        return Area(f"{coast.name}, {coast.province}", (), circle, geocode, coast.polygon)
