"""The `rules` section. docs/rules.md says which figures are BMKG's and which are ours."""

from decimal import Decimal
from typing import Literal

from pydantic import Field

from kentongan_domain.values import Model, Product
from kentongan_runtime.config import SitePath


class Thresholds(Model):
    """The smallest magnitude that is announced in each area; null for none."""

    A: Decimal | None = Decimal("5.0")
    B: Decimal | None = Decimal("6.5")
    C: Decimal | None = Decimal("8.0")


class AeicThresholds(Thresholds):
    A: Decimal | None = Decimal("6.5")
    C: Decimal | None = None


class Settings(Model):
    areas: SitePath | None = None

    ntwc_magnitude: Thresholds = Thresholds()
    aeic_magnitude: AeicThresholds = AeicThresholds()
    tsp_magnitude: Decimal = Decimal("6.5")
    max_age_minutes: float | None = Field(60, gt=0)
    require_reviewed: bool = False

    update_magnitude: Decimal = Field(Decimal("0.3"), gt=0)
    update_km: float = Field(50, gt=0)
    update_gap_minutes: float = Field(2, ge=0, le=60)
    update_within_minutes: float = Field(120, gt=0, le=100_000)
    late_verdict_minutes: float = Field(1440, gt=0, le=100_000)

    same_event_seconds: float = Field(16, ge=0, le=3600)
    same_event_by_hand_seconds: float = Field(90, ge=0, le=3600)
    same_event_km: float = Field(100, ge=0)
    twin_seconds: float = Field(60, ge=0, le=3600)
    twin_km: float = Field(150, ge=0)
    time_jump_minutes: float = Field(2, gt=0, le=10_000)

    tsunamigenic_magnitude: Decimal = Decimal("6.5")
    tsunamigenic_depth_km: Decimal = Decimal(100)
    deep_magnitude: Decimal = Decimal("7.0")
    deep_depth_km: Decimal = Decimal(300)
    great_magnitude: Decimal = Decimal("8.0")
    shallower_km: Decimal = Field(Decimal(30), gt=0)
    forecast_wait_seconds: float = Field(30, ge=0, le=3600)
    evaluation_minutes: float = Field(180, gt=0, le=10_000)

    arrival_change_minutes: float = Field(2, gt=0, le=60)
    gather_minutes: float = Field(5, ge=0, le=60)
    significant_wave_m: float = Field(0.5, gt=0)
    quiet_minutes: float = Field(120, gt=0, le=10_000)
    anomaly_quiet_minutes: float = Field(360, gt=0, le=10_000)
    repeat_minutes: float = Field(60, gt=0, le=10_000)
    end_automatically: bool = False

    release: dict[Product, Literal["automatic", "confirm"]] = Field(default_factory=dict)
    two_person: bool = False
