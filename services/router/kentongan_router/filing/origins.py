"""Adds origins, withdrawals, and the earthquake that an officer enters to an event."""

from kentongan_domain.earthquake import Earthquake
from kentongan_domain.messages import Submission
from kentongan_domain.reasons import because
from kentongan_domain.reports import Origin
from kentongan_router.case import Case
from kentongan_router.filing.submissions import Ignored, Outdated, Reasons, created, source_of
from kentongan_router.member import FiledOrigin, Member


def member_of(case: Case, submission: Submission) -> Member:
    """Return what is in hand under the report's id. An officer's word does not make a source's id their own."""
    member = case.event.members.setdefault(submission.report.event_id, Member())
    if not (submission.officer and member.sources):
        member.sources.add(source_of(submission))
    return member


def file_origin(case: Case, submission: Submission, origin: Origin) -> Reasons:
    event, quake = case.event, origin.earthquake.complete()
    is_known_id = origin.event_id in event.members
    member = member_of(case, submission)
    if submission.officer:
        member.locate(origin.earthquake)
        if quake:
            take_officers_entry(case, member, quake, is_known_id)
    else:
        _take_sources_origin(case, submission, member, origin)
    member.withdrawn, member.non_earthquake = origin.withdrawn or bool(origin.non_earthquake), origin.non_earthquake
    case.new_review &= not member.withdrawn
    case.solve()

    if submission.officer and quake and not member.withdrawn:
        for track in event.tracks.values():
            announced = track.said and track.said.earthquake
            track.corrected |= bool(announced and case.earthquake and case.earthquake.differences(announced))
            track.zones_for = case.earthquake
    if case.is_retracted and not member.withdrawn:
        case.note_incident("conflicting_origin", "retracted", because("origin_after_retraction"), until="warning")
    return [because("origin_filed"), *([because("note", text=origin.note)] if origin.note else [])]


def file_withdrawal(case: Case, submission: Submission) -> Reasons:
    member, made = member_of(case, submission), created(submission)
    if member.created and made < member.created:
        raise Ignored(because("older_data"))
    member.created, member.withdrawn = made, True
    return [because("withdrawal_filed")]


def take_officers_entry(case: Case, member: Member, quake: Earthquake, is_known_id: bool) -> None:
    """File an officer's earthquake as a reviewed origin. Under a known id it corrects the whole event.

    It leaves `member.created` alone: a source's report that was on its way is one that the officer has not seen.
    """
    for each in case.event.members.values() if is_known_id else ():
        each.basis = None
        if each is not member:
            each.replace_origin(None)
    member.replace_origin(FiledOrigin(earthquake=quake, created=case.now, reviewed=True))
    member.locate(quake)
    member.withdrawn, case.new_review = False, True


def raises_threat(case: Case, origin: Origin) -> bool:
    """Return whether it is larger than the origin in hand, or needs a forecast and has outgrown it."""
    member, quake, policy = case.event.members.get(origin.event_id), origin.earthquake.complete(), case.policy
    if not (quake and member and member.origin) or origin.withdrawn or origin.non_earthquake:
        return False
    in_hand = member.origin.earthquake
    return policy.has_grown(in_hand, quake) or (policy.needs_forecast(quake) and policy.has_outgrown(in_hand, quake))


def _take_sources_origin(case: Case, submission: Submission, member: Member, origin: Origin) -> None:
    """Keep a source's origin.

    Newer replaces older, except that a solution with a magnitude and a depth outranks one without.
    """
    made, quake = created(submission), origin.earthquake.complete()
    is_first_solution = quake and not (member.origin or member.replaced or member.withdrawn)
    if member.created and made < member.created and not is_first_solution:
        if quake:
            member.note_replaced(quake)
        raise Outdated(because("older_data"))
    if quake or origin.withdrawn or not member.origin:
        member.created = made
    if not quake and (member.origin or member.basis):
        return

    if member.epicentre and abs(origin.earthquake.time - member.epicentre.time) >= case.policy.time_jump:
        times = {"before": member.epicentre.time, "now": origin.earthquake.time}
        case.note_incident("solution_changed", "time", because("origin_time_jumped", event_id=origin.event_id, **times))
    member.locate(origin.earthquake)
    if quake:
        member.replace_origin(FiledOrigin(earthquake=quake, created=made, reviewed=origin.reviewed))
        case.new_review = origin.reviewed
    if case.new_review and not (origin.withdrawn or origin.non_earthquake):
        _replace_entries_by_hand(case, member)


def _replace_entries_by_hand(case: Case, reviewed: Member) -> None:
    """Let a later reviewed origin replace the figures of an id that an officer made up, which no source updates."""
    for member in case.event.members.values():
        is_earlier = member.origin and reviewed.origin and member.origin.created < reviewed.origin.created
        if member.by_hand and is_earlier:
            member.replace_origin(None)
