"""The main site's bulletins as a standby site reads them, and whether they cover a threat of its own."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from pydantic import BaseModel

from kentongan_domain.bulletins import Content
from kentongan_domain.earthquake import Earthquake
from kentongan_domain.zones import Area, Reading, WarnedZone
from kentongan_router.zones import Severities, exceeds, zone_key


class Issued(BaseModel):
    """What matters here of one of the main site's bulletins."""

    id: str
    event_id: str
    test: bool
    product: Any
    kind: str
    number: int
    issued_at: datetime
    reason: str | None = None
    earthquake: Earthquake | None = None
    zones: tuple[WarnedZone, ...] = ()
    areas: tuple[Area, ...] = ()
    gauges: tuple[Reading, ...] = ()


def covers(issued: Sequence[Issued], warning: Content) -> bool:
    """Return whether these bulletins gave all that `warning` does: levels, areas, waves and the magnitude."""
    ranks = {level.name_id: rank for rank, level in enumerate(reversed(warning.levels))}
    return not exceeds(_threat([warning], ranks), _threat(issued, ranks))


def _threat(bulletins: Sequence[Content | Issued], ranks: dict[str, int]) -> Severities:
    """Return the worst that any of them says of each thing."""
    figures: list[tuple[str, float]] = []
    for each in bulletins:
        figures += [(f"zone {zone_key(zone)}", ranks.get(zone.level, -1)) for zone in each.zones]
        figures += [(f"area {zone_key(area)}", 0) for area in each.areas]
        figures += [(f"gauge {gauge.station}", gauge.height_m) for gauge in each.gauges]
        figures += [("magnitude", each.earthquake.magnitude)] if each.earthquake else []
    return dict(sorted(figures, key=lambda figure: figure[1]))
