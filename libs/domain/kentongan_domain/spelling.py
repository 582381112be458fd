"""Matches names as people type them: in any case, with any punctuation, and with a slip of one letter."""

import re
from collections.abc import Iterable

LONGEST_NAME = 40

_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+|[^\W\d_]+")


def letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def words(name: str) -> list[str]:
    """Split `isDrill`, `is_drill` and `IS DRILL` alike, into lower case."""
    return [word.lower() for word in _WORD.findall(name)]


class NearMisses:
    """Finds the name that was meant, if one letter was added, lost, changed or moved."""

    def __init__(self, names: Iterable[str]) -> None:
        self._meant = {slip: name for name in names for slip in _slips(letters(name))}

    def meant(self, typed: str) -> str | None:
        if len(typed) > LONGEST_NAME:
            return None
        return next((self._meant[slip] for slip in _slips(letters(typed)) if slip in self._meant), None)


def _slips(word: str) -> list[str]:
    """Return the word, whole and less each letter. Two words that differ by one slip share one of these."""
    return [word, *(word[:at] + word[at + 1 :] for at in range(len(word)))]
