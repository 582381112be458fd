"""The checks that every report and command passes, and which function files each type."""

import hashlib

from kentongan_domain import reports
from kentongan_domain.messages import Submission
from kentongan_domain.reasons import because
from kentongan_router.case import Case
from kentongan_router.filing import anomalies, commands, forecasts, merging, origins, readings, requests
from kentongan_router.filing.submissions import Ignored, Reasons, Refused

_REMEMBERED_REPORTS = 500


def file(case: Case, submission: Submission) -> Reasons:
    """File a report or a command, and return what was done. Raises `Ignored` or `Refused`."""
    report, event = submission.report, case.event
    if early := report.refusal_as_early(submission.received_at):
        raise Refused(early)
    if event.refused and _digest(submission) in event.refused:
        raise Refused(because("refused_before"))
    is_copy = not isinstance(report, reports.Command) and _note_as_seen(case, submission)
    # Readings need no such check: the event itself shows whether each is news.
    if is_copy and not isinstance(report, reports.Observations) and not _is_news_again(case, report):
        raise Ignored(because("repeat"), *([] if report.created else [because("give_created")]))

    if case.surroundings.to_merge and not isinstance(report, reports.Merge):
        merging.absorb(case, case.surroundings.to_merge)
    filed = _file_by_type(case, submission, is_copy)

    event.alarms.end_incidents(report.type, *(["officer"] if submission.officer else []))
    if early := report.dated_after(submission.received_at, reports.CLOCK_SKEW):
        case.note_incident("implausible_value", "clock", because("threat_dated_ahead", time=early.parameters["time"]))
    if submission.faults:
        faults = (because("part_refused", cause=fault.cause) for fault in submission.faults[:3])
        case.note_incident("refused_report", f"part of {report.type}", *faults, until=mended_by(report.type))
    return filed


def note_as_refused(case: Case, submission: Submission) -> None:
    """Remember a dated ending or retraction, so that a late copy of it cannot close a warning that came after it."""
    report, event = submission.report, case.event
    if isinstance(report, reports.Ending | reports.Retraction) and report.created:
        event.refused = list(dict.fromkeys([*event.refused, _digest(submission)]))[-_REMEMBERED_REPORTS:]


def mended_by(report_type: str | None) -> str | None:
    """Return the type of report that makes up for a refused one. Later readings do not replace those that were lost."""
    return None if report_type == "observations" else report_type


def _note_as_seen(case: Case, submission: Submission) -> bool:
    """Remember the report, and return whether it is a copy of an earlier one."""
    digest = _digest(submission)
    if digest in case.event.seen:
        return True
    case.event.seen = [*case.event.seen, digest][-_REMEMBERED_REPORTS:]
    return False


def _digest(submission: Submission) -> str:
    return hashlib.sha256(submission.model_dump_json(include={"report", "faults"}).encode()).hexdigest()[:16]


def _is_news_again(case: Case, report: reports.Report | reports.Command) -> bool:
    """Return whether a copy of an earlier report is news. Without `created`, it is if it raises the threat."""
    match report:
        case reports.Origin(created=None):
            return origins.raises_threat(case, report)
        case reports.Forecast(created=None):
            return forecasts.raises_threat(case, report)
        case reports.Anomaly(created=None):
            return anomalies.raises_threat(case, report)
    return False


def _file_by_type(case: Case, submission: Submission, is_copy: bool) -> Reasons:
    match report := submission.report:
        case reports.Origin():
            return origins.file_origin(case, submission, report)
        case reports.Withdrawal():
            return origins.file_withdrawal(case, submission)
        case reports.Forecast():
            return forecasts.file_forecast(case, submission, report, is_copy)
        case reports.Observations():
            return readings.file_observations(case, submission, report, is_copy)
        case reports.Anomaly():
            return anomalies.file_anomaly(case, submission, report, is_copy)
        case reports.Ending():
            return requests.file_ending(case, submission, report)
        case reports.Retraction():
            return requests.file_retraction(case, submission, report)
        case _:
            return commands.carry_out(case, submission, report)
