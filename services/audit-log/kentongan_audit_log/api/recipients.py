"""Reads a page of the deliveries of one bulletin or duty message."""

from dataclasses import dataclass
from typing import Annotated

import sqlalchemy as sa
from fastapi import Query
from sqlalchemy import Connection

from kentongan_audit_log import address_masking
from kentongan_audit_log.api.paging import BAD_CURSOR, Cursor, Limit, Search, cursor_at, matching, page, place_of
from kentongan_audit_log.deliveries import delivery
from kentongan_audit_log.tables import deliveries
from kentongan_domain.errors import Refusal
from kentongan_domain.history import Delivery
from kentongan_domain.messages import DeliveryState
from kentongan_runtime.http import Page
from kentongan_runtime.privacy import sees_addresses
from kentongan_runtime.tokens import Reader

d = deliveries.c


@dataclass
class Recipients:
    """Reads the deliveries that match the query's filters, masked as the caller's role requires."""

    token: Reader
    channel: Annotated[str | None, Query(examples=["sms"])] = None
    state: Annotated[list[DeliveryState] | None, Query(description="May be given several times.")] = None
    q: Search = ""
    cursor: Cursor = None
    limit: Limit = 100

    def of(self, connection: Connection, id: str) -> Page[Delivery]:
        if sees_addresses(self.token):
            return self._page(connection, id, sa.func.lower(d.body, type_=sa.Text), self.cursor)
        # A search of the body would spell an address out, and a stored id in a cursor would confirm a guess.
        found = self._page(connection, id, d.channel + " " + d.state, self._stored_cursor(connection, id))
        items = [address_masking.delivery(each) for each in found.items]
        return Page(items=items, next=found.next and cursor_at([items[-1].channel, items[-1].id]))

    def _page(
        self, connection: Connection, id: str, searched: sa.ColumnElement[str], cursor: str | None
    ) -> Page[Delivery]:
        chosen = sa.select(deliveries).where(d.bulletin_id == id, *matching(searched, self.q))
        if self.channel:
            chosen = chosen.where(d.channel == self.channel.lower())
        if self.state:
            chosen = chosen.where(d.state.in_(self.state))
        key = (d.id,) if self.channel else (d.channel, d.id)
        rows, more = page(connection, chosen, key, cursor, self.limit, rising=True)
        return Page(items=[delivery(row.channel, row.body) for row in rows], next=more)

    def _stored_cursor(self, connection: Connection, id: str) -> str | None:
        """Return the cursor with the delivery's stored id, in place of the one that the caller was shown."""
        if not self.cursor:
            return None
        channel, shown_id = place_of(self.cursor, (d.channel, d.id))
        same_number = d.id.startswith(address_masking.number_of(shown_id) + "-", autoescape=True)
        alike = sa.select(deliveries).filter_by(bulletin_id=id, channel=channel).where(same_number)
        for row in connection.execute(alike).all():
            if address_masking.delivery(delivery(row.channel, row.body)).id == shown_id:
                return cursor_at([row.id] if self.channel else [row.channel, row.id])
        raise Refusal(BAD_CURSOR)
