"""Which zones of one bulletin reach which districts."""

from collections.abc import Iterable
from datetime import datetime

from kentongan_domain.bulletins import WARNING_KINDS, Notice
from kentongan_domain.levels import PASSED
from kentongan_domain.zones import Area, WarnedZone
from kentongan_geography.districts import all_districts
from kentongan_geography.placing import placement_of, reached_districts

_ANYWHERE = ""  # stands for every district, when not even a zone's province is known


class WarnedDistricts:
    """Answers for a subscriber's districts: whether they are warned, by which zone, and when the wave comes."""

    def __init__(self, notice: Notice) -> None:
        self._notice = notice
        passed = [zone for zone in notice.zones if zone.level == PASSED.name_id and not notice.is_closing]
        threatened = [zone for zone in notice.zones if zone.level != PASSED.name_id or notice.is_closing]
        self._zones = (*threatened, *notice.dropped_zones, *passed)  # as an own line prefers them
        self._dropped = range(len(threatened), len(self._zones) - len(passed))
        self._first = self._first_by_district(self._zones)
        self._warned = self._first_by_district((*threatened, *notice.areas)).keys()
        self._concerned = self._first.keys() | self._first_by_district((*notice.areas, *notice.dropped_areas))
        self._by_arrival = sorted(threatened, key=lambda zone: zone.arrival) if notice.is_warning else []
        self._earliest = self._first_by_district(self._by_arrival)

    @property
    def is_first_or_last(self) -> bool:
        """Whether the bulletin begins or ends a warning."""
        notice = self._notice
        return notice.is_closing or not notice.previous or notice.previous[-1].kind not in WARNING_KINDS

    def warns(self, districts: frozenset[str]) -> bool:
        return _ANYWHERE in self._warned or not self._warned.isdisjoint(districts)

    def concerns(self, districts: frozenset[str]) -> bool:
        """Return whether any of them is warned, or has been."""
        return _ANYWHERE in self._concerned or not self._concerned.isdisjoint(districts)

    def is_within(self, km: float, districts: frozenset[str]) -> bool:
        """Return whether the epicentre is this near to the bounds of any of them."""
        place = self._notice.epicentre
        return any(all_districts()[code].box.km_from(place.latitude, place.longitude) <= km for code in districts)

    def first_arrival(self, districts: Iterable[str]) -> datetime | None:
        at = _least(self._earliest, districts)
        return None if at is None else self._by_arrival[at].arrival

    def worst_zone(self, districts: Iterable[str]) -> tuple[WarnedZone, bool] | None:
        """Return their worst zone, and whether it has been dropped. Any that is still warned comes first."""
        at = _least(self._first, districts)
        return None if at is None else (self._zones[at], at in self._dropped)

    def reached_by(self, zone: Area) -> tuple[str, ...]:
        return reached_districts(zone, placement_of(self._notice, zone))

    def _first_by_district(self, zones: Iterable[Area]) -> dict[str, int]:
        """Return for each district the index of the first of these zones that reaches it."""
        alike: dict[tuple[str, ...], int] = {}  # thousands of unplaced zones reach the same few provinces
        for at, zone in enumerate(zones):
            alike.setdefault(self.reached_by(zone) or (_ANYWHERE,), at)
        return {code: at for codes, at in reversed(alike.items()) for code in codes}


def _least(indexes: dict[str, int], districts: Iterable[str]) -> int | None:
    return min((indexes[code] for code in (*districts, _ANYWHERE) if code in indexes), default=None)
