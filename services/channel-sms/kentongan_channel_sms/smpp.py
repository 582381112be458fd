"""Sends SMS by SMPP 3.4, straight to an operator's SMSC."""

import asyncio
from datetime import UTC
from typing import Any

import smpp34

from kentongan_channel_sms.gateway import Gateway
from kentongan_channel_sms.settings import SmppSettings
from kentongan_channel_sms.smpp_connection import HEADER, SUBMIT_SM, Answer
from kentongan_channel_sms.smpp_matching import ReceiptMatcher
from kentongan_channel_sms.smpp_receipts import plain_id, read_receipt
from kentongan_channel_sms.smpp_session import Session
from kentongan_channel_sms.smpp_statuses import BAD_PRIORITY, NOT_BOUND, THROTTLED, failure_of
from kentongan_domain.sms import Sms
from kentongan_runtime.delivery.provider import Parcel, Sent

Fields = dict[str, Any]  # of a submit_sm

_HAS_UDH, _UCS2 = 0x40, 0x08
_WITHOUT_PRIORITY = Sent(detail="accepted without priority, which the SMSC refuses")
_PAUSES = (0.1, 0.2, 0.4, 0.8, 1.6)


class Smpp(Gateway[Fields]):
    """Submits each part over one SMPP session, and passes the SMSC's receipts to the matcher."""

    kind = "smpp"

    def __init__(self, settings: SmppSettings, matcher: ReceiptMatcher) -> None:
        super().__init__(settings)
        self._settings, self._matcher = settings, matcher
        self._account = f"{settings.system_id}@{settings.host}:{settings.port}"
        self.session = Session(settings, self._on_deliver)

    def encode(self, sms: Sms, part: str, urgent: bool) -> Fields:
        return _source(self._settings.sender) | {
            "short_message": sms.octets(part),
            "dest_addr_ton": 1,  # international,
            "dest_addr_npi": 1,  # by E.164
            "data_coding": _UCS2 if sms.ucs2 else 0,
            "esm_class": _HAS_UDH if len(sms.parts) > 1 else 0,
            "priority_flag": int(urgent),
            "registered_delivery": int(self._settings.reports),
        }

    async def submit(self, parcel: Parcel, encoded: Fields, header: bytes, part: int, parts: int) -> Sent:
        fields = encoded | {
            "destination_addr": parcel.address.removeprefix("+"),
            "short_message": header + encoded["short_message"],
            "validity_period": f"{parcel.expires_at.astimezone(UTC):%y%m%d%H%M%S}000+",
        }
        answer = await self._submit(fields)
        if answer.status == BAD_PRIORITY:
            fields["priority_flag"], self.asks_priority = 0, False
            answer = await self._submit(fields)
        # A text that is under way waits here. Begun again, it might meet the limit at the same part for ever.
        for pause in _PAUSES if part > 1 else ():
            if answer.status != THROTTLED:
                break
            await asyncio.sleep(pause)
            answer = await self._submit(fields)
        if answer.status:
            raise failure_of(answer.status)
        if self._settings.reports and answer.text:
            self._matcher.note_part(self._account, plain_id(answer.text), parcel, part, parts, self.name)
        return Sent() if self.asks_priority == self._settings.priority else _WITHOUT_PRIORITY

    async def check(self) -> None:
        await self.session.bound()

    async def close(self) -> None:
        await self.session.close()

    async def _submit(self, fields: Fields) -> Answer:
        connection = await self.session.bound_soon()
        answer = await connection.ask(SUBMIT_SM, smpp34.SubmitSm(**fields).encode()[HEADER.size :])
        if answer.status == NOT_BOUND:
            connection.abort()
        return answer

    async def _on_deliver(self, event: smpp34.DeliverSm) -> None:
        if receipt := read_receipt(event, self._settings.decimal_receipts):
            await self._matcher.note_receipt(self._account, *receipt)


def _source(sender: str) -> Fields:
    """Return the sender's fields.

    The type of number and the numbering plan are those of a name, of an international number, or left to the operator.
    """
    digits = sender.removeprefix("+")
    ton, npi = (5, 0) if not digits.isdigit() else (1, 1) if sender.startswith("+") else (0, 1)
    return {"source_addr": digits, "source_addr_ton": ton, "source_addr_npi": npi}
