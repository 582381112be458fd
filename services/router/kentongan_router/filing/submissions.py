"""What the filing of every kind of report shares: its source, its time, and the ways to turn it down."""

from datetime import datetime

from kentongan_domain.messages import Submission
from kentongan_domain.reasons import Reason, wording
from kentongan_router.member import BY_HAND

Reasons = list[Reason]

# The source, and the beginning of the id, of an ending or a retraction that a standby site follows.
MAIN_SITE, FROM_MAIN_SITE = "main site", "main-site-"


class NotFiled(Exception):
    """A report was not added to its event, for these reasons."""

    def __init__(self, *reasons: Reason) -> None:
        super().__init__(wording(reasons))
        self.reasons = reasons


class Ignored(NotFiled):
    """The report changes nothing."""


class Outdated(Ignored):
    """The origin is older than the one in hand. It changes nothing, but the event has noted it as replaced."""


class Refused(NotFiled):
    """The report cannot apply. The reasons say what to do instead."""


def source_of(submission: Submission) -> str:
    """Return a report's source. Two reports have one source when both their way in and their agency are the same."""
    if submission.officer:
        return BY_HAND
    return f"{submission.source}/{getattr(submission.report, 'agency', None) or ''}"


def created(submission: Submission) -> datetime:
    return submission.report.created or submission.received_at
