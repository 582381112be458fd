"""Dismisses an alarm, and lists the readings that an officer can correct or strike."""

import contextlib

import structlog
from fastapi import HTTPException, Response
from fastapi.responses import RedirectResponse

from kentongan_console import views
from kentongan_console.pages import console_routes
from kentongan_console.peers import Conflict
from kentongan_console.request import ConsoleRequest, OnDuty
from kentongan_console.sessions import digest
from kentongan_domain.alarms import Alarm
from kentongan_domain.orders import Order
from kentongan_domain.reports import Dismiss

_MOST_ALARMS = 1000  # the router's largest page, and more than any screen shows

routes = console_routes()
log = structlog.get_logger()


@routes.post("/alarms/{id}/dismiss")
async def dismiss(request: OnDuty, id: str) -> Response:
    """Close an alarm, unless it now says something that the officer has not seen."""
    alarm = next((each for each in await request.context.peers.open_alarms(_MOST_ALARMS) if each.id == id), None)
    changed = alarm and str(alarm.revision) != request.fields.get("revision")
    if alarm and not changed:
        await _dismiss(request, alarm)
    request.context.poller.invalidate()
    done, typed = "alarm_changed" if changed else "dismissed", request.fields
    if not typed.get("event"):
        return RedirectResponse(views.link(done=done), 303)
    product = typed.get("product") if typed.get("product") in views.PRODUCTS else None
    return RedirectResponse(views.event_link(typed["event"], typed.get("test") == "1", product, done=done), 303)


@routes.get("/readings")
async def readings(request: OnDuty, event: str, test: bool, product: str = "", station: str = "") -> Response:
    """List the readings in hand, those of `station` first. Nothing is changed."""
    if not (state := await request.context.peers.event_state(event, test)):
        raise HTTPException(404, "It is not on record.")
    listed = sorted(state.readings, key=lambda each: each.station.casefold() != station.casefold())
    product = product if product in views.PRODUCTS else ""
    return await request.page("readings.html", state=state, readings=listed, test=test, product=product)


async def _dismiss(request: ConsoleRequest, alarm: Alarm) -> None:
    officer = request.session.user.name
    report = Dismiss(event_id=alarm.event_id, test=alarm.test, alarm_id=alarm.id)
    # A conflict means that it closed in the meantime, which is what the officer wanted.
    with contextlib.suppress(Conflict):
        await request.context.peers.carry_out(
            Order(report=report, officer=officer, id=digest(alarm.model_dump_json())[:32])
        )
        log.info(
            "an alarm was dismissed", alarm=alarm.id, officer=officer, group=request.session.group, test=alarm.test
        )
