"""The phrases that the public reads, by key and language. A site's own lie over the built-in ones."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

from kentongan_domain.values import Language

PLACEHOLDER = re.compile(r"\{(\w+)\}")

Texts = Mapping[tuple[str, Language], str]


@dataclass(frozen=True, eq=False)
class Phrases:
    """One reading of the catalogue. It never changes, so it can be part of a cache's key."""

    texts: Texts = field(repr=False)
    faults: tuple[str, ...] = ()  # what was passed over in a site's catalogue, each with its file and line

    def say(self, key: str, language: Language, /, **values: object) -> str:
        """Return the phrase with its placeholders filled in. A value stays text, whatever braces it holds."""
        return PLACEHOLDER.sub(lambda found: str(values[found[1]]), self.texts[key, language])

    def in_language(self, language: Language) -> Callable[..., str]:
        """Return `say` for one language, as a template takes it."""
        return partial(_say, self, language)


def _say(phrases: Phrases, language: Language, key: str, /, **values: object) -> str:
    return phrases.say(key, language, **values)
