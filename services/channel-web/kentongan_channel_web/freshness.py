"""Checks whether a new warning would reach this replica. A server that is cut off must not look like a quiet day."""

import asyncio
import time
from functools import partial

from kentongan_channel_web import store
from kentongan_channel_web.tables import SCHEMA
from kentongan_runtime.faults import Unavailable
from kentongan_runtime.service import Runtime

_MISSED_CANARIES = 6


async def stale_reason(runtime: Runtime) -> str | None:
    """Return why a new warning might not reach this replica, or None.

    The canary takes the same path as a warning, so it speaks for the router and the formatter too.
    """
    if fault := await runtime.unready():
        return fault
    database, seen = runtime.database(SCHEMA), time.time() - runtime.canary.age
    if database.shared:  # a replica that has no partition sees no canary of its own
        try:
            seen = await asyncio.wait_for(database.write(partial(store.newest_canary, seen=seen)), 5)
        except (Unavailable, TimeoutError):
            return "the database does not answer"
    age = time.time() - seen
    return f"no canary has come for {age:.0f} s" if age > _MISSED_CANARIES * runtime.site.canary_seconds else None
