"""Defines the `seiscomp` section of the configuration."""

from typing import Literal

import httpx
from pydantic import Field, field_validator

from kentongan_domain.values import Magnitude, Model, Name
from kentongan_intake.spool import SpoolSettings
from kentongan_runtime.config import Url

LONGEST_WINDOW_MINUTES = 7 * 24 * 60


class Feed(Model):
    """An FDSN event service to poll."""

    name: Name
    url: Url = Field(description="The server, or its whole path up to /fdsnws/event/1/query.", repr=False)
    format: Literal["sc3ml", "xml", "text"] = Field(
        "sc3ml", description="Only SeisComP has sc3ml. If none is given, xml is tried next."
    )
    every_seconds: float = Field(5, gt=0, le=3600)
    window_minutes: float = Field(360, gt=0, le=LONGEST_WINDOW_MINUTES, description="By origin time.")
    min_magnitude: Magnitude | None = Field(None, description="It also hides a revision to below it.")
    timeout_seconds: float = Field(15, gt=0, description="For the whole answer.")
    longest_backoff_seconds: float = Field(30, gt=0)

    @field_validator("url")
    @classmethod
    def _of_the_query(cls, url: str) -> str:
        try:
            parts = httpx.URL(url)
        except httpx.InvalidURL:
            raise ValueError("is not a URL") from None
        if not parts.host or (parts.port or 0) > 65535 or "?" in url or "#" in url:
            raise ValueError("must be like http://host:8080, with no parameters")
        url = url.rstrip("/")
        if url.endswith("/query"):
            return url
        return url.removesuffix("/event/1").removesuffix("/fdsnws") + "/fdsnws/event/1/query"


class Settings(SpoolSettings):
    """Where origins come from besides REST and the inbox topic: a spool folder, and feeds to poll."""

    feeds: tuple[Feed, ...] = ()

    @field_validator("feeds")
    @classmethod
    def _names_differ(cls, feeds: tuple[Feed, ...]) -> tuple[Feed, ...]:
        if len({feed.name for feed in feeds}) < len(feeds):
            raise ValueError("each needs a name of its own")
        return feeds
