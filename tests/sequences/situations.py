"""Names what is difficult about a report, so that a test can show that the generator reaches each difficulty."""

from collections.abc import Iterator

from sequences import oracle
from sequences.generator import Step
from sequences.history import History
from sequences.oracle import LISTS, NATIONAL


def situations(history: History, step: Step) -> Iterator[str]:
    """Yield the situations of a step that the history has not taken yet."""
    report = step.report
    event = history.by_id.get(report["event_id"])
    if event is None:
        if report["event_id"] == "aftershock" and any(each.levels for each in history.earthquakes):
            yield "an aftershock during a warning"
        if report["type"] == "forecast":
            yield "a forecast before any origin"
        return
    view = event.views[0]
    if len(view.solutions) > 1:
        yield "a report on an earthquake with two ids"
    if report["type"] == "origin" and (held := view.origins.get(report["event_id"])):
        if report["created"] < held["created"]:
            yield "an origin out of order"
            return
        new, old = report["earthquake"], held["earthquake"]
        yield from (f"an origin {way}" for way in oracle.growth(new, old))
        if oracle.needs_forecast(old) and not oracle.needs_forecast(new):
            yield f"{'a reviewed' if report['reviewed'] else 'an automatic'} origin that falls back"
        if oracle.needs_forecast(new) and event.has_clear_grounds and event.told.get("ntwc") == "no tsunami":
            bases = view.modelled[NATIONAL]
            if all(oracle.growth(new, basis) for basis in bases):
                yield f"a lapse of {'a forecast' if bases else 'size or depth'}"
    for name in LISTS:
        if name not in report:
            continue
        about = f"{name.partition('_')[0]} {'threat' if oracle.threatened(report[name]) else 'all-clear'}"
        if name in view.forecasts and report["created"] < view.forecasts[name]["created"]:
            yield "a forecast out of order"
        elif view.is_outdated(report["earthquake"]):
            yield f"an outdated {about}"
            levels = oracle.threatened(report[name])
            if name == NATIONAL and any(levels.get(zone, 0) < level for zone, level in event.levels.items()):
                yield f"an outdated {about} below the warning"
    for reading in report.get("observations", ()):
        if (reading["station"], reading["time"]) in event.readings:
            yield "a corrected reading"
        yield f"a {'large' if reading['height_m'] >= 0.5 else 'small'} reading"
    if report["type"] == "ending" and report["product"] == "ntwc" and event.levels:
        yield "an ending"
