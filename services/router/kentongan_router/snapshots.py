"""Puts an event's state in a header of each decision, so that the bus can restore the database."""

import base64
import zlib

from kentongan_domain.extras import without_extras
from kentongan_router.event import Event
from kentongan_runtime.consuming import decode

HEADER = "kentongan-event-state"
UNCHANGED = ""

# Past this, outlines and pictures are left out: with them the message could pass what the broker takes.
_MOST_WHOLE_BYTES = 1_000_000


def packed(state: str) -> str:
    """Return the header's value for an event's JSON."""
    kept = without_extras(state.encode()) if len(state) > _MOST_WHOLE_BYTES else state.encode()
    return base64.b64encode(zlib.compress(kept, 1)).decode()


def unpacked(header: str) -> Event | None:
    return decode(Event, zlib.decompress(base64.b64decode(header))) if header != UNCHANGED else None
