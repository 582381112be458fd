"""Lays out plain text for fax and the GTS: lines of 69 characters, and tables."""

import re
import textwrap
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import accumulate, zip_longest

WIDTH = 69

# A table's spaces, until the text is laid out. Lines do not break there.
_HARD_SPACE = "\N{NO-BREAK SPACE}"
_LEAD = re.compile(r".{1,16}?: +| *")
_FIGURE = re.compile(r"-?\d+\.\d+\D*")
_NARROWEST = 16


def lay_out(text: str) -> str:
    """Wrap long lines, under their value if they have a label, and leave one blank line between paragraphs."""
    lines = "\n".join(_wrap(line) if _is_too_long(line) else line for line in map(str.rstrip, text.splitlines()))
    return re.sub(r"\n\n\n+", "\n\n", lines.replace(_HARD_SPACE, " ")).strip("\n")


def _is_too_long(line: str) -> bool:
    return len(line) > WIDTH and " " in line


@lru_cache(maxsize=256)  # most paragraphs are the same in every bulletin
def _wrap(line: str) -> str:
    lead = _LEAD.match(line)
    indent = " " * (lead.end() if lead else 0)
    return textwrap.fill(line, WIDTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)


def table(rows: Sequence[Mapping[str, str]], /, **headings: str) -> str:
    """Print the named fields of each row in columns. A `/` breaks a heading; with no headings there are no rules."""
    head = list(zip_longest(*(heading.split("/") for heading in headings.values()), fillvalue=""))
    body = list(zip(*(_column(rows, field) for field in headings), strict=True))
    starts = _starts([max(map(len, column)) for column in zip(*head, *body, strict=True)])
    lines = _lines(body, starts)
    if any(headings.values()):
        rule = "-" * WIDTH
        lines = [rule, *_lines(head, starts), rule, *lines, rule]
    return "\n".join(lines).replace(" ", _HARD_SPACE)


def _column(rows: Sequence[Mapping[str, str]], field: str) -> list[str]:
    if rows and field not in rows[0]:
        raise ValueError(f"the table has no column {field!r}; it has {', '.join(rows[0])}")
    cells = [row[field] for row in rows]
    if not all(map(_FIGURE.fullmatch, cells)):
        return cells
    width = max(map(len, cells), default=0)
    return [cell.rjust(width) for cell in cells]


def _starts(widths: list[int]) -> list[int]:
    """Return where each column begins. The widest gives way, so that one long name does not stretch every row."""
    gaps = len(widths) - 1
    gap = 2 if sum(widths) + 2 * gaps <= WIDTH else 1
    excess, widest = max(sum(widths) + gap * gaps - WIDTH, 0), widths.index(max(widths))
    widths[widest] = max(widths[widest] - excess, min(widths[widest], _NARROWEST))
    return list(accumulate((width + gap for width in widths[:-1]), initial=0))


def _lines(rows: Sequence[Sequence[str]], starts: list[int]) -> list[str]:
    lines = [cells[0] for cells in rows]
    for column, start in enumerate(starts[1:], 1):
        lines = [f"{line} ".ljust(start) + cells[column] for line, cells in zip(lines, rows, strict=True)]
    return [line.rstrip() for line in lines]
