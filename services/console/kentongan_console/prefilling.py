"""Fills a form with what is known of its event, for the officer to correct."""

from collections.abc import Iterable
from datetime import datetime

from kentongan_console.event_view import EventView
from kentongan_console.form_input import FormInput
from kentongan_console.zone_rows import WHERE
from kentongan_domain.orders import EventState
from kentongan_domain.values import Model


def prefill(form_input: FormInput, event: EventView | None, state: EventState | None) -> None:
    """Put in the router's solution and zones. The audit log adds the rest, and stands in if the router is silent."""
    earthquake = (state and state.earthquake) or (event and event.earthquake)
    source = (state and state.source) or (event and event.source)
    if place := earthquake or source:
        form_input.typed["origin"] = str(place.time.timestamp())
    _fill(form_input, "earthquake", earthquake)
    _fill(form_input, "source", source)
    if state:
        _fill(form_input, "national_zones", state.zones)
    elif event and (national := event.in_hand("ntwc")):
        _fill(form_input, "national_zones", national.zones)
    if event and (regional := event.in_hand("tsp")):
        _fill(form_input, "regional_zones", regional.regional_zones)
    if event and (other := event.in_hand("tnt")):
        _fill(form_input, "areas", other.areas)
        if form_input.kind == "anomaly":
            form_input.typed["description"] = other.description or ""


def _fill(form_input: FormInput, name: str, found: Model | tuple[Model, ...] | None) -> None:
    section = next((each for each in form_input.form.sections if each.name == name), None)
    if not section or not found:
        return
    # Times are filled in, and another zone would change their meaning.
    form_input.typed["zone_fixed"] = "1"
    if section.assessed:
        form_input.typed[name] = "zones"
    rows: Iterable[tuple[int | None, Model]] = enumerate(found) if isinstance(found, tuple) else [(None, found)]
    for row, model in rows:
        for field in section.fields:
            value = getattr(model, field.name, None)
            written = form_input.clock().write(value) if isinstance(value, datetime) else _plain(value)
            form_input.typed[section.path(field.name, row)] = written
        if row is not None:
            form_input.typed[section.path("where", row)] = model.model_dump_json(include={"name", "province", *WHERE})


def _plain(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.9f}".rstrip("0").rstrip(".")
    return "" if value is None else str(value)
