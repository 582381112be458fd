"""Documents that intake refused whole. The router never sees them as reports, but an officer must hear of them."""

import base64
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from pydantic import TypeAdapter, ValidationError

from kentongan_domain.documents import load_json
from kentongan_domain.earthquake import EventId
from kentongan_domain.errors import Refusal
from kentongan_domain.messages import Reject
from kentongan_domain.reasons import Reason
from kentongan_domain.reports import ROUTES

UNREADABLE = "unreadable"  # stands for the event of a document that names none

_INTAKE = ("ingest-seiscomp", "toast-adapter")
_LONGEST_CAUSE = 400


@dataclass(frozen=True)
class RefusedDocument:
    """A document that was refused whole, with the event that it was probably about."""

    id: str
    event_id: str
    test: bool
    report_type: str | None
    source: str
    cause: str | Reason


def refused_document(reject: Reject) -> RefusedDocument | None:
    """Return what can be told of the document. None for another service's reject, or for a part that was left out."""
    if reject.service not in _INTAKE or not reject.body:
        return None
    fields, event_id = _fields(base64.b64decode(reject.body)), UNREADABLE
    with suppress(ValidationError):
        event_id = TypeAdapter(EventId).validate_python(fields.get("event_id"))
    given = fields.get("type")
    report_type = given if isinstance(given, str) and given in ROUTES else None
    cause = reject.cause[:_LONGEST_CAUSE]
    return RefusedDocument(
        f"reject-{reject.id}", event_id, fields.get("test") is True, report_type, reject.source, cause
    )


def _fields(body: bytes) -> dict[str, Any]:
    with suppress(Refusal):
        if isinstance(document := load_json(body, piecemeal=True), dict):
            return document
    return {}
