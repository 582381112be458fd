"""What the console reads of the audit log's answers. A field that is not named here is passed over."""

from typing import Any, Literal

from pydantic import Field

from kentongan_domain.alarms import Alarm
from kentongan_domain.bulletins import Bulletin, Kind
from kentongan_domain.earthquake import Epicentre, NonTectonicSource, Solution
from kentongan_domain.messages import DeliveryState, Ruling
from kentongan_domain.orders import EventState
from kentongan_domain.reasons import Reason
from kentongan_domain.values import Model, Product, Time


class Totals(Model):
    """The deliveries of one channel."""

    states: dict[DeliveryState, int] = Field(default_factory=dict)

    def count(self, *states: DeliveryState) -> int:
        return sum(self.states.get(state, 0) for state in states)

    @property
    def resendable(self) -> int:
        return self.count("failed", "expired", "retrying")


class Fate(Model):
    outcome: Literal["held", "released", "discarded", "outdated"]
    officer: str | None = None


class Recorded(Bulletin):
    deliveries: dict[str, Totals]
    draft: Fate | None = None

    @property
    def is_held(self) -> bool:
        return bool(self.draft and self.draft.outcome == "held")

    @property
    def resendable(self) -> int:
        return sum(each.resendable for each in self.deliveries.values())


class Mention(Model):
    id: str
    product: Product
    kind: Kind
    label: str
    status: Literal["issued", "held"]


class Summary(Model):
    id: str
    test: bool
    updated_at: Time | None = None
    earthquake: Solution | None = None
    source: NonTectonicSource | None = None
    latest: dict[Product, Mention] = Field(default_factory=dict)
    merged_into: str | None = None
    merged_events: tuple[str, ...] = ()

    @property
    def place(self) -> Epicentre | None:
        return self.earthquake or self.source


class Filed(Model):
    id: str
    source: str
    report: dict[str, Any]


class Decided(Model):
    submission_id: str | None
    decided_at: Time
    cause: str
    officer: str | None
    outcome: Literal["accepted", "ignored", "refused"]
    reason: str
    reasons: tuple[Reason, ...] = ()
    rulings: tuple[Ruling, ...]
    alarms: tuple[str, ...]
    alarm_changes: tuple[Alarm, ...] = ()
    merged_event: str | None = None
    notices: tuple[Mention, ...]


class Event(Summary):
    """Each list is oldest first."""

    other_ids: list[str]
    reports: list[Filed]
    decisions: list[Decided]
    bulletins: list[Recorded]
    drafts: list[Recorded]

    def solved(self, state: EventState | None) -> "Event":
        """Return it with the router's solution: the newest report on record may be a late forecast of an older one."""
        return (
            self.but(earthquake=state.earthquake) if state and state.earthquake and state.event_id == self.id else self
        )

    def made(self, product: Product) -> list[Recorded]:
        """The product's bulletins, and then the draft that waits."""
        return [each for each in (*self.bulletins, *self.held) if each.product == product]

    @property
    def held(self) -> list[Recorded]:
        return [each for each in self.drafts if each.is_held]

    def standing(self, product: Product) -> Recorded | None:
        """The product's last bulletin, if that is a warning."""
        last = next((each for each in reversed(self.bulletins) if each.product == product), None)
        return last if last and last.is_warning else None

    def in_hand(self, product: Product) -> Recorded | None:
        """The newest warning, whether it went out or waits as a draft."""
        drafts = (each for each in self.held if each.product == product and each.is_warning)
        return next(drafts, None) or self.standing(product)

    @property
    def rulings(self) -> dict[Product, Ruling]:
        """The last word on each product."""
        return {ruling.product: ruling for decision in self.decisions for ruling in decision.rulings}

    def why(self, bulletin: Bulletin) -> list[Ruling]:
        """What the router said of the product when it made this bulletin."""
        causes = (each for each in self.decisions if any(notice.id == bulletin.id for notice in each.notices))
        rulings = [ruling for each in causes for ruling in each.rulings if ruling.product == bulletin.product]
        return [ruling for ruling in rulings if _is_about(ruling, bulletin.label)] or rulings

    def source_of(self, decision: Decided) -> str:
        return next((each.source for each in self.reports if each.id == decision.submission_id), "")

    def reason_for(self, decision: Decided) -> str | None:
        """The reason that came with the report."""
        return next((each.report.get("reason") for each in self.reports if each.id == decision.submission_id), None)


def _is_about(ruling: Ruling, label: str) -> bool:
    if ruling.reasons:
        return any(each.parameters.get("label") == label for each in ruling.reasons)
    return ruling.reason.startswith(f"{label}:")  # as an earlier release stored it


class LogRow(Model):
    no: int
    event_id: str
    source: str
    eq_event: str
    time_start: Time
    time_end: Time | None
    modes: list[str]
    bulletin_id: str
    product: Product
    kind: Kind
    label: str
    test: bool
    waiting: int
    unreached: int


class Step(Model):
    state: DeliveryState
    at: Time
    attempts: int
    provider: str | None
    detail: str | None
    possible_duplicate: bool


class Delivery(Step):
    id: str
    channel: str
    address: str
    name: str
    preface: bool
    history: list[Step]


class OwnShare(Model):
    first_sent: float | None
    last_sent: float | None


class Timing(Model):
    bulletin_id: str
    product: Product
    label: str
    issued_at: Time
    minutes: float
    target_minutes: float | None
    met: bool | None
    own_seconds: OwnShare


class Head(Model):
    """The newest entry of the audit log."""

    hash: str
