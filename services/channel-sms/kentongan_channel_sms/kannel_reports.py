"""Receives Kannel's delivery reports. Kannel calls back a link that we signed for that one part."""

import hmac
import re
from collections.abc import Awaitable, Callable, Sequence
from functools import lru_cache
from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, HTTPException, Path, Query
from pydantic import SecretStr

from kentongan_channel_sms.smpp_receipts import state_of
from kentongan_channel_sms.smpp_statuses import BAD_PRIORITY, describe, is_recipients
from kentongan_runtime.delivery.confirmations import Confirmation
from kentongan_runtime.delivery.provider import Parcel

_ROUTE = "/v1/sms/reports"
_DELIVERED, _UNDELIVERED, _ACCEPTED, _REJECTED = 1, 2, 8, 16
ASKED_FOR = _DELIVERED | _UNDELIVERED | _ACCEPTED | _REJECTED

_SMPP_STATUS = re.compile(r"NACK/0x([0-9a-fA-F]{1,8})\b")
_RECEIPT_STATE = re.compile(r"\bstat:([A-Z]{1,12})")


class ReportLinks:
    """Makes and signs the links that Kannel calls back.

    The key comes from the gateway's password, which every replica has, and has again after a restart.
    """

    def __init__(self, base: str, password: SecretStr) -> None:
        self._key = hmac.digest(password.get_secret_value().encode(), b"kentongan delivery reports", "sha256")
        # Kannel fills in `%d` and its like, and reads `%%` as a plain `%`.
        self._quoted_base = quote(base.rstrip("/").replace("%", "%%") + _ROUTE)

    def signature(self, delivery: str, part: int, parts: int) -> str:
        return hmac.digest(self._key, f"{delivery}/{part}/{parts}".encode(), "sha256")[:16].hex()

    def quoted(self, parcel: Parcel, part: int, parts: int, provider: str) -> str:
        """Return the link, as the value of `dlr-url`."""
        signature = self.signature(parcel.id, part, parts)
        return f"{self._quoted_base}/{parcel.id}/{part}/{parts}/{signature}{_quoted_query(provider, parcel.attempt)}"


@lru_cache(256)
def _quoted_query(provider: str, attempt: int) -> str:
    return quote(f"?provider={quote(provider, safe='').replace('%', '%%')}&attempt={attempt}&answer=%A&status=%d")


def routes(
    signers: Sequence[ReportLinks],
    confirm: Callable[[Confirmation], Awaitable[bool]],
    drop_priority: Callable[[str | None], None],
) -> APIRouter:
    router = APIRouter(tags=["channels"])

    @router.get(_ROUTE + "/{delivery}/{part}/{parts}/{signature}")
    async def sms_delivery_report(
        delivery: Annotated[str, Path(examples=["17-9f2c41d07be3a655"])],
        part: Annotated[int, Path(examples=[1])],
        parts: Annotated[int, Path(examples=[2])],
        signature: Annotated[str, Path(examples=["5d41402abc4b2a76b9719d911017c592"])],
        status: Annotated[
            int, Query(ge=0, examples=[1], description="1 delivered, 2 not delivered, 8 accepted, 16 rejected.")
        ],
        answer: Annotated[str, Query(description="The operator's own words.")] = "",
        provider: Annotated[str | None, Query(pattern=r"^[^\x00]{1,200}$")] = None,
        attempt: Annotated[int | None, Query(gt=0, lt=2**31)] = None,
    ) -> dict[str, bool]:
        """Record Kannel's report on one part of an SMS.

        The signature stands in for a token. The answer comes once the report is durable.
        """
        expected = (signer.signature(delivery, part, parts) for signer in signers)
        if not any(hmac.compare_digest(signature.encode(), each.encode()) for each in expected):
            raise HTTPException(403, "signature: is not that of this delivery. Has the gateway's password changed?")
        report = Confirmation(delivery, "accepted", None, part, parts, provider, attempt)
        if status == _DELIVERED:
            report = report._replace(state="delivered")
        elif status & _REJECTED:
            if _smpp_status(answer) == BAD_PRIORITY:
                drop_priority(provider)
            report = _rejected(report, answer)
        elif status & _UNDELIVERED:
            report = _undelivered(report, answer)
        elif status != _ACCEPTED:
            return {"recorded": False}
        return {"recorded": await confirm(report)}

    return router


def _smpp_status(answer: str) -> int | None:
    return int(found[1], 16) if (found := _SMPP_STATUS.match(answer)) else None


def _rejected(report: Confirmation, answer: str) -> Confirmation:
    if (status := _smpp_status(answer)) is not None:
        return report._replace(state="failed" if is_recipients(status) else "rejected", detail=describe(status))
    cause = f": {answer.removeprefix('NACK/')}" if answer.startswith("NACK/") else ""
    return report._replace(state="rejected", detail=f"rejected by the operator{cause}")


def _undelivered(report: Confirmation, answer: str) -> Confirmation:
    if found := _RECEIPT_STATE.search(answer):
        fault = f"the operator reports {found[1]}"
        return report._replace(state=state_of(fault), detail=fault)
    return report._replace(state="failed", detail="not delivered to the phone")
