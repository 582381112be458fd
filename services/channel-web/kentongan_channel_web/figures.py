"""Prints a bulletin's figures as BMKG's feeds do."""

from dataclasses import dataclass
from datetime import UTC, datetime

from kentongan_channel_web.current import ShownBulletin
from kentongan_domain import printing
from kentongan_domain.bulletins import Bulletin

ABSENT = "-"  # a non-tectonic source has no magnitude or depth
STAMP = "%Y%m%d%H%M%S"


@dataclass(frozen=True)
class Figures:
    """An event's time, position, size and place, ready for a feed."""

    time: datetime
    north: str
    east: str
    latitude: str
    longitude: str
    magnitude: str
    place: str
    _depth: str | None

    @classmethod
    def of(cls, bulletin: Bulletin) -> "Figures":
        centre, quake = bulletin.epicentre, bulletin.earthquake
        return cls(
            time=centre.time,
            north=str(printing.rounded(centre.latitude, 2)),
            east=str(printing.rounded(centre.longitude, 2)),
            latitude=printing.latitude(centre.latitude, "id"),
            longitude=printing.longitude(centre.longitude, "id"),
            magnitude=str(quake.printed_magnitude) if quake else ABSENT,
            place=bulletin.source.name if bulletin.source else bulletin.places["id"][0],
            _depth=str(quake.printed_depth) if quake else None,
        )

    def depth(self, unit: str) -> str:
        return f"{self._depth} {unit}" if self._depth else ABSENT


def wib(time: datetime, pattern: str) -> str:
    return printing.clock(time, "id", pattern)


def stamp_of(shown: ShownBulletin) -> str:
    assert shown.stamp is not None, "only a live national bulletin is in the feeds"
    return wib(datetime.fromtimestamp(shown.stamp, UTC), STAMP)
