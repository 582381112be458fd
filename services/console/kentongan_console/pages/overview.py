"""Serves the overview, the health page, and the event stream that keeps each page current."""

import asyncio
import time
from collections.abc import AsyncIterator
from datetime import timedelta
from functools import partial

from fastapi import Response
from fastapi.responses import StreamingResponse

from kentongan_console.pages import console_routes
from kentongan_console.request import ConsoleRequest, SignedIn
from kentongan_console.situation import FRESH_SECONDS
from kentongan_runtime.faults import Unavailable

_SHIFT = timedelta(hours=12)
_LAST_SENT = 5
_HEARTBEAT_SECONDS = 5
_SLOW_SECONDS = 4

routes = console_routes()


@routes.get("")
@routes.get("/")
async def overview(request: SignedIn) -> Response:
    """Show the open alarms, the warnings in force, the waiting drafts, the health, and what went out last."""
    situation, history = await request.context.poller.situation(), request.history
    ids = [each.bulletin_id for each in situation.live_warnings]
    sent, rejects, bulletins = await asyncio.gather(
        situation.ask("audit-log", partial(history.log, {}, _LAST_SENT)),
        situation.ask("audit-log", partial(history.rejects, _SHIFT)),
        asyncio.gather(*(situation.ask("audit-log", partial(history.bulletin, id)) for id in ids)),
    )
    found = dict(zip(ids, bulletins, strict=True))
    return await request.page("overview.html", situation=situation, sent=sent, rejects=rejects, bulletins=found)


@routes.get("/health")
async def health(request: SignedIn) -> Response:
    """Show every check of every service."""
    return await request.page("health.html")


@routes.get("/situation")
async def page_top(request: SignedIn) -> Response:
    """Show the top of a page alone. A form refreshes from here, and so keeps what was typed."""
    return await request.page("base.html")


@routes.get("/live")
async def live(request: SignedIn) -> Response:
    """Stream server-sent events. Each only tells the page to fetch itself again."""
    return StreamingResponse(_changes(request), media_type="text/event-stream", headers={"X-Accel-Buffering": "no"})


async def _changes(request: ConsoleRequest) -> AsyncIterator[str]:
    context, sent_key, sent_at = request.context, "", 0.0
    while not context.host.stopping.is_set():
        try:
            change_key = (await asyncio.wait_for(context.poller.situation(), _SLOW_SECONDS)).change_key
        except TimeoutError:
            change_key = "slow"  # perhaps a frozen database, which the check of the session then finds
        if change_key != sent_key or time.monotonic() - sent_at > _HEARTBEAT_SECONDS:
            try:
                if not await context.outages.read(context.sessions.find(request.session.secret)):
                    return
            except Unavailable:
                return  # the page then asks again every second
            sent_key, sent_at = change_key, time.monotonic()
            yield f"data: {change_key}\n\n"
        await asyncio.sleep(FRESH_SECONDS)
