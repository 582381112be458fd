"""Describes what each topic carries, with an example of each message, for the AsyncAPI description."""

from datetime import datetime
from typing import Any

from pydantic import BaseModel

from kentongan_domain.agency import Agency
from kentongan_domain.alarms import Alarm, DutyMessage
from kentongan_domain.bulletins import Bulletin, Notice
from kentongan_domain.levels import BMKG
from kentongan_domain.messages import (
    Canary,
    Decision,
    Receipt,
    Receipts,
    Reject,
    ResendOrder,
    Ruling,
    Submission,
    Topic,
)
from kentongan_domain.reasons import because, wording
from kentongan_domain.reports import Anomaly, Ending, Forecast, Observations, Origin, Retraction, Withdrawal
from kentongan_domain.values import Language
from kentongan_domain.zones import WarnedZone
from kentongan_formatter.formatter import Formatter
from kentongan_formatter.renditions import LANGUAGES

INBOXES = (Topic.INBOX_SEISCOMP, Topic.INBOX_TOAST)
_KEYED = "Key it by the event's id, so that one event's reports keep their order."

TOPICS: dict[Topic, tuple[str, tuple[type[BaseModel], ...]]] = {
    Topic.INBOX_SEISCOMP: (
        f"A document of origins and withdrawals: JSON, or SCML, QuakeML or FDSN text. {_KEYED}",
        (Origin, Withdrawal),
    ),
    Topic.INBOX_TOAST: (
        f"One report, with its `type`. An unknown field is refused. {_KEYED}",
        (Forecast, Observations, Ending, Retraction, Anomaly),
    ),
    Topic.REPORTS: ("Checked reports and officers' commands, on their way to the router.", (Submission, Canary)),
    Topic.BACKLOG: ("The older events of a catalogue, which must not delay a warning.", (Submission,)),
    Topic.DECISIONS: ("The router's answer to each submission and timer, with its reasons.", (Decision, Canary)),
    Topic.BULLETINS: (
        "Issued bulletins. Tests are among them, with `test: true`. "
        "`regional_zones` and the text `exchange_en` are for national warning centres only.",
        (Bulletin, Canary),
    ),
    Topic.DRAFTS: ("Bulletins that wait for an officer, with `status: held`. Never pass one on.", (Bulletin,)),
    Topic.DUTY: (
        "Open alarms, for the duty list only. Never show one to the public. "
        "Its receipts have the event id `duty-YYYYMMDD`.",
        (DutyMessage,),
    ),
    Topic.RESENDS: ("An officer's order to send a bulletin again to those whom it failed to reach.", (ResendOrder,)),
    Topic.RECEIPTS: ("The steps of each delivery.", (Receipts, Canary)),
    Topic.REJECTS: ("What could not be handled, with its cause.", (Reject,)),
}


def example_messages(example: dict[str, Any]) -> list[BaseModel]:
    """Return an example of each message, following one forecast to a recipient."""
    forecast = Forecast.model_validate(example)
    assert forecast.created and forecast.national_zones
    at, event_id = forecast.created, forecast.event_id
    notice = Notice(
        kind="pd1",
        earthquake=forecast.earthquake.complete(),
        levels=BMKG.levels,
        zones=tuple(WarnedZone(**dict(zone)) for zone in forecast.national_zones),
        id="example-bulletin",
        event_id=event_id,
        product="ntwc",
        label="PD-1",
        number=1,
        serial=1,
        status="issued",
        test=forecast.test,
        issued_at=at,
        received_at=at,
        reported_by="toast",
    )
    submission = Submission(id="example-submission", source="toast", received_at=at, report=forecast)
    decision = Decision(
        id="example-decision",
        submission_id=submission.id,
        event_id=event_id,
        test=forecast.test,
        decided_at=at,
        cause="forecast",
        outcome="accepted",
        reason="The forecast is filed: earthquake, national zones, regional zones.",
        rulings=(Ruling(product="ntwc", outcome="issued", reason="National zones are under threat."),),
        notices=(notice,),
        configuration="example-digest",
    )
    receipt = Receipt(delivery_id="example-delivery", revision=2, address="desk@example.org", state="accepted", at=at)
    return [
        submission,
        decision,
        Formatter(Agency()).format(notice),
        _duty_message(event_id, at),
        ResendOrder(event_id=event_id, bulletin_id=notice.id),
        Receipts(channel="email", event_id=event_id, bulletin_id=notice.id, items=(receipt,)),
        Reject(id="example-reject", service="toast-adapter", source="toast", at=at, cause="product: is required"),
        Canary(started_at=at),
    ]


def _duty_message(event_id: str, at: datetime) -> DutyMessage:
    reasons = (because("new_warning", label="PD-1", provinces="SULUT, PAPUA"),)
    alarm = Alarm(
        id="example-alarm",
        code="new_warning",
        event_id=event_id,
        test=False,
        about="M7.6 Mindanao, Philippines",
        reasons=reasons,
        text=wording(reasons),
        at=at,
    )
    subjects: dict[Language, str] = {each: f"{because('duty_new').text(each)}: {alarm.about}" for each in LANGUAGES}
    return DutyMessage(
        kind="alarm",
        id="example-duty-message",
        event_id=f"duty-{at:%Y%m%d}",
        label="Alarm",
        number=1,
        status="issued",
        test=False,
        issued_at=at,
        received_at=at,
        reported_by="router",
        texts={
            f"{rendition}_{language}": f"{subject}. {alarm.say(language)}"
            for rendition in ("short", "long")
            for language, subject in subjects.items()
        },
        subjects=subjects,
        places={},
        alarms=(alarm,),
        open_alarms=1,
    )
