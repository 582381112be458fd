"""Delivery reports: a provider's later word on a message that it accepted."""

import asyncio
import contextlib
import time
from collections.abc import Callable
from functools import partial

from kentongan_runtime.delivery import bad_recipients
from kentongan_runtime.delivery.failover import Link
from kentongan_runtime.delivery.reports import Applied, Confirmation, apply_reports
from kentongan_runtime.delivery.store import Store
from kentongan_runtime.faults import patiently

__all__ = ["Confirmation", "Confirmations"]

_EARLY_SECONDS = 30
_AGAIN_SECONDS = 0.1
_GATHER_SECONDS = 0.05
_MOST_AT_ONCE = 200  # a transaction holds the lock that sending needs


class Confirmations:
    """Writes reports that arrive together in one transaction, and tells each provider's link what they show."""

    def __init__(self, store: Store, links: tuple[Link, ...] = (), wake: Callable[[], None] = lambda: None) -> None:
        self._store, self._links, self._wake = store, {link.name: link for link in links}, wake
        self._batch: list[Confirmation] = []
        self._written: asyncio.Task[Applied] | None = None
        # A gateway repeats a report that is not answered in time, which must not make the answer slower still.
        self._unwritten: dict[Confirmation, asyncio.Task[Applied]] = {}
        self._one_write = asyncio.Lock()
        self._gather_until = 0.0
        # A gateway is given more only as its reports are written, so they must not wait until its queue is empty.
        self._enough = min((link.limits.connections for link in links), default=1) / 2
        self._awaited = 0
        self._has_enough = asyncio.Event()

    async def confirm(self, confirmation: Confirmation) -> bool:
        """Apply a report, and return once that is durable. Return False if there is no such delivery."""
        deadline = time.monotonic() + _EARLY_SECONDS
        while True:
            applied = await asyncio.shield(self._unwritten.get(confirmation) or self._add(confirmation))
            if confirmation not in applied.early or time.monotonic() > deadline:
                return confirmation.delivery_id in applied.known
            await asyncio.sleep(_AGAIN_SECONDS)

    def _add(self, confirmation: Confirmation) -> asyncio.Task[Applied]:
        """Put it in the open batch, and return that batch's write."""
        if not self._written or len(self._batch) >= _MOST_AT_ONCE:
            self._batch = []
            self._written = asyncio.create_task(self._write(self._batch))
        self._batch.append(confirmation)
        self._unwritten[confirmation] = self._written
        self._awaited += confirmation.state != "delivered" and confirmation.part == confirmation.parts
        if self._awaited >= self._enough:
            self._has_enough.set()
        return self._written

    async def _gather(self, batch: list[Confirmation]) -> None:
        """Let the batch fill, and close it. The first after a pause is not kept waiting."""
        if batch is not self._batch:
            return
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(self._gather_until - time.monotonic()):
                await self._has_enough.wait()
        self._has_enough.clear()
        self._gather_until = time.monotonic() + _GATHER_SECONDS
        if batch is self._batch:
            self._awaited, self._written = 0, None

    async def _write(self, batch: list[Confirmation]) -> Applied:
        async with self._one_write:
            await self._gather(batch)
            try:
                # By default Kannel makes each report once, so it is kept waiting while the database is away.
                applied = await patiently(partial(self._store.write, partial(apply_reports, self._store, batch)))
            finally:
                for each in batch:
                    del self._unwritten[each]
            if bad := self._teach_links(applied):
                await self._store.write(partial(bad_recipients.add, addresses=bad))
            if applied.frees_work:
                self._wake()
            return applied

    def _teach_links(self, applied: Applied) -> list[str]:
        """Return the addresses that have now shown themselves to be bad."""
        bad = []
        for provider, address, delivered in applied.successes:
            if link := self._links.get(provider):
                link.health.note_success(address, delivered)
        for refused in applied.refusals:
            if (link := self._links.get(refused.provider)) and link.health.note_refusal(*refused[1:]):
                bad.append(refused.address)
        return bad
