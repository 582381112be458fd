"""Keeps a service from using a database server that is new to it, until that server has been inspected."""

import asyncio
import contextvars
from collections.abc import Awaitable, Callable
from typing import Any

import structlog

from kentongan_runtime.faults import Unavailable
from kentongan_runtime.postgres import Server
from kentongan_runtime.redaction import cause_of

# The inspection that this task or thread is a part of.
_part_of: contextvars.ContextVar[asyncio.Task[Any] | None] = contextvars.ContextVar("inspection", default=None)

log = structlog.get_logger()


class Inspections:
    """Runs one inspection at a time, since two would restore the same rows and each could enter them anew."""

    def __init__(self, service: str, inspect: Callable[[Server], Awaitable[None]]) -> None:
        self._service, self._inspect = service, inspect
        self._passed: Server | None = None
        self._pending: Server | None = None
        self._task: asyncio.Task[None] | None = None

    @property
    def is_the_caller(self) -> bool:
        """Whether the caller is a part of the inspection that is under way."""
        return self._pending is not None and _part_of.get() is self._task

    def admits(self, server: Server) -> bool:
        """Return whether the caller may use this server."""
        return server == (self._pending if self.is_the_caller else self._passed)

    def forget(self) -> None:
        self._passed = None

    async def wait(self, server: Server, seconds: float) -> None:
        """Wait for the inspection that is under way, or else for a new one of this server. Raises `Unavailable`."""
        if self.is_the_caller:
            raise Unavailable(f"the database of {self._service} changed servers while it was catching up")
        if server == self._passed:
            return
        if not (task := self._task) or task.done():
            # In a context of its own: it belongs to no one message's trace or log lines.
            task = self._task = asyncio.create_task(self._run(server), context=contextvars.Context())
            task.add_done_callback(lambda task: task.cancelled() or task.exception())
        await asyncio.wait([task], timeout=seconds)
        if not task.done() or task.cancelled():
            raise Unavailable(f"the database of {self._service} is catching up from the bus")
        task.result()

    async def close(self) -> None:
        while self._task and self._task.cancel():
            await asyncio.wait([self._task], timeout=3)

    async def _run(self, server: Server) -> None:
        _part_of.set(asyncio.current_task())
        self._passed, self._pending = None, server
        try:
            await self._inspect(server)
        except Unavailable:
            raise
        except Exception as error:
            # It is no fault of the message that happened to come first.
            log.exception("catching up failed", service=self._service)
            raise Unavailable(f"the database of {self._service} cannot catch up: {cause_of(error)}") from None
        finally:
            self._pending = None
        self._passed = server
