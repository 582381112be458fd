"""Where a message applies. A zone without coordinates is named, and never guessed."""

from collections.abc import Iterable
from functools import cache

from kentongan_channel_cap import shapes, wording
from kentongan_channel_cap.alert import Area, Pair
from kentongan_channel_cap.parameters import nearest_places
from kentongan_channel_cap.settings import Settings
from kentongan_domain import zones
from kentongan_domain.bulletins import Bulletin
from kentongan_domain.values import Language


class Areas:
    """For one message, whose languages share the work on each outline."""

    def __init__(self, settings: Settings, system: str) -> None:
        self._settings, self._system = settings, system
        self._polygons = cache(shapes.polygons)

    def of(self, bulletin: Bulletin, language: Language) -> list[Area]:
        if bulletin.product == "tsp" and bulletin.kind != "earthquake":
            # Its zones are for national centres only, and a circle round the source would understate its reach.
            return [Area(wording.INDIAN_OCEAN(language), geocode=Pair("IOTWMS", "INDIAN OCEAN"))]
        if coasts := (*bulletin.zones, *bulletin.areas, *bulletin.dropped):
            return self.along(coasts)
        source = bulletin.epicentre
        circle = shapes.circle(source.latitude, source.longitude, self._settings.epicentre_radius_km, places=2)
        return [Area(nearest_places(bulletin, language), circle=circle)]

    def along(self, coasts: Iterable[zones.Area]) -> list[Area]:
        return [self._area(coast) for coast in coasts]

    def _area(self, coast: zones.Area) -> Area:
        polygons = self._polygons(coast.polygon) if coast.polygon else []
        circle = None
        if not polygons and coast.latitude is not None and coast.longitude is not None:
            circle = shapes.circle(coast.latitude, coast.longitude, self._settings.zone_radius_km)
        geocode = Pair(f"{self._system} zone", f"{coast.province}/{coast.name}")
        return Area(f"{coast.name}, {coast.province}", polygons, circle, geocode)
