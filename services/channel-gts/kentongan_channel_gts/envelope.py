"""Builds the WMO envelope (WMO-No. 386), and splits a letter into texts that each fit in one."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from kentongan_channel_gts.alphabet import COLUMNS, lines_of
from kentongan_channel_gts.settings import Settings, Use
from kentongan_domain.printing import TEST_MARK
from kentongan_domain.values import Language
from kentongan_runtime.delivery.abridging import abridged
from kentongan_runtime.delivery.provider import Letter

MOST_OCTETS = 15_000
MOST_TEXT_OCTETS = 360_000  # in all parts of one text, about a minute at 64 kbit/s

_END = "\r\r\n"
_RESERVED = 250  # for the envelope, and a part's first and last lines
_PART_NUMBER_COLUMNS = COLUMNS - len("TEST ")  # so that it takes one line, as _RESERVED assumes


class Text(NamedTuple):
    """Holds one GTS bulletin, before it has its time."""

    designator: str  # TTAAii CCCC
    lines: list[str]


def texts_of(letter: Letter, settings: Settings) -> list[Text]:
    """Return the letter as GTS bulletins.

    TSP's notification and the bulletin that it announces go apart, each under its own heading.
    """
    bulletin = letter.bulletin
    whole: dict[Use, str] = {bulletin.product: _bounded(letter.long, letter.language, letter)}
    if letter.annex:
        whole["tsp-exchange" if "exchange_en" in bulletin.texts else "tsp-public"] = _bounded(
            letter.annex, "en", letter
        )
    return [
        Text(settings.heading_for(use, bulletin.test), part)
        for use, text in whole.items()
        for part in _parts(lines_of(text), letter)
    ]


def message(sequence: int, heading: str, lines: list[str], digits: int = 3) -> bytes:
    return _END.join(["\x01", f"{sequence % 10**digits:0{digits}}", heading, *lines, "\x03"]).encode("ascii")


def framed(messages: Iterable[bytes], kind: Literal[b"AN", b"00"]) -> bytes:
    """Join the messages, each after its length and `kind`: `AN` on a socket, and `00` in a file."""
    return b"".join(b"%08d%s%s" % (len(each), kind, each) for each in messages)


def _bounded(text: str, language: Language, letter: Letter) -> str:
    def size(line: str) -> int:
        return _octets(lines_of(line) or [""])

    return abridged(text, language, MOST_TEXT_OCTETS, size, letter.bulletin.id, letter.phrases)


def _parts(lines: list[str], letter: Letter) -> list[list[str]]:
    """Split the lines into parts that fit an envelope.

    The GTS has no segments, so each part is a bulletin that says what it is a part of.
    """
    if _octets(lines) <= MOST_OCTETS - _RESERVED:
        return [lines]
    # A test's subject begins with its mark; the test's last line is in the last part only.
    title = lines_of(letter.subject[:1000])[:4]
    mark = [TEST_MARK[letter.language]] if letter.bulletin.test else []
    parts, room = [], MOST_OCTETS - _RESERVED - _octets(title)
    while lines:
        parts.append(lines[: _cut(lines, room)])
        lines = lines[len(parts[-1]) :]
    labels = [_part_number(letter, number, len(parts)) for number in range(1, len(parts) + 1)]
    return [[*title, label, "", *part, "", " ".join([*mark, label])] for label, part in zip(labels, parts, strict=True)]


def _part_number(letter: Letter, part: int, parts: int) -> str:
    """Return the part's number in the catalogue's words, or in figures alone if a site's words are too wide."""
    words, *more = lines_of(letter.phrases.say("message.part_number", letter.language, part=part, parts=parts))
    return words if len(words) <= _PART_NUMBER_COLUMNS and not more else f"{part}/{parts}"


def _cut(lines: list[str], room: int) -> int:
    """Return how many lines go in this part.

    It ends after a blank line if one is near, so that a country stays with its zones.
    """
    for count, line in enumerate(lines):
        if (room := room - _octets([line])) < 0:
            return next((place + 1 for place in range(count - 1, count // 2, -1) if not lines[place]), count)
    return len(lines)


def _octets(lines: list[str]) -> int:
    return sum(len(line) + len(_END) for line in lines)
