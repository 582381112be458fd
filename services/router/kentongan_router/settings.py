"""The `rules` section. docs/rules.md says which figures are BMKG's and which are ours."""

from decimal import Decimal
from typing import Annotated, Literal

from pydantic import Field

from kentongan_domain.plausible import Plausible
from kentongan_domain.values import Model, Product
from kentongan_runtime.config import SitePath


class Thresholds(Model):
    """The smallest magnitude that is announced in each area; null for none."""

    A: Annotated[Decimal | None, Plausible(0, 9)] = Decimal("5.0")
    B: Annotated[Decimal | None, Plausible(0, 9)] = Decimal("6.5")
    C: Annotated[Decimal | None, Plausible(0, 9)] = Decimal("8.0")


class AeicThresholds(Thresholds):
    """The smallest magnitude that AEIC announces in each area."""

    A: Annotated[Decimal | None, Plausible(0, 9)] = Decimal("6.5")
    C: Annotated[Decimal | None, Plausible(0, 9)] = None


class Settings(Model):
    """The thresholds, times and approvals that the rules use."""

    areas: SitePath | None = None

    ntwc_magnitude: Thresholds = Thresholds()
    aeic_magnitude: AeicThresholds = AeicThresholds()
    tsp_magnitude: Annotated[Decimal, Plausible(4, 8)] = Decimal("6.5")
    max_age_minutes: Annotated[float | None, Plausible(5, 100_000)] = 60
    require_reviewed: bool = False

    update_magnitude: Annotated[Decimal, Plausible(0.05, 1)] = Decimal("0.3")
    update_km: Annotated[float, Plausible(5, 300)] = 50
    update_gap_minutes: Annotated[float, Plausible(0, 15)] = 2
    update_within_minutes: Annotated[float, Plausible(10, 10_000)] = 120
    late_verdict_minutes: Annotated[float, Plausible(60, 10_000)] = 1440

    same_event_seconds: Annotated[float, Plausible(0, 120)] = 16
    same_event_by_hand_seconds: Annotated[float, Plausible(0, 300)] = 90
    same_event_km: Annotated[float, Plausible(0, 500)] = 100
    twin_seconds: Annotated[float, Plausible(0, 600)] = 60
    twin_km: Annotated[float, Plausible(0, 1000)] = 150
    time_jump_minutes: Annotated[float, Plausible(0.5, 15)] = 2

    tsunamigenic_magnitude: Annotated[Decimal, Plausible(4, 7.5)] = Decimal("6.5")
    tsunamigenic_depth_km: Annotated[Decimal, Plausible(50, 700)] = Decimal(100)
    deep_magnitude: Annotated[Decimal, Plausible(4, 8.5)] = Decimal("7.0")
    deep_depth_km: Annotated[Decimal, Plausible(50, 700)] = Decimal(300)
    great_magnitude: Annotated[Decimal, Plausible(6, 9)] = Decimal("8.0")
    shallower_km: Annotated[Decimal, Plausible(5, 100)] = Decimal(30)
    forecast_wait_seconds: Annotated[float, Plausible(0, 240)] = 30
    evaluation_minutes: Annotated[float, Plausible(30, 1440)] = 180

    arrival_change_minutes: Annotated[float, Plausible(0.5, 15)] = 2
    gather_minutes: Annotated[float, Plausible(0, 30)] = 5
    significant_wave_m: Annotated[float, Plausible(0.02, 2)] = 0.5
    quiet_minutes: Annotated[float, Plausible(30, 1000, rehearsed_below=1)] = 120
    anomaly_quiet_minutes: Annotated[float, Plausible(30, 3000, rehearsed_below=1)] = 360
    repeat_minutes: Annotated[float, Plausible(5, 240, rehearsed_below=1)] = 60
    end_automatically: bool = False

    release: dict[Product, Literal["automatic", "confirm"]] = Field(default_factory=dict)
    two_person: bool = False
