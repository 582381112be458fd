"""A page of the deliveries of one bulletin or duty message."""

from dataclasses import dataclass
from typing import Annotated

import sqlalchemy as sa
from fastapi import Query
from sqlalchemy import Connection

from kentongan_audit_log.api.asking import Cursor, Limit, Search, matching, page
from kentongan_audit_log.deliveries import delivery
from kentongan_audit_log.tables import deliveries
from kentongan_audit_log.views import Delivery
from kentongan_domain.messages import DeliveryState
from kentongan_runtime.http import Page

d = deliveries.c


@dataclass
class Recipients:
    """The query's filters."""

    channel: Annotated[str | None, Query(examples=["sms"])] = None
    state: Annotated[list[DeliveryState] | None, Query(description="May be given several times.")] = None
    q: Search = ""
    cursor: Cursor = None
    limit: Limit = 100

    def of(self, connection: Connection, id: str) -> Page[Delivery]:
        words = matching(sa.func.lower(d.body, type_=sa.Text), self.q)
        chosen = sa.select(deliveries).where(d.bulletin_id == id, *words)
        if self.channel:
            chosen = chosen.where(d.channel == self.channel.lower())
        if self.state:
            chosen = chosen.where(d.state.in_(self.state))
        key = (d.id,) if self.channel else (d.channel, d.id)
        rows, more = page(connection, chosen, key, self.cursor, self.limit, rising=True)
        return Page(items=[delivery(row.channel, row.body) for row in rows], next=more)
