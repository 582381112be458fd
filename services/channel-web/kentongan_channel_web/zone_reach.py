"""Works out what the lists of zones carry for answers.js: the districts that each reaches, and each list's rank."""

from dataclasses import dataclass

import structlog

from kentongan_domain.bulletins import Bulletin
from kentongan_domain.levels import PASSED, Level
from kentongan_domain.zones import Area
from kentongan_geography.districts import all_districts
from kentongan_geography.placing import placement_of, reached_districts

# Worst first. A non-tectonic area has neither a height nor a time, and its governments are told to evacuate.
_ORDER = ("Extreme", "Severe", "area", "Moderate", "Minor", "dropped", "passed")
_MOST_LEVELS = 100

log = structlog.get_logger()


@dataclass(frozen=True)
class Reach:
    """The districts that a zone reaches, and how it was placed. Without any, it could be anywhere."""

    source: str
    codes: tuple[str, ...] = ()
    other_names: tuple[str, ...] = ()  # of today's districts, for a reader who would not know them by the zone's name


def reach_of(bulletin: Bulletin, zone: Area) -> Reach:
    try:
        placement = placement_of(bulletin, zone)
        codes = reached_districts(zone, placement)
        districts = [] if placement.source == "province" else [all_districts()[code] for code in codes]
    except Exception:  # the zone must be listed all the same
        log.exception("a zone's districts cannot be found", zone=zone.name)
        return Reach("province")
    spelt = _letters(zone.name)
    return Reach(
        placement.source, codes, tuple(each.name for each in districts if _letters(each.zone_name) not in spelt)
    )


def status_of(level: Level) -> str:
    return "passed" if level.name_id == PASSED.name_id else "warned"


def rank_of(listed: Level | str, position: int = 0) -> int:
    """Rank the list of a level, "area" or "dropped" among all warnings'. `position` is the level's in its scheme."""
    if isinstance(listed, Level):
        listed = "passed" if status_of(listed) == "passed" else listed.severity
    return _ORDER.index(listed) * _MOST_LEVELS + position


def _letters(name: str) -> str:
    return "".join(filter(str.isalpha, name.upper()))
