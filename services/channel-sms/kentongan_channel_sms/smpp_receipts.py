"""Reads an SMSC's delivery receipt: its optional parameters if it has them, or else the customary text."""

import re
from typing import TYPE_CHECKING, Literal, NamedTuple

from kentongan_domain.values import one_line

if TYPE_CHECKING:
    import smpp34

_MESSAGE_TYPE, _RECEIPT = 0x3C, 0x04  # within esm_class
_RECEIPTED_ID, _PAYLOAD, _STATE = 0x001E, 0x0424, 0x0427  # tags of optional parameters
_FIELD = re.compile(r"\b(id|stat|err):(\S{1,65})", re.ASCII | re.IGNORECASE)
_FINAL_STATES = {2: "DELIVRD", 3: "EXPIRED", 4: "DELETED", 5: "UNDELIV", 8: "REJECTD"}
_OTHER_SPELLINGS = {"DELIVERED": "DELIVRD", "UNDELIVERABLE": "UNDELIV", "REJECTED": "REJECTD"}
_PHONES_FAULT = re.compile(r"\b(UNDELIV|FAILED)")


class Receipt(NamedTuple):
    """Says what became of one submitted part."""

    message_id: str
    fault: str | None  # None if it was delivered


def plain_id(message_id: str) -> str:
    """Return the id in one form, since SMSCs pad and capitalise it differently from one PDU to the next."""
    return str(one_line(message_id)).lower().lstrip("0")


def state_of(fault: str | None) -> Literal["delivered", "failed", "rejected"]:
    """Return the delivery's state after a receipt with this fault.

    `failed` means that the network tried the phone and gave up. `rejected` means that the operator dropped the message,
    and it is sent again.
    """
    return "delivered" if not fault else "failed" if _PHONES_FAULT.search(fault) else "rejected"


def read_receipt(event: "smpp34.DeliverSm", decimal: bool) -> Receipt | None:
    """Return the receipt, or None for a reply from a phone, whatever it says, and for a state that settles nothing."""
    if event.esm_class & _MESSAGE_TYPE != _RECEIPT:
        return None
    options = {option.tag: option.value for option in event.tlvs}
    text = (event.short_message or options.get(_PAYLOAD, b"")).decode("latin-1")
    # The first of each name counts: the text ends by quoting our own.
    fields = {name.lower(): value for name, value in reversed(_FIELD.findall(text))}
    message_id = fields.get("id", "")
    if given := options.get(_RECEIPTED_ID, b"")[:65].rstrip(b"\0"):
        message_id = given.decode("latin-1")
    elif decimal and message_id.isdecimal():
        message_id = f"{int(message_id):x}"
    code = int.from_bytes(options.get(_STATE, b""))
    stat = fields.get("stat", "").upper()
    # FAILED has no code of its own, so it comes with any or none.
    state = _FINAL_STATES.get(code) if code and stat != "FAILED" else _OTHER_SPELLINGS.get(stat, stat)
    if not message_id or state not in (*_FINAL_STATES.values(), "FAILED"):
        return None
    error = f", error {one_line(fields['err'])}" if "err" in fields else ""
    return Receipt(plain_id(message_id), None if state == "DELIVRD" else f"the operator reports {state}{error}")
