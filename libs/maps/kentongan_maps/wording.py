"""What a card says of a bulletin: its title, its verdict, and the zones that it marks."""

from typing import NamedTuple

from kentongan_domain.bulletins import Bulletin
from kentongan_domain.levels import PASSED
from kentongan_domain.printing import clock, rounded
from kentongan_domain.values import Language
from kentongan_domain.zones import Coast

RED, AMBER, GREEN, BLUE, SLATE, PURPLE = "#d50000", "#ffb300", "#1b7f3b", "#0b5cad", "#455a70", "#7b1fa2"

_WORDS = {
    "test": ("TES - INI HANYA UJI COBA, BUKAN KEJADIAN NYATA", "TEST - THIS IS ONLY A TEST, NOT A REAL EVENT"),
    "draft": ("KONSEP", "DRAFT"),
    "information": ("INFO GEMPA BUMI", "EARTHQUAKE INFORMATION"),
    "warning": ("PERINGATAN DINI TSUNAMI", "TSUNAMI EARLY WARNING"),
    "warning over": ("PERINGATAN DINI TSUNAMI BERAKHIR", "TSUNAMI WARNING IS OVER"),
    "waves": ("PERINGATAN GELOMBANG TINGGI", "HIGH WAVE WARNING"),
    "waves over": ("PERINGATAN GELOMBANG TINGGI BERAKHIR", "HIGH WAVE WARNING IS OVER"),
    "region": ("BULETIN TSUNAMI SAMUDRA HINDIA", "INDIAN OCEAN TSUNAMI BULLETIN"),
    "correction": ("RALAT", "CORRECTION"),
    "others": (
        "PERHATIAN: Peringatan Dini Tsunami lain MASIH BERLAKU", "ATTENTION: another Tsunami Warning is STILL IN FORCE"
    ),
    "other threat": (
        "PERHATIAN: ancaman tsunami lain di Samudra Hindia MASIH BERLAKU",
        "ATTENTION: another Indian Ocean tsunami threat is STILL IN FORCE",
    ),
    "other evaluation": (
        "PERHATIAN: potensi TSUNAMI gempa lain sedang dievaluasi",
        "ATTENTION: the TSUNAMI potential of another earthquake is being evaluated",
    ),
    "coast advice": (
        "Jika merasakan gempa kuat di dekat laut, segera jauhi pantai",
        "If you felt strong shaking near the sea, move away from the coast",
    ),
    "dropped": ("Tidak lagi dalam prakiraan; tetap waspada", "No longer in the forecast; stay alert"),
    "no_tsunami here": ("Gempa ini tidak berpotensi tsunami", "No tsunami from this earthquake"),
    "no_threat here": ("Gempa ini tidak mengancam Samudra Hindia", "No Indian Ocean threat from this earthquake"),
    "no_tsunami": ("Tidak berpotensi tsunami", "No tsunami potential"),
    "evaluating": ("Potensi TSUNAMI sedang dievaluasi", "The TSUNAMI potential is being evaluated"),
    "may_be_capable": ("Dapat menimbulkan tsunami di Samudra Hindia", "May be capable of an Indian Ocean tsunami"),
    "not_capable": ("Tidak menimbulkan tsunami di Samudra Hindia", "Not capable of an Indian Ocean tsunami"),
    "pd1": ("BERPOTENSI TSUNAMI", "A TSUNAMI IS POSSIBLE"),
    "pd2": ("BERPOTENSI TSUNAMI", "A TSUNAMI IS POSSIBLE"),
    "pd3": ("TSUNAMI TELAH TERDETEKSI", "A TSUNAMI HAS BEEN OBSERVED"),
    "pd4": ("Peringatan untuk gempa ini telah BERAKHIR", "The warning for this earthquake is OVER"),
    "no_threat": ("Tidak ada ancaman di Samudra Hindia", "No threat in the Indian Ocean"),
    "potential_threat": ("POTENSI ANCAMAN TSUNAMI", "POTENTIAL TSUNAMI THREAT"),
    "confirmed_threat": ("ANCAMAN TSUNAMI TERKONFIRMASI", "CONFIRMED TSUNAMI THREAT"),
    "final": ("Buletin terakhir untuk Samudra Hindia", "Final bulletin for the Indian Ocean"),
    "qualitative": ("WASPADA TSUNAMI, JAUHI PANTAI", "TSUNAMI POSSIBLE, LEAVE THE COAST"),
    "sea_level": ("TSUNAMI TERDETEKSI, JAUHI PANTAI", "TSUNAMI OBSERVED, LEAVE THE COAST"),
    "end": ("Peringatan ini telah BERAKHIR", "This warning is OVER"),
    "retraction": ("Buletin sebelumnya DICABUT", "The earlier bulletins are WITHDRAWN"),
    "magnitude": ("MAGNITUDO", "MAGNITUDE"),
    "time": ("Waktu", "Time"),
    "location": ("Lokasi", "Location"),
    "depth": ("Kedalaman", "Depth"),
    "source": ("Sumber", "Source"),
    "epicentre": ("Pusat gempa", "Epicentre"),
    "gauge": ("Stasiun pasang surut", "Tide gauge"),
    "issued": ("Dikeluarkan", "Issued"),
    "arrival": ("Tiba", "Arrival"),
    "zones": ("wilayah", "zones"),
    "unplaced": ("tidak tergambar di peta", "not on the map"),
    "not drawn": ("Wilayah peringatan yang tidak tergambar", "Warned zones that this map does not show"),
    "see text": ("daftar lengkap ada di buletin", "the bulletin lists them all"),
    "area": ("Wilayah terancam", "Area at risk"),
    "threat": ("Ancaman: 0,5 m atau lebih", "Threat: 0.5 m or more"),
    "zone": ("WIB", "UTC"),
}  # fmt: skip


class Band(NamedTuple):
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

    @property
    def is_placed(self) -> bool:
        return self.coast.latitude is not None or bool(self.coast.polygon)


def say(key: str, language: Language) -> str:
    return _WORDS[key][language == "en"]


def title(bulletin: Bulletin, language: Language) -> Band:
    if bulletin.kind == "retraction":
        key = "correction"
    elif bulletin.product == "tsp":
        key = "region"
    elif bulletin.kind == "info":
        key = "information"
    else:
        key = ("waves" if bulletin.product == "tnt" else "warning") + " over" * bulletin.is_closing
    return Band(say(key, language), _colour(bulletin, otherwise=BLUE))


def verdict(bulletin: Bulletin, language: Language) -> Band | None:
    """AEIC says nothing of tsunamis, and neither does its card."""
    key: str = bulletin.verdict or bulletin.kind
    if key == "info":
        return None
    if key == "pd3" and not bulletin.gauges:
        key = "pd2"  # every reading was struck
    if key in ("no_tsunami", "no_threat") and bulletin.danger_elsewhere:
        key += " here"
    in_doubt = key in ("evaluating", "may_be_capable")
    return Band(say(key, language), AMBER if in_doubt else _colour(bulletin, otherwise=SLATE))


def other_warnings(bulletin: Bulletin, language: Language) -> Band | None:
    if not bulletin.other_warnings:
        return None
    key = "other threat" if all(warning.product == "tsp" for warning in bulletin.other_warnings) else "others"
    provinces = dict.fromkeys(name for warning in bulletin.other_warnings for name in warning.provinces)
    return Band(": ".join(filter(None, [say(key, language), ", ".join(provinces)])), RED)


def other_evaluations(bulletin: Bulletin, language: Language) -> Band | None:
    if not bulletin.other_evaluations:
        return None
    magnitudes = ", ".join(f"M{each.earthquake.printed_magnitude}" for each in bulletin.other_evaluations)
    return Band(f"{say('other evaluation', language)}: {magnitudes}", AMBER)


def dropped_zones(bulletin: Bulletin, language: Language) -> str | None:
    names = ", ".join(zone.name for zone in bulletin.dropped)
    return f"{say('dropped', language)}: {names}" if names else None


def marks(bulletin: Bulletin, language: Language) -> list[Mark]:
    """Worst first. An ending has its zones, but they are no longer under threat."""
    if not bulletin.is_warning:
        return []
    grades = {
        level.name_id: Grade(level.name(language), level.colour, 3 if level == PASSED else min(rank, 2))
        for rank, level in enumerate(bulletin.levels)
    }
    area, threat = Grade(say("area", language), RED, 2), Grade(say("threat", language), RED, 2)
    return [
        *(
            Mark(
                zone, zone.province, grades[zone.level], grades[zone.level].name, clock(zone.arrival, language, "%H:%M")
            )
            for zone in bulletin.zones
        ),
        *(Mark(each, each.province, area, "") for each in bulletin.areas),
        *(
            Mark(zone, zone.country, threat, f"{rounded(zone.max_beach_m, 2)} m", clock(zone.t2, language, "%H:%M"))
            for zone in bulletin.regional_zones
        ),
    ]


def _colour(bulletin: Bulletin, otherwise: str) -> str:
    """Green is an all-clear, so only a national end has it, and only while there is no danger elsewhere."""
    if bulletin.is_warning:
        return RED
    if bulletin.kind in ("pd4", "end") and not bulletin.danger_elsewhere:
        return GREEN
    return SLATE if bulletin.is_closing else otherwise
