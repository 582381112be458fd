"""Gathers what every page shows on top: warnings in force, open alarms, drafts that wait, and what is not working."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property, partial
from typing import TypeVar

from kentongan_console.awaiting import AwaitingVerdict
from kentongan_console.history import History
from kentongan_console.outage import REMINDER_SECONDS, Outage, OutageDetector
from kentongan_console.peers import Down, Peers, or_down
from kentongan_console.polling import Polled
from kentongan_console.sessions import digest
from kentongan_domain.alarms import Alarm
from kentongan_domain.history import Head
from kentongan_domain.messages import Reject
from kentongan_domain.orders import EventState, HeldDraft, StandingWarning
from kentongan_domain.values import Product
from kentongan_runtime.process import Process
from kentongan_runtime.service import Status

T = TypeVar("T")

FRESH_SECONDS = 0.5
SHOWN_ALARMS = 20

_POLLED_ALARMS = 200  # a storm of alarms must not burden the router
_WAIT_SECONDS = 2  # for all but the router, and for it too while the database fails
_RECENT_REJECTS = timedelta(minutes=15)
_SOURCES = ("ingest-seiscomp", "toast-adapter")
_PRODUCTS = ("ntwc", "tnt", "tsp", "aeic")  # the most pressing first


@dataclass(frozen=True)
class Situation:
    """Holds the warnings, alarms, drafts and the services' health at one moment."""

    warnings: list[StandingWarning]
    drafts: list[HeldDraft]
    alarms: list[Alarm]
    awaiting: list[EventState]  # live events with no verdict yet
    router_fault: Down | None  # the router does not answer, so the empty lists above mean nothing
    health: dict[str, Status | Down]
    rejects: list[Reject]
    head: Head | Down
    outage: Outage

    @property
    def live_warnings(self) -> list[StandingWarning]:
        return [each for each in self.warnings if not each.test]

    @property
    def live_alarms(self) -> list[Alarm]:
        return [each for each in self.alarms if not each.test]

    @property
    def may_have_more_alarms(self) -> bool:
        return len(self.live_alarms) >= _POLLED_ALARMS

    @property
    def in_force(self) -> list[tuple[str, bool, Product]]:
        return [(each.event_id, each.test, each.product) for each in self.warnings]

    @property
    def unhealthy(self) -> list[str]:
        """The services with a fault. An outage can be known before their statuses, which are older, show it."""
        known = {"console": self.outage.database, "toast-adapter": self.outage.threats}
        return [
            name for name, status in self.health.items() if isinstance(status, Down) or not status.ok or known.get(name)
        ]

    @property
    def parts(self) -> dict[str, list[str]]:
        """The services, in the order in which a warning passes them."""
        sources = [name for name in _SOURCES if name in self.health]
        channels = sorted(name for name in self.health if name.startswith("channel-"))
        core = sorted(self.health.keys() - {*sources, *channels}, reverse=True)
        return {"Sources": sources, "Core": core, "Channels": channels}

    @property
    def sound_keys(self) -> list[str]:
        """A key for each cause of the alarm sound, by which it is silenced.

        Those of rejects and of a silent router change after a while, and so sound again.
        """
        return [
            *(each.id for each in self.drafts),
            *(each.bulletin_id for each in self.live_warnings),
            *(f"{each.id}-{each.revision}" for each in self.live_alarms),
            *(f"reject-{each.at.timestamp() // REMINDER_SECONDS:.0f}" for each in self.rejects[:1]),
            *([f"blind-{time.time() // REMINDER_SECONDS:.0f}"] if self.router_fault else []),
            *self.outage.sound_keys,
        ]

    @property
    def change_key(self) -> str:
        """A digest that changes when a screen should be drawn again."""
        head = self.head.hash if isinstance(self.head, Head) else ""
        shown = [
            *(each.bulletin_id for each in self.warnings),
            *(f"{each.id}-{each.revision}" for each in self.alarms),
            *(f"{each.event_id} {each.awaits_verdict} {each.earthquake}" for each in self.awaiting),
        ]
        return digest(head, *self.sound_keys, *self.unhealthy, *shown)[:16]

    @property
    def drafts_without_alarm(self) -> list[HeldDraft]:
        """The drafts that no shown alarm names. The others are shown with their alarm."""
        named = {each.parameters.get("draft") for each in self.alarms[:SHOWN_ALARMS]}
        return [each for each in self.drafts if each.id not in named]

    def draft_of(self, alarm: Alarm) -> HeldDraft | None:
        return next((each for each in self.drafts if each.id == alarm.parameters.get("draft")), None)

    def product_of(self, alarm: Alarm) -> Product | None:
        """Return the most pressing product that the alarm's event has in force."""
        return next((name for id, test, name in self.in_force if (id, test) == (alarm.event_id, alarm.test)), None)

    def for_viewer(self) -> "Situation":
        """Return the situation without what may name a regional zone."""
        return replace(self, alarms=[each.for_public() for each in self.alarms])

    async def ask(self, service: str, asking: Callable[[], Awaitable[T]]) -> T | Down:
        """Ask a service, unless it is known to be silent, so that no page waits for it."""
        status = self.health.get(service)
        return status if isinstance(status, Down) else await or_down(asking())


class SituationPoller:
    """Polls the other services for the situation, once for all open screens."""

    def __init__(self, host: Process, peers: Peers, history: History, outages: OutageDetector) -> None:
        self._host, self._peers, self._outages = host, peers, outages
        self._warnings = Polled("router", peers.warnings, FRESH_SECONDS)
        self._drafts = Polled("router", peers.drafts, FRESH_SECONDS)
        self._head = Polled("audit-log", history.head, 1)
        self._alarms = Polled("router", partial(peers.open_alarms, _POLLED_ALARMS), FRESH_SECONDS)
        self._awaiting_verdict = AwaitingVerdict(peers, history, self._alarms)
        self._awaiting = Polled("router", self._awaiting_verdict.events, 2)
        self._rejects = Polled("audit-log", partial(history.rejects, _RECENT_REJECTS), 2)

    async def situation(self) -> Situation:
        wait_seconds = _WAIT_SECONDS if self._outages.is_failing else None
        (warnings, drafts, alarms), awaiting, rejects, head, health = await asyncio.gather(
            asyncio.gather(
                self._warnings.get(wait_seconds), self._drafts.get(wait_seconds), self._alarms.get(wait_seconds)
            ),
            self._awaiting.get(_WAIT_SECONDS),
            self._rejects.get(_WAIT_SECONDS),
            self._head.get(_WAIT_SECONDS),
            asyncio.gather(*(each.get(_WAIT_SECONDS) for each in self._health.values())),
        )
        return Situation(
            warnings=[] if isinstance(warnings, Down) else sorted(warnings, key=_urgency),
            drafts=[] if isinstance(drafts, Down) else sorted(drafts, key=lambda each: each.test),
            alarms=[] if isinstance(alarms, Down) else alarms,
            awaiting=self._awaiting_verdict.last if isinstance(awaiting, Down) else awaiting,
            router_fault=next((each for each in (warnings, drafts, alarms) if isinstance(each, Down)), None),
            health=dict(zip(self._health, health, strict=True)),
            rejects=[] if isinstance(rejects, Down) else rejects,
            head=head,
            outage=await self._outages.current(),  # last, since the waits above may have outlasted the database
        )

    def invalidate(self) -> None:
        """Discard the router's cached answers, because an officer has just changed the situation."""
        for each in (self._warnings, self._drafts, self._alarms, self._awaiting):
            each.invalidate()

    @cached_property
    def _health(self) -> dict[str, Polled[Status]]:
        return {name: Polled(name, partial(self._peers.status, name), 5) for name in self._host.all_services}


def _urgency(warning: StandingWarning) -> tuple[bool, int, float]:
    return warning.test, _PRODUCTS.index(warning.product), -warning.issued_at.timestamp()
