"""Checks a JSON object against its model. No field is ignored, since a misspelt one could drop a warning."""

import unicodedata
from collections.abc import Sequence
from difflib import get_close_matches
from typing import Any

from pydantic import BaseModel

from kentongan_domain.documents import M, refuse_twins, validate
from kentongan_domain.earthquake import NonTectonicSource, Solution
from kentongan_domain.errors import Refusal, field_path
from kentongan_domain.zones import Series

Path = Sequence[str | int]

_INNER: dict[str, type[BaseModel]] = {"earthquake": Solution, "source": NonTectonicSource, "series": Series}


def checked(model: type[M], given: Any, within: Path = ()) -> M:
    return validate(model, known(model, given, within), within)


def known(model: type[BaseModel], given: Any, within: Path = ()) -> dict[str, Any]:
    """Return the object's fields, trimmed, and refuse one that is not the model's. A null is an absent value."""
    if not isinstance(given, dict):
        raise Refusal(f"{field_path(within)}: must be a JSON object")
    refuse_twins(given, within)
    fields, names = {}, model.model_fields
    for name, value in given.items():
        if name not in names:
            raise Refusal(f"{field_path([*within, name])}: unknown field; {_advice(name, list(names))}")
        if value is None:
            continue
        if name in _INNER:
            value = known(_INNER[name], value, [*within, name])
        fields[name] = unicodedata.normalize("NFC", value.strip()) if isinstance(value, str) else value
    return fields


def _advice(name: str, names: list[str]) -> str:
    written = name[:60].strip().lower()
    nearest = get_close_matches(written, names, n=1) or [each for each in names if written and each.startswith(written)]
    return f"did you mean `{nearest[0]}`?" if nearest else f"the fields are {', '.join(names)}"
