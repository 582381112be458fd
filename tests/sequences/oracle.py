"""Works out from the reports alone what grounds there are to reassure. It imports nothing of the product.

The specification can be read in more than one way, so an event is followed under each `Interpretation`. A
reassurance is a fault when none of them has grounds for it, and is owed when all of them have.
"""

import math
from dataclasses import dataclass, field
from datetime import datetime
from decimal import ROUND_HALF_UP, Decimal
from itertools import product

NATIONAL, REGIONAL = LISTS = ("national_zones", "regional_zones")
LEVELS = {"TAK ADA ANCAMAN": 0, "WASPADA": 1, "SIAGA": 2, "AWAS": 3}


def tenths(quake: dict) -> int:
    """Return the magnitude as printed, times ten."""
    return int((Decimal(str(quake["magnitude"])) * 10).to_integral_value(ROUND_HALF_UP))


def printed(quake: dict) -> dict:
    """Return the figures by which one solution is a copy of another."""
    return quake | {"magnitude": tenths(quake)}


def km_between(one: dict, other: dict) -> float:
    def point(quake):
        north, east = math.radians(quake["latitude"]), math.radians(quake["longitude"])
        return math.cos(north) * math.cos(east), math.cos(north) * math.sin(east), math.sin(north)

    return 2 * 6371 * math.asin(math.dist(point(one), point(other)) / 2)


def near(one: dict, other: dict, seconds: int, km: int) -> bool:
    return abs((one["time"] - other["time"]).total_seconds()) <= seconds and km_between(one, other) <= km


def area(quake: dict) -> str:
    return "C" if not 85 <= quake["longitude"] <= 150 else "B" if quake["latitude"] > 6.5 else "A"


def in_source_zone(quake: dict) -> bool:
    return quake["longitude"] < 112 or (quake["longitude"] < 125 and quake["latitude"] <= -8.7)


def is_announced(quake: dict) -> bool:
    return tenths(quake) >= {"A": 50, "B": 65, "C": 80}[area(quake)]


def may_be_capable(quake: dict) -> bool:
    return tenths(quake) >= 65 and quake["depth_km"] <= 100 and in_source_zone(quake)


def is_great_and_far(quake: dict) -> bool:
    """Return whether TSP may say "no threat" of it without a forecast or an officer."""
    return tenths(quake) >= 80 and area(quake) == "C" and not in_source_zone(quake)


def needs_forecast(quake: dict) -> bool:
    size, depth = tenths(quake), quake["depth_km"]
    return size >= 80 or (size >= 70 and depth <= 300) or (size >= 65 and depth <= 100)


def growth(origin: dict, basis: dict, km: float = 50) -> list[str]:
    """Return each way in which the origin has outgrown the basis."""
    ways = {
        "larger": tenths(origin) - tenths(basis) >= 3,
        "moved": km_between(origin, basis) >= km,
        "shallower": basis["depth_km"] - origin["depth_km"] >= 30,
        "in need of a forecast": needs_forecast(origin) and not needs_forecast(basis),
    }
    return [way for way, holds in ways.items() if holds]


def threatened(zones: list[dict]) -> dict[str, int]:
    """Return the worst level of each zone under threat. A regional zone has the one level 1."""
    levels: dict[str, int] = {}
    for zone in zones:
        if "max_beach_m" in zone:
            level = int(zone["max_beach_m"] >= 0.5)
        elif "level" in zone:
            level = LEVELS[zone["level"]]
        else:
            level = (zone["height_m"] > 0) + (zone["height_m"] >= 0.5) + (zone["height_m"] >= 3)
        if level > levels.get(zone["name"], 0):
            levels[zone["name"]] = level
    return levels


@dataclass
class Interpretation:
    """One event's origins, forecasts and grounds under one way to read the rules."""

    cautious: bool  # each doubt about the grounds is settled against them
    basis_is_dated: bool  # a basis that became the solution makes older data of origins made before its forecast
    sets_aside: bool  # an outdated empty list is not the list in hand, and so makes no other list older data
    keeps_reviews: bool  # a reviewed origin stays in hand, to outdate forecasts, after an automatic one replaces it
    origins: dict[str, dict] = field(default_factory=dict)  # by id, the report in hand
    reviews: dict[str, dict] = field(default_factory=dict)  # by id, the last reviewed earthquake
    solutions: dict[str, dict] = field(default_factory=dict)  # by id, the origin or forecast that gave it
    received: list[dict] = field(default_factory=list)  # every origin's printed figures
    forecasts: dict[str, dict] = field(default_factory=dict)  # by list, the newest report
    current: dict[str, bool] = field(default_factory=dict)  # by list, whether that one may lower or clear anything
    modelled: dict[str, list[dict]] = field(default_factory=lambda: {name: [] for name in LISTS})  # empty ones' bases
    empty: list[tuple[str, dict]] = field(default_factory=list)  # each list with no threat, by name, and its report
    needed: set[str] = field(default_factory=set)  # ids that have needed a forecast
    reviewed: set[str] = field(default_factory=set)  # ids that a reviewed origin has found harmless since

    @property
    def quakes(self) -> list[dict]:
        return [report["earthquake"] for report in self.solutions.values()]

    def has_threat(self, name: str) -> bool:
        return name in self.forecasts and bool(threatened(self.forecasts[name][name]))

    def national_grounds(self) -> str | None:
        if self.has_threat(NATIONAL):
            return None
        if self.modelled[NATIONAL]:
            return "forecast"
        if not self.needed:
            return "size or depth"
        cleared = self.needed <= self.reviewed if self.cautious else self.reviewed
        return "review" if cleared and not any(map(needs_forecast, self.quakes)) else None

    def outgrows(self, origin: dict, basis: dict) -> bool:
        # The rules name no figure of the earth, so half a kilometre either way is left open.
        return bool(growth(origin, basis, 49.5 if self.cautious else 50.5))

    def is_outdated(self, basis: dict) -> bool:
        held = [report["earthquake"] for report in self.origins.values()]
        if self.cautious:
            held += self.quakes
        elif len(self.solutions) > 1:  # which id's origin is "in hand" is open, but the worst verdict wins
            held = list(filter(needs_forecast, held))
        if self.keeps_reviews:
            held += filter(needs_forecast, self.reviews.values())
        return any(self.outgrows(origin, basis) for origin in held)

    def take_origin(self, report: dict) -> None:
        event_id, quake = report["event_id"], report["earthquake"]
        self.received.append(printed(quake))
        if report["created"] <= self._date_of_earthquake(event_id, quake):
            return
        self.origins[event_id] = report
        self._solve(report)
        if report["reviewed"]:
            self.reviews[event_id] = quake
        if report["reviewed"] and not needs_forecast(quake):
            self.reviewed.add(event_id)
        if not self.cautious:
            self._revive(report)

    def take_forecast(self, report: dict) -> None:
        event_id, basis = report["event_id"], report["earthquake"]
        outdated = self.is_outdated(basis)
        in_hand = event_id in self.origins and printed(self.origins[event_id]["earthquake"]) == printed(basis)
        replaced = printed(basis) in self.received and not in_hand
        newest = event_id not in self.solutions or report["created"] > self.solutions[event_id]["created"]
        if newest and not outdated and not replaced:
            self._solve(report)
        elif self.cautious and needs_forecast(basis):
            self.needed.add(event_id)
            if not replaced:
                self._lapse(event_id, basis)
        for name in LISTS:
            if name in report and (name not in self.forecasts or report["created"] > self.forecasts[name]["created"]):
                self._take_list(name, report, outdated)

    def _take_list(self, name: str, report: dict, outdated: bool) -> None:
        is_empty = not threatened(report[name])
        if is_empty:
            self.empty.append((name, report))
        else:
            self.empty = [(its, each) for its, each in self.empty if its != name or each["created"] > report["created"]]
        if is_empty and outdated and self.sets_aside:
            return
        self.forecasts[name], self.current[name] = report, not outdated
        if self.cautious or not is_empty:
            self.modelled[name] = []
        if is_empty and not outdated:
            self.modelled[name].append(report["earthquake"])

    def _revive(self, origin: dict) -> None:
        """Count again the forecasts that the origin has not outgrown."""

        def fits(forecast: dict) -> bool:
            # An automatic origin never clears, unless it is the very one that the forecast overtook.
            basis = forecast["earthquake"]
            is_its_own = printed(origin["earthquake"]) == printed(basis)
            return (origin["reviewed"] or is_its_own) and not self.is_outdated(basis)

        for name, forecast in self.empty:
            if fits(forecast):
                if self.has_threat(name) or name not in self.forecasts:  # it had been set aside
                    self.forecasts[name] = forecast
                self.modelled[name].append(forecast["earthquake"])
        for name, forecast in self.forecasts.items():
            self.current[name] = self.current.get(name) or fits(forecast)

    def _date_of_earthquake(self, event_id: str, quake: dict) -> datetime:
        """Return the time after which an origin must have been made to be news."""
        reports = [self.origins[event_id]] if event_id in self.origins else []
        solution = self.solutions.get(event_id)
        if self.basis_is_dated and solution and printed(solution["earthquake"]) != printed(quake):
            # A copy of a known origin is no newer than that origin, so it cannot shield a reassurance.
            is_copy = printed(solution["earthquake"]) in self.received
            reports += [solution] if self.cautious or not is_copy else []
        return max((report["created"] for report in reports), default=quake["time"])

    def _solve(self, report: dict) -> None:
        self.solutions[report["event_id"]] = report
        self._lapse(report["event_id"], report["earthquake"])

    def _lapse(self, event_id: str, quake: dict) -> None:
        if needs_forecast(quake):
            self.needed.add(event_id)
            self.reviewed.clear()
        if needs_forecast(quake) or self.cautious:
            for name, forecast in self.forecasts.items():
                self.modelled[name] = [basis for basis in self.modelled[name] if not self.outgrows(quake, basis)]
                self.current[name] &= not self.outgrows(quake, forecast["earthquake"])


def interpretations() -> list[Interpretation]:
    """Return them all: the most literal first, and a cautious one last."""
    return [Interpretation(*choices) for choices in product((False, True), repeat=4)]
