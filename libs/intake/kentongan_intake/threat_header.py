"""The header that marks a live report as a possible threat, so that it can be watched without being read."""

from typing import Self

from kentongan_domain.earthquake import Solution
from kentongan_domain.messages import Submission
from kentongan_domain.values import Model

THREAT = "kentongan-threat"

_MAGNITUDE = 6.5  # the least at which any product of the procedure speaks of a tsunami


class Threat(Model):
    """What the header says of a report that may be a threat."""

    submission_id: str
    event_id: str
    type: str
    magnitude: float | None

    @classmethod
    def of(cls, submission: Submission) -> Self | None:
        """Return None for a test, and for a report that tells of neither a wave nor a large earthquake."""
        report = submission.report
        magnitude = report.epicentre.magnitude if isinstance(report.epicentre, Solution) else None
        if report.test or not (report.has_threat or (magnitude or 0) >= _MAGNITUDE):
            return None
        return cls(submission_id=submission.id, event_id=report.event_id, type=report.type, magnitude=magnitude)

    def __str__(self) -> str:
        size = f"M{self.magnitude:.1f} " if self.magnitude else ""
        return f"{size}{self.event_id} ({self.type})"
