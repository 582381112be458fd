"""Serves the events, and how timely their bulletins were."""

from typing import Annotated

import sqlalchemy as sa
from fastapi import APIRouter, HTTPException, Path, Query, Response
from sqlalchemy import Connection

from kentongan_audit_log import history
from kentongan_audit_log.api.paging import Cursor, Limit, Tests, about, answer, page
from kentongan_audit_log.events import find
from kentongan_audit_log.settings import Targets
from kentongan_audit_log.tables import events
from kentongan_audit_log.timeliness import timing
from kentongan_domain.earthquake import plain_event_id
from kentongan_domain.history import Event, EventSummary
from kentongan_domain.timeliness import Timeliness
from kentongan_runtime.consuming import decode
from kentongan_runtime.database import Database
from kentongan_runtime.http import Page
from kentongan_runtime.tokens import Reader, sees_exchange
from kentongan_runtime.watched import Watched

EventId = Annotated[str, Path(description="Any of the event's ids.", examples=["bmg2025abcd"])]
IsTest = Annotated[bool, Query(description="The test of this id, not the live event.")]


def routes(database: Database, targets: Watched[Targets]) -> APIRouter:
    router = APIRouter(tags=["history"])

    @router.get("/v1/events", response_model=Page[EventSummary])
    async def list_events(_: Reader, test: Tests = False, cursor: Cursor = None, limit: Limit = 50) -> Response:
        """List the events, newest first, each with its solution and the last bulletin of each product."""

        def read(connection: Connection) -> Page[EventSummary]:
            chosen = sa.select(events).where(*about(connection, events, None, test))
            rows, more = page(connection, chosen, (events.c.at, events.c.entry), cursor, limit, rising=False)
            return Page(items=[decode(EventSummary, row.body) for row in rows], next=more)

        return await answer(database, read)

    # An id may hold slashes, so this route must come before the event's own.
    @router.get("/v1/events/{id:path}/timeliness", response_model=Timeliness)
    async def timeliness(id: EventId, _: Reader, test: IsTest = False) -> Response:
        """Get the minutes from the origin to each issued bulletin, against its target, with our own share apart."""

        def read(connection: Connection) -> Timeliness:
            event = _event(connection, id, test)
            issued = [each for each in history.bulletins_of(connection, event, exchange=False) if not each.draft]
            return Timeliness(event_id=event.id, test=test, items=[timing(each, targets.value) for each in issued])

        return await answer(database, read)

    @router.get("/v1/events/{id:path}", response_model=Event)
    async def event(id: EventId, token: Reader, test: IsTest = False) -> Response:
        """Get an event's reports, decisions with their reasons, bulletins, drafts and delivery totals."""

        def read(connection: Connection) -> Event:
            return history.whole_event(connection, _event(connection, id, test), sees_exchange(token))

        return await answer(database, read)

    return router


def _event(connection: Connection, id: str, test: bool) -> EventSummary:
    id = plain_event_id(id)
    if event := find(connection, id, test):
        return event
    hint = f" There is one with `test={str(not test).lower()}`." if find(connection, id, not test) else ""
    raise HTTPException(404, f"No {'test' if test else 'live'} event {id[:200]!r} is on record.{hint}")
