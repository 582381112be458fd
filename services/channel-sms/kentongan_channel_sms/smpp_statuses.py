"""Says whose fault each SMPP status is, whether it comes from an SMSC or through Kannel."""

from kentongan_runtime.delivery.provider import AmbiguousFailure, Failure, PermanentFailure, TemporaryFailure

NOT_BOUND, BAD_PRIORITY, THROTTLED = 0x04, 0x06, 0x58

_OF_THE_RECIPIENT = {0x0B: "invalid phone number"}
_OF_THE_ACCOUNT = {
    0x0A: "invalid sender",
    0x0D: "bind failed",
    0x0E: "invalid password",
    0x0F: "invalid system_id",
    0x48: "invalid type of sender",
    0x49: "invalid numbering plan of the sender",
    0x53: "invalid system_type",
}
_PASSING = {NOT_BOUND: "not bound", 0x05: "already bound", THROTTLED: "throttled"}
# Operators give these, and codes of their own, for one number, for one text and for a whole account alike.
_AMBIGUOUS = {
    0x01: "invalid message length",
    0x03: "invalid command",
    BAD_PRIORITY: "invalid priority",
    0x08: "system error",
    0x14: "message queue full",
    0x45: "submit failed",
    0x62: "invalid validity period",
}
_MEANINGS = _OF_THE_RECIPIENT | _OF_THE_ACCOUNT | _PASSING | _AMBIGUOUS


def is_recipients(status: int) -> bool:
    return status in _OF_THE_RECIPIENT


def describe(status: int) -> str:
    return f"the SMSC answered 0x{status:02X}: {_MEANINGS.get(status, 'refused')}"


def failure_of(status: int) -> Failure:
    if status in _OF_THE_RECIPIENT or status in _OF_THE_ACCOUNT:
        return PermanentFailure(describe(status), provider=status in _OF_THE_ACCOUNT)
    if status in _PASSING:
        return TemporaryFailure(describe(status), provider=True, retry_after=1 if status == THROTTLED else None)
    return AmbiguousFailure(describe(status))
