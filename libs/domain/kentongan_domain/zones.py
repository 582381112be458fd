"""Stretches of coast and what is forecast or observed there."""

from datetime import datetime, timedelta
from itertools import combinations
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from kentongan_domain.earthquake import OptionalName
from kentongan_domain.levels import NO_THREAT
from kentongan_domain.values import HeightM, Latitude, Longitude, Model, Name, Time, wrap_longitude

# The Indian Ocean system's definitions: a threat on the beach, and the first discernible wave offshore.
THREAT_M = 0.5
DISCERNIBLE_M = 0.02

HIGHEST_READING_M = 15.0  # by default; a gauge that reports more has slipped a unit
MOST_DISTRICTS = 100  # of one zone

# No function is called for each point, since every service that reads a bulletin would pay for it.
_Point = tuple[Annotated[float, Field(ge=-180, le=360)], Annotated[float, Field(ge=-90, le=90)]]


def _wrapped(points: tuple[_Point, ...]) -> tuple[_Point, ...]:
    return points if max(points)[0] <= 180 else tuple((wrap_longitude(east), north) for east, north in points)


Outline = Annotated[
    tuple[_Point, ...],
    Field(min_length=3, max_length=2000, description="A ring of [longitude, latitude] points, as in GeoJSON."),
    AfterValidator(_wrapped),
]
DistrictCode = Annotated[str, Field(pattern=r"^[0-9]{2}\.[0-9]{2}$", examples=["13.71"])]


class Coast(Model):
    """A named stretch of coast, and where it lies if the forecast says so."""

    name: Name
    latitude: Latitude | None = None
    longitude: Longitude | None = None
    polygon: Outline | None = None

    @model_validator(mode="after")
    def _both_coordinates(self) -> Self:
        if (self.latitude is None) != (self.longitude is None):
            raise ValueError("give both latitude and longitude, or neither")
        return self


class Area(Coast):
    """A stretch of coast in a province."""

    province: Name
    districts: tuple[DistrictCode, ...] = Field(
        (),
        max_length=MOST_DISTRICTS,
        exclude_if=lambda codes: not codes,
        description="Kemendagri codes. The zone is then these districts of today, whatever its name.",
    )

    @property
    def key(self) -> str:
        """What identifies it from one forecast to the next."""
        return f"{self.province}/{self.name}".upper()


class NationalZone(Area):
    """A zone of a national forecast."""

    arrival: Time
    height_m: HeightM | None = None
    level: OptionalName = None

    @model_validator(mode="after")
    def _assessed(self) -> Self:
        if self.height_m is None and self.level is None:
            raise ValueError("give height_m or level")
        return self

    @property
    def is_threatened(self) -> bool:
        """Whether it has a wave or a level, whatever the site's scheme makes of them."""
        return bool(self.height_m) or bool(self.level and self.level.upper() not in NO_THREAT)


class WarnedZone(Area):
    """A zone of a national warning. `level` is the Indonesian name of one of the bulletin's levels."""

    arrival: Time
    level: Name
    height_m: HeightM | None = None


class Series(Model):
    """Offshore amplitudes at a fixed step."""

    start: Time
    step_s: float = Field(gt=0, le=3600)
    amplitudes_m: tuple[Annotated[float, Field(ge=-600, le=600)], ...] = Field(min_length=1, max_length=100_000)

    def time_of(self, sample: int) -> datetime:
        return self.start + timedelta(seconds=sample * self.step_s)


class ThreatenedZone(Coast):
    """A regional zone with 0.5 m or more on the beach."""

    country: Name
    t1: Time | None = None
    t2: Time
    t3: Time | None = None
    t4: Time
    max_beach_m: float
    max_deep_m: float | None = None
    depth_m: float | None = None


class RegionalZone(Coast):
    """A zone of a regional forecast: its wave on the beach, offshore, or as an offshore series."""

    country: Name
    t1: Time | None = Field(None, description="The first wave of 2 cm offshore.")
    t2: Time | None = Field(None, description="The first wave of 0.5 m on the beach.")
    t3: Time | None = Field(None, description="The largest wave.")
    t4: Time | None = Field(None, description="The last wave of 0.5 m on the beach.")
    max_beach_m: HeightM | None = None
    max_deep_m: HeightM | None = None
    depth_m: float | None = Field(None, gt=0, le=11_000)
    series: Series | None = None

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        if self.max_beach_m is None and self.max_deep_m is None and self.series is None:
            raise ValueError("give max_beach_m, max_deep_m or series")
        if self.max_beach_m is None and self.depth_m is None:
            raise ValueError("depth_m is required with an offshore amplitude")
        if self.series and (self.max_beach_m is not None or self.max_deep_m is not None):
            raise ValueError("give series or a maximum amplitude, not both")
        if not self.series and self._beach_m() >= THREAT_M and not (self.t2 and self.t4):
            raise ValueError(f"t2 and t4 are required from {THREAT_M} m on the beach")
        times = [(name, time) for name in ("t1", "t2", "t3", "t4") if (time := getattr(self, name))]
        for (first, earlier), (second, later) in combinations(times, 2):
            if later < earlier:
                raise ValueError(f"{second} is before {first}")
        return self

    def threat(self) -> ThreatenedZone | None:
        beach_m = self._beach_m()
        if beach_m < THREAT_M:
            return None
        fields = {name: value for name, value in vars(self).items() if name != "series"}
        if series := self.series:
            waves = series.amplitudes_m
            over = [sample for sample, wave in enumerate(waves) if self._ashore(wave) >= THREAT_M]
            first = next(sample for sample, wave in enumerate(waves) if wave >= DISCERNIBLE_M)
            samples = {"t1": first, "t2": over[0], "t3": waves.index(max(waves)), "t4": over[-1]}
            fields |= {name: series.time_of(sample) for name, sample in samples.items()}
            fields["max_deep_m"] = max(waves)
        return ThreatenedZone(**fields | {"max_beach_m": beach_m})

    def without_series(self) -> "RegionalZone":
        """Return a zone with the same threat, which has the series' times and its largest wave instead."""
        if not self.series:
            return self
        threat = self.threat()
        times = {name: getattr(threat, name) for name in ("t1", "t2", "t3", "t4")} if threat else {}
        return self.but(series=None, max_deep_m=max(0.0, *self.series.amplitudes_m), **times)

    def _beach_m(self) -> float:
        if self.max_beach_m is not None:
            return self.max_beach_m
        return self._ashore(max(self.series.amplitudes_m) if self.series else self.max_deep_m or 0)

    def _ashore(self, offshore_m: float) -> float:
        """Return the height on the beach, by Green's law to 1 m of water.

        It is rounded, so that float noise cannot hide a wave of exactly 0.5 m.
        """
        return round(offshore_m * float((self.depth_m or 1) ** 0.25), 9)


class Reading(Model):
    """A wave that a tide gauge or a buoy measured."""

    station: Name
    country: OptionalName = None
    latitude: Latitude
    longitude: Longitude
    time: Time
    height_m: HeightM
