"""Breaks a long text into pages of lines that Courier can print, with its columns where they were."""

import re
import textwrap

from anyascii import anyascii

COLUMNS = 76

Page = list[str]

_CELL = re.compile(r"\S+(?: \S+)*")
_NOT_LATIN = re.compile(r"[^ -~\xa1-\xac\xae-\xff]")
_RULE = re.compile(r"-{20,}")
_KEPT_WHOLE = 12  # lines of a paragraph that is never split over two pages


def printable(text: str) -> str:
    """Return the text with Latin-1 as it is, and any other script in Latin letters."""
    return _NOT_LATIN.sub(lambda letter: anyascii(letter[0]), text)


def paginate(text: str, rows: int, blank: int = 0) -> list[Page]:
    """Break the text into pages of `rows` lines, after so many `blank` ones.

    A table that runs over a page has its heading again on the next.
    """
    pages: list[Page] = [[""] * blank]
    for paragraph in text.split("\n\n"):
        lines = [part for line in paragraph.split("\n") for part in _fitted(line)]
        heading = _heading(lines)
        if pages[-1] and len(pages[-1]) + 1 + min(len(lines), _KEPT_WHOLE) > rows:
            pages.append([])
        elif pages[-1]:
            pages[-1].append("")
        for line in lines:
            if len(pages[-1]) >= rows:
                pages.append(list(heading))
            pages[-1].append(line)
    return pages


def rows_of(line: str) -> int:
    """Return how many rows of a page the line takes."""
    return len(_fitted(line))


def _fitted(line: str) -> list[str]:
    """Return the line as printable rows, folded so that nothing runs off the paper.

    A transliteration can change a cell's width, so each is put back in its column.
    """
    fitted = ""
    for cell in _CELL.finditer(line):
        fitted = (fitted and f"{fitted} ").ljust(cell.start()) + printable(cell[0])
    if len(fitted) <= COLUMNS:
        return [fitted]
    return textwrap.wrap(fitted, COLUMNS, subsequent_indent="    ", break_on_hyphens=False)


def _heading(lines: list[str]) -> list[str]:
    """Return a table's heading with its rules, or no lines if the paragraph is no table.

    A table is a rule, its heading, a rule, its rows and a rule.
    """
    rules = [index for index, line in enumerate(lines) if _RULE.fullmatch(line)]
    return lines[rules[0] : rules[1] + 1] if len(rules) == 3 and rules[1] - rules[0] < _KEPT_WHOLE else []
