"""Serves the pages that start and stop a drill. All that a drill sends is a test."""

import re
from datetime import UTC, datetime

from fastapi import HTTPException, Response
from fastapi.responses import RedirectResponse

from kentongan_console import views
from kentongan_console.confirmation import confirmation
from kentongan_console.drills import scenarios
from kentongan_console.fields import Wrong
from kentongan_console.pages import console_routes
from kentongan_console.request import ConsoleRequest, OnDuty
from kentongan_domain.orders import Order
from kentongan_domain.reports import Anomaly, Forecast
from kentongan_drills.scenario import Scenario
from kentongan_drills.timetable import FASTEST, fresh_id, timetable

_SPEEDS = ("1", "10", "60", "600")
_ID = re.compile(r"drill-[0-9a-f-]{1,40}")

routes = console_routes()


@routes.get("/drills/{name}")
async def propose(request: OnDuty, name: str) -> Response:
    """Show what the drill would send first, and to how many. Nothing is changed."""
    return await _confirm(request, name, {"id": fresh_id(datetime.now(UTC)), "speed": "10"}, {})


@routes.post("/drills/{name}")
async def start(request: OnDuty, name: str) -> Response:
    """Start the drill, once for each confirmation."""
    _scenario(name)
    typed, faults = request.fields, {}
    if not _ID.fullmatch(typed.get("id", "")):
        raise HTTPException(422, "The link is incomplete. Start again from a tab.")
    if typed.get("speed") not in _SPEEDS:
        faults["speed"] = Wrong("Choose one.")
    if typed.get("answer") != "test":
        faults["answer"] = Wrong("Tick the box to send the test.")
    if faults:
        return await _confirm(request, name, typed, faults)
    id = await request.context.drills.start(typed["id"], name, float(typed["speed"]), request.session.user.name)
    return RedirectResponse(views.event_link(id, True, done="started"), 303)


@routes.post("/drills/{id}/stop")
async def stop(request: OnDuty, id: str) -> Response:
    """Stop the drill, and end its test warnings."""
    await request.context.drills.stop(id, request.session.user.name)
    return RedirectResponse(views.event_link(id, True, done="stopped"), 303)


async def _confirm(request: ConsoleRequest, name: str, typed: dict[str, str], faults: dict[str, Wrong]) -> Response:
    scenario, now = _scenario(name), datetime.now(UTC)
    reports = [step.report for step in timetable(scenario, typed["id"], now, FASTEST).steps]
    # An origin alone would not show whom the warning reaches.
    first = next((each for each in reports if isinstance(each, Forecast | Anomaly)), reports[0])
    preview = await confirmation(request.context, Order(report=first, officer=request.session.user.name))
    lengths = {speed: timetable(scenario, typed["id"], now, float(speed)).length for speed in _SPEEDS}
    values = {
        "name": name,
        "scenario": scenario,
        "typed": typed,
        "faults": faults,
        "preview": preview,
        "lengths": lengths,
    }
    return await request.page("drill.html", 422 if faults else 200, **values)


def _scenario(name: str) -> Scenario:
    if name not in scenarios():
        raise HTTPException(404, "It is not on record.")
    return scenarios()[name]
