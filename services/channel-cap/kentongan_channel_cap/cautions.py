"""Word of the dangers that a message does not end. It goes first, where no shortening can lose it."""

import re

from kentongan_channel_cap import wording
from kentongan_domain.bulletins import Bulletin
from kentongan_domain.values import Language
from kentongan_runtime.delivery.subscribers.provinces import Provinces

_PROVINCES = Provinces()

# The same word in a bulletin's subject or short text, where it comes last or just before the signature.
_IN_OWN_TEXT = re.compile(r"\. (?:PERHATIAN|ATTENTION): .*?(?=(?: ?::\S+)?\Z)")


def is_under_other_warning(bulletin: Bulletin, province: str) -> bool:
    """Whether another warning names this province: by any of its names, or as it was before or after a split."""
    known = _PROVINCES.overlapping(province) - {None}
    return any(
        each.upper() == province.upper() or _PROVINCES.code(each) in known for each in _warned_provinces(bulletin)
    )


def _warned_provinces(bulletin: Bulletin) -> list[str]:
    return list(dict.fromkeys(each for warning in bulletin.other_warnings for each in warning.provinces))


def cautioned(bulletin: Bulletin, language: Language, headline: str, description: str) -> tuple[str, str]:
    """Return the headline after the worst of the other dangers, and the description after all of them."""
    if not (cautions := _cautions(bulletin, language)):
        return headline, description
    headline, description = (_IN_OWN_TEXT.sub("", text) for text in (headline, description))
    return f"{cautions[0][0]} {headline}", "".join(f"{sentence}.\n" for _, sentence in cautions) + description


def _cautions(bulletin: Bulletin, language: Language) -> list[tuple[str, str]]:
    """Return a headline and a sentence for each kind of danger, worst first."""
    cautions = []
    if any(each.product != "tsp" for each in bulletin.other_warnings):
        provinces = ",".join(_warned_provinces(bulletin))
        where = provinces and wording.FOR(language, provinces=provinces)
        cautions.append((wording.OTHER_WARNING_HEADLINE(language), wording.OTHER_WARNING(language) + where))
    if any(each.product == "tsp" for each in bulletin.other_warnings):
        cautions.append((wording.OTHER_THREAT_HEADLINE(language), wording.OTHER_THREAT(language)))
    if any(each.event_id == bulletin.event_id for each in bulletin.other_evaluations):
        cautions.append((wording.OWN_EVALUATION_HEADLINE(language), wording.OWN_EVALUATION(language)))
    if others := [each.earthquake for each in bulletin.other_evaluations if each.event_id != bulletin.event_id]:
        sentence = wording.OTHER_EVALUATION(language, magnitude=max(each.printed_magnitude for each in others))
        cautions.append((wording.OTHER_EVALUATION_HEADLINE(language), sentence))
    return cautions
