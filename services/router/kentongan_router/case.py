"""One event at one moment, as the rules see it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
from itertools import chain
from typing import Any

from kentongan_domain.alarms import Alarm
from kentongan_domain.bulletins import Content, Evaluation, Kind, WarningInForce
from kentongan_domain.earthquake import Earthquake
from kentongan_domain.levels import Scheme
from kentongan_domain.messages import ClosedDraft
from kentongan_domain.reasons import Reason
from kentongan_domain.zones import ThreatenedZone, WarnedZone
from kentongan_router.basis import Basis
from kentongan_router.event import FORECASTING, Event, Forecasting
from kentongan_router.event_alarms import Cause
from kentongan_router.gauges import FiledReading
from kentongan_router.grounds import Evidence, forecast_grounds, national_grounds
from kentongan_router.policy import Policy
from kentongan_router.solution import origins_in_hand, solutions
from kentongan_router.zones import national_table, regional_table


@dataclass(frozen=True)
class Surroundings:
    """All that one event's decision takes from other events."""

    warnings: tuple[WarningInForce, ...] = ()
    evaluations: tuple[Evaluation, ...] = ()
    nearby: tuple[Event, ...] = ()  # at least those that could be its twins
    to_merge: Event | None = None
    serial: int = 0  # the last one used this year


@dataclass
class Case:
    """An event with the policy, the time and its surroundings: all that a rule may look at."""

    event: Event
    policy: Policy
    now: datetime
    surroundings: Surroundings

    # What the report brought, and what filing it has closed.
    new_forecasts: set[Forecasting] = field(default_factory=set)  # lists that are not outdated
    new_review: bool = False
    closed_drafts: list[ClosedDraft] = field(default_factory=list)
    closed_alarms: list[Alarm] = field(default_factory=list)

    _tables: dict[Forecasting, tuple[object, tuple[Any, ...]]] = field(default_factory=dict)

    @classmethod
    def of(cls, event: Event, policy: Policy, now: datetime, surroundings: Surroundings) -> "Case":
        """Make a case of a copy of the event, which the rules may change."""
        case = cls(event.model_copy(deep=True), policy, now, surroundings)
        case.solve()
        return case

    def has_come(self, time: datetime) -> bool:
        """Return whether `time` has come. If not, the router looks at the event again when it does."""
        if time > self.now:
            self.event.wake_at = min(time, self.event.wake_at or time)
        return time <= self.now

    def may_close(self, time: datetime) -> bool:
        """Return whether `time` has come, and each report from before it is handled.

        It is for what ends or lowers a warning.
        """
        event = self.event
        if event.handled_until and time <= event.handled_until:
            return True
        event.close_at = min(time, event.close_at or time)
        return False

    def solve(self) -> None:
        """Choose the event's solution from what is now in hand."""
        self.event.solution = next(iter(solutions(self.event.members.values(), self.policy)), None)

    def review_grounds(self) -> None:
        """Choose the solution, and bring the grounds of both verdicts up to date with it."""
        event, policy, origins = self.event, self.policy, self.origins
        self.solve()
        quakes = self.earthquakes
        event.needed_forecast |= any(map(policy.needs_forecast, quakes)) or any(
            each.zones for each in event.lists("ntwc")
        )
        for product in FORECASTING:
            evidence = Evidence(quakes, origins, event.lists(product), product in self.new_forecasts, self.new_review)
            held = event.grounds.pop(product, None)
            if product == "ntwc":
                grounds = national_grounds(held, evidence, event.needed_forecast, policy)
            else:
                grounds = forecast_grounds(held, evidence, policy)
            if grounds:
                event.grounds[product] = grounds

    def note_incident(self, code: str, about: str, *reasons: Reason, until: str | None = None) -> None:
        """Raise an alarm for something that leaves no other trace in the event."""
        self.event.alarms.incidents[f"{code}/{about}"] = Cause(code=code, reasons=reasons, until=until)

    @property
    def scheme(self) -> Scheme:
        return self.event.scheme or self.policy.scheme

    @property
    def earthquake(self) -> Earthquake | None:
        return self.event.solution.earthquake if self.event.solution else None

    @property
    def reviewed(self) -> bool:
        return bool(self.event.solution and self.event.solution.reviewed)

    @property
    def earthquakes(self) -> list[Earthquake]:
        """The solution of each id, the most dangerous first. The worst verdict among them wins."""
        return [each.earthquake for each in solutions(self.event.members.values(), self.policy)]

    @property
    def origins(self) -> list[Earthquake]:
        return origins_in_hand(self.event.members.values(), self.policy)

    @property
    def national_zones(self) -> tuple[WarnedZone, ...]:
        return self._table("ntwc", partial(national_table, scheme=self.scheme))

    @property
    def regional_zones(self) -> tuple[ThreatenedZone, ...]:
        return self._table("tsp", regional_table)

    def _table(self, product: Forecasting, merge: Callable[[Iterable[Any]], tuple[Any, ...]]) -> tuple[Any, ...]:
        """Return a product's table of zones.

        The rules ask for it many times, so it is made again only when its lists or the scheme have changed.
        """
        lists = [each.zones for each in self.event.lists(product)]
        if (known := self._tables.get(product)) is None or known[0] != (lists, self.scheme):
            known = self._tables[product] = (lists, self.scheme), merge(chain.from_iterable(lists))
        return known[1]

    @property
    def waves(self) -> list[FiledReading]:
        """The readings that keep a warning in force."""
        return self.event.gauges.waves(self.policy.rules.significant_wave_m)

    @property
    def last_wave(self) -> datetime | None:
        times = (self.event.gauges.unlisted_wave, *(each.reading.time for each in self.waves))
        return max(filter(None, times), default=None)

    @property
    def is_retracted(self) -> bool:
        """Whether a retraction holds. Under `two_person`, one that nobody has seconded silences no product."""
        tracks = self.event.tracks.values()
        is_pending = any(track.said for track in tracks) and all(track.said or not track.last for track in tracks)
        return bool(self.event.retraction) and not (self.policy.rules.two_person and is_pending)

    def is_outdated(self, basis: Basis | None) -> bool:
        return bool(basis and basis.is_outdated(self.origins, self.policy, self.earthquakes))

    def is_cleared_by_forecast(self, product: Forecasting) -> bool:
        grounds = self.event.grounds.get(product)
        return bool(grounds and grounds.kind == "forecast")

    def quiet_at(self, *times: datetime | None) -> datetime:
        """Return the time two hours after the latest of `times` and the last wave."""
        return max(time for time in (*times, self.last_wave) if time) + self.policy.quiet

    def content(self, kind: Kind, **more: Any) -> Content:
        return Content(kind=kind, earthquake=self.earthquake, reviewed=self.reviewed, **more)
