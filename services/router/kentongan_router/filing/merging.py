"""Merges two events into one."""

from kentongan_domain.messages import ClosedDraft
from kentongan_domain.reasons import because
from kentongan_domain.reports import Merge
from kentongan_router.case import Case
from kentongan_router.event import FORECASTING, Event
from kentongan_router.filing.requests import check_is_known
from kentongan_router.filing.submissions import Refused


def gravity(event: Event) -> tuple[bool, ...]:
    """Rank two events that are to be merged. The higher keeps its id, so that its bulletins run on."""
    national, regional = event.tracks["ntwc"], event.tracks["tsp"]
    return event.is_known, national.in_force, regional.in_force, national.awaits_verdict, bool(national.said)


def merge(case: Case, command: Merge) -> Event:
    """Carry out an officer's merge, and return the event that was absorbed."""
    check_is_known(case)
    event, other = case.event, case.surroundings.to_merge
    if not other and {command.event_id, command.other_event_id} <= event.members.keys():
        raise Refused(because("already_one_event"))
    if not (other and other.is_known):
        unknown = command.event_id if command.other_event_id in event.members else command.other_event_id
        raise Refused(because("unknown_event", event_id=unknown))
    for each in (event, other):
        if each.anomaly:
            raise Refused(because("merge_non_tectonic", event_id=each.id))
        if each.retraction or (each.tracks["ntwc"].warned and not each.tracks["ntwc"].in_force):
            raise Refused(because("merge_closed", event_id=each.id))
    absorb(case, other)
    return other


def absorb(case: Case, other: Event) -> None:
    """Take over all that is in hand for `other`. Whatever it announced is succeeded by this event's next bulletin."""
    event, other = case.event, other.model_copy(deep=True)
    _keep_zones_in_force(case, other)
    event.members |= other.members
    event.seen, event.refused = event.seen + other.seen, event.refused + other.refused
    event.scheme, event.maps = event.scheme or other.scheme, event.maps or other.maps
    event.needed_forecast |= other.needed_forecast
    event.grounds = other.grounds | {
        product: each for product, each in event.grounds.items() if each.kind != "size_or_depth"
    }
    event.merged += (other.id, *other.merged) if any(track.said for track in other.tracks.values()) else other.merged
    for filed in (each for station in other.gauges.stations.values() for each in station):
        event.gauges.add(filed, by_officer=False)

    for product, theirs in other.tracks.items():
        track = event.tracks[product]
        track.corrected |= bool(track.said and theirs.said)
        track.evaluated |= theirs.evaluated
        track.observed |= theirs.observed
        if theirs.has_warning:
            track.new_forecast, track.forecast_at, track.ending = True, case.now, None
            track.threat_made = max(filter(None, [track.threat_made, theirs.threat_made]), default=None)
            track.ended = {}
        if theirs.warning:
            track.merged_zones += (*theirs.warning.zones, *theirs.warning.dropped_zones, *theirs.merged_zones)
        if theirs.draft:
            case.closed_drafts.append(ClosedDraft(id=theirs.draft.id, outcome="outdated"))
    case.closed_alarms += other.alarms.resolve(list(other.alarms.open), case.now)
    case.solve()
    for product in FORECASTING:
        event.tracks[product].zones_for = event.tracks[product].zones_for or other.tracks[product].zones_for


def _keep_zones_in_force(case: Case, other: Event) -> None:
    """Carry the zones in force into the merged event.

    A warning whose forecast has dropped its threat is still in force, and a merge must not end it.
    """
    for event in (case.event, other):
        for product in FORECASTING:
            warning, lists = event.tracks[product].warning, event.lists(product)
            if warning and not any(each.zones for each in lists):
                lists[0].zones = warning.zones if product == "ntwc" else warning.regional_zones
