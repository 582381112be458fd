"""Reads origins and withdrawals from JSON: one, or a list."""

from operator import itemgetter
from typing import Any

from kentongan_domain import drill_marks
from kentongan_domain.documents import load_json, validate
from kentongan_domain.earthquake import Solution
from kentongan_domain.errors import Refusal
from kentongan_domain.reports import ROUTES, Origin, Withdrawal
from kentongan_domain.values import Model
from kentongan_ingest_seiscomp import json_fields
from kentongan_ingest_seiscomp.catalogue import Catalogue, EventReport, check_count, gather


class _Flags(Model):
    test: bool
    withdrawn: bool


def read(body: bytes) -> Catalogue:
    document = load_json(body, piecemeal=True)
    if not isinstance(document, list):
        return Catalogue.of([_report(document)], [document["event_id"]])
    check_count(len(document))
    entries = [(f"report {number}", report) for number, report in enumerate(document, 1)]
    return gather(entries, _report, itemgetter("event_id"))


def _report(report: Any) -> EventReport:
    if not isinstance(report, dict):
        raise Refusal("must be a JSON object with `event_id` and `earthquake`")
    kind = report.get("type")
    if isinstance(kind, str) and kind.strip() not in ("origin", "withdrawal") and kind.strip() in ROUTES:
        raise Refusal(f"type: is {kind.strip()}, not origin; send it to {ROUTES[kind.strip()]}")
    fields = json_fields.ours(report, Origin)
    if isinstance(earthquake := fields.get("earthquake"), dict):
        fields["earthquake"] = json_fields.ours(earthquake, Solution, "earthquake")
    is_withdrawal = fields.get("type") == "withdrawal"
    flags = validate(_Flags, {"test": fields.get("test", False), "withdrawn": fields.get("withdrawn", is_withdrawal)})
    if not flags.test:
        drill_marks.refuse_in_json(report)
    if is_withdrawal and not flags.withdrawn:
        raise Refusal("withdrawn: is false, but the type is withdrawal")
    if is_withdrawal or (flags.withdrawn and fields.get("type", "origin") == "origin" and not _has_solution(fields)):
        heading = {name: value for name, value in fields.items() if name in Withdrawal.model_fields}
        return validate(Withdrawal, heading | {"type": "withdrawal"})
    note = None if flags.withdrawn else json_fields.check_others(report)
    origin = validate(Origin, fields)
    return origin.but(note=f"{origin.note or ''} {note}".strip()[:1000]) if note else origin


def _has_solution(fields: dict[str, Any]) -> bool:
    try:
        validate(Solution, fields.get("earthquake"))
    except Refusal:
        return False
    return True
