"""An officer's actions. Each goes from its form, through a confirmation, to the router."""

import time
from typing import Any

import structlog
from fastapi import HTTPException, Response
from fastapi.responses import RedirectResponse

from kentongan_console import views
from kentongan_console.confirmation import confirmation, is_word
from kentongan_console.doubtful_values import doubts
from kentongan_console.fields import ZONES, Wrong
from kentongan_console.form_input import FROM_LINK, FormInput
from kentongan_console.forms import FORMS
from kentongan_console.language import say
from kentongan_console.pages import console_routes
from kentongan_console.peers import Conflict, Down, or_down
from kentongan_console.prefilling import prefill
from kentongan_console.records import Event, Summary
from kentongan_console.request import ConsoleRequest, OnDuty
from kentongan_console.sessions import digest
from kentongan_domain.errors import Refusal
from kentongan_domain.orders import EventState, Order
from kentongan_domain.reports import Merge

_SOURCES = ("volcano", "landslide", "meteorological", "meteorite", "unknown")
_CONSENT = ("expect", "word", "answer", "questioned", "checked")
_MERGE_CHOICES = 20

routes = console_routes()
log = structlog.get_logger()


@routes.get("/do/{kind}")
async def begin(visit: OnDuty, kind: str) -> Response:
    """The form, with what is known filled in. Nothing is changed."""
    given = {
        name: value for name, value in visit.request.query_params.items() if name in (*FROM_LINK, "other_event_id")
    }
    entry = _entry(visit, kind, given | {"zone": "WIB" if visit.language == "id" else "UTC"})
    if not entry.form.asks and (kind != "merge" or "other_event_id" in given):
        return await _preview(visit, entry)
    prefill(entry, await _event(visit, entry), await _state(visit, entry))
    return await _form(visit, entry)


@routes.post("/do/{kind}")
async def proceed(visit: OnDuty, kind: str) -> Response:
    """Only the step `send` changes anything."""
    typed = dict(visit.fields)
    step, consent = typed.pop("step", ""), {name: typed.pop(name, "") for name in _CONSENT}
    entry = _entry(visit, kind, typed)
    if step == "edit":
        return await _form(visit, entry)
    if step != "send" or not consent["expect"] or "as_of" not in typed:
        return await _preview(visit, entry)
    faults = {}
    if consent["questioned"] not in ("", consent["checked"]):
        faults["checked"] = Wrong("Tick the box if these are right, or change them. Nothing was sent.")
    if entry.test and consent["answer"] != "test":
        faults["answer"] = Wrong("Tick the box to send the test.")
    if not entry.test and not is_word(consent["answer"], consent["word"]):
        faults["answer"] = Wrong("That is not the word. Nothing was sent.")
    if faults:
        return await _preview(visit, entry, 422, faults=faults, consent=consent)
    return await _send(visit, entry, consent)


async def _preview(visit: ConsoleRequest, entry: FormInput, status: int = 200, **values: Any) -> Response:
    entry.typed["as_of"] = f"{time.time():.3f}"
    try:
        if entry.kind == "no_threat":
            await _show_solution(visit, entry)
        if not (order := _order(visit, entry)):
            return await _form(visit, entry, 422)
        asked = await confirmation(visit.post, order)
    except Refusal as refusal:
        entry.refuse(visit.language, str(refusal), refusal.reasons if isinstance(refusal, Conflict) else ())
        return await _form(visit, entry, 422)
    except Down as down:
        entry.faults[""] = Wrong("Nothing was sent: {cause}. Try again.", cause=str(down))
        return await _form(visit, entry, 503)
    if asked.decision.outcome != "accepted":
        entry.refuse(visit.language, asked.decision.reason, asked.decision.reasons)
        return await _form(visit, entry, 409)
    report = order.report
    # An entry under a new id may join an event that the router has already.
    state = await visit.event_state(entry.event_id or asked.decision.event_id, entry.test)
    other = await visit.event_state(report.other_event_id, entry.test) if isinstance(report, Merge) else None
    questions = doubts(report, state, visit.post.site)
    # The tick holds only for the questions that stood beside it.
    questioned = digest(*(repr((each.message, each.values)) for each in questions))[:16] if questions else ""
    values = {"faults": {}, "consent": {}, "changed": False, "questions": questions, "questioned": questioned} | values
    values |= {"entry": entry, "event": await _event(visit, entry), "state": state, "other": other}
    return await visit.page("confirm.html", status, asked=asked, report=report, **values)


async def _show_solution(visit: ConsoleRequest, entry: FormInput) -> None:
    """Put the router's present solution in the entry, so that "no threat" is said of the one on the screen."""
    state = await visit.post.peers.event_state(entry.event_id, entry.test)
    if not (state and state.earthquake):
        entry.faults[""] = Wrong("This event has no solution yet. Enter the earthquake first.")
        return
    entry.typed["solution"] = state.earthquake.model_dump_json()
    if state.awaits_verdict == ("tsp",) and visit.request.method == "GET":
        entry.typed["regional"] = "1"  # nothing else is left to confirm


async def _send(visit: ConsoleRequest, entry: FormInput, consent: dict[str, str]) -> Response:
    """A double click or a reload repeats the order's id. A second officer's order no longer fits its preview."""
    if not (order := _order(visit, entry)):
        return await _form(visit, entry, 422)
    id = digest(order.model_dump_json(), consent["expect"])[:32]
    try:
        carried = await visit.post.peers.carry_out(order.but(id=id, expect=consent["expect"]))
    except Refusal:
        visit.post.watch.forget()
        return await _preview(visit, entry, 409, changed=True)
    except Down as down:
        return await visit.page("unanswered.html", 503, entry=entry, consent=consent, cause=str(down))
    visit.post.watch.forget()
    about = {"officer": order.officer, "group": visit.session.group, "event_id": carried.event_id, "test": entry.test}
    log.info("an officer's order was carried out", order=entry.kind, repeat=carried.repeat, **about)
    done = "issued" if carried.issued else "held" if carried.held else "resent" if entry.kind == "resend" else "filed"
    return RedirectResponse(views.event_link(carried.event_id, entry.test, entry.product, done=done), 303)


async def _form(visit: ConsoleRequest, entry: FormInput, status: int = 200) -> Response:
    options = {
        "levels": [(each.name_id, each.name(visit.language)) for each in visit.post.site.levels.printed_levels],
        "stations": [(each.name, each.name) for each in visit.post.stations.value],
        "sources": [(each, say(visit.language, each)) for each in _SOURCES],
    }
    event, state = await _event(visit, entry), await _state(visit, entry)
    nearby = await _nearest_in_time(visit, state) if entry.kind == "merge" and state else []
    values = {"event": event, "state": state, "nearby": nearby, "options": options, "zones": list(ZONES)}
    return await visit.page("form.html", status, entry=entry, **values)


async def _nearest_in_time(visit: ConsoleRequest, state: EventState) -> list[Summary]:
    """Return the other earthquakes that the event could be merged with."""
    newest = await or_down(visit.history.newest(state.test))
    if isinstance(newest, Down) or not state.earthquake:
        return []
    origin = state.earthquake.time
    others = [(abs(each.earthquake.time - origin), each) for each in newest if each.earthquake and not each.merged_into]
    return [each for _, each in sorted(others, key=lambda pair: pair[0]) if each.id not in state.ids][:_MERGE_CHOICES]


def _entry(visit: ConsoleRequest, kind: str, typed: dict[str, str]) -> FormInput:
    if kind not in FORMS:
        raise HTTPException(404, "It is not on record.")
    return FormInput(kind, typed, visit.post.site.highest_reading_m)


def _order(visit: ConsoleRequest, entry: FormInput) -> Order | None:
    officer = visit.session.user.name
    report = entry.report(officer, visit.post.stations.value)
    return Order(report=report, officer=officer) if report else None


async def _state(visit: ConsoleRequest, entry: FormInput) -> EventState | None:
    return await visit.event_state(entry.event_id, entry.test) if entry.event_id else None


async def _event(visit: ConsoleRequest, entry: FormInput) -> Event | None:
    """An officer can act while the audit log is down. The form then names the event by its id alone."""
    if not entry.event_id:
        return None
    now = await visit.post.watch.situation()
    event = await now.ask("audit-log", lambda: visit.history.event(entry.event_id, entry.test))
    return None if isinstance(event, Down) else event
