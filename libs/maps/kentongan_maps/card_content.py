"""What a card says of a bulletin: its title, its verdict, and the zones that it marks."""

from collections.abc import Callable
from typing import NamedTuple

from kentongan_domain.bulletins import Bulletin
from kentongan_domain.levels import PASSED
from kentongan_domain.placements import Placement
from kentongan_domain.printing import TEST_MARK, clock, rounded
from kentongan_domain.values import Language
from kentongan_domain.zones import Area, Coast, Outline
from kentongan_geography.placing import coast_of, placement_of
from kentongan_geography.shore import Piece
from kentongan_wording.loading import BUILT_IN
from kentongan_wording.phrases import Phrases

RED, AMBER, GREEN, BLUE, SLATE, PURPLE = "#d50000", "#ffb300", "#1b7f3b", "#0b5cad", "#455a70", "#7b1fa2"
GREY = "#8d99a6"

# The parts of a card whose phrase is not `card.PART`. Most of these phrases are other channels' too.
_PHRASE_OF = {
    "information": "title.information",
    "warning": "title.tsunami_warning",
    "waves": "title.high_wave_warning",
    "other evaluation": "caution.other_evaluation",
    "others": "caution.other_warning",
    "other threat": "caution.other_threat",
    "coast advice": "advice.felt_shaking",
    "no_tsunami": "verdict.no_tsunami",
    "evaluating": "verdict.evaluating",
    "may_be_capable": "verdict.may_be_capable",
    "pd1": "card.tsunami_possible",
    "pd2": "card.tsunami_possible",
    "pd3": "card.tsunami_observed",
    "pd4": "card.earthquake_warning_ended",
    "end": "card.high_wave_warning_ended",
    "qualitative": "advice.non_tectonic",
    "sea_level": "advice.non_tectonic",
    "magnitude": "label.magnitude",
    "location": "label.location",
    "depth": "label.depth",
    "source": "label.source",
    "test": "caution.only_a_test",
    "region": "card.regional_title",
    "warning over": "card.tsunami_warning_over",
    "waves over": "card.high_wave_warning_over",
}
_IN_CAPITALS = {"information", "warning", "waves", "qualitative", "sea_level", "magnitude", "test"}


class Band(NamedTuple):
    """A coloured strip of a card, with its words."""

    words: str
    colour: str


class Grade(NamedTuple):
    """An entry of the legend."""

    name: str
    colour: str
    rank: int


class Mark(NamedTuple):
    """A zone, as the map and the list show it."""

    coast: Coast
    group: str  # its province or country
    grade: Grade
    tag: str  # in the list
    arrival: str = ""
    placement: Placement | None = None  # of a national zone
    shore: tuple[Piece, ...] = ()  # from the built-in table, and so approximate
    is_dropped: bool = False

    @property
    def is_placed(self) -> bool:
        return bool(self.point or self.outlines or self.shore)

    @property
    def is_whole_province(self) -> bool:
        """Whether its shore is its whole province's, for want of its own."""
        return bool(self.shore and self.placement and self.placement.source == "province")

    @property
    def districts(self) -> tuple[str, ...]:
        return self.placement.districts if self.placement else ()

    @property
    def point(self) -> tuple[float, float] | None:
        east, north = self.coast.longitude, self.coast.latitude
        return None if east is None or north is None else (east, north)

    @property
    def outlines(self) -> tuple[Outline, ...]:
        """The forecast's own outline, or else the site's."""
        return (self.coast.polygon,) if self.coast.polygon else self.placement.outlines if self.placement else ()

    @property
    def given_places(self) -> list[tuple[float, float]]:
        """Its point, and some of its outlines' corners."""
        corners = [corner for ring in self.outlines for corner in ring[:: len(ring) // 16 + 1]]
        return [self.point, *corners] if self.point else corners


def say(key: str, language: Language, phrases: Phrases = BUILT_IN, **values: object) -> str:
    """Return the words for one part of a card. A test's mark and the time zone are not the catalogue's to change."""
    if key == "zone":
        return "WIB" if language == "id" else "UTC"
    words = phrases.say(_PHRASE_OF.get(key) or f"card.{key.replace(' ', '_')}", language, **values)
    words = words.upper() if key in _IN_CAPITALS else words
    return f"{TEST_MARK[language]} - {words}" if key == "test" else words


def title(bulletin: Bulletin, language: Language, phrases: Phrases = BUILT_IN) -> Band:
    if bulletin.kind == "retraction":
        key = "correction"
    elif bulletin.product == "tsp":
        key = "region"
    elif bulletin.kind == "info":
        key = "information"
    else:
        key = ("waves" if bulletin.product == "tnt" else "warning") + " over" * bulletin.is_closing
    return Band(say(key, language, phrases), _colour(bulletin, otherwise=BLUE))


def label(bulletin: Bulletin, language: Language, phrases: Phrases = BUILT_IN) -> str:
    """Return the bulletin's label. PD-1 to PD-4 are the same in both languages."""
    word, _, number = bulletin.label.partition(" ")
    key = {"Tipe": "label.type", "Bulletin": "label.bulletin"}.get(word)
    return phrases.say(key, language, number=number) if key else bulletin.label


def verdict(bulletin: Bulletin, language: Language, phrases: Phrases = BUILT_IN) -> Band | None:
    """Return the band that says what the bulletin means for a tsunami, or None.

    AEIC says nothing of tsunamis, and neither does its card.
    """
    key: str = bulletin.verdict or bulletin.kind
    if key == "info":
        return None
    if key == "pd3" and not bulletin.gauges:
        key = "pd2"  # every reading was struck
    if key in ("no_tsunami", "no_threat") and bulletin.danger_elsewhere:
        key += " here"
    in_doubt = key in ("evaluating", "may_be_capable")
    return Band(say(key, language, phrases), AMBER if in_doubt else _colour(bulletin, otherwise=SLATE))


def other_warnings(bulletin: Bulletin, language: Language, phrases: Phrases = BUILT_IN) -> Band | None:
    if not bulletin.other_warnings:
        return None
    key = "other threat" if all(warning.product == "tsp" for warning in bulletin.other_warnings) else "others"
    provinces = dict.fromkeys(name for warning in bulletin.other_warnings for name in warning.provinces)
    return Band(": ".join(filter(None, [say(key, language, phrases), ", ".join(provinces)])), RED)


def other_evaluations(bulletin: Bulletin, language: Language, phrases: Phrases = BUILT_IN) -> Band | None:
    if not bulletin.other_evaluations:
        return None
    magnitudes = ", ".join(f"M{each.earthquake.printed_magnitude}" for each in bulletin.other_evaluations)
    return Band(say("other evaluation", language, phrases, earthquakes=magnitudes), AMBER)


def dropped_zones(bulletin: Bulletin, language: Language, phrases: Phrases = BUILT_IN) -> str | None:
    names = ", ".join(zone.name for zone in bulletin.dropped)
    return f"{say('dropped', language, phrases)}: {names}" if names else None


def marks(bulletin: Bulletin, language: Language, phrases: Phrases = BUILT_IN) -> list[Mark]:
    """Return the zones to mark, worst first. An ending has its zones, but they are no longer under threat."""
    if not bulletin.is_warning:
        return []
    grades = {
        level.name_id: Grade(level.name(language), level.colour, 3 if level == PASSED else min(rank, 2))
        for rank, level in enumerate(bulletin.levels)
    }
    area, threat = Grade(say("area", language, phrases), RED, 2), Grade(say("threat", language, phrases), RED, 2)
    mark = _marker(bulletin)
    return [
        *(
            mark(zone, grades[zone.level], grades[zone.level].name, clock(zone.arrival, language, "%H:%M"))
            for zone in bulletin.zones
        ),
        *(mark(each, area, "", "") for each in bulletin.areas),
        *(
            Mark(zone, zone.country, threat, f"{rounded(zone.max_beach_m, 2)} m", clock(zone.t2, language, "%H:%M"))
            for zone in bulletin.regional_zones
        ),
    ]


def dropped_marks(bulletin: Bulletin, language: Language, phrases: Phrases = BUILT_IN) -> list[Mark]:
    """Return the zones that a warning no longer lists. The map keeps them, since a plain coast would read as safe."""
    grade, mark = Grade(say("dropped coast", language, phrases), GREY, 3), _marker(bulletin)
    return [mark(zone, grade, "", "")._replace(is_dropped=True) for zone in bulletin.dropped if bulletin.is_warning]


def _marker(bulletin: Bulletin) -> Callable[[Area, Grade, str, str], Mark]:
    """Return what marks a national zone. Zones that can only reach one province share its shore."""
    provinces: dict[str, tuple[Piece, ...]] = {}

    def mark(zone: Area, grade: Grade, tag: str, arrival: str) -> Mark:
        placement = placement_of(bulletin, zone)
        if placement.source == "province" and zone.province not in provinces:
            provinces[zone.province] = coast_of(zone, placement)
        shore = provinces[zone.province] if placement.source == "province" else coast_of(zone, placement)
        return Mark(zone, zone.province, grade, tag, arrival, placement, shore)

    return mark


def _colour(bulletin: Bulletin, otherwise: str) -> str:
    """Return the colour of a bulletin's band.

    Green is an all-clear, so only a national end has it, and only while there is no danger elsewhere.
    """
    if bulletin.is_warning:
        return RED
    if bulletin.kind in ("pd4", "end") and not bulletin.danger_elsewhere:
        return GREEN
    return SLATE if bulletin.is_closing else otherwise
