"""Hands a reader's records to its handler in order, except that a heavy one holds up only those with its key."""

import asyncio
from collections import defaultdict, deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self

import structlog

from kentongan_runtime.bus import CANARY, Handler, Record
from kentongan_runtime.heavy import on_heavy_work

_MOST_PASSED = 1000
_MOST_PASSED_BYTES = 100_000_000

log = structlog.get_logger()


@dataclass(eq=False)
class _Pending:
    record: Record
    is_handled: bool = False


class Lanes:
    """Lets records with other keys pass a heavy one.

    Kafka keeps no order between keys either, so every handler allows for this.
    """

    def __init__(self, handle: Handler, finished: Callable[[Record], None]) -> None:
        """Hand records to `handle`.

        `finished` hears of a record once it and all before it in its partition are handled.
        """
        self._handle, self._finished = handle, finished
        self._unfinished: dict[int | None, deque[_Pending]] = defaultdict(deque)
        self._running: dict[_Pending, asyncio.Task[None]] = {}

    async def take(self, record: Record) -> None:
        """Return once the record is handled, or may be passed."""
        while self._is_full:
            await asyncio.wait(self._running.values(), return_when=asyncio.FIRST_COMPLETED)
        self._unfinished[record.partition].append(pending := _Pending(record))
        ahead = [task for earlier, task in self._running.items() if _must_follow(record, earlier.record)]
        may_pass = asyncio.Event()
        self._running[pending] = asyncio.create_task(self._run(pending, ahead, may_pass.set))
        if not ahead:
            await may_pass.wait()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        """Give up on the records in hand. They are read again at the next start."""
        while running := [task for task in self._running.values() if task.cancel()]:
            await asyncio.wait(running, timeout=1)

    @property
    def _is_full(self) -> bool:
        held = sum(len(pending.record.value) for pending in self._running)
        return len(self._running) >= _MOST_PASSED or held > _MOST_PASSED_BYTES

    async def _run(self, pending: _Pending, ahead: Sequence[asyncio.Task[None]], let_pass: Callable[[], None]) -> None:
        if ahead:
            await asyncio.wait(ahead)
        on_heavy_work.set(let_pass)
        while not pending.is_handled:
            try:
                await self._handle(pending.record)
                pending.is_handled = True
            except Exception:
                log.exception("a record will be handled again", topic=pending.record.topic)
                await asyncio.sleep(1)
        del self._running[pending]
        line = self._unfinished[pending.record.partition]
        while line and line[0].is_handled:
            self._finished(line.popleft().record)
        let_pass()


def _must_follow(record: Record, earlier: Record) -> bool:
    """Return whether a record must wait for an earlier one.

    A canary follows every record, so that it shows one that is stuck. Records without a key have no order.
    """
    if CANARY in earlier.headers:
        return False
    return CANARY in record.headers or (bool(record.key) and record.key == earlier.key)
