"""Claims a small window of queued rows, and hands them to the providers.

A crash can repeat only what is in that window.
"""

import asyncio
import contextlib
import time
from collections import deque
from collections.abc import Awaitable, Callable, Sequence
from functools import partial

import structlog

from kentongan_runtime import clock
from kentongan_runtime.delivery.audience import Audience
from kentongan_runtime.delivery.failover import Attempt, Link, fail_over
from kentongan_runtime.delivery.gateways import Patience
from kentongan_runtime.delivery.guards import outcome_of, parcel_or_outcome
from kentongan_runtime.delivery.lease import Lease, Watchdog
from kentongan_runtime.delivery.metrics import LATENCY
from kentongan_runtime.delivery.provider import Failure, Parcel, Sent, TemporaryFailure
from kentongan_runtime.delivery.queue import Claim, Outcome, Queue, QueueUpdate, first_due
from kentongan_runtime.delivery.store import Store
from kentongan_runtime.faults import Unavailable, patiently
from kentongan_runtime.priority import Priority

_SETTLE_SECONDS = 0.2
_IDLE_SECONDS = 30
_DRAIN_SECONDS = 4
_TO_NEXT_SEND_SECONDS = 0.05

log = structlog.get_logger()


class Dispatcher:
    """Sends one channel's queued deliveries, the most urgent first, and writes down how each fared."""

    def __init__(
        self, store: Store, links: Sequence[Link], audience: Audience, priority: Priority, watchdog: Watchdog
    ) -> None:
        self._store, self._links, self._audience = store, links, audience
        self._priority, self._lease = priority, Lease(watchdog)
        self._queue = Queue(store)
        self._wakeup = store.database.wakeup()
        self._low = max(link.limits.connections for link in links)
        self._window = max(link.limits.connections * (link.provider.batch + 3) for link in links)
        self._latency = LATENCY.labels(store.channel)

        # A claimed row is in one of these until an update of the queue has written what became of it.
        self._waiting: deque[Claim] = deque()
        self._flying: set[int] = set()
        self._finished: dict[int, Outcome] = {}
        self._returned: list[int] = []

        self._reorder = self._stopping = False
        self._attempts: set[asyncio.Task[None]] = set()
        self._timer: asyncio.TimerHandle | None = None
        self._one_update = asyncio.Lock()

    def wake(self) -> None:
        self._wakeup.notify()

    async def reorder(self) -> None:
        """Hand back what has not started, for a newer bulletin to overtake or supersede, and start on that."""
        self._reorder = True
        if self._store.database.is_catching_up:
            return
        for link in self._links:
            link.try_again_now()
        # Here and now, or the rows of the next bulletin would be written first. If it fails, `run` tries again.
        with contextlib.suppress(Unavailable):
            await self._update_queue()
            self._dispatch()
        self.wake()

    async def run(self) -> None:
        while True:
            next_due = await patiently(self._update_queue)
            self._dispatch()
            rest = _SETTLE_SECONDS if self._is_busy else _IDLE_SECONDS
            while not await self._wakeup.wait(min(rest, next_due - clock.now()) if next_due else rest):
                # With other replicas this is a poll, which must cost little and take no lock.
                if self._is_busy or self._finished:
                    break
                next_due = await patiently(partial(self._store.database.read, first_due))
                if next_due is not None and next_due <= clock.now():
                    break

    @property
    def _is_busy(self) -> bool:
        return bool(self._waiting or self._flying) or any(link.backlog and link.backlog.handed for link in self._links)

    async def drain(self) -> None:
        """Let the sends in flight end, and hand everything else back."""
        self._stopping = True
        if self._attempts:
            await asyncio.wait(self._attempts, timeout=_DRAIN_SECONDS)
        if self._lease.renewed_at:
            with contextlib.suppress(Unavailable, TimeoutError):
                await asyncio.wait_for(self._update_queue(), 2)
        for attempt in self._attempts:
            attempt.cancel()

    async def _update_queue(self) -> float | None:
        async with self._one_update:
            started = time.monotonic()
            renewing = self._reorder or self._stopping or self._lease.is_due_for_renewal(started)
            if renewing:
                self._return_waiting()
                self._reorder = False
            update = QueueUpdate(
                settle=dict(self._finished),
                give_back=list(self._returned),
                renew=list(self._flying) if renewing else [],
                wanted=0 if self._stopping else max(self._window - len(self._waiting) - len(self._flying), 0),
                patience={link.name: self._patience_with(link) for link in self._links},
            )
            handed = [link.handed for link in self._links]
            try:
                answer = await self._store.write(partial(self._queue.update, update))
            except Unavailable:
                self._return_waiting()  # the database that comes back may not know of these claims
                raise
            for link, counted in zip(self._links, handed, strict=True):
                link.note_backlog(answer.backlogs.get(link.name), counted)
                if link.name in answer.silent:
                    link.note_silence()
            self._returned.clear()
            for row_id in update.settle:
                del self._finished[row_id]
            if renewing:
                self._lease.note_renewal(started, answer.lost)
            held = self._flying | self._finished.keys() | {claim.id for claim in self._waiting}
            self._waiting += [claim for claim in answer.claims if claim.id not in held]
            return answer.next_due

    def _return_waiting(self) -> None:
        self._returned += [claim.id for claim in self._waiting]
        self._waiting.clear()

    def _patience_with(self, link: Link) -> Patience:
        return Patience(link.limits.timeout_seconds, has_backup=bool(self._healthy_after(link)))

    def _healthy_after(self, link: Link) -> list[Link]:
        """Return the other providers without a fault, beginning with the next in order of preference."""
        place = self._links.index(link)
        return [each for each in (*self._links[place + 1 :], *self._links[:place]) if not each.fault]

    def _may_send(self, claims: Sequence[Claim]) -> Callable[[], bool]:
        return partial(self._lease.may_send, [claim.id for claim in claims])

    def _dispatch(self) -> None:
        """Start as many sends as the providers can take.

        A row is chosen only once a provider can take it, so the most urgent one always goes next.
        """
        while self._waiting and not (self._stopping or self._reorder) and self._lease.holds():
            now = time.monotonic()
            link = min(self._links, key=lambda link: link.standing(now))
            if wait := link.ready_in(now):
                if wait < _SETTLE_SECONDS and not self._timer:
                    self._timer = asyncio.get_running_loop().call_later(wait, self._on_timer)
                break
            claims, parcels = self._next_batch(link.provider.batch)
            if claims:
                self._priority.extend(_TO_NEXT_SEND_SECONDS)
                self._flying.update(claim.id for claim in claims)
                # A provider that took a message and then failed it is the last to be offered it again.
                if claims[0].provider == link.name and (others := self._healthy_after(link)):
                    attempt = self._attempt(link, None, [*others, link], claims, parcels)
                else:
                    sending = link.send(parcels, claims[0].stored.trace, self._may_send(claims))
                    attempt = self._attempt(link, sending, None, claims, parcels)
                task = asyncio.create_task(attempt)
                self._attempts.add(task)
                task.add_done_callback(self._attempts.discard)
        if self._finished and len(self._waiting) <= self._low:
            self._wakeup.notify()

    def _on_timer(self) -> None:
        self._timer = None
        self._dispatch()

    def _next_batch(self, most: int) -> tuple[list[Claim], list[Parcel]]:
        """Take up to `most` parcels of the most urgent letter. Bad recipients share no call with good ones."""
        claims: list[Claim] = []
        parcels: list[Parcel] = []
        others: list[Claim] = []
        while self._waiting and len(parcels) < most and (not claims or self._waiting[0].stored is claims[0].stored):
            claim = self._waiting.popleft()
            parcel = parcel_or_outcome(self._store.channel, claim, self._audience)
            if isinstance(parcel, Outcome):
                self._finished[claim.id] = parcel
            elif parcels and (parcel.letter is not parcels[0].letter or parcel.known_bad != parcels[0].known_bad):
                others.append(claim)
            else:
                claims.append(claim)
                parcels.append(parcel)
        self._waiting.extendleft(reversed(others))
        return claims, parcels

    async def _attempt(
        self,
        first: Link,
        sending: Awaitable[Sequence[Sent | Failure]] | None,
        links: Sequence[Link] | None,
        claims: list[Claim],
        parcels: list[Parcel],
    ) -> None:
        """Await the send that `first` has begun, if any, and fail over to `links`, by default all the others."""
        stored = claims[0].stored
        try:
            results = await sending if sending else [TemporaryFailure("not tried", provider=True)] * len(parcels)
            attempts = [Attempt(first.name, each, isinstance(each, Failure) and each.uncertain) for each in results]
            if not all(attempt.is_settled for attempt in attempts):
                links = links or [link for link in self._links if link is not first]
                await fail_over(links, parcels, attempts, stored.trace, self._may_send(claims))
            for claim, attempt in zip(claims, attempts, strict=True):
                outcome = self._finished[claim.id] = outcome_of(claim, attempt)
                if isinstance(attempt.result, Sent):
                    self._latency.observe(time.time() - stored.bulletin.received_at.timestamp())
                elif outcome.state == "failed":
                    log.warning(
                        "not delivered", event_id=stored.bulletin.event_id, to=claim.address, cause=outcome.detail
                    )
        finally:
            self._flying.difference_update(claim.id for claim in claims)
        self._dispatch()
