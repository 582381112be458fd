"""Places a zone: finds its districts, and the shape to draw for it.

The forecast's own outline comes first, then the site's, then the built-in table. A zone that none of them places
reaches its whole province.
"""

import logging
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from kentongan_domain.bulletins import Bulletin, Content
from kentongan_domain.placements import Placement
from kentongan_domain.zones import Area, Outline
from kentongan_geography import shore
from kentongan_geography.districts import all_districts, by_key, districts_in
from kentongan_geography.names import key_of
from kentongan_geography.provinces import province_named
from kentongan_geography.shore import Piece
from kentongan_geography.towns import well_known_towns_named
from kentongan_geography.zone_names import coast_named

AROUND_A_POINT_KM = 30

_UNPLACED = Placement(source="province")

log = logging.getLogger(__name__)  # not structlog, which `render` would otherwise not load


class SiteZone(NamedTuple):
    """A zone of the site's own file."""

    label: str  # its province and name, as the file has them
    outlines: tuple[Outline, ...]
    districts: tuple[str, ...]


def site_key(province: str, name: str) -> tuple[str, str]:
    """Return what a zone is looked up by in the site's file. One without a province there has an empty one."""
    known = province_named(province)
    return known.abbreviation if known else key_of(province), key_of(name)


class Placer:
    """Places zones, by a site's own zones and the built-in table."""

    def __init__(
        self, site_zones: Mapping[tuple[str, str], SiteZone] | None = None, faults: Sequence[str] = ()
    ) -> None:
        self.site_zones = site_zones or {}
        self.faults = faults  # what was passed over in the site's file

    def place(self, zone: Area) -> Placement:
        """Return where a zone lies. Whatever goes wrong in finding that, the zone is warned: in its whole province."""
        try:
            return self._place(zone)
        except Exception:
            log.exception("a zone could not be placed: %s", zone.key)
            return Placement(source="forecast") if zone.polygon else _UNPLACED

    def _place(self, zone: Area) -> Placement:
        own = self._site_zone(zone)
        listed = [code for code in zone.districts if code in all_districts()]
        districts = listed or (own.districts if own else _by_name(zone))
        if zone.polygon:
            from kentongan_geography.overlay import districts_under

            # The outline gives the shape. A district that the name means is told even if the outline misses it.
            return Placement(source="forecast", districts=_in_order(*districts, *districts_under([zone.polygon])))
        if own:
            return Placement(source="site", districts=_in_order(*districts), outlines=own.outlines)
        districts = districts or _around_point(zone)
        is_coast = any(map(shore.has_coast, districts))
        return Placement(source="table", districts=_in_order(*districts)) if is_coast else _UNPLACED

    def place_all(self, content: Content) -> dict[str, Placement]:
        """Return the placement of each national zone and area of a bulletin, the dropped ones too, by its key."""
        return {zone.key: self.place(zone) for zone in (*content.dropped, *content.areas, *content.zones)}

    def unplaced(self, zones: Iterable[Area]) -> list[Area]:
        """Return those of the zones in Indonesia that can only reach their whole province."""
        return [
            zone
            for zone in zones
            if not zone.polygon and province_named(zone.province) and self.place(zone).source == "province"
        ]

    def _site_zone(self, zone: Area) -> SiteZone | None:
        if not self.site_zones:
            return None
        province, name = site_key(zone.province, zone.name)
        return self.site_zones.get((province, name)) or self.site_zones.get(("", name))


def warm() -> None:
    """Read the tables, so that the first warning does not wait for them."""
    from kentongan_geography.overlay import shore_samples

    shore_samples()
    by_key(tuple(all_districts()))
    well_known_towns_named("")


def placement_of(bulletin: Content, zone: Area) -> Placement:
    """Return where a bulletin's zone lies. One that was written without placements is placed now, by the table."""
    return (bulletin.placements.get(zone.key) if isinstance(bulletin, Bulletin) else None) or Placer().place(zone)


def reached_districts(zone: Area, placement: Placement) -> tuple[str, ...]:
    """Return the districts that are told of a zone: its own, or else all those of its province."""
    return placement.districts or tuple(district.code for district in districts_in(zone.province))


def coast_of(zone: Area, placement: Placement) -> tuple[Piece, ...]:
    """Return the shore to draw for a zone. One with an outline has none, since its outline is drawn."""
    if placement.source in ("forecast", "site"):
        return ()
    named = None if zone.districts else coast_named(zone.province, zone.name)
    if named and named.districts == placement.districts:
        return named.pieces
    return shore.pieces_in(reached_districts(zone, placement))


def _by_name(zone: Area) -> tuple[str, ...]:
    named = coast_named(zone.province, zone.name)
    return named.districts if named else ()


def _around_point(zone: Area) -> tuple[str, ...]:
    if zone.latitude is None or zone.longitude is None or not province_named(zone.province):
        return ()
    return _around(round(zone.latitude, 2), round(zone.longitude, 2))


@lru_cache(4096)
def _around(latitude: float, longitude: float) -> tuple[str, ...]:
    return tuple(shore.coasts_within(latitude, longitude, AROUND_A_POINT_KM))


def _in_order(*codes: str) -> tuple[str, ...]:
    return tuple(sorted(set(codes)))
