"""The life of one event's alarms: raised, changed, resolved when the cause has gone, or dismissed."""

from collections.abc import Callable, Mapping
from datetime import datetime

from pydantic import BaseModel, Field

from kentongan_domain.alarms import Alarm
from kentongan_domain.reasons import Reason, wording
from kentongan_domain.values import Model


class Cause(Model):
    """Why an alarm is open."""

    code: str
    reasons: tuple[Reason, ...]
    until: str | None = Field(None, description="Of an incident: what ends it, such as a good report of this type.")


class EventAlarms(BaseModel):
    """Alarms by their key, which names what each is about.

    Most causes are read from the event's state at each decision. An incident is one that leaves no other trace.
    """

    incidents: dict[str, Cause] = Field(default_factory=dict)
    open: dict[str, Alarm] = Field(default_factory=dict)
    dismissed: dict[str, Cause] = Field(default_factory=dict, description="Raised again if the cause changes.")
    raised: int = 0

    def end_incidents(self, *untils: str) -> None:
        self.incidents = {key: cause for key, cause in self.incidents.items() if cause.until not in untils}

    def dismiss(self, alarm_id: str, officer: str, now: datetime) -> Alarm | None:
        """Close an alarm whose cause is still there. Returns None if it is not open."""
        key = next((key for key, alarm in self.open.items() if alarm.id == alarm_id), None)
        if key is None:
            return None
        alarm = self.open.pop(key)
        if not self.incidents.pop(key, None):
            self.dismissed[key] = Cause(code=alarm.code, reasons=alarm.reasons)
        return alarm.but(revision=alarm.revision + 1, state="dismissed", closed_at=now, closed_by=officer)

    def update(self, causes: Mapping[str, Cause], now: datetime, new: Callable[[int, Cause], Alarm]) -> list[Alarm]:
        """Make the open alarms those of `causes` and the incidents, and return each that changed."""
        causes = {**causes, **self.incidents}
        self.dismissed = {key: cause for key, cause in self.dismissed.items() if causes.get(key) == cause}
        changes = self.resolve([key for key in self.open if key not in causes], now)
        for key, cause in causes.items():
            alarm = self.open.get(key)
            if key in self.dismissed or (alarm and alarm.reasons == cause.reasons):
                continue
            if alarm:
                alarm = alarm.but(revision=alarm.revision + 1, reasons=cause.reasons, text=wording(cause.reasons))
            else:
                self.raised += 1
                alarm = new(self.raised, cause)
            self.open[key] = alarm
            changes.append(alarm)
        return changes

    def resolve(self, keys: list[str], now: datetime) -> list[Alarm]:
        """Close these alarms because their cause has gone."""
        return [
            each.but(revision=each.revision + 1, state="resolved", closed_at=now) for each in map(self.open.pop, keys)
        ]
