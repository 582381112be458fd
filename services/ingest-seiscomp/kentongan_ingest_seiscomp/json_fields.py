"""Checks a sender's own fields in a JSON origin. They are ignored, unless one looks as if it was meant for ours."""

import re
from functools import cache
from typing import Any

from kentongan_domain.documents import refuse_twins
from kentongan_domain.earthquake import Solution
from kentongan_domain.errors import Refusal, field_path
from kentongan_domain.reports import ROUTES, Origin
from kentongan_domain.spelling import LONGEST_NAME, NearMisses, letters
from kentongan_ingest_seiscomp.event_types import event_type

# Wherever it stands, such a field would be ignored at the cost of a warning, or of a test taken for real.
_NEVER_IGNORED = {
    re.compile(r"(is)?test(ing|mode|flag|only)?"): "did you mean `test`, beside `event_id`?",
    re.compile(r"(is)?withdraw(n|al)?"): "did you mean `withdrawn`, beside `event_id`?",
    re.compile(r"(national|regional)?zones?"): f"zones belong in a forecast, for {ROUTES['forecast']}",
}
# Other names, which matter when the field itself is not given. No bulletin is due without these.
_NEEDED = {
    "magnitude": re.compile(r"magnitude|m|mw[pwcb]?|mlv?|mb|ms|(pref(erred)?)?mag(nitude)?(value)?|magnitudes"),
    "depth_km": re.compile(r"(dep|depth|kedalaman)(in)?(km|m|meters|metres|value)?"),
    "latitude": re.compile(r"lat|lintang"),
    "longitude": re.compile(r"lon|long|lng|bujur"),
    "time": re.compile(r"origintime|datetime|waktu"),
}
# An earthquake is not refused for the lack of these, so the operator is told.
_HELPFUL = {
    "magnitude_type": re.compile(r"magtype|magnitudetype"),
    "region": re.compile(r"region(name)?|place|location(name)?|wilayah"),
    "created": re.compile(r"created(at|time)?|creationtime"),
    "reviewed": re.compile(r"(is)?reviewed|(is)?manual"),
}
_KIND = re.compile(r"(event|evaluation)?(type|status|state)|action")
_DELETED = re.compile(r"(is)?(deleted?|cancell?ed|retracted|removed|rejected|notexisting|dihapus|dibatalkan|batal)")


def ours(given: dict[str, Any], model: type[Origin | Solution], *within: str) -> dict[str, Any]:
    """Return our fields, trimmed, and refuse a slip in the name of one. A null is an absent value."""
    refuse_twins(given, within)
    fields = model.model_fields
    for name in given:
        if name not in fields and len(name) <= LONGEST_NAME and (advice := _advice(name, model)):
            raise Refusal(f"{field_path([*within, name])}: unknown field; {advice}")
    found = ((name, given[name]) for name in fields if given.get(name) is not None)
    return {name: value.strip() if isinstance(value, str) else value for name, value in found}


def check_others(report: dict[str, Any]) -> str | None:
    """Refuse a field that would change what is announced if it were read. Return a note on lesser ones."""
    earthquake = report.get("earthquake")
    if not isinstance(earthquake, dict):
        return None
    given = {name for name in Origin.model_fields if report.get(name) is not None}
    given |= {name for name in Solution.model_fields if earthquake.get(name) is not None}
    others = [((name,), value) for name, value in report.items() if name not in Origin.model_fields]
    inner = [(("earthquake", name), value) for name, value in earthquake.items() if name not in Solution.model_fields]
    notes = []
    for path, value in (*others, *inner):
        if value is None or len(path[-1]) > LONGEST_NAME:
            continue
        name = letters(path[-1])
        if advice := _unsaid_kind(name, value, given):
            raise Refusal(f"{field_path(path)}: {advice}")
        if field := _meant(name, _NEEDED, given):
            cause = f"unknown field; did you mean `{field}`{'' if path[1:] else ', inside `earthquake`'}?"
            raise Refusal(f"{field_path(path)}: {'belongs inside `earthquake`' if path == (field,) else cause}")
        if field := _meant(name, _HELPFUL, given):
            place = "inside `earthquake`" if field in Solution.model_fields else "beside `event_id`"
            notes.append(f"`{field_path(path)}` is not read; did you mean `{field}`, {place}?")
    return " ".join(notes[:3]) or None


def _advice(name: str, model: type[Origin | Solution]) -> str | None:
    if field := _near_misses(model).meant(name):
        return f"did you mean `{field}`?"
    return next((advice for pattern, advice in _NEVER_IGNORED.items() if pattern.fullmatch(letters(name))), None)


def _unsaid_kind(name: str, value: Any, given: set[str]) -> str | None:
    """Return what is wrong if the field says that there is no such earthquake."""
    said = value[:100] if isinstance(value, str) and _KIND.fullmatch(name) else ""
    is_yes = isinstance(value, str | int) and str(value).strip().lower() in ("true", "yes", "ya", "1")
    if (is_yes and _DELETED.fullmatch(name)) or _DELETED.fullmatch(letters(said)) or event_type(said).withdrawn:
        return "says that the event is gone, but is not read; use `withdrawn`: true beside `event_id`"
    if "non_earthquake" not in given and (name == "nonearthquake" or event_type(said).non_earthquake) and value:
        return "says that it is no earthquake, but is not read; use `non_earthquake` beside `event_id`"
    return None


def _meant(name: str, other_names: dict[str, re.Pattern[str]], given: set[str]) -> str | None:
    absent = (field for field in other_names if field not in given)
    return next((field for field in absent if other_names[field].fullmatch(name)), None)


@cache
def _near_misses(model: type[Origin | Solution]) -> NearMisses:
    return NearMisses(model.model_fields)
