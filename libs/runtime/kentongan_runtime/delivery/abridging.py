"""Cuts a long text to what a channel can carry. Its tables give way, so that the headings and the advice stay."""

import re
from collections.abc import Callable, Iterable
from itertools import accumulate, takewhile

import structlog

from kentongan_domain.values import Language
from kentongan_wording.loading import BUILT_IN
from kentongan_wording.phrases import Phrases

_LINE = re.compile(r".{1,1000}(?: |$)|.{1,1000}", re.MULTILINE)  # a longer one is taken in pieces
_TABLE_CHARACTERS = 2000  # more than any paragraph of prose
_TABLE_FOOT = 2  # lines: the closing rule and a legend

log = structlog.get_logger()


def abridged(
    text: str, language: Language, room: int, size: Callable[[str], int], bulletin_id: str, phrases: Phrases = BUILT_IN
) -> str:
    """Return the text, cut to about `room` if it needs more. `size` gives the room that one line takes.

    Each cut says how many lines it left out, and is logged. Few lines beyond those that are kept are measured.
    """

    def gap(lines: int) -> str:
        return phrases.say("message.lines_left_out", language, lines=lines)

    def fitting(lines: Iterable[str], most: int) -> int:
        return len(list(takewhile(lambda total: total <= most, accumulate(map(size, lines)))))

    def size_of(paragraph: str) -> int:
        return sum(map(size, paragraph.split("\n"))) + size("")

    def cut(table: str, share: int) -> str:
        lines = _LINE.findall(table)
        if (missing := len(lines) - _TABLE_FOOT - (count := fitting(lines, share))) <= 0:
            return table
        return "\n".join([*lines[:count], gap(missing), *lines[-_TABLE_FOOT:]])

    if fitting(lines := _LINE.findall(text), room) == len(lines):
        return text
    log.error("a text is too long for the channel, and is cut", bulletin=bulletin_id, characters=len(text))
    paragraphs, ending, left = text.split("\n\n"), list[str](), room
    while paragraphs[1:] and not _is_table(paragraphs[-1]) and left - size_of(paragraphs[-1]) >= room * 0.8:
        ending.insert(0, paragraphs.pop())
        left -= size_of(ending[0])

    kept, tables = list[str](), sum(map(_is_table, paragraphs))
    for paragraph in paragraphs:
        if left <= 0:
            break
        if _is_table(paragraph):
            # A tenth is held back for the prose that follows.
            kept.append(cut(paragraph, max((left - room // 10) // tables, room // 50)))
            tables -= 1
        else:
            kept.append(paragraph)
        left -= size_of(kept[-1])
    if rest := paragraphs[len(kept) :]:
        kept.append(gap(sum(each.count("\n") + 1 for each in rest)))
    return "\n\n".join([*kept, *ending])


def _is_table(paragraph: str) -> bool:
    return len(paragraph) > _TABLE_CHARACTERS
