"""The loop that keeps a replica's cache in step with the database that all replicas write to."""

from collections.abc import Awaitable, Callable

from kentongan_runtime.database import Wakeup
from kentongan_runtime.faults import patiently


async def follow_database(refresh: Callable[[], Awaitable[object]], wakeup: Wakeup, seconds: float) -> None:
    """Refresh now, at each wakeup, and at least every `seconds`. The cache stays as it is through an outage."""
    while True:
        await patiently(refresh)
        await wakeup.wait(seconds)
