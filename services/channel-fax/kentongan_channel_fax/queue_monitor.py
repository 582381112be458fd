"""Follows our jobs in HylaFAX: removes the superseded ones, and reports those behind a stopped scheduler."""

import asyncio
import contextlib
import time
from collections.abc import Mapping, Sequence
from functools import partial

import structlog

from kentongan_channel_fax.deliveries import Delivery, read_deliveries
from kentongan_channel_fax.hylafax import Hylafax
from kentongan_channel_fax.send_queue import Job
from kentongan_runtime.database import Database
from kentongan_runtime.delivery.confirmations import Confirmation
from kentongan_runtime.delivery.engine import Engine
from kentongan_runtime.delivery.provider import Failure
from kentongan_runtime.redaction import redacted
from kentongan_runtime.service import Check

_POLL_SECONDS = 1  # while jobs of ours wait
_RESTART_SECONDS = 5  # a scheduler that is back within this time causes no second fax
_REMOVED_AT_ONCE = 20

log = structlog.get_logger()


class QueueMonitor:
    """Polls one HylaFAX's queue, and removes or reports the jobs that should not stay in it.

    It runs beside the sending, which it cannot hold up, and needs only HylaFAX's job tags and the database.
    """

    def __init__(self, provider: Hylafax, engine: Engine, database: Database, idle_seconds: float) -> None:
        self._provider, self._engine, self._database, self._idle_seconds = provider, engine, database, idle_seconds
        self._has_jobs = False
        self._stopped_since: float | None = None
        self._fault = ""

    def checks(self) -> list[Check]:
        return [Check(name=f"{self._provider.name} queue", ok=not self._fault, detail=self._fault)]

    async def run(self) -> None:
        while True:
            self._provider.submitted.clear()
            try:
                fault = await self._review()
            except (Failure, OSError) as error:
                # With no job at stake, the link check says all that there is to say.
                fault = (str(error) or "no answer in time") if self._has_jobs else ""
            fault = fault and redacted(f"a superseded fax may still be sent: {fault}")
            if fault and not self._fault:
                log.warning("HylaFAX's queue cannot be kept current", provider=self._provider.name, cause=fault)
            self._fault = fault
            await asyncio.sleep(_POLL_SECONDS)
            if not (self._has_jobs or fault):
                with contextlib.suppress(TimeoutError):
                    await asyncio.wait_for(self._provider.submitted.wait(), self._idle_seconds)

    async def _review(self) -> str:
        """Act on the queue as it is now. Return why a job could not be removed, if one could not."""
        jobs, is_stopped, lacks_tags = await self._provider.queue.list_jobs()
        if lacks_tags:
            return "faxstat shows no job tags: let it read $HOME/.hylarc"
        self._stopped_since = (self._stopped_since or time.monotonic()) if is_stopped else None
        read = partial(read_deliveries, self._engine.channel, {job.delivery_id for job in jobs})
        deliveries = await self._database.read(read) if jobs else {}
        jobs = [job for job in jobs if job.delivery_id in deliveries]
        self._has_jobs = bool(jobs)

        if self._stopped_since and time.monotonic() - self._stopped_since >= _RESTART_SECONDS:
            await self._reject({job.delivery_id: deliveries[job.delivery_id] for job in jobs})
        unwanted, fault = jobs_to_remove(jobs, deliveries, self._provider.name), ""
        for start in range(0, len(unwanted), _REMOVED_AT_ONCE):
            removal = await self._provider.queue.remove(unwanted[start : start + _REMOVED_AT_ONCE])
            await self._supersede({job.delivery_id: deliveries[job.delivery_id] for job in removal.removed})
            fault = fault or removal.fault
        return fault

    async def _reject(self, deliveries: Mapping[str, Delivery]) -> None:
        """Have the engine send these again, through the next provider if there is one."""
        name, detail = self._provider.name, "it waits in HylaFAX, whose scheduler is not running"
        await self._confirm(
            [
                Confirmation(delivery_id, "rejected", detail, provider=name)
                for delivery_id, delivery in deliveries.items()
                if delivery.accepted_by == name and not delivery.successor
            ]
        )

    async def _supersede(self, deliveries: Mapping[str, Delivery]) -> None:
        """Record these as superseded, unless another provider has sent them."""
        name = self._provider.name
        await self._confirm(
            [
                Confirmation(delivery_id, "superseded", f"by {newer.bulletin_id}; removed from HylaFAX", provider=name)
                for delivery_id, delivery in deliveries.items()
                if delivery.accepted_by == name and (newer := delivery.successor)
            ]
        )

    async def _confirm(self, confirmations: Sequence[Confirmation]) -> None:
        await asyncio.gather(*map(self._engine.confirm, confirmations))


def jobs_to_remove(jobs: Sequence[Job], deliveries: Mapping[str, Delivery], provider: str) -> list[Job]:
    """Return the jobs whose successor a provider has taken, and second copies of a delivery."""
    first = {job.delivery_id: job for job in reversed(jobs)}

    def is_unwanted(job: Job) -> bool:
        successor = deliveries[job.delivery_id].successor
        if job.is_running:
            # HylaFAX holds its own next job for a number until the call ends. Another provider's could come first.
            return successor is not None and successor.provider != provider
        return successor is not None or job != first[job.delivery_id]

    return [job for job in jobs if is_unwanted(job)]
