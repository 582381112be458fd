"""Under `two_person`, no one token or officer ends or retracts a warning."""

import json
from datetime import UTC, datetime

import pytest

from harness.bulletins import reports
from harness.site import SPINE, bearer, running
from harness.timeline import Timeline, quake, reading, regional_zone, zone
from harness.waiting import eventually
from kentongan_domain.messages import Topic
from kentongan_domain.reports import Retraction
from kentongan_runtime.bus import Record


@pytest.mark.parametrize(
    ("request_", "kind"), [({"type": "ending", "product": "ntwc"}, "pd4"), ({"type": "retraction"}, "retraction")]
)
@pytest.mark.parametrize("first_way", ["order", "route", "topic"])
async def test_one_token_gets_no_further_by_trying_every_way_in(tmp_path, request_, kind, first_way):
    forecast = reports("national/mindanao-warning")[1]
    report = request_ | {"event_id": "mindanao", "reason": "It is over."}

    def national():
        return [each.kind for each in site.seen[Topic.BULLETINS] if each.product == "ntwc"]

    async def send(way):
        before = len(site.seen[Topic.DECISIONS])
        dated = report | {"created": datetime.now(UTC).isoformat()}
        if way == "topic":
            await site.host.bus.publish([Record(Topic.INBOX_TOAST, "", json.dumps(dated).encode())])
        elif way == "order":
            await site.client.post("/v1/orders", json={"report": dated})
        else:
            await site.post(dated)
        await eventually(lambda: len(site.seen[Topic.DECISIONS]) > before)

    async def release(token):
        drafts = (await site.client.get("/v1/drafts")).json()["items"]
        (draft,) = [each["id"] for each in drafts if each["notice"]["product"] == "ntwc"]
        return await site.client.post(f"/v1/drafts/{draft}/release", headers=bearer(token))

    async with running(tmp_path, SPINE, {"rules": {"two_person": True}}) as site:
        await site.post(forecast)
        await eventually(national)
        for way in dict.fromkeys([first_way, "order", "route", "topic"]):
            await send(way)
        assert (await release("all")).status_code == 409
        assert len((await site.client.get("/v1/warnings")).json()["items"]) == 1

        assert (await release("officer")).status_code == 202
        await eventually(lambda: national() == ["pd1", kind])


@pytest.fixture
def line():
    warned = Timeline(two_person=True)
    warned.forecast(3, [zone()], [regional_zone()])
    return warned


def test_two_tokens_without_an_officer_are_not_enough(line):
    for minutes, token in enumerate(["toast", "seiscomp"], 4):
        line.end(minutes, reason="over", source=token)

    assert line.said() == ["pd1"]


def test_an_empty_forecast_ends_no_regional_threat_alone(line):
    line.forecast(5, regional=[], officer="ani")
    assert line.said("tsp")[-1] == "potential_threat"
    line.release(6, *line.drafts("tsp"), officer="budi")

    assert line.said("tsp")[-1] == "no_threat"


def test_another_officers_reading_is_no_approval(line):
    line.end(4, reason="over", officer="ani")
    line.observe(30, reading(29, 0), officer="budi")

    assert line.said() == ["pd1"]


def test_a_held_ending_or_retraction_keeps_back_no_update(line):
    line.end(4, reason="over")
    line.origin(5, quake(8.5))
    line.send(Retraction, 6, reason="wrong")
    line.observe(30, reading(29, 2))

    assert line.said() == ["pd1", "pd2", "pd3"]


def test_a_retraction_that_nobody_has_seconded_does_not_silence_the_advice():
    line = Timeline(two_person=True)
    line.origin(3, quake(8.6))
    line.send(Retraction, 3.1, reason="wrong")
    line.wait(4)

    assert line.said() == ["evaluating"]
