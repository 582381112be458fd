"""Lists the statements that people's safety depends on, and adds one to a text whose template left it out."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from kentongan_domain.bulletins import Notice
from kentongan_domain.values import one_line
from kentongan_formatter.renditions import Text

Rule = Callable[[Notice, Text], bool]

_SIGNATURE = re.compile(r"( ?::\S+)?$")


@dataclass(frozen=True)
class Statement:
    """Something that a text must say, and when it must.

    Its words are the template `parts/NAME_LANGUAGE.txt`, and other templates get them as the variable `NAME`.
    """

    name: str
    applies: Rule
    required: Rule = lambda _notice, _text: True
    is_section: bool = False  # several lines, where the others are one sentence

    def template(self, text: Text) -> str:
        return f"parts/{self.name}_{text.language}.txt"

    def add_if_missing(self, statement: str, words: str, text: Text) -> str:
        """Return `words` with the statement in them."""
        if statement in words or one_line(statement).casefold() in one_line(words).casefold():
            return words
        if text.is_one_line:
            return _before_signature(statement, one_line(words))
        return f"{words}\n\n{statement}" if self.is_section else _after_heading(statement, words)


def _could_read_as_all_clear(notice: Notice, text: Text) -> bool:
    """Return whether this text must name the danger from other events.

    Short information is silent on tsunamis as a rule.
    """
    if notice.is_warning:
        return False
    return not text.is_one_line or notice.is_closing or notice.kind == "no_threat" or _settles(notice)


def _settles(notice: Notice) -> bool:
    return notice.was_evaluated and notice.verdict == "no_tsunami"


def _corrects_gauges(notice: Notice, text: Text) -> bool:
    """Return whether this text follows one that printed a wrong reading. TSP's notification prints none."""
    is_notification = notice.product == "tsp" and text.name in ("short_en", "long_en")
    has_readings = notice.is_warning or notice.kind == "final"
    return bool(notice.corrected_gauges) and has_readings and text.rendition != "subject" and not is_notification


STATEMENTS = (
    Statement("coast_advice", lambda notice, _: notice.coast_advice),
    Statement(
        "wave_advice", lambda notice, text: notice.product == "tnt" and notice.is_warning and text.rendition == "short"
    ),
    Statement("settled_verdict", lambda notice, _: _settles(notice)),
    Statement("corrected_gauges", _corrects_gauges),
    Statement("dropped_zones", lambda notice, text: bool(notice.dropped) and not text.is_one_line, is_section=True),
    Statement(
        "other_warnings",
        lambda notice, _: any(other.product != "tsp" for other in notice.other_warnings),
        _could_read_as_all_clear,
    ),
    Statement(
        "other_threats",
        lambda notice, _: any(other.product == "tsp" for other in notice.other_warnings),
        _could_read_as_all_clear,
    ),
    Statement("other_evaluations", lambda notice, _: bool(notice.other_evaluations), _could_read_as_all_clear),
)


def _before_signature(sentence: str, line: str) -> str:
    body = _SIGNATURE.sub("", line, count=1)
    stop = "" if body.endswith((".", ",", "!")) else "," if sentence[0].islower() else "."
    return f"{body}{stop} {sentence}{line.removeprefix(body)}"


def _after_heading(sentence: str, page: str) -> str:
    """Put the sentence after the first paragraph.

    It is then read before any reassurance, and the text keeps its first word.
    """
    heading, _, rest = page.strip("\n").partition("\n\n")
    return f"{heading}\n\n{sentence.rstrip('.')}.\n\n{rest}"
