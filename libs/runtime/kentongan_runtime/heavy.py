"""Runs the work on a large message off the event loop, so that other events' messages pass it meanwhile.

Work is weighed in rows: the zones, areas or readings of a message.
"""

import asyncio
import contextvars
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TypeVar

from kentongan_runtime.priority import Priority

T = TypeVar("T")

LIGHT_ROWS = 150  # up to here, the work takes a few milliseconds
_REAL_ROWS = 1500  # more than a real forecast has
_FIELDS_IN_A_ROW = 8
_BYTES_AS_A_ROW = 20_000  # of a picture, which is quick to read
_SAMPLED_BYTES, _PIECE = 200_000, 4000
_HEAD_START_SECONDS = 0.2  # about what a light warning needs to reach every channel

# One thread for each size, since threads share the interpreter: each further one would slow a light warning more.
_real, _larger = ThreadPoolExecutor(1, "heavy"), ThreadPoolExecutor(1, "heavier")
_light_work = Priority()

# Whoever hands a message to its handler sets this, and goes on to the next message when it is called.
on_heavy_work: contextvars.ContextVar[Callable[[], None] | None] = contextvars.ContextVar("heavy work", default=None)


def rows_in(message: bytes) -> int:
    """Estimate the weight of a message's JSON without reading it."""
    step = len(message) // _SAMPLED_BYTES + 1
    fields = step * sum(message.count(b'":', at, at + _PIECE) for at in range(0, len(message), step * _PIECE))
    return fields // _FIELDS_IN_A_ROW + len(message) // _BYTES_AS_A_ROW


def let_others_pass() -> None:
    """Let the next message be taken while the one in hand is finished. Only its own event's then wait for it."""
    if tell := on_heavy_work.get():
        tell()


def make_way_for(report: bytes) -> None:
    """Start no heavy work for a moment if this report is light. Heavy work keeps half of the time in any case."""
    if rows_in(report) <= LIGHT_ROWS:
        _light_work.extend(_HEAD_START_SECONDS)


async def compute(rows: int, work: Callable[..., T], *arguments: object) -> T:
    """Return `work(*arguments)` from another thread. `work` must not wait for anything."""
    if rows <= LIGHT_ROWS:
        return await asyncio.to_thread(work, *arguments)
    let_others_pass()
    await _light_work.give_way()
    call = partial(contextvars.copy_context().run, work, *arguments)
    return await asyncio.get_running_loop().run_in_executor(_real if rows <= _REAL_ROWS else _larger, call)


async def compute_if_heavy(rows: int, work: Callable[..., T], *arguments: object) -> T:
    """Run work as `compute` does if it is heavy, and at once if it is light, which is quicker than a thread."""
    return work(*arguments) if rows <= LIGHT_ROWS else await compute(rows, work, *arguments)
