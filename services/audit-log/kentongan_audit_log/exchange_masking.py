"""Takes whatever may name a regional zone out of the answers to a caller who may not see the exchange bulletins."""

from kentongan_audit_log.views import RecordedDutyMessage, StoredAlarm
from kentongan_domain.history import RecordedDecision, RecordedReport
from kentongan_domain.messages import Reject, Topic
from kentongan_domain.reasons import REGIONAL_FIELD, Reason, wording

WITHHELD = Reason(code="withheld").text()

# A handler that fails on one of these may quote any part of it.
_WITH_ZONES = {Topic.REPORTS, Topic.BACKLOG, Topic.DECISIONS, Topic.BULLETINS, Topic.DRAFTS, Topic.DUTY}


def text(words: str) -> str:
    return WITHHELD if REGIONAL_FIELD.search(words) else words


def report(recorded: RecordedReport) -> RecordedReport:
    """Return the report without its regional zones.

    They are named as left out: an absent list would mean "not assessed", and an empty one "no threat".
    """
    fields = dict(recorded.report)
    left_out = () if fields.pop("regional_zones", None) is None else ("regional_zones",)
    faults = tuple(
        fault.but(cause=WITHHELD if fault.zones == "regional_zones" else text(fault.cause)) for fault in recorded.faults
    )
    return recorded.but(report=fields, faults=faults, left_out=recorded.left_out + left_out)


def decision(recorded: RecordedDecision) -> RecordedDecision:
    return recorded.but(
        reason=text(recorded.reason),
        reasons=_reasons(recorded.reasons),
        alarms=tuple(map(text, recorded.alarms)),
        alarm_changes=tuple(each.for_public() for each in recorded.alarm_changes),
        rulings=tuple(each.but(reason=text(each.reason), reasons=_reasons(each.reasons)) for each in recorded.rulings),
    )


def alarm(stored: StoredAlarm) -> StoredAlarm:
    reasons = _reasons(stored.reasons)
    return stored.but(reasons=reasons, text=text(stored.text if reasons == stored.reasons else wording(reasons)))


def duty_message(recorded: RecordedDutyMessage) -> RecordedDutyMessage:
    """Return the message without what may name a regional zone.

    A short text may be cut within the field's name, so its alarms decide whether the texts are shown.
    """
    is_secret = any(_reasons(each.reasons) != each.reasons for each in recorded.alarms)
    texts = {name: WITHHELD if is_secret else text(words) for name, words in recorded.texts.items()}
    return recorded.but(alarms=tuple(each.for_public() for each in recorded.alarms), texts=texts)


def reject(recorded: Reject) -> Reject:
    return recorded.but(cause=WITHHELD if recorded.source in _WITH_ZONES else text(recorded.cause), body="")


def _reasons(reasons: tuple[Reason, ...]) -> tuple[Reason, ...]:
    return tuple(reason.for_public() for reason in reasons)
