"""The first screen, the health of every part, and the stream that keeps each page live."""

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
async def overview(visit: SignedIn) -> Response:
    """Is an alarm open, is a warning in force, is a draft waiting, is everything healthy, and what went out last."""
    now, history = await visit.post.watch.situation(), visit.history
    ids = [each.bulletin_id for each in now.live_warnings]
    sent, rejects, bulletins = await asyncio.gather(
        now.ask("audit-log", partial(history.log, {}, _LAST_SENT)),
        now.ask("audit-log", partial(history.rejects, _SHIFT)),
        asyncio.gather(*(now.ask("audit-log", partial(history.bulletin, id)) for id in ids)),
    )
    found = dict(zip(ids, bulletins, strict=True))
    return await visit.page("overview.html", now=now, sent=sent, rejects=rejects, bulletins=found)


@routes.get("/health")
async def health(visit: SignedIn) -> Response:
    """Every check of every service."""
    return await visit.page("health.html")


@routes.get("/situation")
async def situation(visit: SignedIn) -> Response:
    """The top of a page alone. A form refreshes from here, and so keeps what was typed."""
    return await visit.page("base.html")


@routes.get("/live")
async def live(visit: SignedIn) -> Response:
    """Server-sent events. Each only says "look again": the page itself has the news."""
    return StreamingResponse(_changes(visit), media_type="text/event-stream", headers={"X-Accel-Buffering": "no"})


async def _changes(visit: ConsoleRequest) -> AsyncIterator[str]:
    post, told, told_at = visit.post, "", 0.0
    while not post.host.stopping.is_set():
        try:
            stamp = (await asyncio.wait_for(post.watch.situation(), _SLOW_SECONDS)).stamp
        except TimeoutError:
            stamp = "slow"  # perhaps a frozen database, which the check of the session then finds
        if stamp != told or time.monotonic() - told_at > _HEARTBEAT_SECONDS:
            try:
                if not await post.outages.read(post.sessions.find(visit.session.secret)):
                    return
            except Unavailable:
                return  # the page then asks again every second
            told, told_at = stamp, time.monotonic()
            yield f"data: {stamp}\n\n"
        await asyncio.sleep(FRESH_SECONDS)
