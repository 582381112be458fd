"""Detects that the database cannot be used, or that an accepted threat waits, without needing a database."""

import asyncio
import time
from collections.abc import Awaitable
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal, TypeVar

from kentongan_console.peers import Down, Peers
from kentongan_console.polling import Polled
from kentongan_console.sessions import digest
from kentongan_runtime.faults import Unavailable
from kentongan_runtime.service import Check, Runtime, Status

T = TypeVar("T")

REMINDER_SECONDS = 600

_FRESH_SECONDS = 2
_SHORT_WAIT_SECONDS = 1
_READ_SECONDS = 6  # a statement has five, but may first wait for a connection
_REMEMBERED_SECONDS = 5
# By then the router's own check would have failed too, if the fault were also the router's.
_ROUTER_NOTICES_SECONDS = 20


@dataclass(frozen=True)
class WaitingThreats:
    """Describes the accepted threats that the router has not decided."""

    count: str
    seconds: str
    key: str  # changes with the events, without naming them
    events: str


@dataclass(frozen=True)
class Outage:
    """Holds what the outage notice says. It is false when there is no outage."""

    database: Literal["site", "console"] | None = None  # who cannot use it
    is_accepting: bool = False  # the intake of forecasts says that it is ready
    threats: WaitingThreats | None = None
    knows_threats: bool = False

    def __bool__(self) -> bool:
        return bool(self.database or self.threats)

    @property
    def sound_keys(self) -> list[str]:
        """A key for each cause of the alarm sound, by which it is silenced.

        Both change after a while, and sound again.
        """
        period = f"{time.time() // REMINDER_SECONDS:.0f}"
        return [
            *([f"database-{period}"] if self.database else []),
            *([f"threats-{self.threats.key}-{period}"] if self.threats else []),
        ]

    def for_public(self) -> "Outage":
        """Return what may be shown without a session: nothing but a database outage, and no event's id."""
        if not self.database:
            return Outage()
        return replace(self, threats=self.threats and replace(self.threats, events=""))


class OutageDetector:
    """Detects an outage from the console's own reads and the statuses of the router and the TOAST adapter."""

    def __init__(self, runtime: Runtime, peers: Peers) -> None:
        self._runtime = runtime
        self._intake = Polled("toast-adapter", partial(peers.status, "toast-adapter"), _FRESH_SECONDS)
        self._router = Polled("router", partial(peers.status, "router"), _FRESH_SECONDS)
        self._failed_at: float | None = None
        self._router_healthy_since: float | None = None  # while the console's database fails

    @property
    def is_failing(self) -> bool:
        """Whether the console's own database is known to fail."""
        just_failed = self._failed_at is not None and time.monotonic() - self._failed_at < _REMEMBERED_SECONDS
        return just_failed or bool(self._runtime.database_fault)

    def note_failure(self) -> None:
        """Record that a request met a fault which the canary may not have met yet."""
        self._failed_at = time.monotonic()

    async def read(self, reading: Awaitable[T]) -> T:
        """Wait for a read of the database, and only briefly if it is known to fail. Raises `Unavailable`."""
        was_failing = self.is_failing
        try:
            async with asyncio.timeout(_SHORT_WAIT_SECONDS if was_failing else _READ_SECONDS):
                return await reading
        except (Unavailable, TimeoutError):
            # A short wait that times out must not renew the fault, or a slow database would never be let back.
            if not was_failing:
                self.note_failure()
            raise Unavailable("the console's database cannot be read") from None

    async def current(self, *, failed: bool = False) -> Outage:
        """Return the outage, which is false if there is none. `failed` says that this request could not read."""
        intake, router = await asyncio.gather(
            self._intake.get(_SHORT_WAIT_SECONDS), self._router.get(_SHORT_WAIT_SECONDS)
        )
        ready, decisions = _check(intake, "ready"), _check(intake, "decisions")
        threats = _threats(decisions) if decisions else None
        return Outage(
            database=self._extent(failed or self.is_failing, _check(router, "database"), bool(threats)),
            is_accepting=bool(ready and ready.ok),
            threats=threats,
            knows_threats=bool(threats or (decisions and decisions.ok and ready and ready.ok)),
        )

    def _extent(self, failing: bool, routers: Check | None, threat_waits: bool) -> Literal["site", "console"] | None:
        """Return whose fault it is. It counts as the whole site's until the router has shown that it is not."""
        if failing and routers and routers.ok and not threat_waits:
            self._router_healthy_since = self._router_healthy_since or time.monotonic()
            return "console" if time.monotonic() - self._router_healthy_since > _ROUTER_NOTICES_SECONDS else "site"
        self._router_healthy_since = None
        return "site" if failing or (routers and not routers.ok) else None


def _check(status: Status | Down, name: str) -> Check | None:
    return None if isinstance(status, Down) else next((each for each in status.checks if each.name == name), None)


def _threats(decisions: Check) -> WaitingThreats | None:
    if decisions.ok or not decisions.reason or decisions.reason.code != "threats_undecided":
        return None
    count, seconds, events = (decisions.reason.parameters.get(name, "") for name in ("count", "seconds", "events"))
    return WaitingThreats(count, seconds, digest(count, events)[:12], events)
