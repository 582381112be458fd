"""Parses times, numbers and names as XML and FDSN text write them."""

import re
from datetime import UTC, datetime, timedelta

from kentongan_domain.errors import Refusal
from kentongan_domain.values import one_line

_PLAIN_SIGNS = {0x2212: "-", **{code: chr(code - 0xFEE0) for code in range(0xFF0B, 0xFF1A)}}
_OFFSETS = {"WIB": "+07:00", "WITA": "+08:00", "WIT": "+09:00", "UTC": "Z", "GMT": "Z", "Z": "Z", "": "Z"}
# With the year first, slashes leave no doubt which is the month.
_TIME = re.compile(
    r"([12]\d{3}[-/]\d\d[-/]\d\d)(?:T| +)(\d\d:\d\d):(\d\d)(\.\d+)? ?(Z|UTC|GMT|WIB|WITA?|[+-]\d\d(?::?\d\d)?)?",
    re.IGNORECASE,
)


def time(written: str | None, field: str) -> datetime:
    """Return the time in UTC, or refuse it by its field's name. A time without a zone is UTC."""
    if not written:
        raise Refusal(f"{field}: is required")
    try:
        return _time(written)
    except ValueError:
        raise Refusal(f"{field}: must be a time such as 2025-10-10T01:43:58Z (got {written[:60]!r})") from None


def has_zone(written: str) -> bool:
    return bool((parts := _TIME.fullmatch(written)) and parts[5])


def number(written: str | None) -> str | None:
    """Return the number with plain characters in place of a word processor's minus sign and full-width digits."""
    return written and written.translate(_PLAIN_SIGNS)


def name(written: str | None) -> str | None:
    """Return the name on one line and cut to length. A long region or agency is no reason to lose an earthquake."""
    return one_line(written or "")[:200] or None


def region(written: str | None) -> str | None:
    """Return the region's name, or None for a bare Flinn-Engdahl number, which tells a reader nothing."""
    text = name(written)
    return None if text and text.isdigit() else text


def _time(written: str) -> datetime:
    parts = _TIME.fullmatch(written)
    if not parts or int(parts[3]) > 60:
        raise ValueError(written)
    day, minute, second, fraction, zone = parts.groups("")
    offset = _OFFSETS.get(zone.upper(), zone)
    # Seconds are added, so that 60 can be read: a leap second, or 59.996 rounded.
    start = datetime.fromisoformat(f"{day.replace('/', '-')}T{minute}:00{fraction}{offset}")
    return start.astimezone(UTC) + timedelta(seconds=int(second))
