"""An event's gauge readings: each station's highest, its last wave, and the corrections to them."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from decimal import Decimal

from pydantic import BaseModel, Field

from kentongan_domain.printing import rounded
from kentongan_domain.values import Model
from kentongan_domain.zones import Reading

# Of each station's highest readings, of its latest waves, and of its corrected ones. A station reports each minute,
# and the runners-up matter only when the highest is corrected or struck.
_KEPT = 8


def height(reading: Reading) -> Decimal:
    """Return the reading as it is printed."""
    return rounded(reading.height_m, 2)


class FiledReading(Model):
    """What is in hand for one station at one time."""

    reading: Reading
    created: datetime
    filed_at: datetime
    corrected: bool = False
    struck: bool = False
    overruled_m: Decimal | None = Field(None, description="What an officer took back. Its source may send it again.")


class Gauges(BaseModel):
    """An event's readings, by station."""

    stations: dict[str, list[FiledReading]] = Field(default_factory=dict)
    unlisted_wave: datetime | None = Field(None, description="The time of a wave whose reading format 1 did not keep.")

    @property
    def in_hand(self) -> Iterator[FiledReading]:
        return (each for filed in self.stations.values() for each in filed if not each.struck)

    @property
    def highest(self) -> tuple[Reading, ...]:
        """Each station's highest reading above zero, by time. Of equals, the first."""
        readings = sorted((each.reading for each in self.in_hand), key=lambda each: (-height(each), each.time))
        highest = {each.station.upper(): each for each in reversed(readings) if height(each)}
        return tuple(sorted(highest.values(), key=lambda each: (each.time, each.station)))

    def waves(self, from_m: float) -> list[FiledReading]:
        """Return the readings of this height or more."""
        return [each for each in self.in_hand if float(height(each.reading)) >= from_m]

    def find(self, station: str, time: datetime) -> FiledReading | None:
        return next((each for each in self.stations.get(station.upper(), ()) if each.reading.time == time), None)

    def add(self, new: FiledReading, by_officer: bool) -> bool:
        """File a reading. Returns whether it corrected the one of the same station and time."""
        old = self.find(new.reading.station, new.reading.time)
        if not old:
            self._put(new)
            return False
        is_stale = new.created < old.created or height(new.reading) == old.overruled_m
        if (is_stale and not by_officer) or (_figures(new.reading) == _figures(old.reading) and not old.struck):
            return False
        changes_height = height(new.reading) != height(old.reading)
        overruled = height(old.reading) if by_officer and changes_height else old.overruled_m
        self._put(new.but(corrected=True, overruled_m=overruled))
        return True

    def strike(self, filed: FiledReading) -> None:
        self._put(filed.but(struck=True, corrected=True, overruled_m=height(filed.reading)))

    def prune(self, wave_m: float) -> None:
        """Drop the readings that no bulletin or timer could need."""

        def first(readings: Iterable[FiledReading]) -> set[datetime]:
            return {each.reading.time for each in list(readings)[:_KEPT]}

        for station, filed in self.stations.items():
            latest = sorted(filed, key=lambda each: each.reading.time, reverse=True)
            standing = [each for each in latest if not each.struck]
            kept = first(sorted(standing, key=lambda each: (-height(each.reading), each.reading.time)))
            kept |= first(each for each in standing if float(height(each.reading)) >= wave_m)
            kept |= first(each for each in latest if each.corrected)
            self.stations[station] = [each for each in reversed(latest) if each.reading.time in kept]

    def _put(self, new: FiledReading) -> None:
        station = new.reading.station.upper()
        others = (each for each in self.stations.get(station, ()) if each.reading.time != new.reading.time)
        self.stations[station] = [*others, new]


def _figures(reading: Reading) -> tuple[Decimal, ...]:
    return height(reading), rounded(reading.latitude, 2), rounded(reading.longitude, 2)
