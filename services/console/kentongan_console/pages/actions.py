"""Takes an officer's action from its form, through a confirmation, to the router."""

import time
from typing import Any

import structlog
from fastapi import HTTPException, Response
from fastapi.responses import RedirectResponse

from kentongan_console import views
from kentongan_console.confirmation import confirmation, is_word
from kentongan_console.covered_coast import covered_coast
from kentongan_console.doubtful_values import doubts
from kentongan_console.fields import Wrong
from kentongan_console.form_input import FROM_LINK, FormInput
from kentongan_console.forms import FORMS
from kentongan_console.pages import console_routes
from kentongan_console.pages.form_page import event_of, form_page, new_form_page, pasted_form_page
from kentongan_console.peers import Conflict, Down
from kentongan_console.request import ConsoleRequest, OnDuty
from kentongan_console.sessions import digest
from kentongan_domain.errors import Refusal
from kentongan_domain.orders import Order
from kentongan_domain.reports import Merge

_GIVES_ZONES = ("forecast", "anomaly", "release")
_CONSENT = ("expect", "word", "answer", "questioned", "checked")

routes = console_routes()
log = structlog.get_logger()


@routes.get("/do/{kind}")
async def begin(request: OnDuty, kind: str) -> Response:
    """Show the form, with what is known filled in. Nothing is changed."""
    given = {name: value for name, value in request.http.query_params.items() if name in (*FROM_LINK, "other_event_id")}
    form_input = _form_input(request, kind, given | {"zone": "WIB" if request.language == "id" else "UTC"})
    if not form_input.form.asks and (kind != "merge" or "other_event_id" in given):
        return await _preview(request, form_input)
    return await new_form_page(request, form_input)


@routes.post("/do/{kind}")
async def proceed(request: OnDuty, kind: str) -> Response:
    """Take a submitted form to its next step: edit, preview or send. Only `send` changes anything."""
    typed = dict(request.fields)
    step, consent = typed.pop("step", ""), {name: typed.pop(name, "") for name in _CONSENT}
    time_zone = typed.pop("paste_zone", "")
    form_input = _form_input(request, kind, typed)
    # Whichever button was pressed, so that no table is left behind in its box.
    if kind == "forecast" and typed.get("paste", "").strip():
        return await pasted_form_page(request, form_input, time_zone)
    if step == "edit":
        return await form_page(request, form_input)
    if step != "send" or not consent["expect"] or "as_of" not in typed:
        return await _preview(request, form_input)
    faults = {}
    if consent["questioned"] not in ("", consent["checked"]):
        faults["checked"] = Wrong("Tick the box if these are right, or change them. Nothing was sent.")
    if form_input.test and consent["answer"] != "test":
        faults["answer"] = Wrong("Tick the box to send the test.")
    if not form_input.test and not is_word(consent["answer"], consent["word"]):
        faults["answer"] = Wrong("That is not the word. Nothing was sent.")
    if faults:
        return await _preview(request, form_input, 422, faults=faults, consent=consent)
    return await _send(request, form_input, consent)


async def _preview(request: ConsoleRequest, form_input: FormInput, status: int = 200, **values: Any) -> Response:
    form_input.typed["as_of"] = f"{time.time():.3f}"
    try:
        if form_input.kind == "no_threat":
            await _show_solution(request, form_input)
        if not (order := _order(request, form_input)):
            return await form_page(request, form_input, 422)
        preview = await confirmation(request.context, order)
    except Refusal as refusal:
        form_input.refuse(request.language, str(refusal), refusal.reasons if isinstance(refusal, Conflict) else ())
        return await form_page(request, form_input, 422)
    except Down as down:
        form_input.faults[""] = Wrong("Nothing was sent: {cause}. Try again.", cause=str(down))
        return await form_page(request, form_input, 503)
    if preview.decision.outcome != "accepted":
        form_input.refuse(request.language, preview.decision.reason, preview.decision.reasons)
        return await form_page(request, form_input, 409)
    report = order.report
    # A report under a new id may join an event that the router has already.
    state = await request.event_state(form_input.event_id or preview.decision.event_id, form_input.test)
    other = await request.event_state(report.other_event_id, form_input.test) if isinstance(report, Merge) else None
    questions = doubts(report, state, request.context.site)
    # The tick holds only for the questions that stood beside it.
    questioned = digest(*(repr((each.message, each.values)) for each in questions))[:16] if questions else ""
    values = {"faults": {}, "consent": {}, "changed": False, "questions": questions, "questioned": questioned} | values
    values |= {"form_input": form_input, "event": await event_of(request, form_input), "state": state, "other": other}
    values["covered"] = await covered_coast(request.context, preview) if form_input.kind in _GIVES_ZONES else None
    return await request.page("confirm.html", status, preview=preview, report=report, **values)


async def _show_solution(request: ConsoleRequest, form_input: FormInput) -> None:
    """Put the router's present solution in the form, so that "no threat" is said of the one on the screen."""
    state = await request.context.peers.event_state(form_input.event_id, form_input.test)
    if not (state and state.earthquake):
        form_input.faults[""] = Wrong("This event has no solution yet. Enter the earthquake first.")
        return
    form_input.typed["solution"] = state.earthquake.model_dump_json()
    if state.awaits_verdict == ("tsp",) and request.http.method == "GET":
        form_input.typed["regional"] = "1"  # nothing else is left to confirm


async def _send(request: ConsoleRequest, form_input: FormInput, consent: dict[str, str]) -> Response:
    """Send the order to the router, which carries it out once.

    A double click or a reload repeats the order's id. A second officer's order no longer fits its preview.
    """
    if not (order := _order(request, form_input)):
        return await form_page(request, form_input, 422)
    id = digest(order.model_dump_json(), consent["expect"])[:32]
    try:
        carried = await request.context.peers.carry_out(order.but(id=id, expect=consent["expect"]))
    except Refusal:
        request.context.poller.invalidate()
        return await _preview(request, form_input, 409, changed=True)
    except Down as down:
        return await request.page("unanswered.html", 503, form_input=form_input, consent=consent, cause=str(down))
    request.context.poller.invalidate()
    about = {
        "officer": order.officer,
        "group": request.session.group,
        "event_id": carried.event_id,
        "test": form_input.test,
    }
    log.info("an officer's order was carried out", order=form_input.kind, repeat=carried.repeat, **about)
    done = (
        "issued" if carried.issued else "held" if carried.held else "resent" if form_input.kind == "resend" else "filed"
    )
    return RedirectResponse(views.event_link(carried.event_id, form_input.test, form_input.product, done=done), 303)


def _form_input(request: ConsoleRequest, kind: str, typed: dict[str, str]) -> FormInput:
    if kind not in FORMS:
        raise HTTPException(404, "It is not on record.")
    return FormInput(kind, typed, request.context.site.highest_reading_m, request.context.site.levels)


def _order(request: ConsoleRequest, form_input: FormInput) -> Order | None:
    officer = request.session.user.name
    report = form_input.report(officer, request.context.stations.value)
    return Order(report=report, officer=officer) if report else None
