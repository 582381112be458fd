"""Decodes bytes as people save them into text, JSON and models, within stated limits."""

import codecs
import json
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from kentongan_domain.errors import Refusal, TooLarge, explain, field_path

MOST_BYTES = 20_000_000
MOST_EVENTS = 5000
MOST_DEPTH = 32

M = TypeVar("M", bound=BaseModel)

_TWICE = object()  # stands for the values of a field that is given twice

# UTF-32's mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise TooLarge(f"the document is over {MOST_BYTES // 1_000_000} MB; send it in smaller parts")


def marked_encoding(body: bytes) -> str | None:
    """Return the encoding that the first bytes prove: by a byte-order mark, or by the zero bytes of UTF-16."""
    if encoding := next((name for mark, name in _MARKS if body.startswith(mark)), None):
        return encoding
    if len(body) > 1 and (body[0] == 0) != (body[1] == 0):
        return "utf-16-le" if body[0] else "utf-16-be"
    return None


def decode_text(body: bytes) -> str:
    """Return the text in its marked encoding, else as UTF-8, with Windows-1252 for the bytes that are not."""
    marked = marked_encoding(body)
    try:
        return body.decode(marked) if marked else body.decode("utf-8", "kentongan-cp1252")
    except UnicodeDecodeError as error:
        cause = f"byte {error.start} is not {marked or 'UTF-8 or Windows-1252'} text"
        raise Refusal(f"{cause}; save the file as UTF-8") from None


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    """Decode the bytes that are not UTF-8 as Windows-1252.

    One line pasted from another program must not turn the accents of all the others into nonsense.
    """
    assert isinstance(error, UnicodeDecodeError)
    try:
        return error.object[error.start : error.end].decode("cp1252"), error.end
    except UnicodeDecodeError:
        raise error from None


codecs.register_error("kentongan-cp1252", _as_cp1252)


def load_json(body: bytes, *, piecemeal: bool = False, each: Callable[[dict[str, Any]], None] | None = None) -> Any:
    """Parse JSON within the limits of size and depth.

    With `piecemeal`, the caller uses `refuse_twins` on each object, so that a bad one costs no other. `each` may change
    an object as soon as it has been read.
    """
    check_size(len(body))
    too_deep = Refusal(f"the JSON is nested more than {MOST_DEPTH} deep")
    try:
        # Not strict: a raw line break in a string is harmless once the value is flattened.
        document = json.loads(decode_text(body), object_pairs_hook=partial(_fields, piecemeal, each), strict=False)
    except json.JSONDecodeError as error:
        raise Refusal(f"not JSON: {error.msg} at line {error.lineno}, column {error.colno}") from None
    except ValueError:
        raise Refusal("not JSON: a number is too long") from None
    except RecursionError:
        raise too_deep from None
    level = [document]
    for _ in range(MOST_DEPTH):
        inner = (one.values() if isinstance(one, dict) else one for one in level if isinstance(one, dict | list))
        level = [value for values in inner for value in values if isinstance(value, dict | list)]
    if level:
        raise too_deep
    return document


def validate(model: type[M], data: Any, within: Sequence[str | int] = ()) -> M:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise Refusal(explain(error, within)) from None


def refuse_twins(fields: dict[str, Any], within: Sequence[str | int] = ()) -> None:
    """Refuse a field that is given twice. A second `national_zones` would silently replace the first."""
    for name, value in fields.items():
        if value is _TWICE:
            raise Refusal(f"{field_path([*within, name])}: is given twice, with different values")


def _fields(
    piecemeal: bool, each: Callable[[dict[str, Any]], None] | None, pairs: list[tuple[str, Any]]
) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in pairs:
        fields[name] = _TWICE if name in fields and fields[name] != value else value
    if not piecemeal and len(fields) < len(pairs):
        refuse_twins(fields)
    if each:
        each(fields)
    return fields
