"""The site's rules, levels and areas, and the tests of an earthquake that several products share."""

import hashlib
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import cache, partial

from kentongan_domain.earthquake import Earthquake, Epicentre
from kentongan_domain.levels import BMKG, Scheme
from kentongan_geography.placing import Placer
from kentongan_geography.provinces import Provinces
from kentongan_router.areas import BUILT_IN, Areas
from kentongan_router.settings import Settings
from kentongan_runtime.config import Site, reading
from kentongan_runtime.site_placer import site_placer

_SOLUTIONS_APART_KM = 1000  # an event is found by its latest epicentre, and may be announced with a forecast's


class Policy:
    """The site's rules, levels and areas, as the rules ask about them."""

    def __init__(
        self,
        rules: Settings,
        scheme: Scheme = BMKG,
        site: Site | None = None,
        placer: Callable[[], Placer] | None = None,
    ) -> None:
        """Read the site's files. `placer` gives the one that is in force, where that follows a file of its own."""
        site = site or Site()
        self.rules = rules
        self.scheme = scheme
        self.provinces = Provinces(site.provinces)
        self.placer = placer or cache(partial(site_placer, site))
        self.country = site.agency.country
        self.highest_reading_m = site.highest_reading_m
        with reading(rules.areas or BUILT_IN) as geojson:
            self.areas = Areas(geojson)
        settings = rules.model_dump_json(exclude={"areas"}) + scheme.model_dump_json()
        self.digest = hashlib.sha256(settings.encode() + geojson).hexdigest()[:12]

        self.forecast_wait = timedelta(seconds=rules.forecast_wait_seconds)
        self.evaluation = timedelta(minutes=rules.evaluation_minutes)
        self.update_gap = timedelta(minutes=rules.update_gap_minutes)
        self.update_within = timedelta(minutes=rules.update_within_minutes)
        self.arrival_change = timedelta(minutes=rules.arrival_change_minutes)
        self.time_jump = timedelta(minutes=rules.time_jump_minutes)
        self.gather = timedelta(minutes=rules.gather_minutes)
        self.quiet = timedelta(minutes=rules.quiet_minutes)
        self.anomaly_quiet = timedelta(minutes=rules.anomaly_quiet_minutes)
        self.repeat = timedelta(minutes=rules.repeat_minutes)
        widest = max(rules.same_event_seconds, rules.same_event_by_hand_seconds, rules.twin_seconds)
        self.neighbour_window = timedelta(seconds=widest)
        self.neighbour_km = max(rules.same_event_km, rules.twin_km) + _SOLUTIONS_APART_KM

    def is_shallow(self, quake: Earthquake) -> bool:
        return quake.printed_depth <= self.rules.tsunamigenic_depth_km

    def is_great(self, quake: Earthquake) -> bool:
        return quake.printed_magnitude >= self.rules.great_magnitude

    def needs_forecast(self, quake: Earthquake) -> bool:
        """Return whether its size and depth alone are no grounds for "no tsunami"."""
        rules, magnitude = self.rules, quake.printed_magnitude
        return (
            (magnitude >= rules.tsunamigenic_magnitude and self.is_shallow(quake))
            or (magnitude >= rules.deep_magnitude and quake.printed_depth <= rules.deep_depth_km)
            or self.is_great(quake)
        )

    def has_grown(self, before: Earthquake, quake: Earthquake) -> bool:
        return quake.printed_magnitude - before.printed_magnitude >= self.rules.update_magnitude

    def has_resized(self, before: Earthquake, quake: Earthquake) -> bool:
        return self.has_grown(before, quake) or self.has_grown(quake, before)

    def has_moved(self, before: Earthquake, quake: Earthquake) -> bool:
        return quake.km_from(before) >= self.rules.update_km

    def has_outgrown(self, before: Earthquake, quake: Earthquake) -> bool:
        """Return whether what was found for `before` says nothing about `quake`."""
        return (
            self.has_grown(before, quake)
            or self.has_moved(before, quake)
            or before.printed_depth - quake.printed_depth >= self.rules.shallower_km
            or (self.needs_forecast(quake) and not self.needs_forecast(before))
        )

    def is_same_earthquake(self, one: Epicentre, other: Epicentre, by_hand: bool = False) -> bool:
        seconds = self.rules.same_event_by_hand_seconds if by_hand else self.rules.same_event_seconds
        return _within(one, other, seconds, self.rules.same_event_km)

    def may_be_twins(self, one: Epicentre, other: Epicentre) -> bool:
        return _within(one, other, self.rules.twin_seconds, self.rules.twin_km)

    def is_old(self, origin: Epicentre, now: datetime) -> bool:
        limit = self.rules.max_age_minutes
        return limit is not None and now - origin.time > timedelta(minutes=limit)

    def is_history(self, origin: Epicentre, now: datetime) -> bool:
        """Return whether any tsunami is so long past that a new doubt should not reach the public unseen."""
        return self.is_old(origin, now) and now - origin.time > timedelta(minutes=self.rules.late_verdict_minutes)


def _within(one: Epicentre, other: Epicentre, seconds: float, km: float) -> bool:
    return abs((one.time - other.time).total_seconds()) <= seconds and one.km_from(other) <= km
