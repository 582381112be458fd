"""Shows an action's form: when it is opened, with a pasted table read in, or with its faults."""

import asyncio

from fastapi import Response

from kentongan_console.event_view import EventView
from kentongan_console.fields import ZONES
from kentongan_console.form_input import FormInput
from kentongan_console.gauge_zone import GaugeZone, enter_gauge
from kentongan_console.language import say
from kentongan_console.pasting.entering import Pasted, enter_table
from kentongan_console.pasting.times import TIME_ZONES
from kentongan_console.peers import Down, or_down
from kentongan_console.prefilling import prefill
from kentongan_console.request import ConsoleRequest
from kentongan_console.station_choices import station_choices
from kentongan_domain.history import EventSummary
from kentongan_domain.orders import EventState

_SOURCES = ("volcano", "landslide", "meteorological", "meteorite", "unknown")
_MERGE_CHOICES = 20


async def new_form_page(request: ConsoleRequest, form_input: FormInput) -> Response:
    """Show the form with what is known of its event, and with the district of the gauge that its link names."""
    state, gauge = await state_of(request, form_input), None
    prefill(form_input, await event_of(request, form_input), state)
    station, district = (request.http.query_params.get(name, "") for name in ("station", "district"))
    if form_input.kind == "forecast" and state and station:
        levels, placer = request.context.site.levels, request.context.placer.value
        gauge = await asyncio.to_thread(enter_gauge, form_input, state, station, district, levels, placer)
    return await form_page(request, form_input, gauge=gauge)


async def pasted_form_page(request: ConsoleRequest, form_input: FormInput, time_zone: str) -> Response:
    """Show the form with its pasted table in the rows."""
    pasted = await asyncio.to_thread(enter_table, form_input, request.context.site, time_zone)
    return await form_page(request, form_input, 422 if form_input.faults else 200, pasted=pasted)


async def form_page(
    request: ConsoleRequest,
    form_input: FormInput,
    status: int = 200,
    gauge: GaugeZone | None = None,
    pasted: Pasted | None = None,
) -> Response:
    event, state = await event_of(request, form_input), await state_of(request, form_input)
    options = {
        "levels": [(each.name_id, each.name(request.language)) for each in request.context.site.levels.printed_levels],
        "stations": await _stations(request, state) if form_input.form.has_stations else [],
        "sources": [(each, say(request.language, each)) for each in _SOURCES],
    }
    nearby = await _nearest_in_time(request, state) if form_input.kind == "merge" and state else []
    values = {"event": event, "state": state, "nearby": nearby, "options": options, "zones": list(ZONES)}
    selected = set(gauge.rows if gauge else pasted.incomplete if pasted else ())
    picker = {"gauge": gauge, "pasted": pasted, "selected": selected, "time_zones": list(TIME_ZONES)}
    return await request.page("form.html", status, form_input=form_input, **values, **picker)


async def _stations(request: ConsoleRequest, state: EventState | None) -> list[tuple[str, str]]:
    source = (state.earthquake or state.source) if state else None
    return await asyncio.to_thread(station_choices, request.context.stations.value, source)


async def _nearest_in_time(request: ConsoleRequest, state: EventState) -> list[EventSummary]:
    """Return the other earthquakes that the event could be merged with."""
    newest = await or_down(request.history.newest(state.test))
    if isinstance(newest, Down) or not state.earthquake:
        return []
    origin = state.earthquake.time
    others = [(abs(each.earthquake.time - origin), each) for each in newest if each.earthquake and not each.merged_into]
    return [each for _, each in sorted(others, key=lambda pair: pair[0]) if each.id not in state.ids][:_MERGE_CHOICES]


async def state_of(request: ConsoleRequest, form_input: FormInput) -> EventState | None:
    return await request.event_state(form_input.event_id, form_input.test) if form_input.event_id else None


async def event_of(request: ConsoleRequest, form_input: FormInput) -> EventView | None:
    """Return the form's event from the audit log, or None.

    An officer can act while the audit log is down. The form then names the event by its id alone.
    """
    if not form_input.event_id:
        return None
    situation = await request.context.poller.situation()
    event = await situation.ask("audit-log", lambda: request.history.event(form_input.event_id, form_input.test))
    return None if isinstance(event, Down) else event
