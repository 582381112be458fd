"""The router on a simulated clock, with nothing stored: behind `kentongan render` and the tests of the rules."""

from datetime import UTC, datetime, timedelta

from kentongan_domain.bulletins import Evaluation, WarningInForce
from kentongan_domain.earthquake import Epicentre
from kentongan_domain.messages import Decision, Submission
from kentongan_domain.reports import Command, Fault, Report
from kentongan_router.decide import Timer
from kentongan_router.event import Event
from kentongan_router.policy import Policy
from kentongan_router.routing import route, wake

_USUAL_DELAY = timedelta(minutes=3)


class MemoryEventStore:
    """The events of a simulation, in memory."""

    def __init__(self) -> None:
        self.events: dict[tuple[str, bool], Event] = {}
        self._aliases: dict[tuple[str, bool], str] = {}
        self._by_day: dict[tuple[int, bool], set[str]] = {}
        self._warnings: dict[tuple[str, bool], tuple[WarningInForce, ...]] = {}
        self._evaluations: dict[tuple[str, bool], tuple[Evaluation, ...]] = {}
        self._serials: dict[tuple[int, bool], int] = {}
        self.timers: dict[tuple[str, bool], datetime] = {}

    def find(self, event_id: str, test: bool) -> Event | None:
        return self.events.get((self._aliases.get((event_id, test), event_id), test))

    def near(self, place: Epicentre, window: timedelta, km: float, test: bool) -> list[Event]:
        span = (place.time - window, place.time + window)
        ids = {id_ for time in span for id_ in self._by_day.get((time.toordinal(), test), ())}
        return [self.events[id_, test] for id_ in sorted(ids) if (id_, test) in self.events]

    def warnings(self, test: bool) -> list[WarningInForce]:
        return [warning for key, warnings in self._warnings.items() if key[1] == test for warning in warnings]

    def evaluations(self, since: datetime, test: bool) -> list[Evaluation]:
        return [each for key, awaited in self._evaluations.items() if key[1] == test for each in awaited]

    def serial(self, year: int, test: bool) -> int:
        return self._serials.get((year, test), 0)

    def save_serial(self, year: int, test: bool, serial: int) -> None:
        self._serials[year, test] = serial

    def save(self, event: Event) -> None:
        key = (event.id, event.test)
        self.remove(event)
        self.events[key] = event
        for alias, member in event.members.items():
            self._aliases[alias, event.test] = event.id
            if member.epicentre:
                self._by_day.setdefault((member.epicentre.time.toordinal(), event.test), set()).add(event.id)
        if event.warnings:
            self._warnings[key] = event.warnings
        if event.evaluations:
            self._evaluations[key] = event.evaluations
        if times := [time for time in (event.wake_at, event.close_at) if time]:
            self.timers[key] = min(times)

    def remove(self, event: Event) -> None:
        for kept in (self.events, self._warnings, self._evaluations, self.timers):
            kept.pop((event.id, event.test), None)


class Simulation:
    """Runs the router on a simulated clock. The clock never goes back, and timers fire as it passes them."""

    def __init__(self, policy: Policy) -> None:
        self.policy = policy
        self.store = MemoryEventStore()
        self.now = datetime.min.replace(tzinfo=UTC)
        self.decisions: list[Decision] = []

    def submit(
        self, report: Report | Command, faults: tuple[Fault, ...] = (), source: str = "file", officer: str | None = None
    ) -> Decision:
        """Decide a report.

        The report arrives at its `created` time, or else three minutes after the latest time that it speaks of.
        """
        times = [each.time for each in (report.epicentre, *getattr(report, "observations", ())) if each]
        self.advance(report.created or (max(times) + _USUAL_DELAY if times else self.now))
        submission = Submission.model_construct(
            id=str(len(self.decisions)),
            source=source,
            officer=officer,
            by_token=True,
            received_at=self.now,
            report=report,
            faults=faults,
        )
        self.decisions.append(decision := route(self.store, submission, self.now, self.policy))
        self.advance(self.now)
        return decision

    def advance(self, until: datetime) -> None:
        timers = self.store.timers
        while timers and timers[key := min(timers, key=timers.__getitem__)] <= until:
            self.now = max(self.now, timers[key])
            timer = Timer(handled_until=self.now)
            self.decisions.append(wake(self.store, self.store.events[key], timer, self.now, self.policy))
        self.now = max(self.now, until)

    def run_out_waits(self) -> None:
        """Let each pending wait for a forecast end."""
        waits = (self.store.events[key].forecast_awaited_until for key in self.store.timers)
        self.advance(max(filter(None, waits), default=self.now))
