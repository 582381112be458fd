"""Finds a report's event among all the others, and gathers what `decide` needs to know of its neighbours."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Protocol

from kentongan_domain.bulletins import Evaluation, WarningInForce
from kentongan_domain.earthquake import Epicentre
from kentongan_domain.messages import Decision, Submission
from kentongan_domain.printing import WIB
from kentongan_domain.reports import Forecast, Merge, Origin
from kentongan_router import twins
from kentongan_router.case import Surroundings
from kentongan_router.decide import Incident, Prompt, Timer, decide
from kentongan_router.event import Event
from kentongan_router.filing.merging import gravity
from kentongan_router.filing.submissions import source_of
from kentongan_router.member import BY_HAND
from kentongan_router.policy import Policy


class EventStore(Protocol):
    """Where events are kept. Tests and live events never meet in it."""

    def find(self, event_id: str, test: bool) -> Event | None:
        """Return the event that has this among its ids."""

    def near(self, place: Epicentre, window: timedelta, km: float, test: bool) -> list[Event]:
        """Return at least the events with an id whose epicentre is within this time and distance."""

    def warnings(self, test: bool) -> list[WarningInForce]: ...

    def evaluations(self, since: datetime, test: bool) -> list[Evaluation]:
        """Return at least the awaited verdicts of the earthquakes since then."""

    def serial(self, year: int, test: bool) -> int: ...

    def save(self, event: Event) -> None: ...

    def remove(self, event: Event) -> None:
        """Drop an event that was merged into another."""

    def save_serial(self, year: int, test: bool, serial: int) -> None: ...


@dataclass(frozen=True)
class Question:
    """All that one decision is made of. Equal questions have the same answer."""

    event: Event
    prompt: Prompt
    now: datetime
    policy: Policy
    around: Surroundings

    @property
    def weight(self) -> int:
        reported = self.prompt.report.weight if isinstance(self.prompt, Submission) else 0
        return reported + sum(event.weight for event in (self.event, self.around.to_merge) if event)

    def answer(self) -> tuple[Event, Decision]:
        """Return the event as the decision leaves it, and the decision. Nothing is saved."""
        return decide(self.event, self.prompt, self.now, self.policy, self.around)


def question_of(store: EventStore, prompt: Submission | Incident, now: datetime, policy: Policy) -> Question:
    if isinstance(prompt, Submission):
        event, to_merge = _events_of(store, prompt, policy)
    else:
        event, to_merge = store.find(prompt.event_id, prompt.test) or Event(id=prompt.event_id, test=prompt.test), None
    return Question(event, prompt, now, policy, _surroundings(store, event, prompt, now, policy, to_merge))


def timer_question(store: EventStore, event: Event, timer: Timer, now: datetime, policy: Policy) -> Question:
    return Question(event, timer, now, policy, _surroundings(store, event, timer, now, policy, None))


def route(store: EventStore, submission: Submission, now: datetime, policy: Policy) -> Decision:
    return _advance(store, question_of(store, submission, now, policy))


def try_out(store: EventStore, submission: Submission, now: datetime, policy: Policy) -> Decision:
    """Return the decision that `route` would make, with nothing saved."""
    return question_of(store, submission, now, policy).answer()[1]


def wake(store: EventStore, event: Event, timer: Timer, now: datetime, policy: Policy) -> Decision:
    return _advance(store, timer_question(store, event, timer, now, policy))


def write_back(store: EventStore, question: Question, after: Event, decision: Decision) -> None:
    """Save the answer to a question, in a store that has not changed since it was asked."""
    event, now, policy, around = question.event, question.now, question.policy, question.around
    if around.to_merge and decision.merged_event:
        store.remove(around.to_merge)
    if after is not event:
        store.save(after)
    if serials := [notice.serial for notice in decision.notices if notice.serial]:
        store.save_serial(now.astimezone(WIB).year, event.test, max(serials))
    # What a neighbour holds or raises for a twin depends on this event. Letting it go is a closing timer's work.
    for neighbour in around.nearby:
        if neighbour.is_announced and (decision.merged_event or twins.is_affected(neighbour, event, after, policy)):
            store.save(neighbour.model_copy(update={"close_at": now}))


def _advance(store: EventStore, question: Question) -> Decision:
    after, decision = question.answer()
    write_back(store, question, after, decision)
    return decision


def _surroundings(
    store: EventStore, event: Event, prompt: Prompt, now: datetime, policy: Policy, to_merge: Event | None
) -> Surroundings:
    reported = prompt.report.epicentre if isinstance(prompt, Submission) else None
    known = (reported, *(member.epicentre for member in event.located))
    places = {(place.time, place.latitude, place.longitude): place for place in known if place}.values()
    reach, own = (policy.neighbour_window, policy.neighbour_km), (event.id, to_merge and to_merge.id)
    nearby = {each.id: each for place in places for each in store.near(place, *reach, event.test)}
    return Surroundings(
        warnings=tuple(store.warnings(event.test)),
        evaluations=tuple(store.evaluations(now - policy.evaluation, event.test)),
        nearby=tuple(nearby[id] for id in sorted(nearby) if id not in own),
        to_merge=to_merge,
        serial=store.serial(now.astimezone(WIB).year, event.test),
    )


def _events_of(store: EventStore, submission: Submission, policy: Policy) -> tuple[Event, Event | None]:
    """Return the report's event, and another that is to be merged into it."""
    report = submission.report
    found = store.find(report.event_id, report.test)
    event = found or Event(id=report.event_id, test=report.test)
    if isinstance(report, Merge):
        other = store.find(report.other_event_id, report.test)
        if not other or other.id == event.id:
            return event, None
        return (other, event) if gravity(other) > gravity(event) else (event, other)
    # An id that so far has only readings or an alarm can still turn out to be a known earthquake's.
    if not event.is_known and (same := _same_earthquake(store, submission, policy)):
        return same, found if found and found.id != same.id else None
    return event, None


def _same_earthquake(store: EventStore, submission: Submission, policy: Policy) -> Event | None:
    """Return the nearest event that another source reported under its own id. Two ids from one source stay two."""
    report = submission.report
    if not isinstance(report, Origin | Forecast):
        return None
    quake, source = report.earthquake, source_of(submission)
    matches = [
        (abs(member.epicentre.time - quake.time), event)
        for event in store.near(quake, policy.neighbour_window, policy.neighbour_km, report.test)
        if not any(source in member.sources for member in event.members.values())
        for member in event.members.values()
        if member.epicentre and policy.is_same_earthquake(member.epicentre, quake, member.by_hand or source == BY_HAND)
    ]
    return min(matches, key=lambda match: match[0])[1] if matches else None
