"""Follows one sequence: for each earthquake, what was reported of it and what people were last told."""

from dataclasses import dataclass, field
from datetime import datetime

from sequences import oracle
from sequences.generator import START, Step
from sequences.oracle import LISTS, NATIONAL, Interpretation
from sequences.player import Said


@dataclass(eq=False)
class Earthquake:
    sources: set[str] = field(default_factory=set)
    views: list[Interpretation] = field(default_factory=oracle.interpretations)
    readings: dict[tuple[str, datetime], float] = field(default_factory=dict)
    had_wave: bool = False  # a reading of 0.5 m or more came, even if it was corrected
    twin_of: "Earthquake | None" = None
    may_be_held: bool = False  # it or its twin has been in doubt or under warning
    unjudged_since: datetime | None = None  # from when it has been due a bulletin and has had no grounds
    told: dict[str, str] = field(default_factory=dict)  # by product, the meaning of the last issued bulletin
    levels: dict[str, int] = field(default_factory=dict)  # the warning in force
    highest: dict[str, int] = field(default_factory=dict)  # of each zone that was ever warned
    drafts: dict[str, Said] = field(default_factory=dict)
    alarms: dict[str, str] = field(default_factory=dict)  # the open ones' codes

    @property
    def quakes(self) -> list[dict]:
        """Each solution that some interpretation has in hand."""
        return [quake for view in self.views for quake in view.quakes]

    @property
    def has_no_grounds(self) -> bool:
        return not any(view.national_grounds() for view in self.views)

    @property
    def has_clear_grounds(self) -> bool:
        return all(view.national_grounds() for view in self.views)

    @property
    def last_wave(self) -> datetime | None:
        return max((time for (_, time), height in self.readings.items() if height >= 0.5), default=None)

    @property
    def is_dangerous(self) -> bool:
        """Whether its warning is in force or it awaits its verdict."""
        return bool(self.levels) or (self.unjudged_since is not None and not self.highest)

    def is_newest(self, report: dict, name: str) -> bool:
        return self.views[0].forecasts.get(name) is report

    def hear(self, said: Said) -> None:
        if said.notice.status == "held":
            self.drafts[said.notice.id] = said
            return
        self.told[said.notice.product] = said.meaning
        if said.notice.product == "ntwc":
            self.levels = said.levels
            self.highest |= {name: max(level, self.highest.get(name, 0)) for name, level in said.levels.items()}


class History:
    def __init__(self) -> None:
        self.by_id: dict[str, Earthquake] = {}
        self.reports: list[dict] = []

    @property
    def earthquakes(self) -> list[Earthquake]:
        return list(dict.fromkeys(self.by_id.values()))

    def take(self, step: Step) -> None:
        report = step.report
        self.reports.append(report)
        if report["event_id"] not in self.by_id and "earthquake" not in report:
            return
        event = self.by_id.get(report["event_id"]) or self._place(step)
        event.sources.add(step.source)
        for view in event.views:
            if report["type"] == "origin":
                view.take_origin(report)
            elif report["type"] == "forecast":
                view.take_forecast(report)
        for reading in report.get("observations", ()):
            event.had_wave |= reading["height_m"] >= 0.5
            key = (reading["station"], reading["time"])
            if event.levels or key in event.readings:  # the rules do not say that one outside a warning is kept
                event.readings[key] = reading["height_m"]
        is_due = event.has_no_grounds and all(map(oracle.is_announced, event.quakes))
        event.unjudged_since = (event.unjudged_since or step.at) if is_due else None
        for second in self.earthquakes:
            if first := second.twin_of:
                second.may_be_held |= bool(first.highest) or not first.has_clear_grounds
                first.may_be_held |= bool(second.highest) or not second.has_clear_grounds

    def _place(self, step: Step) -> Earthquake:
        """File a new id under another source's earthquake, or else as one of its own."""
        quake, event = step.report["earthquake"], Earthquake()
        for other in self.earthquakes:
            if step.source not in other.sources and all(oracle.near(quake, each, 16, 100) for each in other.quakes):
                event = other
            elif all(oracle.near(quake, each, 60, 150) for each in other.quakes):
                assert step.source in other.sources, "the generator made an id that is neither the same nor a twin"
                event.twin_of = other
        self.by_id[step.report["event_id"]] = event
        return event


def clock(time: datetime) -> str:
    minutes, seconds = divmod((time - START).total_seconds(), 60)
    return f"{minutes:3.0f}:{seconds:04.1f}"


def describe(step: Step) -> str:
    """Return the step as one line of a timeline."""
    report = step.report
    words = [step.source, report["type"], report["event_id"], f"(made {clock(report['created']).strip()})"]
    if quake := report.get("earthquake"):
        words.append("M{magnitude} {depth_km} km at {latitude},{longitude}".format(**quake))
    words += ["reviewed"] * report.get("reviewed", False) + [report.get("product", "")]
    for name in LISTS:
        if name in report:
            words.append(f"{'national' if name == NATIONAL else 'regional'}={oracle.threatened(report[name])}")
    for reading in report.get("observations", ()):
        words.append(f"{reading['station']} {reading['height_m']} m at {clock(reading['time']).strip()}")
    return " ".join(filter(None, words + ["[after a restart]"] * step.restart))
