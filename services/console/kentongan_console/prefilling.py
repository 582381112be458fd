"""Filling a form with what is known of its event, for the officer to correct."""

from collections.abc import Iterable
from datetime import datetime

from kentongan_console.form_input import WHERE, FormInput
from kentongan_console.records import Event
from kentongan_domain.orders import EventState
from kentongan_domain.values import Model


def prefill(entry: FormInput, event: Event | None, state: EventState | None) -> None:
    """Put in the router's solution and zones. The audit log adds the rest, and stands in if the router is silent."""
    earthquake = (state and state.earthquake) or (event and event.earthquake)
    source = (state and state.source) or (event and event.source)
    if place := earthquake or source:
        entry.typed["origin"] = str(place.time.timestamp())
    _fill(entry, "earthquake", earthquake)
    _fill(entry, "source", source)
    if state:
        _fill(entry, "national_zones", state.zones)
    elif event and (national := event.in_hand("ntwc")):
        _fill(entry, "national_zones", national.zones)
    if event and (regional := event.in_hand("tsp")):
        _fill(entry, "regional_zones", regional.regional_zones)
    if event and (other := event.in_hand("tnt")):
        _fill(entry, "areas", other.areas)
        if entry.kind == "anomaly":
            entry.typed["description"] = other.description or ""


def _fill(entry: FormInput, name: str, found: Model | tuple[Model, ...] | None) -> None:
    section = next((each for each in entry.form.sections if each.name == name), None)
    if not section or not found:
        return
    # Times are filled in, and another zone would change their meaning.
    entry.typed["zone_fixed"] = "1"
    if section.assessed:
        entry.typed[name] = "zones"
    rows: Iterable[tuple[int | None, Model]] = enumerate(found) if isinstance(found, tuple) else [(None, found)]
    for row, model in rows:
        for field in section.fields:
            value = getattr(model, field.name, None)
            written = entry.clock().write(value) if isinstance(value, datetime) else _plain(value)
            entry.typed[section.path(field.name, row)] = written
        if row is not None:
            entry.typed[section.path("where", row)] = model.model_dump_json(include={"name", *WHERE})


def _plain(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.9f}".rstrip("0").rstrip(".")
    return "" if value is None else str(value)
