"""Origins and withdrawals in JSON: one, or a list. A sender's own fields are ignored, but not a slip in ours."""

import re
from functools import cache
from typing import Any

from kentongan_domain.documents import load_json, refuse_twins, validate
from kentongan_domain.earthquake import Solution
from kentongan_domain.errors import Refusal, field_path
from kentongan_domain.reports import ROUTES, Document, Origin, Withdrawal
from kentongan_domain.values import Model
from kentongan_ingest_seiscomp.catalogue import EventReport, check_count, gather

_LONGEST_NAME = 40

# Wherever it stands, such a field would be ignored at the cost of a warning, or of a test taken for real.
_NEVER_IGNORED = {
    re.compile(r"(is)?test(ing|mode|flag|only)?"): "did you mean `test`, beside `event_id`?",
    re.compile(r"(is)?withdraw(n|al)?"): "did you mean `withdrawn`, beside `event_id`?",
    re.compile(r"(national|regional)?zones?"): f"zones belong in a forecast, for {ROUTES['forecast']}",
}
# Short forms, which matter when the field itself is not given.
_SHORT_FORMS = {"mag": "magnitude", "depth": "depth_km", "lat": "latitude", "lon": "longitude"}


class _Flag(Model):
    withdrawn: bool


def read(body: bytes) -> Document:
    document = load_json(body, piecemeal=True)
    if not isinstance(document, list):
        return Document(reports=(_report(document),))
    check_count(len(document))
    return gather([(f"report {number}", report) for number, report in enumerate(document, 1)], _report)


def _report(report: Any) -> EventReport:
    if not isinstance(report, dict):
        raise Refusal("must be a JSON object with `event_id` and `earthquake`")
    kind = report.get("type")
    if isinstance(kind, str) and kind.strip() not in ("origin", "withdrawal") and kind.strip() in ROUTES:
        raise Refusal(f"type: is {kind.strip()}, not origin; send it to {ROUTES[kind.strip()]}")
    fields = _known(report, Origin)
    if isinstance(earthquake := fields.get("earthquake"), dict):
        fields["earthquake"] = _known(earthquake, Solution, "earthquake")
        for name in ("magnitude", "depth_km"):
            if name in report and name not in earthquake:
                raise Refusal(f"{name}: belongs inside `earthquake`")
    is_withdrawal = fields.get("type") == "withdrawal"
    is_withdrawn = validate(_Flag, {"withdrawn": fields.get("withdrawn", is_withdrawal)}).withdrawn
    if is_withdrawal and not is_withdrawn:
        raise Refusal("withdrawn: is false, but the type is withdrawal")
    if is_withdrawal or (is_withdrawn and fields.get("type", "origin") == "origin" and not _has_solution(fields)):
        heading = {name: value for name, value in fields.items() if name in Withdrawal.model_fields}
        return validate(Withdrawal, heading | {"type": "withdrawal"})
    return validate(Origin, fields)


def _has_solution(fields: dict[str, Any]) -> bool:
    try:
        validate(Solution, fields.get("earthquake"))
    except Refusal:
        return False
    return True


def _known(given: dict[str, Any], model: type[Origin | Solution], *within: str) -> dict[str, Any]:
    """Our fields, trimmed. A null is an absent value."""
    refuse_twins(given, within)
    fields = model.model_fields
    absent = fields.keys() - given.keys()
    for name in given:
        if name not in fields and len(name) <= _LONGEST_NAME and (advice := _advice(_letters(name), model, absent)):
            raise Refusal(f"{field_path([*within, name])}: unknown field; {advice}")
    ours = ((name, given[name]) for name in fields if given.get(name) is not None)
    return {name: value.strip() if isinstance(value, str) else value for name, value in ours}


def _advice(letters: str, model: type[Origin | Solution], absent: set[str]) -> str | None:
    near = _near_misses(model)
    if field := next((near[slip] for slip in _slips(letters) if slip in near), None):
        return f"did you mean `{field}`?"
    if _SHORT_FORMS.get(letters) in absent:
        return f"did you mean `{_SHORT_FORMS[letters]}`?"
    return next((advice for pattern, advice in _NEVER_IGNORED.items() if pattern.fullmatch(letters)), None)


@cache
def _near_misses(model: type[Origin | Solution]) -> dict[str, str]:
    return {slip: field for field in model.model_fields for slip in _slips(_letters(field))}


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def _slips(word: str) -> list[str]:
    """The word, whole and less each letter. Two words share one if a letter was added, lost, changed or moved."""
    return [word, *(word[:at] + word[at + 1 :] for at in range(len(word)))]
