"""Reads an event's type as withdrawn, an earthquake or something else. SCML, QuakeML and FDSN text share the words."""

import re
from dataclasses import dataclass

from kentongan_domain.values import one_line

_WITHDRAWN = re.compile(r"(not|non)[ -]?exist(ing|ent)|deleted|withdrawn")
# The `ET` column of SCEDC's FDSN text.
_CODES = {"eq": "earthquake", "qb": "quarry blast", "ex": "explosion", "nt": "nuclear explosion", "sn": "sonic boom"}
_EARTHQUAKE = re.compile(
    r"|null|not reported|not set|.*earthquake|outside of network interest"
    r"|induced or triggered event|reservoir loading|fluid (injection|extraction)"
)
# By word, since agencies coin their own: `quarry`, `mining_explosion`, `sonic boom`.
_SOMETHING_ELSE = re.compile(
    r"\b(blast|explosion|quarry|collapse|crash|avalanche|(land|rock)?slide|rock ?(burst|fall)|road cut|blasting"
    r"|anthropogenic|industrial|atmospheric|sonic|acoustic|thunder|meteor(ite)?|hydroacoustic|eruption"
    r"|(ice|frost) ?quake|calving|lahar|pyroclastic|tremor|artillery|bomb|aircraft|rocket"
    r"|duplicate|not locatable)\b"
)


@dataclass(frozen=True)
class EventType:
    """Says whether an event is withdrawn or is no earthquake, with a note if its type is unknown."""

    withdrawn: bool = False
    non_earthquake: str | None = None
    note: str | None = None


def event_type(written: str | None) -> EventType:
    words = one_line((written or "")[:100].lower().replace("_", " "))
    words = _CODES.get(words, words)
    if _WITHDRAWN.fullmatch(words):
        return EventType(withdrawn=True)
    if _SOMETHING_ELSE.search(words):
        return EventType(non_earthquake=words)
    if _EARTHQUAKE.fullmatch(words):
        return EventType()
    # `other event` too: in QuakeML it also stands for a real earthquake outside the network's interest.
    return EventType(note=f"Its type is {words!r}, which is taken for an earthquake.")
