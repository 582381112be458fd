"""The files that a user names on the command line: the configuration, and reports."""

from pathlib import Path

from kentongan.services import SERVICES
from kentongan_domain.documents import decode_text, load_json, refuse_twins
from kentongan_domain.errors import Refusal
from kentongan_domain.levels import Scheme
from kentongan_domain.reports import ROUTES, Document
from kentongan_domain.zones import HIGHEST_READING_M
from kentongan_ingest_seiscomp.event_ids import EventIds
from kentongan_runtime.config import Config

# What gives away a report with no `type`. A retraction is never guessed.
_TELLTALES = {"zon": "forecast", "source": "anomaly", "observations": "observations", "product": "ending"}


def configuration(path: Path | None) -> Config:
    config = Config.load(path) if path else Config()
    config.refuse_unknown([service.section for service in SERVICES])
    return config


def report_type(body: bytes) -> str:
    """Which route a file belongs to. Whatever is not a JSON object is for the origin reader to judge."""
    if not _is_json_object(body):
        return "origin"
    fields = load_json(body, piecemeal=True)
    refuse_twins(fields)
    if fields.get("type") is None:
        names = [name.lower() for name in fields]
        found = (kind for stem, kind in _TELLTALES.items() if any(stem in name for name in names))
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


def _is_json_object(body: bytes) -> bool:
    try:
        return decode_text(body).lstrip().startswith("{")
    except Refusal:
        return False
