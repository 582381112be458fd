"""The models of the audit log's answers about events, bulletins and deliveries, which the console reads too.

The class names are published as OpenAPI schema names, and the audit log stores some of these models as JSON.
"""

import hashlib
from typing import Any, Literal

from pydantic import Field

from kentongan_domain.alarms import Alarm
from kentongan_domain.bulletins import Bulletin, Kind
from kentongan_domain.earthquake import Epicentre, NonTectonicSource, Solution
from kentongan_domain.messages import ClosedDraft, DeliveryState, Ruling
from kentongan_domain.reasons import Reason
from kentongan_domain.reports import Fault
from kentongan_domain.values import Model, Product, Time

EVENT_ID = Field(examples=["bmg2025abcd"])
BULLETIN_ID = Field(examples=["bmg2025abcd-ntwc-1"])


class Head(Model):
    """Identifies the newest entry of the hash chain. It moves whenever anything is recorded."""

    entry: int = Field(examples=[1042])
    hash: str = Field(examples=[hashlib.sha256().hexdigest()])

    def __str__(self) -> str:
        return f"{self.entry}:{self.hash}"

    def then(self, recorded_at: str, topic: str, message: bytes) -> "Head":
        """Return the head that follows this one when the message is recorded."""
        entry = self.entry + 1
        preamble = f"{self.hash}\n{entry}\n{recorded_at}\n{topic}\n".encode()
        return Head(entry=entry, hash=hashlib.sha256(preamble + message).hexdigest())


class Mention(Model):
    """Names a bulletin or a draft. `GET /v1/bulletins/{id}` gives the rest."""

    id: str = BULLETIN_ID
    product: Product
    kind: Kind
    label: str = Field(examples=["PD-1"])
    number: int | None
    status: Literal["issued", "held"]
    issued_at: Time


class Totals(Model):
    """Counts a bulletin's deliveries on one channel."""

    states: dict[DeliveryState, int] = Field(default_factory=dict, examples=[{"delivered": 1998, "failed": 2}])
    prefaces: int = Field(0, description="How many of them are the provinces' text that goes before a gauge text.")
    possible_duplicates: int = 0
    first_sent_at: Time | None = None
    last_sent_at: Time | None = None

    def count(self, *states: DeliveryState) -> int:
        return sum(self.states.get(state, 0) for state in states)

    @property
    def resendable(self) -> int:
        """The number of deliveries that a resend would try again."""
        return self.count("failed", "expired", "retrying")


class Step(Model):
    """Records one step of a delivery: an attempt's outcome, or a receipt."""

    revision: int
    state: DeliveryState
    at: Time
    attempts: int
    provider: str | None
    detail: str | None
    possible_duplicate: bool


class Delivery(Step):
    """Gives one recipient's present state, and the steps that led to it."""

    id: str
    channel: str = Field(examples=["sms"])
    address: str = Field(description="Empty for the role `centre`.", examples=["+6281200000001"])
    name: str = Field(description="Empty for the role `centre`.", examples=["BPBD Sulut"])
    preface: bool
    sent_at: Time | None
    history: list[Step]


class Fate(Model):
    """Says whether a draft is still held, or was released, discarded or outdated."""

    outcome: Literal["held", "released", "discarded", "outdated"]
    at: Time | None = None
    officer: str | None = None
    issued_as: str | None = Field(None, description="The bulletin that its release made.")


class RecordedBulletin(Bulletin):
    """Gives a bulletin with its delivery totals, or a draft with its outcome."""

    deliveries: dict[str, Totals] = Field(description="By channel.")
    draft: Fate | None = Field(description="Null for an issued bulletin.")

    @property
    def is_held(self) -> bool:
        """Whether it is a draft that still waits for an officer."""
        return bool(self.draft and self.draft.outcome == "held")

    @property
    def resendable(self) -> int:
        """The number of deliveries that a resend would try again, on all channels."""
        return sum(each.resendable for each in self.deliveries.values())


class RecordedReport(Model):
    """Gives a report or a command as it was received, with the parts of it that were refused."""

    id: str
    source: str = Field(examples=["seiscomp"])
    officer: str | None = None
    received_at: Time
    report: dict[str, Any] = Field(examples=[{"type": "ending", "event_id": "bmg2025abcd", "product": "ntwc"}])
    faults: tuple[Fault, ...] = ()
    left_out: tuple[str, ...] = Field((), description="Fields that the report has, and this answer does not.")


class RecordedDecision(Model):
    """Gives the router's decision on one report, command or timer, with its reasons."""

    id: str
    submission_id: str | None = Field(description="The report's id. Null for a timer or a refused document.")
    decided_at: Time
    cause: str = Field(examples=["forecast"])
    officer: str | None
    outcome: Literal["accepted", "ignored", "refused"]
    reason: str = Field(examples=["The forecast is filed: earthquake, national zones."])
    reasons: tuple[Reason, ...] = Field((), description="`reason` as codes.")
    rulings: tuple[Ruling, ...]
    alarms: tuple[str, ...]
    alarm_changes: tuple[Alarm, ...] = Field((), description="Each alarm that it raised, changed or closed.")
    merged_event: str | None = Field(None, description="The event that it merged into this one.")
    notices: tuple[Mention, ...]
    closed_drafts: tuple[ClosedDraft, ...]
    configuration: str = Field(description="A digest of the rules, levels and areas that made it.")


class EventSummary(Model):
    """Summarises an event: its newest solution, each product's last bulletin, and its merges."""

    id: str = EVENT_ID
    test: bool
    opened_at: Time
    updated_at: Time
    earthquake: Solution | None = Field(None, description="The newest solution, announced or not.")
    source: NonTectonicSource | None = None
    located_at: Time | None = Field(None, description="When the report with that solution or source was made.")
    latest: dict[Product, Mention] = Field(default_factory=dict, description="Each product's last issued bulletin.")
    merged_into: str | None = Field(None, description="The event that an officer merged it into, where it goes on.")
    merged_at: Time | None = None
    merged_events: tuple[str, ...] = Field((), description="The events merged into it. Each keeps its own history.")

    @property
    def place(self) -> Epicentre | None:
        return self.earthquake or self.source


class Event(EventSummary):
    """Gives an event with all its reports, decisions, bulletins and drafts. Each list is oldest first."""

    other_ids: list[str]
    reports: list[RecordedReport]
    decisions: list[RecordedDecision]
    bulletins: list[RecordedBulletin]
    drafts: list[RecordedBulletin]
    deliveries: dict[str, Totals] = Field(description="By channel, over all its bulletins.")


class LogRow(Model):
    """Gives one issued bulletin's row of the Log table: the procedure's seven columns, and then ours."""

    no: int = Field(examples=[101])
    event_id: str = EVENT_ID
    source: str = Field(examples=["seiscomp"])
    eq_event: str = Field(description="The short text, in Indonesian if the product has it.")
    time_start: Time = Field(description="When it was issued.")
    time_end: Time | None = Field(description="The last send so far.")
    modes: list[str] = Field(description="The channels that it went out by.", examples=[["CAP", "EMAIL", "SMS"]])
    bulletin_id: str = BULLETIN_ID
    product: Product
    kind: Kind
    label: str
    test: bool
    waiting: int = Field(description="Deliveries that are queued or retrying.")
    unreached: int = Field(description="Deliveries that failed or expired.")
    deliveries: dict[str, Totals]
