"""What comes in: reports from SeisComP and TOAST, and an officer's commands."""

import base64
import binascii
import re
from datetime import datetime, timedelta
from typing import Annotated, Literal, Self

from pydantic import Field, ValidationInfo, model_validator

from kentongan_domain.earthquake import Earthquake, Epicentre, EventId, NonTectonicSource, OptionalName, Solution
from kentongan_domain.reasons import Reason, because
from kentongan_domain.values import Model, Name, Product, Remark, Time
from kentongan_domain.zones import THREAT_M, Area, NationalZone, Reading, RegionalZone

MOST_ZONES = 5000
MOST_PIXELS = 25_000_000  # of a forecast's picture
CLOCK_SKEW = timedelta(minutes=2)
THREAT_CLOCK_SKEW = timedelta(minutes=10)  # our own clock may be the one that is wrong

ZoneList = Literal["national_zones", "regional_zones"]

_BASE64_START = re.compile(r"[A-Za-z0-9+/]{12}")
_SIGNATURES = {"image/png": b"\x89PNG\r\n\x1a\n", "image/jpeg": b"\xff\xd8\xff"}


class ForecastMap(Model):
    """One of TOAST's own pictures."""

    kind: Literal["travel_time", "wave_height"]
    media_type: Literal["image/png", "image/jpeg"] = "image/png"
    data: str = Field(max_length=2_800_000, description="The picture in base64, up to 2 MB.", repr=False)

    @property
    def content(self) -> bytes:
        return base64.b64decode(self.data)

    @model_validator(mode="after")
    def _is_a_picture(self, info: ValidationInfo) -> Self:
        """Check that the data is a picture of its media type.

        Of a message, which every service reads, only the start is looked at. Intake has checked the rest.
        """
        start = _BASE64_START.match(self.data) if info.mode == "json" else None
        try:
            content = base64.b64decode(start[0]) if start else self.content
        except binascii.Error:
            raise ValueError("data is not base64") from None
        if not content.startswith(_SIGNATURES[self.media_type]):
            raise ValueError(f"data is not {self.media_type}")
        return self


class _Report(Model):
    event_id: EventId
    created: Time | None = Field(None, description="When its source made it. Orders reports that arrive out of order.")
    test: bool = Field(False, description="A test is an event of its own, and never reaches a live subscriber.")

    @property
    def epicentre(self) -> Epicentre | None:
        return None

    @property
    def has_threat(self) -> bool:
        """Whether it tells of a dangerous wave, forecast or measured."""
        return False

    @property
    def weight(self) -> int:
        """The items of its lists, which is what the work on it grows with."""
        return sum(len(value) for _, value in self if isinstance(value, tuple))

    def ahead_of(self, now: datetime) -> str | None:
        """Return why the report is refused for a date in the future, if it is."""
        reason = self.refusal_as_early(now)
        return reason.text() if reason else None

    def refusal_as_early(self, now: datetime) -> Reason | None:
        """Return `ahead_of` as a code. A threat is allowed more than any other report."""
        early = self.dated_after(now, CLOCK_SKEW)
        return self.dated_after(now, THREAT_CLOCK_SKEW) if early and self.has_threat else early

    def dated_after(self, now: datetime, allowed: timedelta) -> Reason | None:
        """Return which of its times is more than `allowed` after `now`, or None."""
        origin = self.epicentre
        origin_field = "earthquake.time" if isinstance(origin, Solution) else "source.time"
        for field, time in ((origin_field, origin and origin.time), ("created", self.created)):
            if time and time > now + allowed:
                return because("dated_ahead", field=field, time=time, minutes=allowed // timedelta(minutes=1), now=now)
        return None


class _EarthquakeReport(_Report):
    earthquake: Solution
    agency: OptionalName = None

    @property
    def epicentre(self) -> Solution:
        return self.earthquake


class Origin(_EarthquakeReport):
    """An earthquake solution."""

    type: Literal["origin"] = "origin"
    reviewed: bool = False
    withdrawn: bool = False
    non_earthquake: OptionalName = Field(None, description="What it is instead, such as 'quarry blast'.")
    note: Remark | None = Field(None, description="Shown to the operator beside the decision.")


class Withdrawal(_Report):
    """A source's word that an event does not exist, when it gives no origin with it."""

    type: Literal["withdrawal"] = "withdrawal"
    agency: OptionalName = None


class Forecast(_EarthquakeReport):
    """A tsunami forecast. An absent list means not assessed; an empty one means no threat."""

    type: Literal["forecast"] = "forecast"
    national_zones: tuple[NationalZone, ...] | None = Field(None, max_length=MOST_ZONES)
    regional_zones: tuple[RegionalZone, ...] | None = Field(None, max_length=MOST_ZONES)
    maps: tuple[ForecastMap, ...] = Field((), max_length=2)

    @property
    def has_threat(self) -> bool:
        national = any(zone.is_threatened for zone in self.national_zones or ())
        return national or any(zone.threat() for zone in self.regional_zones or ())


class Observations(_Report):
    """Sea-level readings."""

    type: Literal["observations"] = "observations"
    observations: tuple[Reading, ...] = Field(min_length=1, max_length=MOST_ZONES)

    @property
    def has_threat(self) -> bool:
        return any(reading.height_m >= THREAT_M for reading in self.observations)


class Ending(_Report):
    """Ends one product's warning. Ending a national warning early needs a reason."""

    type: Literal["ending"] = "ending"
    product: Literal["ntwc", "tsp", "tnt"]
    reason: Remark | None = None


class Retraction(_Report):
    """Withdraws every product that went out. During a warning it needs a reason."""

    type: Literal["retraction"] = "retraction"
    reason: Remark | None = None


class Anomaly(_Report):
    """A tsunami that no earthquake caused."""

    type: Literal["anomaly"] = "anomaly"
    source: NonTectonicSource
    areas: tuple[Area, ...] = Field((), max_length=MOST_ZONES, description="At least one, unless it is `regional`.")
    description: Remark | None = None
    observations: tuple[Reading, ...] = Field((), max_length=MOST_ZONES)
    regional: bool = Field(False, description="The Indian Ocean's centres are told too.")

    @property
    def epicentre(self) -> NonTectonicSource:
        return self.source

    @property
    def has_threat(self) -> bool:
        return True

    @model_validator(mode="after")
    def _warns_someone(self) -> Self:
        if not (self.areas or self.regional):
            raise ValueError("areas: give at least one, or set `regional`")
        return self


class Release(_Report):
    """An officer approves a held draft."""

    type: Literal["release"] = "release"
    draft_id: Name
    reason: Remark | None = None


class Discard(_Report):
    """An officer turns a held draft down."""

    type: Literal["discard"] = "discard"
    draft_id: Name
    reason: Remark | None = None


class Resend(_Report):
    """An officer has a product's latest bulletin sent again to those whom it failed to reach."""

    type: Literal["resend"] = "resend"
    product: Product
    bulletin_id: Name


class Dismiss(_Report):
    """An officer closes an alarm whose cause is still there."""

    type: Literal["dismiss"] = "dismiss"
    alarm_id: Name
    reason: Remark | None = None


class NoThreat(_Report):
    """An officer confirms that the earthquake threatens no coast, in place of a forecast."""

    type: Literal["no_threat"] = "no_threat"
    earthquake: Earthquake = Field(description="As the officer saw it. If the event has outgrown it, this is refused.")
    regional: bool = Field(False, description="It holds for the Indian Ocean too.")
    reason: Remark | None = None


class Merge(_Report):
    """An officer finds that two events are one earthquake. The one with the graver bulletin keeps its id."""

    type: Literal["merge"] = "merge"
    other_event_id: EventId
    reason: Remark | None = None


class Strike(_Report):
    """An officer takes back a gauge reading."""

    type: Literal["strike"] = "strike"
    station: Name
    time: Time
    reason: Remark | None = None


Report = Origin | Withdrawal | Forecast | Observations | Ending | Retraction | Anomaly
Command = Release | Discard | Resend | Dismiss | NoThreat | Merge | Strike
ReportOrCommand = Annotated[Report | Command, Field(discriminator="type")]

ROUTES = {
    "origin": "/v1/origins",
    "withdrawal": "/v1/origins",
    "forecast": "/v1/forecasts",
    "observations": "/v1/observations",
    "ending": "/v1/endings",
    "retraction": "/v1/retractions",
    "anomaly": "/v1/anomalies",
}


class Fault(Model):
    """A part of a document that was refused while the rest was acted on."""

    cause: Remark
    zones: ZoneList | None = Field(None, description="The list that it leaves incomplete.")


class Document(Model):
    """What a reader made of one document: its usable reports, and the parts that it refused."""

    reports: tuple[Report, ...]
    faults: tuple[Fault, ...] = ()

    def faults_of(self, report: Report) -> tuple[Fault, ...]:
        """Return the faults that belong to a report.

        An origin stands or falls whole, so a catalogue's faults are other events'.
        """
        return () if isinstance(report, Origin | Withdrawal) else self.faults
