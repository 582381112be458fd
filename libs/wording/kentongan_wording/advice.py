"""What people are told to do, chosen in one place so that every channel says the same."""

from kentongan_domain.levels import SCHEMES, Level
from kentongan_domain.values import Language
from kentongan_wording.phrases import Phrases

# The procedure's advice speaks to local governments, and a screen speaks to the people on the coast.
_FOR_GOVERNMENTS = {
    advice for scheme in SCHEMES.values() for level in scheme.levels for advice in (level.advice_id, level.advice_en)
}


def level_advice(level: Level, language: Language, phrases: Phrases) -> str:
    """Return what the public should do at a level: the site's own advice for it, or else its severity's."""
    own = level.advice(language)
    return own if own and own not in _FOR_GOVERNMENTS else phrases.say(f"advice.{level.severity.lower()}", language)
