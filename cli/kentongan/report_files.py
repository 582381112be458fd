"""Reads the report files that are named on the command line, and tells which type each is."""

import sys
from pathlib import Path

from kentongan_domain.documents import decode_text, load_json, refuse_twins
from kentongan_domain.errors import Refusal
from kentongan_domain.levels import Scheme
from kentongan_domain.reports import ROUTES, Document
from kentongan_domain.zones import HIGHEST_READING_M
from kentongan_ingest_seiscomp.event_ids import EventIds

# The type of a report with no `type`, by a part of a field's name. A retraction is never guessed.
_TYPE_BY_FIELD = {"zon": "forecast", "source": "anomaly", "observations": "observations", "product": "ending"}


def report_type(body: bytes) -> str:
    """Return the file's type of report, which decides its route.

    Whatever is not a JSON object is for the origin reader to judge.
    """
    if not _is_json_object(body):
        return "origin"
    fields = load_json(body, piecemeal=True)
    refuse_twins(fields)
    if fields.get("type") is None:
        names = [name.lower() for name in fields]
        found = (kind for stem, kind in _TYPE_BY_FIELD.items() if any(stem in name for name in names))
        return next(found, "origin")
    if not isinstance(fields["type"], str) or fields["type"].strip() not in ROUTES:
        raise Refusal(f"type: must be one of {', '.join(ROUTES)} (got {repr(fields['type'])[:60]})")
    return fields["type"].strip()


def read_reports(
    body: bytes, scheme: Scheme, *, highest_reading_m: float = HIGHEST_READING_M, ids: EventIds | None = None
) -> Document:
    """Read a file with the reader of its route. `ids` are those that earlier files' events were given."""
    from kentongan_ingest_seiscomp import reader as seiscomp
    from kentongan_toast_adapter import reader as toast

    kind = report_type(body)
    if kind in toast.MODELS:
        return toast.read(body, scheme, kind, highest_reading_m=highest_reading_m)
    return seiscomp.read_catalogue(body).named_by(ids or EventIds())


def print_faults(path: Path, document: Document) -> None:
    for fault in document.faults:
        print(f"{path}: left out: {fault.cause}", file=sys.stderr)


def _is_json_object(body: bytes) -> bool:
    try:
        return decode_text(body).lstrip().startswith("{")
    except Refusal:
        return False
