"""Places the zones of the warning that an order would make, for its confirmation."""

import asyncio
import json
from dataclasses import dataclass

from kentongan_console.confirmation import BulletinPreview, Confirmation
from kentongan_console.context import ConsoleContext
from kentongan_console.coverage import Coverage
from kentongan_console.peers import Down
from kentongan_domain.bulletins import Notice
from kentongan_domain.zones import Area
from kentongan_geography.placing import Placer, placement_of


@dataclass(frozen=True)
class CoveredCoast:
    """Holds a warning's zones with their placements, and the same as JSON for the browser's map."""

    notice: Notice
    zones: list[Coverage]
    for_map: str


async def covered_coast(context: ConsoleContext, preview: Confirmation) -> CoveredCoast | None:
    """Return the coast of the confirmation's national or non-tectonic warning, if it has one."""
    warnings = (each for each in (*preview.going, *preview.staying) if each.notice.is_warning)
    shown = next((each for each in warnings if each.notice.zones or each.notice.areas), None)
    return await asyncio.to_thread(_placed, shown, context.placer.value) if shown else None


def _placed(shown: BulletinPreview, placer: Placer) -> CoveredCoast:
    notice, bulletin = shown.notice, shown.bulletin
    areas: tuple[Area, ...] = (*notice.zones, *notice.areas)
    # The formatter's placements are those that would go out.
    zones = [
        Coverage(each, placer.place(each) if isinstance(bulletin, Down) else placement_of(bulletin, each))
        for each in areas
    ]
    drawn = [{"covered": each.for_map(), "level": getattr(each.zone, "level", None)} for each in zones]
    epicentre = (notice.epicentre.longitude, notice.epicentre.latitude)
    return CoveredCoast(notice, zones, json.dumps({"zones": drawn, "epicentre": epicentre}, separators=(",", ":")))
