"""The open alarms of all events, as a table that the routes, the metrics and the duty list read."""

import sqlalchemy as sa
from sqlalchemy import Connection

from kentongan_domain.alarms import Alarm
from kentongan_domain.messages import Decision
from kentongan_router.tables import open_alarms
from kentongan_runtime.consuming import decode
from kentongan_runtime.database import upsert

a = open_alarms.c


def note_changes(connection: Connection, decision: Decision) -> None:
    rows = [
        alarm.model_dump(include={"id", "test", "code"})
        | {"rank": alarm.rank, "at": alarm.at.timestamp(), "told": False, "body": alarm.model_dump_json()}
        for alarm in decision.alarm_changes
        if alarm.state == "open"
    ]
    upsert(connection, open_alarms, rows)
    if closed := [alarm.id for alarm in decision.alarm_changes if alarm.state != "open"]:
        connection.execute(open_alarms.delete().where(a.id.in_(closed)))


def find(alarm_id: str, connection: Connection) -> Alarm | None:
    body = connection.scalar(sa.select(a.body).filter_by(id=alarm_id))
    return decode(Alarm, body) if body else None


def most_pressing(skip: int, most: int, connection: Connection) -> list[Alarm]:
    """Return live alarms before tests, each by its code and then the newest first."""
    listed = sa.select(a.body).order_by(a.test, a.rank, a.at.desc(), a.id).offset(skip).limit(most)
    return [decode(Alarm, body) for body in connection.scalars(listed)]
