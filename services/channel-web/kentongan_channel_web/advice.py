"""What the site, WRS and the feeds say of a bulletin in the same words."""

from kentongan_domain.bulletins import Bulletin
from kentongan_domain.values import Language

_FELT_SHAKING = {
    "id": "Jika merasakan gempa kuat di dekat laut, segera jauhi pantai",
    "en": "If you felt strong shaking near the sea, move away from the coast",
}
_NON_TECTONIC = {"id": "Waspada tsunami, jauhi pantai", "en": "Beware of tsunami, move away from the coast"}
NO_ALL_CLEAR = {
    "id": "Ini bukan pernyataan aman: tetap jauhi pantai sampai peringatan dini dinyatakan berakhir",
    "en": "This is not an all-clear: stay away from the coast until the warning is declared over",
}


def for_the_coast(bulletin: Bulletin, language: Language) -> str:
    """Return the advice of a bulletin that has no levels to give it, or nothing."""
    if bulletin.verdict == "evaluating" and bulletin.coast_advice:
        return _FELT_SHAKING[language]
    return _NON_TECTONIC[language] if bulletin.product == "tnt" and bulletin.is_warning else ""


def updates_warning(bulletin: Bulletin) -> bool:
    """Whether it is a PD-2, or a PD-3 whose news is the warning and not the gauges."""
    return bulletin.kind == "pd2" or (bulletin.kind == "pd3" and (bulletin.revises_warning or not bulletin.gauges))
