"""Turns each event of SCML, QuakeML or QuakeML-RT into a report, choosing its origin, magnitude and region.

QuakeML holds origins and magnitudes inside their event. SCML and QuakeML-RT hold them beside it, by reference.
"""

import math
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime
from decimal import Decimal

from kentongan_domain import drill_marks
from kentongan_domain.documents import validate
from kentongan_domain.earthquake import plain_event_id
from kentongan_domain.errors import Refusal
from kentongan_domain.reports import Origin, Withdrawal
from kentongan_ingest_seiscomp import parsing
from kentongan_ingest_seiscomp.catalogue import Catalogue, EventReport, gather
from kentongan_ingest_seiscomp.event_types import event_type
from kentongan_ingest_seiscomp.xml_stream import EventParameters, Record, parse

_REGION_TYPES = ("region name", "flinn-engdahl region", "earthquake name")
_REVIEWED = ("confirmed", "reviewed", "final")
_LONG_AGO = datetime.min.replace(tzinfo=UTC)


def read(body: bytes) -> Catalogue:
    parameters = parse(body)
    events = parameters.contents.each("event")
    if not events and parameters.contents.each("origin"):
        raise Refusal("event: the document has an origin but no event; send the event (scxmldump -E ID -p -m -a)")
    places = (f"event {plain_event_id(event.public_id)[:60] or number}" for number, event in enumerate(events, 1))
    return gather(list(zip(places, events, strict=True)), _Events(parameters).report, lambda event: event.public_id)


class _Events:
    """Builds each event's report, finding the origins and magnitudes that it refers to."""

    def __init__(self, parameters: EventParameters) -> None:
        self._depth_in_metres = parameters.depth_in_metres
        self._contents = parameters.contents
        origins = parameters.contents.each("origin")
        with_origin_id = [(origin.public_id, magnitude) for origin in origins for magnitude in origin.each("magnitude")]
        with_origin_id += [(each.values.get("originID", ""), each) for each in parameters.contents.each("magnitude")]
        self._origins = _by_id(origins)
        self._magnitudes = _by_id(magnitude for _, magnitude in with_origin_id)
        # Worked out once, since any number of events may refer to one origin.
        ascending = sorted(with_origin_id, key=lambda pair: _size(pair[1]))
        self._largest_on = {on: magnitude for on, magnitude in ascending if on and not _rejected(magnitude)}

    def report(self, event: Record) -> EventReport:
        """Return the event's origin report, or its withdrawal if it is withdrawn and has no usable origin."""
        if not event.public_id:
            raise Refusal("publicID: is required")
        origins = [*event.each("origin"), *_referred(event, "originReference", self._origins)]
        origin = Record("origin")
        try:
            origin, note = self._origin(event, origins)
            return self._origin_report(event, origins, origin, note)
        except Refusal:
            if not _is_withdrawn(event, origin):
                raise
        return validate(Withdrawal, _heading(event, origin))

    def _origin_report(self, event: Record, origins: list[Record], origin: Record, origin_note: str | None) -> Origin:
        # A centre that deletes an event may well explain that it was a test, and the withdrawal must still pass.
        if not _is_withdrawn(event, origin):
            _refuse_a_drill(self._contents, event, origin, *event.each("description"))
            if drill_marks.is_mark("region", _region(event)):
                raise drill_marks.refusal("description/text")
        magnitude, magnitude_note = self._magnitude(event, origin, origins)
        kind = event_type(event.values.get("type"))
        earthquake = {
            "time": parsing.time(origin.values.get("time/value"), "earthquake.time"),
            "latitude": origin.values.get("latitude/value"),
            "longitude": origin.values.get("longitude/value"),
            "depth_km": self._depth_km(origin.values.get("depth/value")),
            "magnitude": _value(magnitude),
            "magnitude_type": parsing.name(magnitude.values.get("type")),
            "region": _region(event),
        }
        report = _heading(event, origin, magnitude) | {
            "earthquake": {name: value for name, value in earthquake.items() if value is not None},
            "reviewed": origin.word("evaluationMode") == "manual" or origin.word("evaluationStatus") in _REVIEWED,
            "withdrawn": _is_withdrawn(event, origin),
            "non_earthquake": kind.non_earthquake,
            "note": " ".join(filter(None, (origin_note, magnitude_note, kind.note)))[:1000] or None,
        }
        return validate(Origin, report)

    def _origin(self, event: Record, origins: list[Record]) -> tuple[Record, str | None]:
        wanted = event.values.get("preferredOriginID", "")
        if preferred := _by_id(origins).get(wanted) or self._origins.get(wanted):
            return preferred, None
        if not origins:
            raise Refusal(f"origin: {wanted[:100]!r} is not in the document" if wanted else "origin: is required")
        # Of equals the last, as files are written oldest first.
        best = max(reversed(origins), key=_fitness)
        if len(origins) == 1 and not wanted:
            return best, None
        return best, f"{_why_not('origin', wanted)}, so the newest usable one is taken."

    def _magnitude(self, event: Record, origin: Record, origins: list[Record]) -> tuple[Record, str | None]:
        wanted = event.values.get("preferredMagnitudeID", "")
        own = [*event.each("magnitude"), *_referred(event, "magnitudeReference", self._magnitudes)]
        if preferred := _by_id(own).get(wanted) or self._magnitudes.get(wanted):
            return preferred, None
        usable = [each for each in own if not _rejected(each)] + self._largest([origin])
        usable = usable or self._largest(each for each in origins if not _rejected(each))
        if not usable:
            return Record("magnitude"), f"{_why_not('magnitude', wanted)}." if wanted else None
        return max(usable, key=_size), f"{_why_not('magnitude', wanted)}, so the largest is taken."

    def _largest(self, origins: Iterable[Record]) -> list[Record]:
        return [self._largest_on[origin.public_id] for origin in origins if origin.public_id in self._largest_on]

    def _depth_km(self, depth: str | None) -> str | None:
        if depth is None or not self._depth_in_metres:
            return depth
        try:
            return str(Decimal(depth).scaleb(-3))  # in decimal, so that 8400 m is exactly the 8.4 km of other formats
        except ArithmeticError:
            raise Refusal(f"earthquake.depth: must be a number of metres (got {depth[:60]!r})") from None


def _heading(event: Record, origin: Record, *others: Record) -> dict[str, object]:
    return {
        "event_id": event.public_id,
        "created": max(filter(None, map(_made, (event, origin, *others))), default=None),
        "agency": _agency(event) or _agency(origin),
    }


def _refuse_a_drill(*records: Record) -> None:
    for record in records:
        if record.drill_mark:
            raise drill_marks.refusal(f"{record.kind}/{record.drill_mark}")


def _is_withdrawn(event: Record, origin: Record) -> bool:
    return event_type(event.values.get("type")).withdrawn or _rejected(origin)


def _by_id(records: Iterable[Record]) -> dict[str, Record]:
    return {record.public_id: record for record in records if record.public_id}


def _referred(event: Record, kind: str, records: dict[str, Record]) -> list[Record]:
    public_ids = dict.fromkeys(reference.values.get("", "") for reference in event.each(kind))
    return [records[public_id] for public_id in public_ids if public_id in records]


def _why_not(kind: str, wanted: str) -> str:
    return f"The preferred {kind} is not in the document" if wanted else f"No {kind} is preferred"


def _rejected(record: Record) -> bool:
    return record.word("evaluationStatus") == "rejected"


def _fitness(origin: Record) -> tuple[bool, bool, bool, bool, datetime]:
    """Return the key that ranks origins when none is preferred.

    A centroid ranks low: it is the middle of the rupture, not where and when it began.
    """
    located = all(f"{name}/value" in origin.values for name in ("time", "latitude", "longitude"))
    has_depth, is_centroid = "depth/value" in origin.values, origin.word("type") == "centroid"
    return located, not _rejected(origin), has_depth, not is_centroid, _made(origin) or _LONG_AGO


def _value(magnitude: Record) -> str | None:
    return magnitude.values.get("mag/value") or magnitude.values.get("magnitude/value")


def _size(magnitude: Record) -> float:
    """Return the magnitude's value, for ranking.

    One that cannot be read comes last: it is taken, and refused, only when there is no other.
    """
    with suppress(ValueError):
        if (size := float(_value(magnitude) or "")) <= 10:
            return size
    return -math.inf


def _made(record: Record) -> datetime | None:
    """Return when the record was last created or modified, or None.

    These times only order reports, so one that cannot be read is no reason to lose an earthquake.
    """
    times = []
    for path in ("creationInfo/creationTime", "creationInfo/modificationTime"):
        with suppress(Refusal):
            times.append(parsing.time(record.values.get(path), path))
    return max(times, default=None)


def _agency(record: Record) -> str | None:
    uri = record.values.get("creationInfo/agencyURI", "")
    return parsing.name(record.values.get("creationInfo/agencyID") or uri.rpartition("/")[2])


def _region(event: Record) -> str | None:
    descriptions = event.each("description")
    texts = (each.values.get("text") for kind in _REGION_TYPES for each in descriptions if each.word("type") == kind)
    return next(filter(None, map(parsing.region, texts)), None)
