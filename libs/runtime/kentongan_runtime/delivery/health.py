"""What one replica knows of a provider's health, from its answers, its reports and its link checks."""

import time

import structlog

from kentongan_runtime.delivery.provider import AmbiguousFailure, Failure, PermanentFailure, Sent
from kentongan_runtime.faults import backoff
from kentongan_runtime.redaction import redacted

_DOWN_AFTER = 3  # failures in a row
_LONGEST_REST_SECONDS = 4
_DOUBT_SECONDS = 10
_DEGRADED_SECONDS = 600  # long, because each trial leaves a message in its queue that cannot be taken back

# How many recipients in a row a provider must refuse before the fault is taken to be its own.
_AMBIGUOUS_RUN, _BLAMING_RUN = 3, 15  # when it has taken nobody's since the bulletin was issued
_LATE_RUN = 30  # when it has: a list may end in bad addresses, and credit may run out halfway
_MOST_REMEMBERED = 10_000

log = structlog.get_logger()


class Refusals:
    """Tells bad recipients from a provider that refuses everything, by whom else it serves."""

    def __init__(self) -> None:
        self.fault = ""
        self._run: set[str] = set()  # refused since the last success
        self._before: set[str] = set()  # refused before it
        self._served_at = 0.0

    def note_success(self, address: str = "") -> None:
        if self._run:
            self._before = self._run if len(self._before) > _MOST_REMEMBERED else self._before | self._run
            self._run, self.fault = set(), ""
        self._before.discard(address)
        self._served_at = time.time()

    def note_refusal(self, address: str, failure: Failure, issued_at: float, known_bad: bool) -> bool:
        """Return whether the recipient is at fault: it was refused both before and after another was served."""
        served_others = self._served_at >= issued_at
        if served_others and (known_bad or address in self._before):
            return True
        if len(self._run) < _MOST_REMEMBERED:
            self._run.add(address)
        early_run = _AMBIGUOUS_RUN if isinstance(failure, AmbiguousFailure) else _BLAMING_RUN
        if len(self._run) >= (_LATE_RUN if served_others else early_run):
            self.fault = redacted(f"the last {len(self._run)} recipients were all refused: {failure}")
        return False


class Health:
    """Tracks whether one provider works.

    Only an outage makes a provider rest. Refusals turn its check red and make others preferred, and no more.
    """

    def __init__(self, name: str) -> None:
        self._name = name
        self.rest_until = self.paused_until = 0.0
        self._failures = 0
        self._doubt_until = 0.0
        self._send_fault = self._check_fault = ""
        self._outlasts_checks = False
        self._submits = Refusals()
        self._deliveries = Refusals()  # apart, because an operator can accept every message and then reject it

    @property
    def fault(self) -> str:
        return self._check_fault or self._send_fault or self._submits.fault or self._deliveries.fault

    @property
    def is_down(self) -> bool:
        return self._failures >= _DOWN_AFTER

    def is_doubted(self, now: float) -> bool:
        return bool(self._check_fault) or (now < self._doubt_until and bool(self.fault))

    def note_check(self, fault: str) -> None:
        if fault and not self._check_fault:
            log.warning("a provider failed its link check", provider=self._name, cause=fault)
        if not fault and (self._check_fault or not (self.is_down or self._outlasts_checks)):
            self.note_answer()
        self._check_fault = redacted(fault)

    def note_answer(self, works: bool = True) -> None:
        """Record an answer, which ends its rest.

        To refuse a recipient does not show that it `works`, so then its check stays as it is.
        """
        if self.is_down:
            log.info("a provider is back" if works else "a provider answers again", provider=self._name)
        self._failures, self.rest_until = 0, 0
        if works:
            self._send_fault, self._outlasts_checks = "", False

    def note_success(self, address: str = "", delivered: bool = False) -> None:
        self._submits.note_success(address)
        if delivered:
            self._deliveries.note_success(address)

    def note_refusal(
        self, address: str, failure: Failure, issued_at: float, known_bad: bool, after_accepting: bool = False
    ) -> bool:
        """Return whether the recipient is at fault."""
        refusals = self._deliveries if after_accepting else self._submits
        is_recipients = refusals.note_refusal(address, failure, issued_at, known_bad)
        if refusals.fault and not is_recipients:
            self._doubt_until = time.monotonic() + _DOUBT_SECONDS
        return is_recipients

    def note_fault(self, result: Sent | Failure) -> None:
        """Note a failure that is the provider's own, or a message that it took and cannot pass on."""
        now, was_down = time.monotonic(), self.is_down
        self._send_fault = redacted((result.detail or "degraded") if isinstance(result, Sent) else str(result))
        if isinstance(result, Sent):
            self._failures, self._doubt_until = max(self._failures + 1, _DOWN_AFTER), now + _DEGRADED_SECONDS
        elif result.retry_after:
            self.paused_until = self._doubt_until = max(self.paused_until, now + result.retry_after)
            return
        else:
            self._failures += 1
            if isinstance(result, PermanentFailure):
                self._outlasts_checks, self._doubt_until = True, now + _DOUBT_SECONDS
        if self.is_down:
            if not was_down:
                log.error("a provider is down", provider=self._name, cause=self._send_fault)
            self.rest_until = now + backoff(self._failures - _DOWN_AFTER + 1, 0.1, _LONGEST_REST_SECONDS)
