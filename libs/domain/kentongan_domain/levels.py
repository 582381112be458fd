"""Threat levels: a table that grades a zone by its wave height and travel time."""

import math
from datetime import timedelta
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from kentongan_domain.errors import Refusal
from kentongan_domain.plausible import Plausible
from kentongan_domain.values import Language, Model, Name, Remark

NO_THREAT = ("TAK ADA ANCAMAN", "NO THREAT")


class Level(Model):
    """A threat level: its names, its colour, its CAP severity and its advice."""

    name_id: Name
    name_en: Name
    colour: str = Field(pattern=r"^#[0-9a-fA-F]{6}$")
    severity: Literal["Extreme", "Severe", "Moderate", "Minor"] = Field(description="As in CAP.")
    advice_id: Remark = ""
    advice_en: Remark = ""

    def name(self, language: Language) -> str:
        return self.name_id if language == "id" else self.name_en

    def advice(self, language: Language) -> str:
        return self.advice_id if language == "id" else self.advice_en


PASSED = Level(name_id="ANCAMAN BERLALU", name_en="THREAT PASSED", colour="#2e7d32", severity="Minor")


class Criterion(Model):
    """One row of the table. It holds when each of its conditions does."""

    level: Name
    from_m: Annotated[float, Plausible(0, 10)] = Field(0, ge=0)
    above_m: Annotated[float, Plausible(0, 10)] = Field(0, ge=0)
    within_minutes: Annotated[float | None, Plausible(5, 1440)] = Field(None, gt=0)

    def holds(self, height_m: float, travel: timedelta) -> bool:
        in_time = self.within_minutes is None or travel <= timedelta(minutes=self.within_minutes)
        return height_m >= self.from_m and height_m > self.above_m and in_time

    def covers(self, other: "Criterion") -> bool:
        """Return whether this holds wherever `other` does."""
        is_as_late = (self.within_minutes or math.inf) >= (other.within_minutes or math.inf)
        return is_as_late and self._least <= other._least

    @property
    def _least(self) -> tuple[float, bool]:
        """The height from which it holds, and whether a wave must be above that."""
        return max((self.from_m, False), (self.above_m, True))


class Scheme(Model):
    """The levels, worst first, and the criteria, of which the first that holds grades a zone."""

    levels: tuple[Level, ...] = Field(min_length=1)
    criteria: tuple[Criterion, ...] = Field(min_length=1)
    passed_after_minutes: Annotated[float | None, Plausible(30, 1000, rehearsed_below=1)] = Field(
        None, gt=0, description="After its arrival, a zone's threat has passed."
    )

    @model_validator(mode="before")
    @classmethod
    def _by_name(cls, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        if value not in SCHEMES:
            raise ValueError(f"must be a table, or one of {', '.join(SCHEMES)}")
        return dict(SCHEMES[value])

    @model_validator(mode="after")
    def _criteria_name_levels(self) -> Self:
        for criterion in self.criteria:
            if not self._find(criterion.level):
                raise ValueError(f"criteria: {criterion.level!r} is not one of the levels")
        return self

    @property
    def printed_levels(self) -> tuple[Level, ...]:
        """Every level that a bulletin can show, worst first."""
        return (*self.levels, PASSED) if self.passed_after_minutes else self.levels

    def named(self, name: str) -> Level | None:
        """Return the level with this name in either language, or None for "no threat"."""
        if level := self._find(name):
            return level
        if name.upper() in NO_THREAT:
            return None
        known = ", ".join([*(level.name_id for level in self.printed_levels), NO_THREAT[0]])
        raise Refusal(f"level: {name!r} is not one of {known}")

    @property
    def lowest_criterion(self) -> Criterion:
        """The criterion for the lowest wave, of those that hold at any travel time if there are such."""
        unlimited = [row for row in self.criteria if row.within_minutes is None]
        return min(unlimited or self.criteria, key=lambda row: row._least)

    def grade(self, height_m: float, travel: timedelta) -> Level | None:
        return next((self._find(row.level) for row in self.criteria if row.holds(height_m, travel)), None)

    def _find(self, name: str) -> Level | None:
        wanted = name.upper()
        return next(
            (each for each in self.printed_levels if wanted in (each.name_id.upper(), each.name_en.upper())), None
        )


def _levels(*names: tuple[str, str]) -> tuple[Level, ...]:
    """Return three levels with the procedure's colours and advice."""
    steps: tuple[tuple[str, Literal["Extreme", "Severe", "Moderate"], str, str], ...] = (
        ("#d50000", "Extreme", "melakukan evakuasi menyeluruh", "for full evacuation"),
        ("#ff7f00", "Severe", "melakukan evakuasi", "for evacuation"),
        ("#ffdd00", "Moderate", "menjauhi pantai dan tepian sungai", "to move away from the beach and river banks"),
    )
    return tuple(
        Level(
            name_id=name_id,
            name_en=name_en,
            colour=colour,
            severity=severity,
            advice_id=f'Pemerintah Propinsi/Kab/Kota yang berada pada status "{name_id}" diharap memperhatikan '
            f"dan segera mengarahkan masyarakat untuk {action_id}.",
            advice_en=f'Province/District/City governments that are at "{name_en}" level are expected to pay '
            f"attention to this warning and immediately guide their communities {action_en}.",
        )
        for (name_id, name_en), (colour, severity, action_id, action_en) in zip(names, steps, strict=True)
    )


BMKG = Scheme(
    levels=_levels(("AWAS", "MAJOR WARNING"), ("SIAGA", "WARNING"), ("WASPADA", "ADVISORY")),
    criteria=(Criterion(level="AWAS", from_m=3), Criterion(level="SIAGA", from_m=0.5), Criterion(level="WASPADA")),
)

# The Indian Tsunami Early Warning Centre's table. The advice is BMKG's for the level of the same rank.
INDIA = Scheme(
    levels=_levels(("WARNING", "WARNING"), ("ALERT", "ALERT"), ("WATCH", "WATCH")),
    criteria=(
        Criterion(level="WARNING", above_m=2, within_minutes=60),
        Criterion(level="ALERT", above_m=2),
        Criterion(level="ALERT", from_m=0.5, within_minutes=60),
        Criterion(level="WATCH", from_m=0.2),
    ),
    passed_after_minutes=120,
)

SCHEMES = {"bmkg": BMKG, "india": INDIA}
