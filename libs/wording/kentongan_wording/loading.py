"""Loads the built-in catalogue, and lays a site's over it. A phrase with a fault costs no other, and no warning."""

import difflib
import re
import unicodedata
from collections.abc import Container, Iterator
from pathlib import Path

from kentongan_domain.values import Language
from kentongan_wording.phrase_file import NoteFault, Phrase, read_phrases
from kentongan_wording.phrases import PLACEHOLDER, Phrases, Texts

BUILT_IN_FOLDER = Path(__file__).with_name("catalogue")
TEMPLATES = "templates"  # the folder of a catalogue that holds the bulletins' texts

_STOPS = ".,;:!"
_REASSURES = re.compile(r"no_tsunami|no_threat|not_capable|_over$|ended|passed")
_WARNS = re.compile(
    r"(evaluating|may_be_capable|tsunami_(possible|observed)|(?<!no)_threat|_warning|felt_shaking|non_tectonic)$"
)
_MOST_GROWTH, _ALWAYS_FITS = 3, 80  # a card and a screen have only so much room


def site_phrases(folder: Path | None) -> Phrases:
    """Return the built-in phrases with the site's over them. A faulty one is passed over, and named in `faults`."""
    if not folder:
        return BUILT_IN
    faults: list[str] = []
    own: dict[tuple[str, Language], Phrase] = {}
    for phrase in _phrases_in(folder, faults.append):
        if fault := _fault_of(phrase, own):
            faults.append(f"{phrase.place}: {fault}")
        else:
            own[phrase.key, phrase.language] = _with_built_in_ending(phrase)
    texts = {**BUILT_IN.texts, **{name: phrase.text for name, phrase in own.items()}}
    for name, phrase in own.items():
        if opposite := _opposite_with_same_words(phrase, texts):
            faults.append(f"{phrase.place}: has the words of {opposite}, which means the opposite")
            texts[name] = BUILT_IN.texts[name]
    return Phrases(texts, tuple(faults))


def _with_built_in_ending(phrase: Phrase) -> Phrase:
    """Drop the final punctuation of a phrase that a text goes on after, which would otherwise be doubled."""
    is_open = BUILT_IN.texts[phrase.key, phrase.language][-1] not in _STOPS
    return phrase._replace(text=phrase.text.rstrip(f"{_STOPS} ")) if is_open else phrase


def _opposite_with_same_words(phrase: Phrase, texts: Texts) -> str | None:
    """Return a key that reassures where this one warns, or the reverse, and that reads the same."""
    for this, other in ((_WARNS, _REASSURES), (_REASSURES, _WARNS)):
        if this.search(phrase.key):
            for (key, _), text in (*texts.items(), *BUILT_IN.texts.items()):
                if other.search(key) and text.casefold().strip(_STOPS) == phrase.text.casefold().strip(_STOPS):
                    return key
    return None


def _phrases_in(folder: Path, note: NoteFault) -> Iterator[Phrase]:
    """Yield the phrases of each YAML file. Hidden files, such as a ConfigMap's own, and notes are passed over."""
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        return note(f"{folder}: {error.strerror}; `wording` names a folder with phrases.yaml in it")
    for path in paths:
        if path.suffix.lower() in (".yaml", ".yml") and path.name[0] != ".":
            yield from read_phrases(path, note)
        elif not (path.name == TEMPLATES or path.name[0] == "." or path.name.endswith((".md", "~"))):
            note(f"{path}: is not read; a catalogue has phrases.yaml and the folder {TEMPLATES}")


def _fault_of(phrase: Phrase, earlier: Container[tuple[str, Language]]) -> str | None:
    key, language, text, _ = phrase
    built_in = BUILT_IN.texts.get((key, language))
    if built_in is None:
        alike = difflib.get_close_matches(key, {known for known, _ in BUILT_IN.texts}, 1)
        return f"there is no such phrase{f'; did you mean {alike[0]}?' if alike else ''}"
    if (key, language) in earlier:
        return f"`{language}` is given twice"
    if not any(map(str.isalnum, text)):
        return "has no words; to keep the built-in ones, leave it out"
    if text[0] + text[-1] in ("\u201c\u201d", "\u2018\u2019"):
        return "has a word processor's quotes around it; type \" instead"
    needed = sorted(set(PLACEHOLDER.findall(built_in)))
    if sorted(set(PLACEHOLDER.findall(text))) != needed or {"{", "}"} & set(PLACEHOLDER.sub("", text)):
        return f"must have {', '.join(f'{{{name}}}' for name in needed) or 'no placeholder'}, and no other braces"
    if any(unicodedata.category(each) in ("Cc", "Cn", "Cs", "Zl", "Zp") for each in set(text) - set(built_in)):
        return "must be one line, without control characters"
    most = max(_MOST_GROWTH * len(built_in), _ALWAYS_FITS)
    return f"has {len(text)} characters, and at most {most} fit" if len(text) > most else None


def _refuse(fault: str) -> None:
    raise ValueError(fault)


BUILT_IN = Phrases({(each.key, each.language): each.text for each in _phrases_in(BUILT_IN_FOLDER, _refuse)})
