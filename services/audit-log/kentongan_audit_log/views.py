"""Defines the answers about alarms and duty messages. The other answers are in `kentongan_domain.history`.

`Alarm` must stay in this module: it shares its name with the domain's, so its OpenAPI schema name holds this path.
"""

from typing import Literal

from pydantic import Field

from kentongan_domain.alarms import Alarm as RaisedAlarm
from kentongan_domain.history import EVENT_ID, Totals
from kentongan_domain.reasons import Reason
from kentongan_domain.values import Model, Time

AlarmState = Literal["open", "resolved", "dismissed"]


class StoredAlarm(Model):
    """Holds an alarm's latest revision, as its row stores it."""

    event_id: str = EVENT_ID
    test: bool
    at: Time = Field(description="When it was raised.")
    decision_id: str = Field(description="The decision that raised it, or last changed it.")
    text: str = Field(examples=["No forecast has cleared M8.6. Check TOAST."])
    code: str | None = Field(None, examples=["no_forecast"])
    revision: int | None = None
    about: str = Field("", description="The event in a few words.", examples=["M8.6 Southern Sumatra"])
    reasons: tuple[Reason, ...] = Field((), description="`text` as codes.")
    state: AlarmState | None = Field(None, description="`resolved`: its cause has gone.")
    closed_at: Time | None = None
    closed_by: str | None = Field(None, description="The officer who dismissed it.")


class Alarm(StoredAlarm):
    """Gives an alarm to the duty officer as it now stands. Those of the first release have no code or state."""

    id: str
    parameters: dict[str, str] = Field(description="Those of all its reasons.", examples=[{"magnitude": "8.6"}])


class RecordedDutyMessage(Model):
    """Gives a message to the duty list, with its alarms and delivery totals."""

    id: str
    kind: Literal["alarm", "reminder"]
    issued_at: Time
    alarms: tuple[RaisedAlarm, ...] = Field(description="Those that it names, as they stood then.")
    open_alarms: int = Field(description="How many were open in all.")
    texts: dict[str, str] = Field(description="By rendition and language: short_id, long_en, ...")
    deliveries: dict[str, Totals] = Field(description="By channel.")
