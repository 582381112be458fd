"""Turns a submitted form into a report, or into faults by field. What was typed is never lost."""

import contextlib
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime
from typing import Any, TypeVar, get_args

from pydantic import ValidationError

from kentongan_console.fields import ZONES, Clock, Wrong
from kentongan_console.forms import FORMS, ORIGIN_TIME, Section
from kentongan_console.language import explained
from kentongan_console.section_reader import SectionReader
from kentongan_console.settings import Station
from kentongan_console.zone_rows import NATIONAL, ZoneRows, where_of
from kentongan_console.zone_rows import WHERE as WHERE
from kentongan_domain.earthquake import Earthquake
from kentongan_domain.errors import Refusal, explain
from kentongan_domain.levels import Scheme
from kentongan_domain.orders import Order
from kentongan_domain.reasons import Reason
from kentongan_domain.reports import MOST_ZONES, ReportOrCommand
from kentongan_domain.values import Language, Model, Product
from kentongan_domain.zones import HIGHEST_READING_M, Reading

M = TypeVar("M", bound=Model)

FROM_LINK = ("event", "test", "product", "draft_id", "bulletin_id")

_NEEDS_REASON = ("ending_needs_reason", "retraction_needs_reason")
_SPARE_ROWS = 3


class FormInput:
    """Holds one form as it was typed, and builds its report."""

    def __init__(
        self,
        kind: str,
        typed: Mapping[str, str],
        highest_reading_m: float = HIGHEST_READING_M,
        levels: Scheme | None = None,
    ) -> None:
        self.kind, self.form, self.typed = kind, FORMS[kind], dict(typed)
        self.faults: dict[str, Wrong] = {}
        self._highest_reading_m, self._levels = highest_reading_m, levels
        if self.typed.get("zone") not in ZONES or self.typed.get("test") not in ("0", "1"):
            # Live is never a default.
            raise Refusal("The link does not say whether this is live or a test. Start again from a tab.")
        if not (self.form.starts_event or self.event_id):
            raise Refusal("The link names no event. Start again from a tab.")
        if self.form.of_reading and not self.reading:
            raise Refusal("The link is incomplete. Start again from a tab.")

    @property
    def test(self) -> bool:
        return self.typed["test"] == "1"

    @property
    def event_id(self) -> str:
        return self.typed.get("event", "")

    @property
    def product(self) -> str | None:
        """The tab to go back to."""
        product = "tnt" if self.kind == "anomaly" else self.typed.get("product")
        return product if product in get_args(Product) else None

    @property
    def reading(self) -> Reading | None:
        """The reading in hand that is corrected or struck."""
        return self._shown("reading", Reading)

    @property
    def solution(self) -> Earthquake | None:
        """The earthquake that the officer is shown, and finds no threat in."""
        return self._shown("solution", Earthquake)

    @property
    def carried(self) -> dict[str, str]:
        """The values that came with the link or the event, and go along in hidden fields."""
        return {name: self.typed.get(name, "") for name in (*FROM_LINK, "origin", "zone_fixed", "reading")}

    def rows(self, section: Section) -> range:
        """Return the numbers of the rows to show: every one that holds something, and a few more."""
        numbers = (
            path.split(".")[1] for path, value in self.typed.items() if value and path.startswith(f"{section.name}.")
        )
        used = [int(number) + 1 for number in numbers if number.isdecimal() and len(number) < 5]
        return range(min(max(used, default=0) + _SPARE_ROWS, MOST_ZONES))

    def refuse(self, language: Language, english: str, reasons: Sequence[Reason] = ()) -> None:
        """Note the router's refusal. One that asks for a reason stands beside that field."""
        if any(each.code in _NEEDS_REASON for each in reasons):
            self.faults["reason"] = Wrong("The warning is still in force, so say why.")
        self.faults[""] = Wrong("{cause}", cause=explained(language, reasons, english))

    def clock(self) -> Clock:
        """Return the clock that times are read against.

        A report is dated at its preview, so that what is sent is what was shown.
        """
        return Clock(ZONES[self.typed["zone"]], self._moment("as_of") or datetime.now(UTC))

    def arrival_clock(self) -> Clock:
        """Return the clock that a forecast's arrivals are read against, with the origin time if that is typed."""
        clock, origin = self.clock(), None
        with contextlib.suppress(Wrong):
            origin = ORIGIN_TIME.read(self.typed.get("earthquake.time", ""), clock, 0)
        return Clock(clock.zone, clock.now, origin if isinstance(origin, datetime) else None)

    def reader(self, stations: Iterable[Station] = ()) -> SectionReader:
        return SectionReader(self.typed, self._highest_reading_m, self._levels, tuple(stations))

    def report(self, officer: str, stations: Iterable[Station]) -> ReportOrCommand | None:
        """Return the report that the form makes, or None after noting its `faults`."""
        clock, reader = self.clock(), self.reader(stations)
        report: dict[str, Any] = {"type": self.kind, "test": self.test, "created": clock.now}
        report |= {name: self.typed.get(name) for name in self.form.given}
        if not self.form.starts_event:
            clock = Clock(clock.zone, clock.now, self._moment("origin"))
        for section in self.form.sections:
            if section.rows:
                report |= self._list(section, clock, reader)
            elif not section.name:
                report |= reader.fields(section, None, clock)
            else:
                report[section.name] = reader.fields(section, None, clock)
                clock = Clock(clock.zone, clock.now, report[section.name].get("time"))
        self.faults |= reader.faults
        if self.faults:
            return None
        if "earthquake" in report:
            # Each officer is a source, so the router joins two entries of one earthquake.
            report |= {"agency": officer} | ({"reviewed": True} if self.kind == "origin" else {})
        if self.kind == "no_threat":
            report["earthquake"] = self.solution
        elif self.kind == "strike" and self.reading:
            report |= {"station": self.reading.station, "time": self.reading.time}
        elif self.kind == "correction" and self.reading:
            report |= {"type": "observations", "observations": [self.reading.but(height_m=report.pop("height_m"))]}
        report["event_id"] = self.event_id or _event_id(report.get("earthquake") or report["source"])
        try:
            return Order.model_validate({"report": report}).report
        except ValidationError as error:
            self.faults[""] = Wrong("{cause}", cause=explain(error))
            return None

    def _list(self, section: Section, clock: Clock, reader: SectionReader) -> dict[str, list[dict[str, Any]]]:
        rows = [
            row
            for row in self.rows(section)
            if any(self.typed.get(section.path(field.name, row), "").strip() for field in section.fields)
        ]
        verdict = self.typed.get(section.name, "") if section.assessed else "zones"
        if verdict not in ("zones", "none", "unknown"):
            self.faults[section.name] = Wrong("Choose one.")
        elif verdict == "zones" and not rows and not section.optional:
            self.faults[section.name] = Wrong("Fill in at least one row.")
        elif verdict != "zones" and not all(self._is_prefilled(section, row) for row in rows):
            self.faults[section.name] = Wrong("You typed zones. Choose these zones, or empty their rows.")
        if verdict != "zones":
            return {section.name: []} if verdict == "none" else {}
        if section.name == NATIONAL:
            for row in ZoneRows(self.typed).clashes():
                self.faults[section.path("name", row)] = Wrong(
                    "A row above has this name for other districts. Remove one."
                )
        return {section.name: [reader.row(section, row, clock) for row in rows]}

    def _is_prefilled(self, section: Section, row: int) -> bool:
        where = where_of(self.typed.get(section.path("where", row), ""))
        return bool(where) and not where.get("added")

    def _shown(self, name: str, model: type[M]) -> M | None:
        try:
            return model.model_validate_json(self.typed.get(name, ""))
        except ValidationError:
            return None

    def _moment(self, name: str) -> datetime | None:
        try:
            return datetime.fromtimestamp(float(self.typed[name]), UTC)
        except (KeyError, ValueError, OverflowError, OSError):
            return None


def _event_id(origin: Mapping[str, Any]) -> str:
    """Make an event id from the origin, the same for two officers who enter the same event."""
    north, east = round(origin["latitude"]), round(origin["longitude"])
    place = f"{abs(north)}{'s' if north < 0 else 'n'}{abs(east)}{'w' if east < 0 else 'e'}"
    return f"manual-{origin['time'].astimezone(UTC):%Y%m%d-%H%M%S}-{place}"
