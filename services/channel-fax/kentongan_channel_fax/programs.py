"""Runs HylaFAX's client programs."""

import asyncio
import contextlib
import os
import signal
from asyncio.subprocess import DEVNULL, PIPE
from typing import NamedTuple

from kentongan_runtime.delivery.provider import TemporaryFailure


class Completed(NamedTuple):
    """Holds the exit status and the output of a program that has ended."""

    status: int
    output: str
    errors: str

    def complaint(self, program: str) -> str:
        return f"{program} ended with status {self.status}: {self.errors or self.output}"[:300]


async def run(*command: str, home: str | None = None) -> Completed:
    """Run a program with no terminal, so it cannot wait for a password. Cancelling ends it and its converters."""
    # We read its messages, which it would otherwise translate.
    environment = os.environ | {"LC_ALL": "C"} | ({"HOME": home} if home else {})
    try:
        process = await asyncio.create_subprocess_exec(
            *command, stdin=DEVNULL, stdout=PIPE, stderr=PIPE, env=environment, start_new_session=True
        )
    except OSError as error:
        raise TemporaryFailure(f"cannot run {command[0]}: {error.strerror}", provider=True) from None
    try:
        output, errors = await process.communicate()
    except asyncio.CancelledError:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        await process.wait()
        raise
    status = await process.wait()
    return Completed(status, output.decode(errors="replace").strip(), errors.decode(errors="replace").strip())
