"""The fault of a dependency that is down, and how to wait until it is back."""

import asyncio
import itertools
import random
from collections.abc import Awaitable, Callable
from typing import TypeVar

import structlog

T = TypeVar("T")
log = structlog.get_logger()


class Unavailable(Exception):
    """The bus or a database cannot be used now. Nothing is wrong with the message: try it again."""


def backoff(failures: int, first: float, longest: float) -> float:
    """Return a wait that doubles with each failure.

    The jitter keeps those who failed together from returning together.
    """
    return min(first * 2.0 ** min(failures - 1, 30), longest) * random.uniform(0.5, 1)


async def patiently(action: Callable[[], Awaitable[T]]) -> T:
    """Repeat `action` for as long as what it needs is unavailable."""
    failures = itertools.count(1)
    while True:
        try:
            return await action()
        except Unavailable as fault:
            if (count := next(failures)) % 30 == 1:
                log.warning("waiting for a dependency", cause=str(fault))
            await asyncio.sleep(backoff(count, 0.1, 1))
