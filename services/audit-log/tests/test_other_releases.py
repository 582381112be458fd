"""Verifying rows that were written with fewer fields than today's models have."""

import json
from datetime import UTC, datetime

import pytest
import sqlalchemy as sa

from harness.bulletins import bulletin
from kentongan_audit_log import chain, comparing, projections, tables
from kentongan_audit_log.recording import record
from kentongan_audit_log.verifying import verify
from kentongan_domain.alarms import Alarm
from kentongan_domain.errors import Refusal
from kentongan_domain.history import RecordedDecision
from kentongan_domain.messages import Decision, Ruling, Topic
from kentongan_domain.reasons import because
from kentongan_runtime.faults import Unavailable
from kentongan_runtime.schemas import upgrade

NOW = datetime(2025, 10, 10, 1, 47, tzinfo=UTC)
REASONS = (because("no_forecast", magnitude="8.6"),)
ALARM = Alarm(id="a1", code="no_forecast", event_id="nias", test=False, reasons=REASONS, text="Check TOAST.", at=NOW)
OLD = Decision(
    **{"id": "d1", "submission_id": None, "event_id": "nias", "test": False, "decided_at": NOW, "cause": "timer"},
    **{"officer": "ayu", "outcome": "accepted", "reason": "-", "alarms": [ALARM.text], "configuration": "c"},
    rulings=[Ruling(product="ntwc", outcome="issued", reason="-")],
)
NEW = OLD.but(reasons=REASONS, alarm_changes=(ALARM,), rulings=(OLD.rulings[0].but(reasons=REASONS),))


@pytest.fixture
def connection():
    with sa.create_engine("sqlite://", poolclass=sa.NullPool).connect() as connection:
        upgrade(connection, tables.SCHEMA)
        yield connection


def test_a_row_verifies_after_its_model_has_gained_a_field(connection, monkeypatch):
    class Later(RecordedDecision):
        v: int = 1  # which the message has, and today's row has not

    record(Topic.DECISIONS, NEW.model_dump_json().encode(), connection)
    monkeypatch.setattr(projections, "RecordedDecision", Later)
    monkeypatch.setitem(comparing.BODIES, tables.decisions, Later)
    assert verify(None, connection).entry == 1


@pytest.mark.parametrize(
    "script",
    [
        "UPDATE decisions SET body = json_remove(body, '$.alarm_changes')",
        "UPDATE decisions SET body = json_remove(body, '$.officer')",
        "UPDATE decisions SET body = json_set(body, '$.merged_event', 'other')",
        "UPDATE decisions SET body = json_set(body, '$.remark', 'unknown to the model')",
        "UPDATE decisions SET body = x'ff'",
        "UPDATE alarms SET state = 'dismissed'",
        "UPDATE alarms SET body = json_remove(body, '$.state')",
        "UPDATE chain SET filed_at_revision = NULL",
        "UPDATE audit_version SET version_num = '1'",
    ],
)
def test_a_field_that_was_taken_out_or_put_in_is_found(connection, script):
    record(Topic.DECISIONS, NEW.model_dump_json().encode(), connection)
    connection.exec_driver_sql(script)
    with pytest.raises(Refusal, match="edited"):
        verify(None, connection)


def test_what_the_first_release_recorded_from_a_newer_router_verifies_and_is_pointed_out(connection):
    advised = bulletin("info", coast_advice=True)
    known = {name: value for name, value in json.loads(advised.model_dump_json()).items() if name != "coast_advice"}
    projections.project_decision(connection, 1, OLD)
    projections.project_bulletin(connection, 2, type(advised).model_validate(known))
    for topic, message in ((Topic.DECISIONS, NEW), (Topic.BULLETINS, advised)):
        chain.append(connection, chain.head(connection), topic.value, message.model_dump_json().encode())
    connection.execute(tables.chain.update().values(filed_at_revision=None))

    in_part = []
    assert verify(None, connection, in_part.append).entry == 2
    assert in_part == [1, 2]


def test_tables_of_a_newer_release_are_not_called_edited(connection):
    assert connection.scalar(sa.text("SELECT version_num FROM audit_version")) == str(tables.REVISION)
    connection.exec_driver_sql(f"UPDATE audit_version SET version_num = '{tables.REVISION + 1}'")
    with pytest.raises(Unavailable, match="newer release"):
        verify(None, connection)


def test_every_table_with_a_json_object_for_a_body_is_compared_by_its_model():
    with_bodies = {table for table in tables.SCHEMA.tables.sorted_tables if "body" in table.c}
    assert with_bodies - set(comparing.BODIES) == {tables.deliveries}
