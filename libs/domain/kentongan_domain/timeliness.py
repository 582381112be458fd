"""The models of the audit log's answer on how soon each bulletin went out, which the console reads too."""

from typing import Literal

from pydantic import Field

from kentongan_domain.history import BULLETIN_ID, EVENT_ID
from kentongan_domain.values import Model, Product, Time

Stage = Literal["earthquake", "threat", "observations", "final", "retraction"]


class OwnShare(Model):
    """Gives Kentongan's share of the delay, in seconds since the report reached us or the timer fell due."""

    issued: float = Field(examples=[0.012])
    first_sent: float | None = Field(examples=[0.048])
    last_sent: float | None = Field(examples=[2.9])


class Timing(Model):
    """Compares one bulletin's delay after the origin with its target."""

    bulletin_id: str = BULLETIN_ID
    product: Product
    label: str = Field(examples=["PD-1"])
    stage: Stage
    magnitude: float | None
    origin_time: Time = Field(description="As this bulletin gives it.")
    received_at: Time
    issued_at: Time
    first_sent_at: Time | None
    last_sent_at: Time | None
    waiting: int = Field(description="Deliveries that may yet move `last_sent_at`.")
    received_minutes: float = Field(description="From the origin until the report reached us.", examples=[3.1])
    minutes: float = Field(description="From the origin until the bulletin was issued.", examples=[3.1])
    target_minutes: float | None = Field(examples=[5])
    met: bool | None = Field(description="Null for a bulletin without a target.")
    own_seconds: OwnShare


class Timeliness(Model):
    """Lists the timing of each issued bulletin of an event."""

    event_id: str = EVENT_ID
    test: bool
    items: list[Timing]
