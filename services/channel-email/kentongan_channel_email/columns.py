"""Reads a table of a long text back into its cells. A row that cannot be read for certain stays one line."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from kentongan_domain.bulletins import Bulletin

_RULE = re.compile(r"-{20,}")
_WORD = re.compile(r"\S+")
_PHRASE = re.compile(r"\S+(?: \S+)*")


class Names:
    """The names that a bulletin's tables print. Each is one cell, whatever spaces it has and however far it runs."""

    def __init__(self, names: Iterable[str | None]) -> None:
        self._names = {name for name in names if name}
        self._lengths = sorted({len(name) for name in self._names}, reverse=True)

    @classmethod
    def of(cls, bulletin: Bulletin) -> "Names":
        pairs: list[tuple[str | None, str]] = [
            *((each.province, each.name) for each in (*bulletin.zones, *bulletin.areas, *bulletin.dropped)),
            *((each.country, each.name) for each in bulletin.regional_zones),
            *((each.country, each.station) for each in bulletin.gauges),
            *((each.name_id, each.name_en) for each in bulletin.levels),
        ]
        return cls(name for pair in pairs for name in pair)

    def length_at(self, line: str, start: int) -> int:
        """Return the length of the longest name that stands at this place in the line, or 0."""
        for length in self._lengths:
            end = start + length
            if end <= len(line) and line[end : end + 1] in ("", " ") and line[start:end] in self._names:
                return length
        return 0

    def spans(self, line: str) -> Iterator[tuple[int, int]]:
        """Yield where each name, and each other word, begins and ends."""
        end = 0
        while word := _WORD.search(line, end):
            end = max(word.end(), word.start() + self.length_at(line, word.start()))
            yield word.start(), end


@dataclass(frozen=True)
class Table:
    """A table, with the lines of its paragraph that stand above and below it."""

    above: Sequence[str]
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]  # a cell for each heading, or else the whole line
    below: Sequence[str]


def table_in(paragraph: str, names: Names) -> Table | None:
    """Return the paragraph as a table, if it has a rule, a heading, a rule, rows and a rule."""
    lines = paragraph.split("\n")
    rules = [index for index, line in enumerate(lines) if _RULE.fullmatch(line)]
    if len(rules) != 3 or rules[1] == rules[0] + 1:
        return None
    top, middle, bottom = rules
    head, body = lines[top + 1 : middle], lines[middle + 1 : bottom]
    # In a full table one space parts two headings, but a site's heading may have a space of its own.
    for heading in (_WORD, _PHRASE):
        starts = sorted({0, *(each.start() for each in heading.finditer(head[0]))})
        rows = [_cells(line, starts, names) for line in body]
        if 2 * sum(len(row) > 1 for row in rows) > len(rows):
            break
    return Table(lines[:top], _headings(head, starts), rows, lines[bottom + 1 :])


def _headings(lines: list[str], starts: list[int]) -> list[str]:
    columns: list[list[str]] = [[] for _ in starts]
    for line in lines:
        for word in _WORD.finditer(line):
            columns[sum(start <= word.start() for start in starts) - 1].append(word[0])
    return [" ".join(words) for words in columns]


def _cells(line: str, starts: list[int], names: Names) -> list[str]:
    spans = list(names.spans(line))
    if not any(begin < start <= end for begin, end in spans for start in starts[1:]):
        return [line[start:end].strip() for start, end in pairwise([*starts, None])]
    # A long name has pushed the rest of its row out of the columns.
    is_one_each = len(spans) == len(starts) and all(begin >= at for (begin, _), at in zip(spans, starts, strict=True))
    return [line[begin:end] for begin, end in spans] if is_one_each else [line]
