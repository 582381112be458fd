"""Alarms, merges and duty messages, put straight on the topics."""

import itertools
from datetime import UTC, datetime, timedelta

import pytest
import sqlalchemy as sa
from prometheus_client import REGISTRY

from harness.bulletins import bulletin, reports
from kentongan_audit_log import events, history
from kentongan_audit_log.recording import record
from kentongan_audit_log.tables import SCHEMA
from kentongan_domain.alarms import Alarm, DutyMessage
from kentongan_domain.documents import validate
from kentongan_domain.messages import Decision, Receipt, Receipts, Ruling, Submission, Topic
from kentongan_domain.reasons import because, wording

START = datetime(2025, 10, 10, 1, 47, tzinfo=UTC)
NO_FORECAST = because("no_forecast", magnitude="8.6")
ZONE_FAULT = because("part_refused", cause="regional_zones[2] (MASIRAH).max_beach_m: must not be negative")


@pytest.fixture
def config(storage):
    return storage


def alarm(id, code="no_forecast", reasons=(NO_FORECAST,), **more):
    fields = {"event_id": "nias", "test": False, "at": START} | more
    return Alarm(id=id, code=code, reasons=reasons, text=wording(reasons), **fields)


def decision(id, *changes, second=0, **more):
    fields = {"event_id": "nias", "test": False, "submission_id": None, "cause": "timer", "outcome": "accepted"}
    fields |= {"reason": "-", "alarms": [each.text for each in changes if each.state == "open"]} | more
    decided_at = START + timedelta(seconds=second)
    return Decision(id=id, decided_at=decided_at, configuration="c", alarm_changes=changes, **fields)


def submission(id, report, second=0):
    received_at = START + timedelta(seconds=second)
    return validate(Submission, {"id": id, "source": "toast", "received_at": received_at, "report": report})


def duty_message(*alarms):
    texts = dict.fromkeys(("short_id", "short_en"), " ".join(each.text for each in alarms))
    fields = dict(bulletin()) | {"id": "duty-20251010-1", "event_id": "duty-20251010", "earthquake": None, "zones": ()}
    fields |= {"type": "duty", "product": "duty", "kind": "alarm", "texts": texts}
    return DutyMessage(**fields, alarms=alarms, open_alarms=len(alarms))


async def test_an_alarm_is_listed_once_in_its_latest_revision_whatever_the_order(audit):
    closed_at = START + timedelta(minutes=2)
    for number, order in enumerate(itertools.permutations(range(3))):
        raised = alarm(f"a{number}")
        changed = raised.but(revision=2, reasons=(because("no_forecast", magnitude="8.8"),))
        dismissed = changed.but(revision=3, state="dismissed", closed_at=closed_at, closed_by="ayu")
        life = (raised, changed, dismissed)
        await audit.record(Topic.DECISIONS, *(decision(f"d{number}-{step}", life[step]) for step in order))

    found = await audit.items("/v1/alarms", event_id="nias", limit=4)
    assert [(each["id"], each["decision_id"]) for each in found] == [(f"a{n}", f"d{n}-2") for n in range(6)]
    for each in found:
        assert (each["code"], each["parameters"], each["at"]) == (
            "no_forecast",
            {"magnitude": "8.8"},
            "2025-10-10T01:47:00Z",
        )
        assert (each["state"], each["closed_at"], each["closed_by"]) == ("dismissed", "2025-10-10T01:49:00Z", "ayu")


async def test_alarms_are_chosen_by_code_and_state_and_one_without_either_is_still_listed(audit):
    changes = (alarm("open"), alarm("gone", state="resolved"), alarm("twin", "possible_twin", state="dismissed"))
    drill = decision("d3", alarm("drill", test=True), test=True)
    await audit.record(Topic.DECISIONS, decision("d1", alarms=["Only words."]), decision("d2", *changes), drill)

    async def ids(**filters):
        return {each["id"] for each in await audit.items("/v1/alarms", **filters)}

    assert await ids(open=True) == await ids(state="open") == {"open"}
    assert await ids(open=False) == {"gone", "twin"}
    assert await ids(code="no_forecast") == {"open", "gone"}
    assert await ids(code="no_forecast", open=True, test="any") == {"open", "drill"}
    *_, old = await audit.items("/v1/alarms")
    assert (old["id"], old["text"], old["code"], old["state"]) == ("d1/0000", "Only words.", None, None)
    for bad in ({"state": "shut"}, {"code": "a\0"}, {"open": "maybe"}):
        assert (await audit.ask("/v1/alarms", **bad)).status_code == 422


async def test_reasons_are_kept_and_the_role_read_learns_no_regional_zone_from_them(audit):
    reasons = (NO_FORECAST, ZONE_FAULT)
    raised, said = alarm("a1", "refused_report", reasons), {"reason": wording(reasons), "reasons": reasons}
    ruling = Ruling(product="tsp", outcome="not_due", **said)
    await audit.record(Topic.DECISIONS, decision("d1", raised, rulings=[ruling], cause="reject", **said))
    await audit.record(Topic.DUTY, duty_message(raised))

    for path in ("/v1/events/nias", "/v1/alarms", "/v1/duty-messages"):
        assert "MASIRAH" in (await audit.ask(path, "centre")).text
        assert "MASIRAH" not in (await audit.ask(path, "read")).text
    for role, last in (("officer", "part_refused"), ("read", "withheld")):
        [kept] = (await audit.get("/v1/events/nias", role))["decisions"]
        for holder in (kept, *kept["rulings"], *kept["alarm_changes"], *await audit.items("/v1/alarms", role)):
            assert [each["code"] for each in holder["reasons"]] == ["no_forecast", last]


async def test_a_duty_message_shows_who_was_woken_and_is_no_event_bulletin_or_row_of_the_log(audit):
    def timed():
        return REGISTRY.get_sample_value("kentongan_report_to_bulletin_seconds_count", {"mode": "live"})

    message, before = duty_message(alarm("a1")), timed()
    sends = [
        Receipt(delivery_id=name, name=name, address=f"+628120000000{number}", revision=1, state=state, at=START)
        for number, (name, state) in enumerate([("Ayu", "delivered"), ("Budi", "failed")])
    ]
    await audit.record(
        Topic.RECEIPTS, Receipts(channel="sms", event_id=message.event_id, bulletin_id=message.id, items=sends)
    )
    await audit.record(Topic.DUTY, message, message)

    [kept] = await audit.items("/v1/duty-messages")
    assert (kept["kind"], [each["id"] for each in kept["alarms"]], kept["texts"]) == ("alarm", ["a1"], message.texts)
    assert kept["deliveries"]["sms"]["states"] == {"delivered": 1, "failed": 1}
    [woken] = await audit.items(f"/v1/duty-messages/{message.id}/deliveries", state="delivered")
    assert (woken["name"], woken["sent_at"]) == ("Ayu", "2025-10-10T01:47:00Z")

    assert await audit.items("/v1/events", test="any") == await audit.items("/v1/bulletins", status="any") == []
    assert await audit.items("/v1/log") == await audit.items("/v1/log", unreached=True) == []
    absent = (f"events/{message.event_id}", f"bulletins/{message.id}", f"bulletins/{message.id}/deliveries")
    for path in (*absent, "duty-messages/other/deliveries"):
        assert (await audit.ask(f"/v1/{path}")).status_code == 404
    assert timed() == before


async def test_every_kind_of_command_is_recorded_as_it_was_given(audit):
    earthquake = reports("national/mindanao-warning")[0]["earthquake"]
    earthquake |= {"time": "2025-10-10T01:43:58Z", "magnitude_type": "Mw"}
    given = [
        {"type": "withdrawal"},
        {"type": "dismiss", "alarm_id": "a1", "reason": "Seen."},
        {"type": "no_threat", "earthquake": earthquake, "regional": True},
        {"type": "merge", "other_event_id": "twin"},
        {"type": "strike", "station": "BEO", "time": "2025-10-10T02:00:00Z"},
    ]
    given = [each | {"event_id": "nias"} for each in given]
    await audit.record(Topic.REPORTS, *(submission(each["type"], each) for each in given))
    kept = [each["report"] for each in (await audit.get("/v1/events/nias"))["reports"]]
    assert [{name: report[name] for name in each} for report, each in zip(kept, given, strict=True)] == given


def test_merged_events_name_each_other_and_keep_their_histories_in_every_order():
    first = reports("national/mindanao-warning", event_id="twin")[0]
    messages = [
        (Topic.REPORTS, submission("s1", first)),
        (Topic.DECISIONS, decision("d1", event_id="twin", submission_id="s1")),
        (Topic.REPORTS, submission("s2", {"type": "merge", "event_id": "twin", "other_event_id": "nias"}, 10)),
        (Topic.DECISIONS, decision("d2", submission_id="s2", merged_event="twin", second=10)),
    ]
    later = submission("s3", first | {"earthquake": first["earthquake"] | {"magnitude": 8.0}}, 20)
    for order in itertools.permutations(messages):
        with sa.create_engine("sqlite://", poolclass=sa.NullPool).connect() as connection:
            SCHEMA.tables.create_all(connection)
            for topic, message in (*order, (Topic.REPORTS, later)):
                record(topic, message.model_dump_json().encode(), connection)
            absorbed, survivor = (
                history.whole_event(connection, events.find(connection, id, False), exchange=True)
                for id in ("twin", "nias")
            )

        assert (absorbed.id, absorbed.merged_into, survivor.merged_events) == ("twin", "nias", ("twin",))
        assert [each.id for each in absorbed.reports + absorbed.decisions] == ["s1", "d1"]
        assert [each.id for each in survivor.reports + survivor.decisions] == ["s2", "s3", "d2"]
        assert (absorbed.earthquake.magnitude, survivor.earthquake.magnitude) == (7.6, 8.0)
        assert survivor.decisions[0].merged_event == "twin"
