"""Runs one function in a process of its own, which has its own interpreter and gives back all its memory."""

import asyncio
import contextlib
import gc
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from typing import Any, TypeVar

import structlog

from kentongan_domain.errors import Refusal
from kentongan_runtime import heavy

T = TypeVar("T")

MOST_SECONDS = 60
_NICENESS = 5
_BYTES_AS_A_ROW = 500

log = structlog.get_logger()


async def in_worker(work: Callable[[], T]) -> T:
    """Return `work()`, which must be picklable. Work that takes too long, or twice ends its process, is refused."""
    try:
        answer = await _ask(work) or await _ask(work)
    except subprocess.TimeoutExpired:
        raise Refusal(f"the document could not be read in {MOST_SECONDS} s; send it in smaller parts") from None
    except OSError:
        log.exception("no worker process could be started, so the document is read in this one")
        return await asyncio.to_thread(work)
    if not answer:
        raise Refusal("the process that read the document failed twice; send it in smaller parts")
    outcome: T | Refusal = await heavy.compute(len(answer) // _BYTES_AS_A_ROW, pickle.loads, answer)
    if isinstance(outcome, Refusal):
        raise outcome
    return outcome


async def _ask(work: Callable[[], object]) -> bytes:
    """Return the worker's answer, or nothing if it failed."""
    # -P keeps the working folder off the import path. Its own session keeps a terminal's Ctrl-C from it.
    command, pipe = [sys.executable, "-P", "-m", __name__], subprocess.PIPE
    # Not the event loop's own way, which copies this whole process first.
    process = await asyncio.to_thread(
        subprocess.Popen, command, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True
    )
    try:
        answer, errors = await asyncio.to_thread(_exchange, process, work)
    finally:
        process.kill()
        await asyncio.to_thread(process.wait)
    if process.returncode:
        log.error("a worker process failed", status=process.returncode, cause=errors[-2000:].decode(errors="replace"))
    return b"" if process.returncode else answer


def _exchange(process: "subprocess.Popen[bytes]", work: Callable[[], object]) -> tuple[bytes, bytes]:
    assert process.stdin
    with contextlib.suppress(BrokenPipeError):  # its status tells why it has gone
        pickle.dump(work, process.stdin)  # straight into the pipe, so that a large document is not copied
    return process.communicate(timeout=MOST_SECONDS)


def _serve() -> None:
    signal.alarm(2 * MOST_SECONDS)  # in case its parent has gone
    os.nice(_NICENESS)
    gc.disable()  # it would walk a large document again and again
    outcome: Any
    try:
        outcome = pickle.load(sys.stdin.buffer)()
    except Refusal as refusal:
        outcome = refusal
    pickle.dump(outcome, sys.stdout.buffer)
    sys.stdout.flush()
    os._exit(0)  # freeing the document piece by piece would keep the parent waiting


if __name__ == "__main__":
    _serve()
