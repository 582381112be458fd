"""The bulletins that are due but need an officer: the same for every product."""

from collections.abc import Sequence
from datetime import datetime

from kentongan_domain.earthquake import Earthquake
from kentongan_domain.reasons import because
from kentongan_domain.values import Product
from kentongan_domain.zones import ThreatenedZone, WarnedZone
from kentongan_router import twins
from kentongan_router.case import Case
from kentongan_router.due import Hold
from kentongan_router.track import Track
from kentongan_router.zones import exceeds, severities


def as_late(quake: Earthquake) -> Hold:
    return Hold("late_report", because("held_as_late", time=quake.time))


def on_reassurance(case: Case, product: Product) -> Hold | None:
    """Hold a "no tsunami" that has grounds, if a twin or a gauge contradicts it."""
    if twin := twins.dangerous_twin(case, product):
        return Hold("possible_twin", because("held_for_twin", other=twin.id))
    return Hold("gauge_above_warning", because("held_for_wave")) if case.waves else None


def on_new_warning(
    case: Case, track: Track, quake: Earthquake, zones: Sequence[WarnedZone | ThreatenedZone], last_arrival: datetime
) -> Hold | None:
    """Hold a first warning that repeats an ended one, or whose waves are long past."""
    came_at = track.forecast_at or case.now
    if track.last and track.ended and not exceeds(severities(zones, case.scheme), track.ended):
        closed_at = track.last.issued_at
        if last_arrival <= came_at or (track.threat_made or came_at) < closed_at:
            return Hold("threat_after_end", because("held_after_end"))
    is_past = case.policy.is_old(quake, came_at) and came_at >= last_arrival + case.policy.quiet
    return as_late(quake) if is_past else None
