"""Serves the messages to the duty list: what they said, whom they reached, and when."""

from collections.abc import Sequence
from typing import Annotated

import sqlalchemy as sa
from fastapi import APIRouter, Depends, HTTPException, Path, Response
from sqlalchemy import Connection

from kentongan_audit_log import exchange_masking
from kentongan_audit_log.api.paging import Cursor, Limit, Since, answer, not_before, page
from kentongan_audit_log.api.recipients import Recipients
from kentongan_audit_log.deliveries import totals_of
from kentongan_audit_log.tables import duty_messages
from kentongan_audit_log.views import RecordedDutyMessage
from kentongan_domain.alarms import DutyMessage
from kentongan_domain.history import Delivery
from kentongan_runtime.consuming import decode
from kentongan_runtime.database import Database
from kentongan_runtime.http import Page
from kentongan_runtime.tokens import Reader, sees_exchange

MessageId = Annotated[
    str, Path(description="The `id` of an item of `/v1/duty-messages`.", examples=["duty-20251010-1"])
]


def routes(database: Database) -> APIRouter:
    router = APIRouter(tags=["history"])

    @router.get("/v1/duty-messages", response_model=Page[RecordedDutyMessage])
    async def list_duty_messages(
        token: Reader, since: Since = None, cursor: Cursor = None, limit: Limit = 50
    ) -> Response:
        """List the messages to the duty list, newest first, each with its alarms and delivery totals."""

        def read(connection: Connection) -> Page[RecordedDutyMessage]:
            chosen = sa.select(duty_messages).where(*not_before(duty_messages, since))
            key = (duty_messages.c.at, duty_messages.c.entry)
            rows, more = page(connection, chosen, key, cursor, limit, rising=False)
            found = _with_totals(connection, [decode(DutyMessage, row.body) for row in rows])
            return Page(
                items=found if sees_exchange(token) else list(map(exchange_masking.duty_message, found)), next=more
            )

        return await answer(database, read)

    @router.get("/v1/duty-messages/{id}/deliveries", response_model=Page[Delivery])
    async def list_duty_deliveries(id: MessageId, recipients: Annotated[Recipients, Depends()]) -> Response:
        """List who on the duty list was sent this message, and when, channel by channel."""

        def read(connection: Connection) -> Page[Delivery]:
            if not is_duty_message(connection, id):
                raise HTTPException(404, f"No duty message {id[:200]!r} is on record.")
            return recipients.of(connection, id)

        return await answer(database, read)

    return router


def is_duty_message(connection: Connection, id: str) -> bool:
    return connection.scalar(sa.select(duty_messages.c.entry).filter_by(id=id)) is not None


def _with_totals(connection: Connection, messages: Sequence[DutyMessage]) -> list[RecordedDutyMessage]:
    totals = totals_of(connection, [each.id for each in messages])
    copied = RecordedDutyMessage.model_fields.keys() - {"deliveries"}
    return [
        RecordedDutyMessage(**{name: getattr(each, name) for name in copied}, deliveries=totals[each.id])
        for each in messages
    ]
