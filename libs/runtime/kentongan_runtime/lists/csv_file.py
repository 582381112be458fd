"""Reads the lines of a CSV file as cells."""

import csv
import re
from collections.abc import Callable, Iterator

from kentongan_domain.documents import decode_text
from kentongan_domain.errors import Refusal


def lines(content: bytes, header_within: int, as_header: Callable[[list[str]], int]) -> Iterator[list[str]]:
    """Yield each line's cells. The delimiter is the one that gives the best header, by the score of `as_header`.

    Each line is read alone, so that one stray quote cannot swallow the rest.
    """
    texts = re.split(r"\r*\n|\r", decode_text(content).replace("\0", ""))
    try:
        delimiter = max(",;\t|", key=lambda each: max(as_header(_cells(text, each)) for text in texts[:header_within]))
        index = 0
        while index < len(texts):
            span = _lines_of_row(texts, index, delimiter) if texts[index].count('"') % 2 else 1
            yield _cells(" ".join(texts[index : index + span]), delimiter)
            index += span
    except csv.Error as error:
        raise Refusal(f"is not CSV: {error}") from None


def _lines_of_row(texts: list[str], first: int, delimiter: str) -> int:
    """Return how many lines a row takes.

    A quoted cell may hold a few line breaks. It closes with a quote that ends a cell.
    """
    for index in range(first + 1, min(first + 6, len(texts))):
        if '"' in (line := texts[index].replace('""', "")):
            before, _, after = line.partition('"')
            closes = after[:1] in ("", delimiter) and not before.endswith(delimiter) and line.count('"') % 2
            return index - first + 1 if closes else 1
    return 1


def _cells(text: str, delimiter: str) -> list[str]:
    return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
