"""The router's routes: warnings in force, held drafts, open alarms, orders, and the decision on a report."""

import asyncio
import time
import uuid
from datetime import UTC, datetime
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Body, HTTPException, Query
from pydantic import Field

from kentongan_domain.alarms import Alarm
from kentongan_domain.messages import Submission
from kentongan_domain.orders import Carried, EventState, HeldDraft, Order, Preview, StandingWarning
from kentongan_domain.reasons import because
from kentongan_domain.reports import Discard, Dismiss, Release
from kentongan_domain.values import Model, Remark
from kentongan_router import alarm_store
from kentongan_router.event_store import SqlEventStore
from kentongan_router.handlers import Router
from kentongan_runtime import tracing
from kentongan_runtime.config import PEER, Token
from kentongan_runtime.http import Conflict, Page
from kentongan_runtime.tokens import Officer, Reader, needs, sees_exchange

_ENDING = {"type": "ending", "event_id": "bmg2025abcd", "product": "ntwc", "reason": "The gauges are back to normal."}
_CONFLICT: dict[int | str, dict[str, Any]] = {409: {"description": "It does not fit the event as it now stands."}}
_POLL_SECONDS = 0.05

Sender = Annotated[Token, needs("report", "officer")]
AnOrder = Annotated[Order, Body(examples=[{"id": "end-bmg2025abcd", "report": _ENDING}])]


class Remarks(Model):
    """An officer's reason for an order."""

    reason: Remark | None = Field(None, examples=["The gauges are back to normal."])


def routes(router: Router) -> APIRouter:
    api = APIRouter(tags=["officer"])

    @api.get("/v1/warnings")
    async def warnings(_: Reader) -> Page[StandingWarning]:
        """List the warnings and regional threats in force, tests included."""
        return Page(items=await router.database.read(lambda connection: SqlEventStore(connection).standing_warnings()))

    @api.get("/v1/drafts")
    async def drafts(_: Officer) -> Page[HeldDraft]:
        """List the drafts that wait for an officer, oldest first."""
        return Page(items=await held())

    @api.post("/v1/drafts/{id}/release", status_code=202, responses=_CONFLICT)
    async def release(id: str, token: Officer, grounds: Remarks | None = None) -> Carried:
        """Approve a draft. It is issued unless newer data has outdated it, or a second officer must approve."""
        return await command(Release, id, token, grounds)

    @api.post("/v1/drafts/{id}/discard", status_code=202, responses=_CONFLICT)
    async def discard(id: str, token: Officer, grounds: Remarks | None = None) -> Carried:
        """Turn a draft down. The same content is not drafted again."""
        return await command(Discard, id, token, grounds)

    @api.get("/v1/open-alarms")
    async def open_alarms(
        token: Reader,
        limit: Annotated[int, Query(ge=1, le=1000)] = 200,
        cursor: Annotated[int, Query(ge=0, le=10**9)] = 0,
    ) -> Page[Alarm]:
        """List the alarms that are neither resolved nor dismissed: live before tests, the most pressing first."""
        found = await router.database.read(partial(alarm_store.most_pressing, cursor, limit + 1))
        shown = [alarm if sees_exchange(token) else alarm.for_public() for alarm in found[:limit]]
        return Page(items=shown, next=str(cursor + limit) if len(found) > limit else None)

    @api.post("/v1/open-alarms/{id}/dismiss", status_code=202, responses=_CONFLICT)
    async def dismiss(id: str, token: Officer, remarks: Remarks | None = None) -> Carried:
        """Close an alarm whose cause is still there. It is raised again if the cause changes."""
        if not (alarm := await router.database.read(partial(alarm_store.find, id))):
            raise Conflict(because("alarm_not_open", alarm=id[:200]))
        report = Dismiss(event_id=alarm.event_id, test=alarm.test, alarm_id=id, **dict(remarks or Remarks()))
        return await carry_out(Order(report=report), token)

    @api.get("/v1/event-states/{id:path}")
    async def event_state(id: str, _: Officer, test: bool = False) -> EventState:
        """Show what is in hand for an event, under any of its ids: its solution, its zones and its readings."""
        if state := await router.state_of(id, test):
            return state
        raise HTTPException(404, because("unknown_event", event_id=id[:200]).text())

    @api.get("/v1/decisions/{id}", tags=["reports"], responses={404: {"description": "There is no decision yet."}})
    async def decision(id: str, _: Sender, wait: Annotated[float, Query(ge=0, le=30)] = 0) -> Carried:
        """Show what came of a report, by an id from its answer's `submissions`.

        It waits up to `wait` seconds for that.
        """
        deadline = time.monotonic() + wait
        while not (result := await router.result_of(id)):
            if time.monotonic() >= deadline:
                raise HTTPException(
                    404, "There is no decision under this id yet. An accepted report is not lost: ask again."
                )
            await asyncio.sleep(_POLL_SECONDS)
        return result

    @api.post("/v1/previews")
    async def preview(order: AnOrder, token: Officer) -> Preview:
        """Show what an order would cause now. Nothing is stored or sent."""
        return await router.preview(_submission(order, token))

    @api.post("/v1/orders", status_code=202, responses=_CONFLICT)
    async def carry_out(order: AnOrder, token: Officer) -> Carried:
        """Hand in a report or a command as an officer, who thereby confirms what it causes."""
        with tracing.span("POST /v1/orders", {}, event_id=order.report.event_id):
            return await router.carry_out(_submission(order, token), order.expect)

    async def held() -> list[HeldDraft]:
        return await router.database.read(lambda connection: SqlEventStore(connection).held_drafts())

    async def command(kind: type[Release | Discard], id: str, token: Token, grounds: Remarks | None) -> Carried:
        for draft in await held():
            if draft.id == id:
                report = kind(event_id=draft.event_id, test=draft.test, draft_id=id, **dict(grounds or Remarks()))
                return await carry_out(Order(report=report), token)
        raise Conflict(because("draft_not_held", draft=id[:200]))

    return api


def _submission(order: Order, token: Token) -> Submission:
    # Otherwise one token could pass for both of the two people who must approve.
    if order.officer and token.name != PEER:
        raise HTTPException(403, "A token acts under its own name. Leave out `officer`.")
    return Submission(
        id=f"order-{order.id or uuid.uuid4().hex}",
        source=token.name,
        officer=order.officer or token.name,
        received_at=datetime.now(UTC),
        report=order.report,
    )
