"""Wait on a condition instead of sleeping."""

import asyncio
import inspect
import time
from collections.abc import Awaitable, Callable
from typing import TypeVar

T = TypeVar("T")
POLL_SECONDS = 0.05
_LONGEST_POLL_SECONDS = 0.25
DEADLINE_SECONDS = 60  # only a test that fails waits so long, and a crowded machine needs the room


async def eventually(
    condition: Callable[[], Awaitable[T | None] | T | None],
    timeout: float = DEADLINE_SECONDS,  # noqa: ASYNC109 - the failure names the condition and its last value
    what: str = "",
) -> T:
    """Return the first truthy value of `condition`, which may be sync or async. Its exceptions pass through."""
    deadline = time.monotonic() + timeout
    while True:
        result = condition()
        value: T | None = await result if inspect.isawaitable(result) else result
        if value:
            return value
        if time.monotonic() >= deadline:
            raise _gave_up(condition, timeout, what, value)
        await asyncio.sleep(_pause(time.monotonic() - deadline + timeout))


def wait_until(condition: Callable[[], T | None], timeout: float = DEADLINE_SECONDS, what: str = "") -> T:
    """The blocking twin of `eventually`."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        if time.monotonic() >= deadline:
            raise _gave_up(condition, timeout, what, value)
        time.sleep(_pause(time.monotonic() - deadline + timeout))
    return value


def _pause(waited: float) -> float:
    """Look less often in a long wait: a condition that asks a server takes CPU from what it waits for."""
    return min(max(POLL_SECONDS, waited / 20), _LONGEST_POLL_SECONDS)


def _gave_up(condition: Callable[[], object], timeout: float, what: str, last: object) -> AssertionError:
    if not what:
        code = getattr(condition, "__code__", None)
        what = f"the condition at {code.co_filename}:{code.co_firstlineno}" if code else repr(condition)
    return AssertionError(f"waited {timeout:g} s for {what}; last value: {last!r}")
