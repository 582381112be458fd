"""Adds endings and retractions to an event. Each is checked against the event before it has any effect."""

from kentongan_domain.messages import Submission
from kentongan_domain.reasons import because
from kentongan_domain.reports import Ending, Retraction
from kentongan_router.case import Case
from kentongan_router.filing.submissions import MAIN_SITE, Ignored, Reasons, Refused, created
from kentongan_router.products import ntwc
from kentongan_router.track import Request, Track


def file_ending(case: Case, submission: Submission, ending: Ending) -> Reasons:
    check_is_known(case)
    track = case.event.tracks[ending.product]
    if not track.in_force:
        # A standby site can get one ending twice: from its sender, and from the main site.
        is_repeat = track.last and track.last.is_closing and MAIN_SITE in (submission.source, track.last.reported_by)
        raise (Ignored if is_repeat else Refused)(because("nothing_to_end", product=ending.product))
    _check_is_current(submission, [track])
    if ending.product == "ntwc" and not ending.reason:
        quiet = ntwc.quiet_at(case)
        if case.now < quiet and not ntwc.threat_is_dropped(case):
            raise Refused(because("ending_needs_reason", time=quiet))
    track.ending = Request(reason=ending.reason or None, submission_id=submission.id)
    track.discarded.clear()
    return [because("ending_filed")]


def file_retraction(case: Case, submission: Submission, retraction: Retraction) -> Reasons:
    check_is_known(case)
    tracks = list(case.event.tracks.values())
    if case.event.retraction and not any(track.said or track.draft for track in tracks):
        raise Ignored(because("already_retracted"))
    _check_is_current(submission, tracks)
    if not retraction.reason and any(track.in_force for track in tracks):
        raise Refused(because("retraction_needs_reason"))
    case.event.retraction = Request(reason=retraction.reason or None, submission_id=submission.id)
    for track in tracks:
        track.discarded.clear()
        track.ending = None
        track.new_forecast &= not case.is_retracted
    return [because("retraction_filed")]


def check_is_known(case: Case) -> None:
    if not case.event.is_known:
        raise Refused(because("unknown_event", event_id=case.event.id))


def _check_is_current(submission: Submission, tracks: list[Track]) -> None:
    """Refuse a request that is older than the latest threat.

    Whoever asked for an all-clear cannot have known of a threat that was forecast after they asked.
    """
    threats = [track.threat_made for track in tracks if track.threat_made]
    if threats and created(submission) < max(threats):
        raise Refused(because("older_than_threat", time=max(threats)))
