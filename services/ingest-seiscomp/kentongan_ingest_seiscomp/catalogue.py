"""Collects a document's events, reading each by itself so that a bad one does not cost the others."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Self, TypeVar

from kentongan_domain.documents import MOST_EVENTS
from kentongan_domain.errors import Refusal, TooLarge
from kentongan_domain.reports import Document, Fault, Origin, Withdrawal
from kentongan_ingest_seiscomp.event_ids import EventIds, PublicId, public_id

MOST_FAULTS = 20
_MOST_IN_A_REFUSAL = 3

RawEvent = TypeVar("RawEvent")
EventReport = Origin | Withdrawal


class Catalogue(Document):
    """Holds a document's reports, with the publicID of each that has one."""

    public_ids: tuple[PublicId | None, ...]

    @classmethod
    def of(cls, reports: Sequence[EventReport], written_ids: Sequence[str], faults: Sequence[Fault] = ()) -> Self:
        """Build a catalogue from reports and their ids as written.

        Events whose publicIDs end alike all get long ids, so that their order in the file decides nothing.
        """
        public_ids = tuple(map(public_id, written_ids))
        pairs = list(zip(reports, public_ids, strict=True))
        sharers = defaultdict(set)
        for report, public in pairs:
            if public:
                sharers[public.short, report.test].add(public.long)
        apart = (
            report.but(event_id=public.long) if public and len(sharers[public.short, report.test]) > 1 else report
            for report, public in pairs
        )
        return cls(reports=tuple(apart), faults=tuple(faults), public_ids=public_ids)

    def named_by(self, ids: EventIds) -> Document:
        """Give each event the id that it had in earlier documents. A test takes no id from a live event."""
        reports = []
        for report, public in zip(self.reports, self.public_ids, strict=True):
            event_id = report.event_id
            if public and isinstance(report, EventReport) and not report.test:
                event_id = ids.event_id(public, event_id, report.epicentre)
            reports.append(report if event_id == report.event_id else report.but(event_id=event_id))
        return Document(reports=tuple(reports), faults=self.faults)


def check_count(events: int) -> None:
    if events > MOST_EVENTS:
        raise TooLarge(f"the document has more than {MOST_EVENTS} events; send it in smaller parts")


def gather(
    events: Sequence[tuple[str, RawEvent]],
    read: Callable[[RawEvent], EventReport],
    written_id: Callable[[RawEvent], str] = lambda _: "",
) -> Catalogue:
    """Read each event, and note a fault for each that is refused.

    Each comes with the words by which a person finds it in the file.
    """
    check_count(len(events))
    reports, written_ids, causes = [], [], []
    for place, event in events:
        try:
            reports.append(read(event))
            written_ids.append(written_id(event))
        except Refusal as refusal:
            causes.append(f"{place}: {refusal}"[:1000])
    if causes and not reports:
        raise Refusal("; ".join(_first(causes, _MOST_IN_A_REFUSAL)))
    return Catalogue.of(reports, written_ids, [Fault(cause=cause) for cause in _first(causes, MOST_FAULTS)])


def _first(causes: list[str], most: int) -> list[str]:
    rest = len(causes) - most
    return [*causes[:most], f"{rest} more event(s) cannot be used"] if rest > 0 else causes
