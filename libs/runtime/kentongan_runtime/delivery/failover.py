"""Sends through one provider within its limits, and fails over to the next."""

import asyncio
import math
import time
from collections.abc import Awaitable, Callable, Mapping, Sequence
from typing import NamedTuple

import structlog

from kentongan_runtime import clock, tracing
from kentongan_runtime.delivery.backlog import Backlog
from kentongan_runtime.delivery.health import Health
from kentongan_runtime.delivery.lease import fenced
from kentongan_runtime.delivery.metrics import PROVIDER_CALLS, PROVIDER_UP
from kentongan_runtime.delivery.provider import (
    AmbiguousFailure,
    Failure,
    Parcel,
    PermanentFailure,
    Provider,
    Sent,
    TemporaryFailure,
)
from kentongan_runtime.faults import Unavailable
from kentongan_runtime.redaction import cause_of

_STUCK_SECONDS = 2
_IDLE_SECONDS = 1

log = structlog.get_logger()


class Link:
    """One provider as this replica uses it: when it may be given a message, and what came of each."""

    def __init__(self, channel: str, provider: Provider, place: int, has_backup: bool = False) -> None:
        self.provider, self.limits = provider, provider.limits
        self.name = provider.name = self.limits.name or f"{provider.kind}-{place}"
        self.health = Health(self.name)
        self.backlog: Backlog | None = None  # None unless it reports on what leaves its own queue
        self.handed = 0  # how many it has taken into that queue, of which `backlog` has counted `_counted`
        self._channel = channel
        self._starts_with_one = has_backup and provider.has_queue
        self._busy = self._counted = 0
        self._next_send_at = self._moved_at = self._answered_at = self._sent_at = 0.0
        self._is_silent = False
        self._freed = asyncio.Event()
        self._calls = PROVIDER_CALLS.labels(channel, self.name)
        PROVIDER_UP.labels(channel, self.name).set_function(lambda: not self.fault)

    @property
    def fault(self) -> str:
        if self._is_silent and not self.health.fault:
            return f"it has passed nothing on to the operator for over {self.limits.timeout_seconds:g} s"
        return self.health.fault

    def down_for(self, now: float) -> float:
        """Return the seconds until it may be tried again.

        A link that is down rests, and then gets one trial at a time.
        """
        return math.inf if self.health.is_down and self._busy else max(self.health.rest_until - now, 0)

    def standing(self, now: float) -> tuple[float, bool]:
        """Rank it among the providers; lower is better."""
        stuck = self._busy >= self.limits.connections and now - self._moved_at > _STUCK_SECONDS
        return self.down_for(now), self.health.is_doubted(now) or self._is_silent or stuck

    def ready_in(self, now: float) -> float:
        if self._busy >= self.limits.connections or not self._has_room(now):
            return math.inf
        return max(self.down_for(now), self._next_send_at - now, self.health.paused_until - now)

    def try_again_now(self) -> None:
        """End its rest, which a new bulletin does not wait out."""
        self.health.rest_until = 0
        if self.backlog and not self.backlog.down_since:
            self._sent_at = 0

    def note_backlog(self, backlog: Backlog | None, counted: int) -> None:
        """Record what its gateway holds. `counted` is what `handed` was before `backlog` was read."""
        if backlog and self.backlog and backlog.passed_at > self.backlog.passed_at:  # perhaps at another replica
            self.health.note_success()
            if self.health.is_down and not backlog.down_since:
                self.health.note_answer()
        self.backlog, self._counted = backlog, counted
        self._is_silent = bool(backlog and backlog.is_silent(clock.now(), self.limits.timeout_seconds))
        self._freed.set()

    def note_silence(self) -> None:
        """Record that its gateway passes nothing on.

        What it held was given to another provider, so its backlog no longer shows that it is silent.
        """
        detail = f"it passed nothing on to the operator for {self.limits.timeout_seconds:g} s"
        self.health.note_fault(Sent(detail=detail, degraded=True))

    async def wait_until_ready(self) -> bool:
        """Wait for a connection and the rate limit. False if the link is down."""
        while not (self.down_for(now := time.monotonic()) or self._is_silent):
            if not (wait := self.ready_in(now)):
                return True
            self._freed.clear()
            await (self._freed.wait() if wait == math.inf else asyncio.sleep(wait))
        return False

    def send(
        self, parcels: Sequence[Parcel], trace: Mapping[str, str], may_send: Callable[[], bool] = lambda: True
    ) -> Awaitable[Sequence[Sent | Failure]]:
        """Begin to send the parcels. The connection is taken at once, before the result is awaited."""
        self._busy += 1
        self._moved_at, self._sent_at = time.monotonic(), clock.now()
        if rate := self.limits.per_second:
            # A timer that fires a little late must not lower the rate.
            self._next_send_at = max(self._next_send_at, self._moved_at - 0.002) + len(parcels) / rate
        return self._send(parcels, trace, may_send)

    async def check(self) -> None:
        try:
            async with asyncio.timeout(self.limits.timeout_seconds):
                await self.provider.check()
        except Exception as error:
            self.health.note_check(str(self._as_failure(error)) or "its link check failed")
        else:
            self.health.note_check("")

    def _has_room(self, now: float) -> bool:
        # If its link to the operator has gone down meanwhile, only one message is left behind in its queue.
        if self._starts_with_one and self._busy and now - self._answered_at > _IDLE_SECONDS:
            return False
        uncounted = self._busy + self.handed - self._counted
        return not self.backlog or self.backlog.has_room(clock.now(), self.limits.connections, uncounted, self._sent_at)

    async def _send(
        self, parcels: Sequence[Parcel], trace: Mapping[str, str], may_send: Callable[[], bool]
    ) -> Sequence[Sent | Failure]:
        started = time.monotonic()
        try:
            with tracing.span(f"{self._channel} send", trace, provider=self.name, delivery=parcels[0].id):
                async with asyncio.timeout(self.provider.timeout_for(parcels[0])):
                    results = await fenced(self.provider.send_many(parcels), may_send)
        except Exception as error:
            results = [self._as_failure(error)] * len(parcels)
        finally:
            self._busy -= 1
            self._moved_at = self._answered_at = time.monotonic()
            self._freed.set()
        self._calls.observe(self._moved_at - started)
        return self._learn(parcels, results)

    def _as_failure(self, error: Exception) -> Failure:
        if isinstance(error, Failure):
            return error
        if isinstance(error, Unavailable):
            return AmbiguousFailure(str(error), uncertain=True)
        if isinstance(error, OSError):
            cause = "no answer in time" if isinstance(error, TimeoutError) else cause_of(error)
            unsent = isinstance(error, ConnectionRefusedError)
            return TemporaryFailure(cause, provider=not self.provider.direct, uncertain=not unsent)
        log.error("a provider failed unexpectedly", provider=self.name, exc_info=error)
        return AmbiguousFailure(cause_of(error), uncertain=True)

    def _learn(self, parcels: Sequence[Parcel], results: Sequence[Sent | Failure]) -> Sequence[Sent | Failure]:
        """Update the provider's health, and return the results as `_judged` has them."""
        fault: Sent | Failure | None = None
        taken = 0
        for parcel, result in zip(parcels, results, strict=True):
            if isinstance(result, Failure):
                fault = result if result.provider else fault
                continue
            self.handed += result.awaits_report
            if result.degraded:
                fault = result
                continue
            taken += 1
            if not (result.awaits_report and self.backlog):  # else its report will say
                self.health.note_success(parcel.address, result.state == "delivered")
        if fault and not taken:
            self.health.note_fault(fault)
        else:
            self.health.note_answer(works=bool(taken))
        if taken == len(results) or self.provider.direct:
            return results
        return [self._judged(parcel, result) for parcel, result in zip(parcels, results, strict=True)]

    def _judged(self, parcel: Parcel, result: Sent | Failure) -> Sent | Failure:
        """Decide whose fault a failure is.

        An ambiguous failure that proves to be the recipient's becomes a temporary failure of that recipient.
        """
        if not isinstance(result, AmbiguousFailure | PermanentFailure) or result.provider:
            return result
        issued_at = parcel.letter.bulletin.issued_at.timestamp()
        is_recipients = self.health.note_refusal(parcel.address, result, issued_at, parcel.known_bad)
        if is_recipients and isinstance(result, AmbiguousFailure):
            return TemporaryFailure(str(result), retry_after=result.retry_after, uncertain=result.uncertain)
        return result


class Attempt(NamedTuple):
    """How one parcel fared with the providers that were tried."""

    provider: str
    result: Sent | Failure
    uncertain: bool = False

    def then(self, provider: str, result: Sent | Failure) -> "Attempt":
        uncertain = self.uncertain or (isinstance(result, Failure) and result.uncertain)
        if not isinstance(self.result, Sent):
            return Attempt(provider, result, uncertain)
        # It is also in the first provider's queue, and may yet leave it.
        return Attempt(provider, result, True) if isinstance(result, Sent) else self._replace(uncertain=uncertain)

    @property
    def is_settled(self) -> bool:
        if isinstance(self.result, Sent):
            return not self.result.degraded
        return isinstance(self.result, PermanentFailure) and not self.result.provider


async def fail_over(
    links: Sequence[Link],
    parcels: Sequence[Parcel],
    attempts: list[Attempt],
    trace: Mapping[str, str],
    may_send: Callable[[], bool],
) -> None:
    """Offer each unsettled parcel to each of `links`, and note in `attempts` what came of it."""
    for link in links:
        left = [index for index, attempt in enumerate(attempts) if not attempt.is_settled]
        for start in range(0, len(left), link.provider.batch):
            batch = left[start : start + link.provider.batch]
            if not (await link.wait_until_ready() and may_send()):
                break
            results = await link.send([parcels[index] for index in batch], trace, may_send)
            for index, result in zip(batch, results, strict=True):
                attempts[index] = attempts[index].then(link.name, result)
