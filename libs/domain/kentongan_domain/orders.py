"""What an officer asks of the router, and what it shows them."""

from typing import Literal

from pydantic import Field

from kentongan_domain.bulletins import Notice, WarningInForce
from kentongan_domain.earthquake import Earthquake, NonTectonicSource
from kentongan_domain.messages import Decision, Ruling
from kentongan_domain.reasons import Reason
from kentongan_domain.reports import ReportOrCommand
from kentongan_domain.values import Model, Name, Product, Time
from kentongan_domain.zones import Reading, WarnedZone


class Order(Model):
    """A report or a command under an officer's name."""

    report: ReportOrCommand
    id: Name | None = Field(None, description="An order that is sent again under its id is carried out once.")
    officer: Name | None = Field(None, description="Only the console names one. A token acts under its own name.")
    expect: str | None = Field(None, description="The preview's fingerprint. If it no longer holds, nothing is done.")


class Preview(Model):
    """What an order would cause now. Nothing is stored or sent."""

    decision: Decision
    fingerprint: str


class Carried(Model):
    """What came of an order or a report."""

    event_id: str
    outcome: Literal["accepted", "ignored", "refused"] | None = Field(None, description="Null if it was not kept.")
    reason: str
    reasons: tuple[Reason, ...] = Field((), description="`reason` as codes.")
    rulings: tuple[Ruling, ...] = Field((), description="What became of each product.")
    issued: tuple[str, ...] = Field(description="Bulletin ids.")
    held: tuple[str, ...] = Field(description="The ids of new drafts.")
    alarms: tuple[str, ...] = ()
    repeat: bool = Field(False, description="It had been carried out before, and nothing more was done.")


class HeldDraft(Model):
    """A draft that waits for an officer. `GET /v1/bulletins/{id}` gives its texts."""

    id: str
    event_id: str
    test: bool
    why: str
    reasons: tuple[Reason, ...] = Field((), description="`why` as codes.")
    held_since: Time
    approvals: tuple[str, ...] = ()
    notice: Notice


class StandingWarning(WarningInForce):
    """A warning or a regional threat that has not been ended."""

    test: bool
    bulletin_id: str
    label: str
    issued_at: Time


class EventState(Model):
    """What the router has in hand for one event: what an officer needs to answer its alarms."""

    event_id: str
    test: bool
    ids: tuple[str, ...] = Field(description="Every id that is filed under it.")
    earthquake: Earthquake | None = Field(description="The event's solution.")
    reviewed: bool
    source: NonTectonicSource | None
    awaits_verdict: tuple[Product, ...] = Field(description="`ntwc` or `tsp`, while there are no grounds or threat.")
    zones: tuple[WarnedZone, ...] = Field(description="Of the forecasts in hand, or else of the warning in force.")
    highest_forecast_m: float | None = Field(description="The largest wave of any zone, national or regional.")
    readings: tuple[Reading, ...] = Field(description="Those that can be corrected or struck, by station and time.")
