"""Which bulletins need an officer, and whose approval a submission brings with it."""

from dataclasses import dataclass

from kentongan_domain import reports
from kentongan_domain.messages import Submission
from kentongan_domain.values import Product
from kentongan_router.due import Due
from kentongan_router.filing.submissions import FROM_MAIN_SITE
from kentongan_router.settings import Settings
from kentongan_router.track import Draft, Track

# An officer who gives one of these has seen what it causes.
_CONFIRMING = reports.Report | reports.NoThreat | reports.Merge | reports.Strike


@dataclass(frozen=True)
class Approval:
    """Decides whether a bulletin needs officers, and whether it has enough of them."""

    rules: Settings
    submission: Submission | None

    def is_needed(self, product: Product, track: Track, due: Due) -> bool:
        """Return whether the bulletin is held until it is approved."""
        if due.request and due.request.submission_id.startswith(FROM_MAIN_SITE):
            return bool(due.hold)  # it has had its approvals there
        ends_early = due.request or (track.in_force and due.content.kind == "no_threat")
        return bool(due.hold or self.rules.release.get(product) == "confirm" or (self.rules.two_person and ends_early))

    def is_enough(self, draft: Draft) -> bool:
        return len(draft.approvals) >= (2 if self.rules.two_person else 1)

    def given_by(self, due: Due, draft: Draft, is_new: bool) -> str | None:
        """Return who approves this draft by the submission itself, without a release."""
        submission = self.submission
        if not submission or not isinstance(submission.report, _CONFIRMING):
            return None
        if due.request:
            # Whoever asked approved it as the event stood then, not as it may stand later.
            if due.request.submission_id != submission.id:
                return None
            # A token can be the first of two. A topic or a folder cannot, since the second could be behind it.
            is_first_of_two = self.rules.two_person and submission.by_token and not draft.approvals
            return submission.officer or (submission.source if is_first_of_two else None)
        if isinstance(submission.report, reports.NoThreat) and due.content.modelled:
            # A wave may have been measured after the officer looked, so that hold takes a release of its own.
            return None if due.hold and due.hold.alarm == "gauge_above_warning" else submission.officer
        if isinstance(submission.report, reports.Forecast) and due.content.is_warning and due.hold:
            return submission.officer if submission.report.has_threat else None
        return submission.officer if is_new and not due.hold else None
