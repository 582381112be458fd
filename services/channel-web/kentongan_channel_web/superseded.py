"""Decides what the page of a replaced bulletin may still show."""

from collections.abc import Iterable
from dataclasses import dataclass

from kentongan_channel_web.dangers import reassures
from kentongan_domain.bulletins import Bulletin


@dataclass(frozen=True)
class Afterwards:
    """Records what later bulletins did to an earlier one: replaced it, took it back, or corrected a reading."""

    latest: Bulletin  # itself, while it stands
    taken_back: bool = False  # it reassured, and the latest says something else
    wrong_gauges: frozenset[str] = frozenset()

    @classmethod
    def of(cls, bulletin: Bulletin, latest: Bulletin, corrections: Iterable[Bulletin]) -> "Afterwards":
        """Compare a bulletin with its series' latest, and with the later ones that correct or strike a gauge."""
        changed = (bulletin.kind, bulletin.verdict) != (latest.kind, latest.verdict)
        corrected = {station for each in corrections for station in each.corrected_gauges}
        wrong = {each.station for each in bulletin.gauges if each.station in corrected}
        return cls(latest, reassures(bulletin) and bulletin.kind != "retraction" and changed, frozenset(wrong))
