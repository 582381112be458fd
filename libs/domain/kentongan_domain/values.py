"""The checked values that every model is made of."""

import re
from datetime import UTC, datetime
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, AwareDatetime, BaseModel, BeforeValidator, ConfigDict, Field

Language = Literal["id", "en"]
Product = Literal["ntwc", "aeic", "tsp", "tnt"]

# Control characters, direction overrides, and code points that XML cannot carry.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u200b\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufeff\ufffe\uffff]")

_OFFSETS = {"WIB": "+07:00", "WITA": "+08:00", "WIT": "+09:00", "UTC": "+00:00", "GMT": "+00:00"}
_ISO_TIME = re.compile(r"\d{4}-\d\d-\d\dT[\d:.]{8,18}(Z|[+-]\d\d:\d\d)")
_SPOKEN_TIME = re.compile(
    r"(?P<day>\d{4}-\d\d-\d\d)[T ]+(?P<hour>\d\d?)[:.](?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:[.,]\d+)?))? *"
    r"(?:(?P<zulu>Z)|(?:UTC|GMT)? *(?P<sign>[+-])(?P<hours>\d\d?)(?::?(?P<minutes>\d\d))?)??"
    r" *\(?(?P<name>[A-Z]{2,5})?\)?",
    re.ASCII,
)


class Model(BaseModel):
    """The base of every model. It is immutable, and strict about names: a misspelt field could drop a warning."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    def but(self, **changes: Any) -> Self:
        return self.model_copy(update=changes)

    def __deepcopy__(self, memo: dict[int, Any] | None = None) -> Self:
        return self


def one_line(value: Any) -> Any:
    """Flatten outside text, so that it cannot forge a line of a bulletin, a header or a log."""
    return " ".join(_UNPRINTABLE.sub(" ", value).split()) if isinstance(value, str) else value


def _number(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number")
    return value


def _written_time(value: Any) -> Any:
    if isinstance(value, datetime) or (isinstance(value, str) and _ISO_TIME.fullmatch(value)):
        return value
    if isinstance(value, str) and re.match(r"\s*\d{4}-", value):
        spoken = _SPOKEN_TIME.fullmatch(value.strip()[:100].upper())
        return _as_iso(spoken) if spoken else value.strip()
    raise ValueError("must be a time such as 2025-10-10T01:43:58Z")


def _as_iso(time: re.Match[str]) -> str:
    """Return ISO 8601 for `2025-10-10 09.09 WIB` or `2025-10-10 09:09:58 UTC+7`."""
    if time["name"] and time["name"] not in _OFFSETS:
        raise ValueError("must end in an offset such as +07:00, or in WIB, WITA, WIT or UTC")
    offset = time["sign"] and f"{time['sign']}{time['hours']:0>2}:{time['minutes'] or '00'}"
    zones = set(filter(None, [offset, time["zulu"] and _OFFSETS["UTC"], _OFFSETS.get(time["name"])]))
    if len(zones) > 1:
        raise ValueError("names two time zones that differ")
    return f"{time['day']}T{time['hour']:0>2}:{time['minute']}:{time['second'] or '00'}{''.join(zones)}"


def _in_utc(time: datetime) -> datetime:
    if not 1000 <= time.year < 3000:
        raise ValueError("the year must be between 1000 and 2999")
    return time.astimezone(UTC)


def wrap_longitude(degrees: float) -> float:
    if -180 <= degrees <= 180:
        return degrees
    # Rounded, so that 359.995 prints as -0.005 would.
    return round((degrees + 180) % 360 - 180, 10)


Name = Annotated[str, Field(min_length=1, max_length=200), BeforeValidator(one_line)]
Remark = Annotated[str, Field(max_length=1000), BeforeValidator(one_line)]
Time = Annotated[AwareDatetime, BeforeValidator(_written_time), AfterValidator(_in_utc)]
Latitude = Annotated[float, Field(ge=-90, le=90), BeforeValidator(_number)]
Longitude = Annotated[float, Field(ge=-180, le=360), BeforeValidator(_number), AfterValidator(wrap_longitude)]
Magnitude = Annotated[float, Field(ge=-5, le=10), BeforeValidator(_number)]
DepthKm = Annotated[float, Field(ge=-10, le=1000), BeforeValidator(_number)]
HeightM = Annotated[float, Field(ge=0, le=600), BeforeValidator(_number)]
