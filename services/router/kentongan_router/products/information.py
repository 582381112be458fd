"""When earthquake information starts and when it is updated: the same for NTWC, AEIC and TSP."""

from datetime import datetime
from decimal import Decimal

from kentongan_domain.bulletins import Content, Notice
from kentongan_domain.earthquake import Earthquake
from kentongan_domain.reasons import Reason, because
from kentongan_router.case import Case
from kentongan_router.due import Answer, Due, Hold, NotDue
from kentongan_router.products import holds
from kentongan_router.settings import Thresholds
from kentongan_router.track import Track

UNSOLVED = NotDue(because("unsolved"))


def sized(code: str, case: Case, quake: Earthquake, **more: object) -> Reason:
    """Make a reason that begins with the earthquake's magnitude and area."""
    return because(code, magnitude=quake.printed_magnitude, area=case.policy.areas.area_of(quake), **more)


def not_started(case: Case, track: Track, quake: Earthquake, thresholds: Thresholds | Decimal) -> NotDue | None:
    """Return why the first bulletin is not due. If it is, note since when: a wait or a hold must not make it late."""
    if why := _why_not_started(case, quake, thresholds, track.started_at or case.now):
        track.started_at = track.wait_until = None
        return NotDue(why)
    track.started_at = track.started_at or case.now
    return None


def hold_if_late(case: Case, track: Track, quake: Earthquake) -> Hold | None:
    return holds.as_late(quake) if case.policy.is_old(quake, track.started_at or case.now) else None


def waiting_for_forecast(case: Case, track: Track, quake: Earthquake) -> NotDue | None:
    """Begin or go on with the wait for a forecast, or return None once it has run out."""
    track.wait_until = track.wait_until or case.now + case.policy.forecast_wait
    if case.has_come(track.wait_until):
        return None
    return NotDue(sized("waits_for_forecast", case, quake, time=track.wait_until), waiting=True)


def update(case: Case, track: Track, said: Notice, content: Content, hold: Hold | None = None) -> Answer:
    """Return `content` as an update if the earthquake has changed enough, paced and in time."""
    policy, rules = case.policy, case.policy.rules
    announced, quake = said.earthquake, content.earthquake
    if track.corrected:
        return Due(content, because("corrected"), hold=hold)
    change = _change(case, announced, quake) if announced and quake else None
    if not (change and quake) or case.event.is_withdrawn or (rules.require_reviewed and not case.reviewed):
        return NotDue(because("already_announced", magnitude=rules.update_magnitude, km=f"{rules.update_km:g}"))
    due_at = said.issued_at + policy.update_gap
    if max(due_at, track.draft.held_since if track.draft else case.now) > quake.time + policy.update_within:
        return NotDue(change, because("too_late_to_update", minutes=f"{rules.update_within_minutes:g}"))
    if not case.has_come(due_at):
        return NotDue(change, because("update_waits", time=due_at), waiting=True)
    return Due(content, change, hold=hold)


def magnitude_changed(announced: Earthquake, quake: Earthquake) -> Reason:
    return because("magnitude_changed", before=announced.printed_magnitude, now=quake.printed_magnitude)


def _change(case: Case, announced: Earthquake, quake: Earthquake) -> Reason | None:
    if case.policy.has_resized(announced, quake):
        return magnitude_changed(announced, quake)
    if case.policy.has_moved(announced, quake):
        return because("epicentre_moved", km=round(quake.km_from(announced)))
    return None


def _why_not_started(case: Case, quake: Earthquake, thresholds: Thresholds | Decimal, at: datetime) -> Reason | None:
    policy, rules = case.policy, case.policy.rules
    area = policy.areas.area_of(quake)
    threshold = thresholds if isinstance(thresholds, Decimal) else getattr(thresholds, area)
    if case.event.is_withdrawn:
        kind = case.event.located[0].non_earthquake
        return because("not_an_earthquake", kind=kind) if kind else because("withdrawn")
    if threshold is None:
        return because("area_not_covered", area=area)
    if quake.printed_magnitude < threshold:
        return because("below_threshold", magnitude=quake.printed_magnitude, area=area, threshold=threshold)
    if rules.require_reviewed and not case.reviewed:
        return because("not_reviewed")
    if policy.is_old(quake, at) and not policy.needs_forecast(quake):
        return because("origin_too_old", minutes=f"{rules.max_age_minutes:g}")
    return None
