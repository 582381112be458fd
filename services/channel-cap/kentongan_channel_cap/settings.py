"""Defines the configuration's section `channels.cap`. Everything has a default."""

from datetime import timedelta
from typing import Self

from pydantic import Field, model_validator

from kentongan_domain.bulletins import Content
from kentongan_domain.values import Language, Model, Name
from kentongan_runtime.config import Secret, SitePath
from kentongan_runtime.delivery.settings import ChannelSettings, ProviderSettings


class Validity(Model):
    """Hours until a message's `expires`."""

    warning: float = Field(24, ge=1, le=720, description="Counted from its last forecast arrival.")
    ending: float = Field(24, ge=1, le=720, description="Retractions too.")
    information: float = Field(24, ge=1, le=720)

    def of(self, content: Content) -> timedelta:
        hours = self.warning if content.is_warning else self.ending if content.is_closing else self.information
        return timedelta(hours=hours)


class Signing(Model):
    """The key and certificate that sign each message."""

    key_file: SitePath = Field(description="An RSA or EC private key in PEM.")
    cert_file: SitePath = Field(description="Its certificate in PEM, then any intermediate ones.")
    password: Secret | None = None


class Broker(ProviderSettings):
    """An MQTT broker that takes WIS2 notifications."""

    host: Name
    port: int = Field(8883, gt=0, lt=65536)
    tls: bool = True
    ca_file: SitePath | None = None
    username: Name | None = None
    password: Secret | None = None

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        if self.password and not self.username:
            raise ValueError("a password needs a username")
        if self.ca_file and not self.tls:
            raise ValueError("ca_file needs tls")
        return self


class Wis2(ChannelSettings):
    """Where live messages are announced to WMO's information system."""

    providers: tuple[Broker, ...] = Field(min_length=1, description="In order of preference.")
    topic: str = Field(
        "origin/a/wis2/id-bmkg/data/core/weather/advisories-warnings",
        pattern=r"^origin/a/wis2(/[a-z0-9-]+){2,}$",
        max_length=200,
    )
    metadata_id: Name | None = Field(None, description="The data set's record in the WIS2 catalogue.")


class Settings(Model):
    """The section `channels.cap`."""

    language: Language = Field("id", description="Of the feeds, and of each message's first `info`.")
    valid_hours: Validity = Validity()
    epicentre_radius_km: float = Field(300, ge=1, le=5000)
    zone_radius_km: float = Field(25, ge=1, le=500, description="For a zone that has a point and no outline.")
    keep_days: float = Field(90, ge=30, description="How long a message's URL answers after it has expired.")
    signing: Signing | None = None
    wis2: Wis2 | None = None
