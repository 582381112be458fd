"""Alarms and their answers through the real readers, router and SMS channel."""

from functools import partial

import pytest

from harness.bulletins import reports
from harness.site import SPINE, bearer, running
from harness.waiting import eventually
from kentongan_channel_sms.sandbox import Receiver
from kentongan_runtime.sandbox import Inbox


@pytest.fixture
def services():
    return [*SPINE, "audit-log"]


async def test_twins_that_an_officer_merges_name_each_other_and_their_alarm_closes(audit):
    origin, forecast, gauges, *_ = reports("national/mindanao-warning")
    await audit.site.post(forecast)
    await audit.event("mindanao", 1)
    await audit.site.post(origin | {"event_id": "twin"})
    [alarm] = await eventually(partial(audit.items, "/v1/alarms", code="possible_twin", open=True))
    assert (alarm["event_id"], alarm["parameters"]["other"]) == ("twin", "mindanao")

    order = {"report": {"type": "merge", "event_id": "twin", "other_event_id": "mindanao"}}
    (await audit.site.client.post("/v1/orders", json=order, headers=bearer("officer"))).raise_for_status()
    [closed] = await eventually(partial(audit.items, "/v1/alarms", code="possible_twin", open=False))
    await audit.site.post(gauges | {"event_id": "twin"})

    async def with_the_gauges():
        return len((event := await audit.event("mindanao", 1))["reports"]) == 3 and event

    survivor, absorbed = await eventually(with_the_gauges), await audit.event("twin", 0)
    assert closed["id"] == alarm["id"]
    assert (absorbed["merged_into"], survivor["merged_events"]) == ("mindanao", ["twin"])
    assert [each["report"]["type"] for each in absorbed["reports"]] == ["origin"]
    assert [each["report"]["type"] for each in survivor["reports"]] == ["forecast", "merge", "observations"]


async def test_a_refused_document_wakes_the_duty_list_and_its_dismissal_is_on_record(tmp_path, audit_of):
    gateway = Receiver(Inbox(), tmp_path)
    await gateway.start()
    config = {"channels": {"sms": gateway.settings()}}
    on_duty = [{"name": "Ayu", "channel": "sms", "address": gateway.address(1), "products": "duty"}]
    try:
        async with running(tmp_path, [*SPINE, "channel-sms", "audit-log"], config, on_duty) as site:
            audit = audit_of(site)
            assert (await site.client.post("/v1/forecasts", content=b"{")).status_code == 422
            [alarm] = await eventually(partial(audit.items, "/v1/alarms", code="refused_report"))
            [message] = await eventually(partial(audit.items, "/v1/duty-messages"))
            path = f"/v1/duty-messages/{message['id']}/deliveries"
            [woken] = await eventually(partial(audit.items, path, state=["accepted", "delivered"]))

            await site.client.post(f"/v1/open-alarms/{alarm['id']}/dismiss", headers=bearer("officer"))
            [dismissed] = await eventually(partial(audit.items, "/v1/alarms", state="dismissed"))
            causes = [each["cause"] for each in (await audit.get("/v1/events/unreadable"))["decisions"]]
            assert await audit.items("/v1/log") == []
    finally:
        await gateway.stop()

    assert ([each["id"] for each in message["alarms"]], woken["name"]) == ([alarm["id"]], "Ayu")
    assert (dismissed["id"], dismissed["closed_by"], causes) == (alarm["id"], "officer", ["reject", "dismiss"])
