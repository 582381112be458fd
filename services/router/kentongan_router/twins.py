"""Possible twins: two events so close in time and place that they may be one earthquake under two ids."""

from kentongan_domain.values import Product
from kentongan_router.case import Case
from kentongan_router.event import Event
from kentongan_router.policy import Policy


def is_affected(neighbour: Event, before: Event, after: Event, policy: Policy) -> bool:
    """Return whether a change in one event bears on what `neighbour` holds or raises for a twin."""

    def as_twin(event: Event) -> tuple[bool, ...]:
        is_twin = are_twins(neighbour, event, policy)
        has_alarm = any(alarm.code == "possible_twin" for alarm in neighbour.alarms.open.values())
        return is_twin and has_alarm, is_twin and _is_dangerous(event, "ntwc"), is_twin and _is_dangerous(event, "tsp")

    return before.is_known and as_twin(before) != as_twin(after)


def dangerous_twin(case: Case, product: Product) -> Event | None:
    """Return a possible twin that was warned for or awaits its verdict, under which this event must not reassure."""
    return next((other for other in _neighbours(case) if _is_dangerous(other, product)), None)


def to_report(case: Case) -> Event | None:
    """Return a possible twin that the officer should see. Of a pair, the event that came second has the alarm."""
    event, quake = case.event, case.earthquake
    if not (quake and event.is_announced and event.first_seen) or _is_gone(event):
        return None
    for other in _neighbours(case):
        came_first = not other.first_seen or (other.first_seen, other.id) < (event.first_seen, event.id)
        is_close = other.solution and case.policy.is_same_earthquake(other.solution.earthquake, quake)
        if came_first and (is_close or _is_dangerous(other, "ntwc") or _is_dangerous(event, "ntwc")):
            return other
    return None


def _neighbours(case: Case) -> list[Event]:
    """Return the other events within a twin's time and distance."""
    return [other for other in case.surroundings.nearby if are_twins(case.event, other, case.policy)]


def are_twins(event: Event, other: Event, policy: Policy) -> bool:
    if not (event.solution and other.solution) or _is_gone(other):
        return False
    return policy.may_be_twins(event.solution.earthquake, other.solution.earthquake)


def _is_gone(event: Event) -> bool:
    """Return whether it was withdrawn or retracted, and no warning is left of it."""
    return bool(event.is_withdrawn or event.retraction) and not event.warnings


def _is_dangerous(event: Event, product: Product) -> bool:
    if _is_gone(event):
        return False
    if product == "tsp":
        return event.tracks["tsp"].has_warning
    return event.tracks["ntwc"].warned or (event.needed_forecast and "ntwc" not in event.grounds)
