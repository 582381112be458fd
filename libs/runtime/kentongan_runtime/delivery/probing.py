"""Sends one test through one provider, past the queue, and tells what the provider's reports say of it."""

import asyncio
import time
import uuid
from datetime import UTC, datetime, timedelta

import sqlalchemy as sa

from kentongan_domain.bulletins import Bulletin
from kentongan_runtime.delivery.failover import Link
from kentongan_runtime.delivery.provider import Failure, Letter, Parcel
from kentongan_runtime.delivery.store import Store
from kentongan_runtime.delivery.tables import PROBE, probe_reports
from kentongan_runtime.redaction import redacted
from kentongan_runtime.service import Check

NO_REPORT_ADVICE = "check `report_url`, and that the gateway's link has an `smsc-id`"

_VALID = timedelta(minutes=10)
_POLL_SECONDS = 0.1


async def probe(store: Store, link: Link, address: str, bulletin: Bulletin) -> Check:
    letter = Letter(bulletin.for_public(), bulletin.language_for("id"), is_probe=True, phrases=store.phrases.value)
    parcel = Parcel(PROBE + uuid.uuid4().hex[:16], address, "", letter, datetime.now(UTC) + _VALID)
    (result,) = await link.send([parcel], {})
    if isinstance(result, Failure):
        ok, detail = False, str(result)
    elif result.awaits_report and not result.degraded:
        ok, detail = await _reported(store, parcel.id, link.limits.timeout_seconds)
    else:
        ok, detail = not result.degraded, result.detail or result.state
    return Check(name=link.name, ok=ok, detail=redacted(detail))


async def _reported(store: Store, delivery_id: str, seconds: float) -> tuple[bool, str]:
    """Wait for the reports on a probe.

    They are read from the database, because they may come to a running replica and not to this process.
    """
    query, deadline = sa.select(probe_reports).filter_by(delivery_id=delivery_id), time.monotonic() + seconds
    while time.monotonic() < deadline:
        reports = await store.database.read(lambda connection: connection.execute(query).all())
        if refusal := next((each for each in reports if each.state not in ("accepted", "delivered")), None):
            return False, refusal.detail or refusal.state
        if reports and len({each.part for each in reports}) >= reports[0].parts:
            return True, "accepted by the operator"
        await asyncio.sleep(_POLL_SECONDS)
    return True, f"accepted, but no report came in {seconds:g} s, so the operator may not have it: {NO_REPORT_ADVICE}"
