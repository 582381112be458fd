"""An earthquake, or another source of a tsunami: where and when it happened."""

import math
import re
from decimal import Decimal
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from kentongan_domain.printing import rounded
from kentongan_domain.values import DepthKm, Latitude, Longitude, Magnitude, Model, Name, Time, one_line

_EARTH_RADIUS_KM = 6371.0
_URI = re.compile(r"(smi|quakeml):", re.IGNORECASE)
_QUERY_ID = re.compile(r"[?&;/](?:eventid|evid)=([^&;]+)", re.IGNORECASE)
# Last segments that say what kind of thing it is, and not which: every event of the catalogue would share them.
_GENERIC = frozenset({"", "event", "events", "earthquake", "origin", "quakeml", "xml", "info", "detail", "preferred"})


def plain_event_id(public_id: Any) -> Any:
    """Return the id without QuakeML's wrapping, so that one event has one id in every format."""
    public_id = one_line(public_id)
    if not isinstance(public_id, str) or not _URI.match(public_id):
        return public_id
    if query := _QUERY_ID.search(public_id):
        return query[1]
    authority, *path = public_id.rstrip("/").split("/")
    own = (segment for segment in reversed(path) if segment.lower().removeprefix("#") not in _GENERIC)
    return next(own, path[-1] if path else authority)


def _absent_if_blank(value: Any) -> Any:
    return None if one_line(value) == "" else value


EventId = Annotated[str, Field(min_length=1, max_length=200), BeforeValidator(plain_event_id)]
OptionalName = Annotated[Name | None, BeforeValidator(_absent_if_blank)]


class Epicentre(Model):
    """Where and when an event began."""

    time: Time
    latitude: Latitude
    longitude: Longitude

    def km_from(self, other: "Epicentre") -> float:
        """Return the great-circle distance."""
        here, there = math.radians(self.latitude), math.radians(other.latitude)
        across = math.radians(self.longitude - other.longitude)
        haversine = math.sin((here - there) / 2) ** 2 + math.cos(here) * math.cos(there) * math.sin(across / 2) ** 2
        return 2 * _EARTH_RADIUS_KM * math.asin(math.sqrt(min(haversine, 1)))


class Solution(Epicentre):
    """An earthquake as it was reported. An early solution may lack its depth or its magnitude."""

    depth_km: DepthKm | None = None
    magnitude: Magnitude | None = None
    magnitude_type: OptionalName = None
    region: OptionalName = None

    def complete(self) -> "Earthquake | None":
        return None if self.depth_km is None or self.magnitude is None else Earthquake(**dict(self))


class Earthquake(Solution):
    """A solution with all that a bulletin prints."""

    depth_km: DepthKm
    magnitude: Magnitude

    @property
    def printed_magnitude(self) -> Decimal:
        return rounded(self.magnitude, 1)

    @property
    def printed_depth(self) -> Decimal:
        return rounded(self.depth_km, 0)

    def differences(self, other: "Earthquake") -> tuple[str, ...]:
        """Return the fields that a reader of the two would see differ."""
        ours, theirs = self._printed(), other._printed()
        return tuple(field for field in ours if ours[field] != theirs[field])

    def _printed(self) -> dict[str, object]:
        return {
            "magnitude": self.printed_magnitude,
            "depth_km": self.printed_depth,
            "time": self.time.replace(microsecond=0),
            "latitude": rounded(self.latitude, 2),
            "longitude": rounded(self.longitude, 2),
            "region": self.region,
        }


class NonTectonicSource(Epicentre):
    """A source of a tsunami that is no earthquake, such as a volcano or a landslide."""

    kind: Name = Field(description="volcano, landslide, meteorological, meteorite, unknown, or words of your own")
    name: Name
