"""What one product has said of an event, and what it still has to say."""

import hashlib
from datetime import datetime

from pydantic import BaseModel, Field

from kentongan_domain.bulletins import Content, Notice, Reference
from kentongan_domain.earthquake import Earthquake
from kentongan_domain.reasons import Reason
from kentongan_domain.values import Model
from kentongan_domain.zones import Area, WarnedZone
from kentongan_router.zones import Severities


class Request(Model):
    """An ending or a retraction that was asked for."""

    reason: str | None
    submission_id: str = ""


class Draft(BaseModel):
    """A bulletin that waits for an officer."""

    id: str
    content: Content
    held_since: datetime
    label: str = ""
    reasons: tuple[Reason, ...] = Field((), description="Why it is due.")
    alarm: str = Field("draft_waiting", description="The code of its alarm.")
    held_because: Reason | None = None
    approvals: set[str] = Field(default_factory=set)
    reason: str | None = Field(None, description="The releasing officer's.")


class Track(BaseModel):
    """One product's account of the event."""

    last: Notice | None = None
    previous: list[Reference] = Field(default_factory=list, description="Back to the last retraction.")
    updates: int = Field(0, description="The x of the last PD-3.x.")
    warned: bool = False
    evaluated: bool = Field(False, description="It has said that the potential is being evaluated.")
    areas_warned: tuple[Area, ...] = Field((), description="Of the non-tectonic warning in force.")
    merged_zones: tuple[WarnedZone, ...] = Field(
        (), description="Ever warned by a merged event, until the next bulletin."
    )
    ended: Severities = Field(default_factory=dict, description="The zones of the warning that was last closed.")

    started_at: datetime | None = Field(None, description="When its first bulletin, not yet out, became due.")
    wait_until: datetime | None = Field(None, description="For a forecast.")
    new_forecast: bool = False
    new_readings: bool = False
    urgent_readings: bool = Field(False, description="Among the new ones is a wave or a correction.")
    corrected: bool = Field(False, description="An officer's correction or merge has still to go out.")
    observed: bool = Field(False, description="A gauge has confirmed this product's threat.")
    forecast_at: datetime | None = Field(None, description="When the newest forecast or anomaly came in.")
    threat_made: datetime | None = Field(None, description="The `created` of the newest one with a threat.")
    zones_for: Earthquake | None = Field(None, description="The solution when the zones were last given or confirmed.")
    ending: Request | None = None

    draft: Draft | None = None
    drafts_made: int = 0
    discarded: set[str] = Field(default_factory=set, description="Digests of what is not to be drafted again.")

    @property
    def said(self) -> Notice | None:
        """The latest bulletin, unless that took everything back."""
        return self.last if self.last and self.last.kind != "retraction" else None

    @property
    def warning(self) -> Notice | None:
        """The warning in force."""
        return self.last if self.last and self.last.is_warning else None

    @property
    def in_force(self) -> bool:
        return bool(self.warning)

    @property
    def has_warning(self) -> bool:
        """Whether a warning is in force or drafted."""
        return self.in_force or bool(self.draft and self.draft.content.is_warning)

    @property
    def awaits_verdict(self) -> bool:
        """Whether it waits for a forecast, has said that it does, or holds such a bulletin or a first warning."""
        if self.in_force:
            return False
        contents = (self.said, self.draft and self.draft.content)
        doubts = (each.is_warning or each.verdict in ("evaluating", "may_be_capable") for each in contents if each)
        return bool(self.wait_until) or any(doubts)

    def discard(self, content: Content) -> None:
        self.discarded.add(_digest(content))

    def was_discarded(self, content: Content) -> bool:
        return bool(self.discarded) and _digest(content) in self.discarded


def _digest(content: Content) -> str:
    return hashlib.sha256(content.model_dump_json().encode()).hexdigest()[:16]
