"""Chooses the advice and the kind of heading that the site, WRS and the feeds give a bulletin alike."""

from kentongan_domain.bulletins import Bulletin
from kentongan_domain.values import Language
from kentongan_wording.loading import BUILT_IN
from kentongan_wording.phrases import Phrases


def for_the_coast(bulletin: Bulletin, language: Language, phrases: Phrases = BUILT_IN) -> str:
    """Return the advice of a bulletin that has no levels to give it, or nothing."""
    if bulletin.verdict == "evaluating" and bulletin.coast_advice:
        return phrases.say("advice.felt_shaking", language)
    return phrases.say("advice.non_tectonic", language) if bulletin.product == "tnt" and bulletin.is_warning else ""


def updates_warning(bulletin: Bulletin) -> bool:
    """Return whether it is a PD-2, or a PD-3 whose news is the warning and not the gauges."""
    return bulletin.kind == "pd2" or (bulletin.kind == "pd3" and (bulletin.revises_warning or not bulletin.gauges))
