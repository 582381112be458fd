"""Reduces a place's name to a key that its common spellings share."""

import re
import unicodedata

_ABBREVIATIONS = {
    "kab": "kabupaten", "regency": "kabupaten", "kotamadya": "kota", "kodya": "kota", "adm": "", "administrasi": "",
    "kep": "kepulauan", "p": "pulau", "bag": "bagian", "bgn": "bagian", "tg": "tanjung", "tj": "tanjung",
}  # fmt: skip
_BEFORE_1972 = {"oe": "u", "dj": "j", "tj": "c"}
_OLD_LETTERS = re.compile("|".join(_BEFORE_1972))


def words_of(name: str) -> list[str]:
    """Split a name into words in lower case, with abbreviations written out and old spellings made new."""
    if not name.isascii():
        name = "".join(each for each in unicodedata.normalize("NFKD", name) if not unicodedata.combining(each))
    words = (_ABBREVIATIONS.get(word, word) for word in re.findall(r"[^\W_]+", name.lower()))
    return [_OLD_LETTERS.sub(lambda found: _BEFORE_1972[found[0]], word) for word in words if word]


def key_of(name: str) -> str:
    """Return the name without its spaces and hyphens, which no two sources put in the same places."""
    return "".join(words_of(name))
