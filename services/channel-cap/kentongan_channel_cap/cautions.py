"""Puts the dangers that a message does not end before its own words, where no shortening can lose them."""

import re
from collections.abc import Callable

from kentongan_channel_cap.sentences import as_sentence
from kentongan_domain.bulletins import Bulletin
from kentongan_domain.values import Language, one_line
from kentongan_geography.provinces import Provinces
from kentongan_wording.loading import BUILT_IN
from kentongan_wording.phrases import PLACEHOLDER, Phrases

_PROVINCES = Provinces()


def is_under_other_warning(bulletin: Bulletin, province: str) -> bool:
    """Return whether another warning names this province, by any of its names or as it was before or after a split."""
    known = _PROVINCES.overlapping(province) - {None}
    return any(
        each.upper() == province.upper() or _PROVINCES.code(each) in known for each in warned_provinces(bulletin)
    )


def warned_provinces(bulletin: Bulletin) -> list[str]:
    return list(dict.fromkeys(each for warning in bulletin.other_warnings for each in warning.provinces))


def cautioned(
    bulletin: Bulletin, language: Language, headline: str, description: str, phrases: Phrases = BUILT_IN
) -> tuple[str, str]:
    """Return the headline after the worst of the other dangers, and the description after all of them."""
    if not (cautions := _cautions(bulletin, phrases.in_language(language))):
        return headline, description
    if bulletin.kind != "info":  # which is in CAP's words, not the bulletin's
        headline, description = (_in_own_text(phrases, language).sub("", text) for text in (headline, description))
    sentences = "".join(f"{as_sentence(sentence)}\n" for _, sentence in cautions)
    return f"{cautions[0][0]} {headline}", sentences + description


def _in_own_text(phrases: Phrases, language: Language) -> re.Pattern[str]:
    """Return the pattern of the cautions in a subject or a short text, where they come last or before the signature.

    One that it does not find is said twice, which is better than cutting other words.
    """
    openings = ["PERHATIAN: ", "ATTENTION: "]
    for key in ("caution.other_warning", "caution.other_threat", "caution.other_evaluation"):
        words = PLACEHOLDER.split(one_line(phrases.texts[key, language]))[::2]
        if words[0]:
            openings.append(".*?".join(map(re.escape, words)))
    return re.compile(rf"\. (?:{'|'.join(openings)}).*?(?=(?: ?::\S+)?\Z)")


def _cautions(bulletin: Bulletin, say: Callable[..., str]) -> list[tuple[str, str]]:
    """Return a headline and a sentence for each kind of danger, worst first."""
    cautions = []
    if any(each.product != "tsp" for each in bulletin.other_warnings):
        sentence = say("caution.other_warning")
        if provinces := ",".join(warned_provinces(bulletin)):
            sentence = say("caution.for_provinces", caution=sentence, provinces=provinces)
        cautions.append((say("cap.other_warning_headline"), sentence))
    if any(each.product == "tsp" for each in bulletin.other_warnings):
        cautions.append((say("cap.other_threat_headline"), say("caution.other_threat")))
    if any(each.event_id == bulletin.event_id for each in bulletin.other_evaluations):
        cautions.append((say("cap.own_evaluation_headline"), say("cap.own_evaluation")))
    if others := [each.earthquake for each in bulletin.other_evaluations if each.event_id != bulletin.event_id]:
        largest = f"Mag:{max(each.printed_magnitude for each in others)}"
        cautions.append((say("cap.other_evaluation_headline"), say("caution.other_evaluation", earthquakes=largest)))
    return cautions
