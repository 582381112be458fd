"""Converts text to what the oldest GTS circuit carries: International Telegraph Alphabet No. 2, in 69 columns."""

import re
import unicodedata
from collections.abc import Iterator

COLUMNS = 69

_FOREIGN = re.compile(r"[^A-Z0-9 \-?:().,'=/+]")
_FIGURE = re.compile(r"[-+]?\.?\d(?:[.:/-]?\d)*[A-Z]{0,3}")
_SIGNALS = re.compile(r"NNN(?=N)|ZCZ(?=C)")  # these end and start a message on a telegraph circuit
_BY_CATEGORY = {"Mn": "", "Cf": "", "Cc": " ", "Zs": " ", "Pd": "-", "Ps": "(", "Pe": ")", "Pi": "'", "Pf": "'"}
_SPELT = {
    '"': "'", "`": "'", ";": ",", "!": ".", "|": "/", "\\": "/", "\N{MINUS SIGN}": "-", "±": "+/-",
    "@": "(AT)", "_": "(UNDERSCORE)", "&": " AND ", "%": " PERCENT", "°": " DEG ", "#": "NO.", "~": "ABOUT ",
    "<": "LESS THAN ", ">": "MORE THAN ", "≤": "AT MOST ", "≥": "AT LEAST ",
    "Ø": "O", "Æ": "AE", "Đ": "D", "Ł": "L", "\N{MODIFIER LETTER TURNED COMMA}": "'",
}  # fmt: skip


def lines_of(text: str) -> list[str]:
    """Return the text as lines in the telegraph alphabet, with other signs spelt out."""
    # NFD, not NFKD, which would turn 1½ into 11/2.
    lines = unicodedata.normalize("NFD", text.replace("≠", " NOT ")).upper().splitlines()
    plain = (_SIGNALS.sub(r"\g<0> ", _FOREIGN.sub(_spelt, line)).rstrip() for line in lines)
    return [folded for line in plain for folded in _folded(line)]


def _spelt(match: re.Match[str]) -> str:
    sign = match[0]
    category = unicodedata.category(sign)
    if category == "Nd":
        return str(unicodedata.decimal(sign))
    if category[0] == "L" and sign not in _SPELT:
        return "?"
    return _SPELT.get(sign, _BY_CATEGORY.get(category, f"({unicodedata.name(sign, '?')})"))


def _folded(line: str) -> Iterator[str]:
    """Fold a line to the width: at a space if there is one, and never within a figure."""
    while len(line) > COLUMNS:
        cut = line.rfind(" ", 0, COLUMNS + 1)
        if cut < 1:
            across = (figure.start() for figure in _FIGURE.finditer(line) if figure.start() < COLUMNS < figure.end())
            cut = next(across, 0) or COLUMNS
        yield line[:cut].rstrip()
        line = line[cut:].lstrip()
    yield line
