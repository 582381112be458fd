"""Keeps one row for each alarm, in the latest revision that any decision has reported."""

import sqlalchemy as sa
from sqlalchemy import Connection

from kentongan_audit_log.tables import alarms
from kentongan_audit_log.views import Alarm, StoredAlarm
from kentongan_domain.messages import Decision
from kentongan_runtime.consuming import decode
from kentongan_runtime.database import upsert

_KNOWN = sa.select(alarms.c.entry, alarms.c.body).filter_by(id=sa.bindparam("id"))
_COPIED = ("event_id", "test", "at", "text", "code", "revision", "about", "reasons", "state", "closed_at", "closed_by")


def project_alarms(connection: Connection, entry: int, decision: Decision) -> None:
    """Store the alarms that a decision raised, changed or closed. The order of the decisions does not matter."""
    for change in decision.alarm_changes:
        known = connection.execute(_KNOWN, {"id": change.id}).first()
        if not known or (decode(StoredAlarm, known.body).revision or 0) < change.revision:
            alarm = StoredAlarm(decision_id=decision.id, **{name: getattr(change, name) for name in _COPIED})
            _store(connection, change.id, known.entry if known else entry, alarm)
    if not decision.alarm_changes:
        # The first release's router sent texts alone.
        about = {"event_id": decision.event_id, "test": decision.test, "at": decision.decided_at}
        for index, text in enumerate(decision.alarms):
            alarm = StoredAlarm(decision_id=decision.id, text=text, **about)
            _store(connection, f"{decision.id}/{index:04}", entry, alarm)


def shown(id: str, alarm: StoredAlarm) -> Alarm:
    """Return a stored alarm with its id, and the parameters of all its reasons."""
    parameters = {name: value for reason in alarm.reasons for name, value in reason.parameters.items()}
    return Alarm(**dict(alarm), id=id, parameters=parameters)


def _store(connection: Connection, id: str, entry: int, alarm: StoredAlarm) -> None:
    columns = {name: getattr(alarm, name) for name in ("event_id", "test", "code", "state")}
    row = {"id": id, "entry": entry, "at": alarm.at.timestamp(), "body": alarm.model_dump_json()}
    upsert(connection, alarms, [row | columns])
