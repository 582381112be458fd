"""All that the router knows of one event. It is stored as JSON."""

import hashlib
import re
from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, Field, model_validator

from kentongan_domain.bulletins import Evaluation, WarningInForce
from kentongan_domain.levels import Scheme
from kentongan_domain.reports import Anomaly, ForecastMap
from kentongan_domain.values import Product
from kentongan_router.event_alarms import EventAlarms
from kentongan_router.format_1 import from_format_1
from kentongan_router.gauges import Gauges
from kentongan_router.grounds import Grounds
from kentongan_router.member import Assessment, Member
from kentongan_router.solution import EventSolution
from kentongan_router.track import Request, Track

PRODUCTS: tuple[Product, ...] = ("ntwc", "tnt", "aeic", "tsp")  # in the order of their urgency

Forecasting = Literal["ntwc", "tsp"]  # the products that have zone lists and verdicts
FORECASTING: tuple[Forecasting, ...] = ("ntwc", "tsp")


class Event(BaseModel):
    """One earthquake or other source, under all its ids, with what each product has said of it."""

    format: int = 2
    id: str
    test: bool
    first_seen: datetime | None = None
    members: dict[str, Member] = Field(default_factory=dict)
    merged: tuple[str, ...] = Field((), description="The announced events that were merged into it.")
    twin_answered: bool = Field(False, description="An officer has released or discarded what was held for a twin.")

    solution: EventSolution | None = None
    needed_forecast: bool = Field(False, description="At some time its size or depth was no grounds.")
    grounds: dict[Forecasting, Grounds] = Field(default_factory=dict)
    scheme: Scheme | None = Field(None, description="Fixed at the first threat: a reload must not regrade a warning.")
    maps: tuple[ForecastMap, ...] = ()
    anomaly: Anomaly | None = None
    gauges: Gauges = Field(default_factory=Gauges)
    observed_at: datetime | None = Field(None, description="When the newest readings came in.")

    retraction: Request | None = None
    tracks: dict[Product, Track] = Field(default_factory=lambda: {product: Track() for product in PRODUCTS})
    alarms: EventAlarms = Field(default_factory=EventAlarms)
    seen: list[str] = Field(default_factory=list, description="Digests of the latest reports, to know a repeat.")
    refused: list[str] = Field(default_factory=list, description="Likewise of the endings and retractions refused.")

    wake_at: datetime | None = None
    close_at: datetime | None = Field(None, description="The next timer that may end, lower or clear something.")
    handled_until: datetime | None = Field(None, description="Every report acknowledged before this has been handled.")
    timers_fired: int = 0

    @model_validator(mode="before")
    @classmethod
    def _in_this_format(cls, stored: Any) -> Any:
        return from_format_1(stored) if "tracks" in stored and "format" not in stored else stored

    @property
    def stem(self) -> str:
        """Its id in a form that is safe in a URL, a file name and a CAP identifier."""
        stem = re.sub(r"[^A-Za-z0-9_-]", "_", self.id)[:48]
        return stem if stem == self.id else f"{stem}_{hashlib.sha256(self.id.encode()).hexdigest()[:10]}"

    @property
    def located(self) -> list[Member]:
        return [member for member in self.members.values() if member.epicentre]

    @property
    def is_known(self) -> bool:
        """Whether it has an earthquake or another source, and is more than an id that some report named."""
        return bool(self.located or self.anomaly)

    @property
    def is_withdrawn(self) -> bool:
        """Whether every one of its ids is withdrawn."""
        return bool(self.located) and all(member.withdrawn for member in self.located)

    @property
    def is_announced(self) -> bool:
        """Whether any product has a bulletin standing or drafted."""
        return any(track.said or track.draft for track in self.tracks.values())

    @property
    def origin_time(self) -> datetime | None:
        """The earliest origin time that any source gives."""
        places = [*(member.epicentre for member in self.members.values()), self.anomaly and self.anomaly.source]
        return min((place.time for place in places if place), default=None)

    @property
    def warnings(self) -> tuple[WarningInForce, ...]:
        """Its warnings and its regional threat in force."""
        standing = (track.warning for track in self.tracks.values())
        return tuple(
            WarningInForce(event_id=self.id, product=each.product, provinces=each.provinces)
            for each in standing
            if each
        )

    @property
    def evaluations(self) -> tuple[Evaluation, ...]:
        """The verdicts that it awaits."""
        return tuple(
            Evaluation(event_id=self.id, product=product, earthquake=self.solution.earthquake)
            for product in FORECASTING
            if self.solution and self.tracks[product].awaits_verdict
        )

    @property
    def forecast_awaited_until(self) -> datetime | None:
        return max((track.wait_until for track in self.tracks.values() if track.wait_until), default=None)

    @property
    def weight(self) -> int:
        """The rows of its zone lists or of its bulletins, which is what a decision's work grows with."""
        listed = sum(len(each.zones) for product in FORECASTING for each in self.lists(product))
        return max(listed, sum(track.last.weight for track in self.tracks.values() if track.last))

    def lists(self, product: Forecasting) -> list[Assessment[Any]]:
        """Return each id's national or regional list."""
        return [member.national if product == "ntwc" else member.regional for member in self.members.values()]
