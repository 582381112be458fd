"""What a product's rule can answer: that a bulletin is due, or why none is."""

from dataclasses import dataclass

from kentongan_domain.bulletins import Content
from kentongan_domain.reasons import Reason
from kentongan_router.track import Request


@dataclass(frozen=True)
class Hold:
    """Why a bulletin needs an officer, whatever the site's `release` says."""

    alarm: str
    why: Reason | None = None


PROPOSAL = Hold("draft_waiting")


@dataclass(frozen=True)
class Due:
    """A bulletin that is due, and why."""

    content: Content
    why: Reason
    also: Reason | None = None
    hold: Hold | None = None
    request: Request | None = None

    @property
    def reasons(self) -> tuple[Reason, ...]:
        return (self.why, self.also) if self.also else (self.why,)


@dataclass(frozen=True)
class NotDue:
    """Why no bulletin is due."""

    why: Reason
    also: Reason | None = None
    waiting: bool = False

    @property
    def reasons(self) -> tuple[Reason, ...]:
        return (self.why, self.also) if self.also else (self.why,)


Answer = Due | NotDue
