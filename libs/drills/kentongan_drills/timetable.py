"""Moves a scenario to the present, as a timetable of reports to post.

What has happened (an origin, a reading, the making of a report) follows the faster clock, so none of it lies in the
future and its order holds. What is forecast keeps its distance from the origin, so travel times and the levels that
depend on them stay the scenario's.
"""

import secrets
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, TypeVar

from kentongan_domain.errors import Refusal
from kentongan_domain.reports import Anomaly, Ending, Forecast, Observations, Origin, Report, Retraction, Withdrawal
from kentongan_domain.values import Model
from kentongan_drills.scenario import Scenario

M = TypeVar("M", bound=Model)

FASTEST = 100_000
REASON = "The drill is over."

_TO_LOCATE = timedelta(minutes=3)  # as `kentongan render` assumes of a report without `created`


@dataclass(frozen=True)
class Step:
    """One report, and when to post it."""

    at: datetime
    report: Report


@dataclass(frozen=True)
class Timetable:
    """The steps of one drill, in order."""

    id: str
    steps: tuple[Step, ...]

    @property
    def event_ids(self) -> list[str]:
        return list(dict.fromkeys(step.report.event_id for step in self.steps))

    @property
    def length(self) -> timedelta:
        return self.steps[-1].at - self.steps[0].at


def fresh_id(now: datetime, stem: str = "drill") -> str:
    return f"{stem}-{now:%Y%m%d-%H%M}-{secrets.token_hex(3)}"


def timetable(scenario: Scenario, id: str, start: datetime, speed: float, *, test: bool = True) -> Timetable:
    """Return a scenario's steps from `start`, at this speed.

    The same arguments give the same steps, so another process can take a drill over.
    """
    if not 1 <= speed <= FASTEST:
        raise Refusal(f"speed: must be from 1 to {FASTEST} (got {speed:g})")
    arrivals = list(_arrivals(scenario))
    clock = _Clock(arrivals[0], start, speed)
    ids: dict[tuple[str, bool], str] = {}
    steps = []
    for arrival, report in zip(arrivals, scenario.reports, strict=True):
        event_id = ids.setdefault((report.event_id, report.test), f"{id}-{len(ids) + 1}" if ids else id)
        made = clock.moved(report.created or arrival)
        steps.append(Step(clock.moved(arrival), _moved(report, clock).but(event_id=event_id, test=test, created=made)))
    return Timetable(id, tuple(steps))


@dataclass(frozen=True)
class _Clock:
    first: datetime
    start: datetime
    speed: float

    def moved(self, time: datetime) -> datetime:
        since = time - self.first
        return self.start + min(since, since / self.speed)

    def happened(self, thing: M) -> M:
        return thing.but(time=self.moved(dict(thing)["time"]).replace(microsecond=0))


def _arrivals(scenario: Scenario) -> Iterator[datetime]:
    """Yield when each report comes in. The clock never goes back, and nothing is reported before it has happened."""
    clock = None
    for number, report in enumerate(scenario.reports):
        times = [reading.time for reading in getattr(report, "observations", ())]
        if origin := report.epicentre:
            times.append(origin.time if report.created else origin.time + _TO_LOCATE)
        clock = max(filter(None, [clock, report.created, *times]), default=None)
        if not clock:
            raise Refusal(f"reports[{number}].created: is required in a first report that has no other time")
        yield clock


def _moved(report: Report, clock: _Clock) -> Report:
    match report:
        case Origin():
            return report.but(earthquake=clock.happened(report.earthquake))
        case Forecast():
            quake = clock.happened(report.earthquake)
            shifted: Forecast = _shifted(report, quake.time - report.earthquake.time)
            return shifted.but(earthquake=quake)
        case Observations():
            return report.but(observations=tuple(map(clock.happened, report.observations)))
        case Anomaly():
            readings = tuple(map(clock.happened, report.observations))
            return report.but(source=clock.happened(report.source), observations=readings)
        case Ending() | Retraction():
            # On a faster clock every ending is an early one, and needs its reason.
            return report.but(reason=report.reason or REASON)
        case Withdrawal():
            return report


def _shifted(value: Any, by: timedelta) -> Any:
    if isinstance(value, datetime):
        return value + by
    if isinstance(value, Model):
        return value.but(**{name: _shifted(each, by) for name, each in value})
    return tuple(_shifted(each, by) for each in value) if isinstance(value, tuple) else value
