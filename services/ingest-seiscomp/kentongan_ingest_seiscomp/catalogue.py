"""A document's events, each read by itself, so that a bad one does not cost the others."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from kentongan_domain.documents import MOST_EVENTS
from kentongan_domain.errors import Refusal, TooLarge
from kentongan_domain.reports import Document, Fault, Origin, Withdrawal

MOST_FAULTS = 20
_MOST_IN_A_REFUSAL = 3

Entry = TypeVar("Entry")
EventReport = Origin | Withdrawal


def check_count(events: int) -> None:
    if events > MOST_EVENTS:
        raise TooLarge(f"the document has more than {MOST_EVENTS} events; send it in smaller parts")


def gather(entries: Sequence[tuple[str, Entry]], read: Callable[[Entry], EventReport]) -> Document:
    """Read each entry. It comes with the words by which a person finds it in the file."""
    check_count(len(entries))
    reports, causes = [], []
    for place, entry in entries:
        try:
            reports.append(read(entry))
        except Refusal as refusal:
            causes.append(f"{place}: {refusal}"[:1000])
    if causes and not reports:
        raise Refusal("; ".join(_first(causes, _MOST_IN_A_REFUSAL)))
    return Document(reports=tuple(reports), faults=tuple(Fault(cause=cause) for cause in _first(causes, MOST_FAULTS)))


def _first(causes: list[str], most: int) -> list[str]:
    rest = len(causes) - most
    return [*causes[:most], f"{rest} more event(s) cannot be used"] if rest > 0 else causes
