"""What is in hand under one id of an event: its origin, its forecast's basis, and its zone lists."""

from datetime import datetime
from typing import Generic, TypeVar

from pydantic import BaseModel, Field

from kentongan_domain.earthquake import Earthquake, Epicentre
from kentongan_domain.values import Model
from kentongan_domain.zones import ThreatenedZone, WarnedZone
from kentongan_router.basis import Basis

BY_HAND = "by hand"  # the source of an id that an officer made up

_REMEMBERED_ORIGINS = 50

Zone = TypeVar("Zone", bound=WarnedZone | ThreatenedZone)


class FiledOrigin(Model):
    """An origin with a magnitude and a depth."""

    earthquake: Earthquake
    created: datetime
    reviewed: bool = False


class Assessment(BaseModel, Generic[Zone]):
    """The newest national or regional zone list under one id. With a basis and no zones it says "no threat"."""

    created: datetime | None = None
    basis: Basis | None = None
    zones: tuple[Zone, ...] = ()
    doubted: datetime | None = Field(None, description="When a list that was refused, whole or in part, was created.")

    def forget(self) -> None:
        """Drop the list, which then says neither "threat" nor "no threat". Older ones stay older."""
        self.basis, self.zones, self.doubted = None, (), None


class Member(BaseModel):
    """One id of the event. Another agency's or feed's id for the same earthquake is another member."""

    sources: set[str] = Field(default_factory=set)
    epicentre: Epicentre | None = Field(None, description="Its latest, even of a solution without a magnitude.")
    created: datetime | None = Field(None, description="Of its source's newest origin or withdrawal.")
    origin: FiledOrigin | None = None
    last_reviewed: Earthquake | None = Field(None, description="Its newest reviewed origin, even if it was replaced.")
    replaced: list[Earthquake] = Field(default_factory=list, description="Its earlier origins.")
    basis: Basis | None = Field(None, description="The newest that could become the event's solution.")
    withdrawn: bool = False
    non_earthquake: str | None = Field(None, description="What it is instead. It then counts as withdrawn.")
    national: Assessment[WarnedZone] = Field(default_factory=Assessment[WarnedZone])
    regional: Assessment[ThreatenedZone] = Field(default_factory=Assessment[ThreatenedZone])

    @property
    def by_hand(self) -> bool:
        return BY_HAND in self.sources

    def locate(self, place: Epicentre) -> None:
        self.epicentre = Epicentre(time=place.time, latitude=place.latitude, longitude=place.longitude)

    def replace_origin(self, origin: FiledOrigin | None) -> None:
        """Take another origin or none, and remember the old one, of which a late forecast may be a copy."""
        if self.origin and not (origin and origin.earthquake == self.origin.earthquake):
            self.note_replaced(self.origin.earthquake)
        if not origin or origin.reviewed:
            self.last_reviewed = origin.earthquake if origin else None
        self.origin = origin

    def note_replaced(self, origin: Earthquake) -> None:
        self.replaced = [*self.replaced, origin][-_REMEMBERED_ORIGINS:]
