"""Reads a YAML file of phrases. Every value is read as text, and each fault names its line."""

import unicodedata
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple, cast, get_args

import yaml

from kentongan_domain.documents import decode_text
from kentongan_domain.errors import Refusal
from kentongan_domain.values import Language

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)  # every process reads the built-in file as it starts
_QUOTES = "put quotes around a text that begins with a brace, or has a colon or a # in it"
_FORM = f"indent with spaces and not tabs, and {_QUOTES}"

NoteFault = Callable[[str], None]


class Phrase(NamedTuple):
    """One phrase in one language, and where it stands."""

    key: str
    language: Language
    text: str
    place: str


def read_phrases(path: Path, note: NoteFault) -> Iterator[Phrase]:
    """Yield the file's well-formed phrases, and `note` each that is not."""
    try:
        # Pasted text has no-break spaces and accents as letters of their own, which would cost an SMS its alphabet.
        source = unicodedata.normalize("NFC", decode_text(path.read_bytes())).replace("\xa0", " ")
        root = yaml.compose(source, _LOADER)
    except OSError as error:
        return note(f"{path}: {error.strerror}")
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        return note(f"{path}, line {line}: {error.problem}, so none of its phrases is used; {_FORM}")
    except (Refusal, yaml.YAMLError) as error:
        return note(f"{path}: {str(error).splitlines()[0]}")
    if root and not isinstance(root, yaml.MappingNode):
        return note(f"{path}: must have a key for each phrase, with `id:` and `en:` indented under it")
    for key, languages in root.value if root else ():
        if not (isinstance(key, yaml.ScalarNode) and isinstance(languages, yaml.MappingNode)):
            named = key.value if isinstance(key, yaml.ScalarNode) else "a phrase's key"
            note(f"{path}, line {key.start_mark.line + 1}: {named[:80]} needs `id:` or `en:` indented under it")
            continue
        for language, text in languages.value:
            place = f"{path}, line {language.start_mark.line + 1}: {key.value}"
            if language.value not in get_args(Language):
                note(f"{place}: the languages are {' and '.join(get_args(Language))}")
            elif not isinstance(text, yaml.ScalarNode) or _is_cut_short(text, source):
                note(f"{place}: {_QUOTES}")
            else:
                yield Phrase(key.value, cast(Language, language.value), text.value.strip(), place)


def _is_cut_short(text: yaml.ScalarNode, source: str) -> bool:
    """Return whether YAML took the end of an unquoted text, such as `#2`, for a comment."""
    if text.style:
        return False
    rest = source[text.end_mark.index :].partition("\n")[0].strip()
    return rest.startswith("#") and rest[1:2].strip() != ""
