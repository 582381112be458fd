"""Applies an officer's commands to an event."""

from kentongan_domain import reports
from kentongan_domain.messages import ClosedDraft, Submission
from kentongan_domain.reasons import Reason, because
from kentongan_router.case import Case
from kentongan_router.filing import forecasts, merging, readings
from kentongan_router.filing.requests import check_is_known
from kentongan_router.filing.submissions import Ignored, Reasons, Refused
from kentongan_router.track import Draft, Track


def carry_out(case: Case, submission: Submission, command: reports.Command) -> Reasons:
    if not (officer := submission.officer):
        raise Refused(because("officers_only"))
    match command:
        case reports.Release():
            done = _release(case, officer, command)
        case reports.Discard():
            done = _discard(case, officer, command)
        case reports.Resend():
            return [_resend(case, officer, command)]
        case reports.Dismiss():
            done = _dismiss(case, officer, command)
        case reports.NoThreat():
            _confirm_no_threat(case, submission, command)
            done = because("no_threat_confirmed", officer=officer)
        case reports.Merge():
            other = merging.merge(case, command)
            done = because("merged", officer=officer, other=other.id, event_id=case.event.id)
        case reports.Strike():
            readings.strike(case, command.station, command.time)
            done = because("struck", officer=officer, station=command.station, time=command.time)
    return [done, because("note", text=command.reason)] if command.reason else [done]


def _release(case: Case, officer: str, command: reports.Release) -> Reason:
    """Record the approval. The draft goes out when the rules are asked next, if it is still what they call for."""
    track, draft = _held(case, command.draft_id)
    if officer in draft.approvals:
        raise Ignored(because("already_approved", officer=officer, draft=draft.id))
    draft.reason = command.reason or draft.reason
    if draft.content.kind == "retraction" and track.in_force and not (draft.reason or draft.content.reason):
        raise Refused(because("retraction_needs_reason"))
    draft.approvals.add(officer)
    return because("approved", officer=officer, draft=draft.id)


def _discard(case: Case, officer: str, command: reports.Discard) -> Reason:
    track, draft = _held(case, command.draft_id)
    track.discard(draft.content)
    track.draft = track.ending = None
    track.corrected = False
    case.closed_drafts.append(ClosedDraft(id=draft.id, outcome="discarded"))
    if draft.content.kind == "retraction":
        case.event.retraction = None
    return because("discarded", officer=officer, draft=draft.id)


def _resend(case: Case, officer: str, command: reports.Resend) -> Reason:
    last = case.event.tracks[command.product].last
    if not last or last.id != command.bulletin_id:
        raise Refused(because("not_latest", bulletin=command.bulletin_id, product=command.product))
    return because("resent", officer=officer, bulletin=last.id)


def _dismiss(case: Case, officer: str, command: reports.Dismiss) -> Reason:
    if not (alarm := case.event.alarms.dismiss(command.alarm_id, officer, case.now)):
        raise Refused(because("alarm_not_open", alarm=command.alarm_id))
    case.closed_alarms.append(alarm)
    return because("dismissed", officer=officer, alarm=alarm.id)


def _confirm_no_threat(case: Case, submission: Submission, command: reports.NoThreat) -> None:
    """File it as the officer's own empty forecast for the solution in hand, if that is the one that they saw."""
    check_is_known(case)
    event, quake = case.event, case.earthquake
    if not quake:
        raise Refused(because("unsolved"))
    if case.policy.has_outgrown(command.earthquake, quake):
        raise Refused(because("solution_moved_on", magnitude=quake.printed_magnitude, depth=quake.printed_depth))
    is_regional_threat = case.regional_zones or event.tracks["tsp"].in_force
    if case.national_zones or event.tracks["ntwc"].in_force or (command.regional and is_regional_threat):
        raise Refused(because("threat_in_hand"))
    lists = {"national_zones": (), "regional_zones": () if command.regional else None}
    forecast = reports.Forecast(event_id=command.event_id, test=command.test, earthquake=quake, **lists)
    forecasts.file_forecast(case, submission, forecast)
    for track in event.tracks.values():
        track.discarded.clear()


def _held(case: Case, draft_id: str) -> tuple[Track, Draft]:
    for track in case.event.tracks.values():
        if track.draft and track.draft.id == draft_id:
            case.event.twin_answered |= track.draft.alarm == "possible_twin"
            return track, track.draft
    raise Refused(because("draft_not_held", draft=draft_id))
