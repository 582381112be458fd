"""Reads one JSON report: a forecast, gauge readings, an ending, a retraction or an anomaly."""

from functools import partial
from typing import Any

from kentongan_domain import drill_marks
from kentongan_domain.documents import load_json, refuse_twins, validate
from kentongan_domain.errors import Refusal
from kentongan_domain.levels import Scheme
from kentongan_domain.reports import (
    ROUTES,
    Anomaly,
    Document,
    Ending,
    Forecast,
    ForecastMap,
    Observations,
    Retraction,
)
from kentongan_domain.zones import HIGHEST_READING_M, Area, NationalZone, Reading, RegionalZone
from kentongan_toast_adapter.fields import known
from kentongan_toast_adapter.lists import Lists
from kentongan_toast_adapter.packing import pack
from kentongan_toast_adapter.reducing import check_pixels

MODELS: dict[str, type[Forecast | Observations | Ending | Retraction | Anomaly]] = {
    "forecast": Forecast,
    "observations": Observations,
    "ending": Ending,
    "retraction": Retraction,
    "anomaly": Anomaly,
}
_LISTS = ("national_zones", "regional_zones", "maps", "observations", "areas")


def read(
    body: bytes, scheme: Scheme, expected: str | None = None, *, highest_reading_m: float = HIGHEST_READING_M
) -> Document:
    """Return the report, and a fault for each part that was dropped from it. `expected` is its route's type."""
    given = load_json(body, piecemeal=True, each=pack)
    if not isinstance(given, dict):
        raise Refusal("the document must be one JSON object; send each report by itself")
    # The lists are checked apart, so that a fault in one costs no other.
    outside_lists = {name: None if name in _LISTS else value for name, value in given.items()}
    refuse_twins(outside_lists)
    model = MODELS[kind := _type(given.get("type"), expected)]
    fields, lists = known(model, outside_lists) | {"type": kind}, Lists(given)
    lists.sift("areas", Area)
    lists.sift("observations", Reading, partial(_refuse_slip_of_units, highest_reading_m))
    if model is Forecast:
        _sift_forecast(lists, scheme)
    elif model is Observations:
        lists.need("observations")
    try:
        report = validate(model, fields | lists.kept)
    except Refusal:
        lists.need("areas")  # only now, since a regional anomaly stands without them
        raise
    if isinstance(report, Forecast | Anomaly):  # a retraction's reason may rightly be that it was a drill
        drill_marks.refuse_in_threat(report)
    if lists.faults and not report.has_threat:
        # No warning is lost by it, and the sender then repeats the whole forecast.
        lists.refuse_unread("national_zones", "regional_zones")
    return Document(reports=(report,), faults=tuple(lists.faults))


def read_at(scheme: Scheme, highest_reading_m: float, body: bytes, expected: str | None) -> Document:
    """Call `read` with a site's settings. They come first, so that a `partial` of this can go to a worker process."""
    return read(body, scheme, expected, highest_reading_m=highest_reading_m)


def _refuse_slip_of_units(highest_m: float, reading: Reading) -> None:
    if reading.height_m > highest_m:
        raise Refusal(
            f"height_m: {reading.height_m:g} is above the limit of {highest_m:g} m, "
            "and is taken for a slip of units; give it in metres"
        )


def _type(given: Any, expected: str | None) -> str:
    kind = expected if given is None else given.strip().lower() if isinstance(given, str) else repr(given)
    if kind is None:
        raise Refusal(f"type: is required, and must be one of {', '.join(MODELS)}")
    if kind in ROUTES and (kind not in MODELS or expected not in (None, kind)):
        raise Refusal(f"type: is {kind}, not {expected or 'one of ' + ', '.join(MODELS)}; send it to {ROUTES[kind]}")
    if kind not in MODELS:
        raise Refusal(f"type: must be {expected or 'one of ' + ', '.join(MODELS)} (got {kind[:60]!r})")
    return kind


def _sift_forecast(lists: Lists, scheme: Scheme) -> None:
    kinds: set[str] = set()

    def first_of_its_kind(picture: ForecastMap) -> None:
        if picture.kind in kinds:
            raise Refusal(f"kind: there is a {picture.kind} map already")
        check_pixels(picture)
        kinds.add(picture.kind)

    lists.sift("national_zones", NationalZone, lambda zone: zone.level and scheme.named(zone.level), "national_zones")
    lists.sift("regional_zones", RegionalZone, zones="regional_zones")
    lists.need("national_zones", "regional_zones")
    lists.sift("maps", ForecastMap, first_of_its_kind)
