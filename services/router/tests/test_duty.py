"""Open alarms in the API and the metrics, and the messages to the duty list."""

from itertools import pairwise

from harness.bulletins import reports
from harness.site import SPINE, bearer, running
from harness.waiting import eventually
from kentongan_domain.messages import Topic
from kentongan_domain.sms import split

QUICK = {
    "rules": {"forecast_wait_seconds": 0},
    "duty": {"gap_seconds": 0.2, "remind_minutes": 0.5 / 60, "console_url": "https://centre.invalid/console"},
}


def origin(event_id="mindanao", **changes):
    return reports("national/mindanao-warning", event_id=event_id, **changes)[0]


async def open_alarms(site, token="all", **query):
    return (await site.client.get("/v1/open-alarms", params=query, headers=bearer(token))).json()["items"]


async def test_an_alarm_is_listed_measured_and_sent_with_reminders_until_it_is_dismissed(tmp_path, storage):
    async with running(tmp_path, SPINE, storage | QUICK) as site:
        await site.post(origin())
        await eventually(lambda: len(site.seen[Topic.DUTY]) >= 2)
        await eventually(lambda: site.shows('kentongan_open_alarms{code="no_forecast",mode="live"} 1.0'))
    async with running(tmp_path, SPINE, storage | QUICK) as site:
        (alarm,) = await open_alarms(site)
        dismiss = f"/v1/open-alarms/{alarm['id']}/dismiss"
        assert (await site.client.post(dismiss, headers=bearer("read"))).status_code == 403
        assert (await site.client.post(dismiss, json={"reason": "TOAST is restarting."})).status_code == 202
        again = await site.client.post(dismiss)
        await site.post(origin("next", minutes_ago=20))
        await eventually(lambda: site.seen[Topic.DUTY][-1].alarms[0].event_id == "next")

    first, reminder, *_, last = messages = list({each.id: each for each in site.seen[Topic.DUTY]}.values())
    assert (alarm["code"], again.status_code, again.json()["reasons"][0]["code"]) == (
        "no_forecast",
        409,
        "alarm_not_open",
    )
    assert first.short("en").endswith("No forecast has cleared M7.6. Check TOAST. Open https://centre.invalid/console")
    assert "Belum ada prakiraan" in first.short("id")
    assert (first.kind, reminder.kind, last.open_alarms) == ("alarm", "reminder", 1)
    assert [each.number for each in messages] == list(range(1, len(messages) + 1))


async def test_a_drills_alarm_is_listed_but_wakes_nobody(tmp_path):
    async with running(tmp_path, SPINE, QUICK) as site:
        await site.post(origin("drill", test=True))
        await eventually(lambda: open_alarms(site))
        await site.post(origin("live"))
        first, *_ = await eventually(lambda: site.seen[Topic.DUTY])

        assert [each.event_id for each in first.alarms] == ["live"]
        assert [each["event_id"] for each in await open_alarms(site)] == ["live", "drill"]


async def test_a_storm_of_alarms_is_a_few_short_messages_and_the_gravest_comes_first(tmp_path):
    async with running(tmp_path, SPINE, QUICK | {"duty": {"gap_seconds": 1}}) as site:
        await site.post(*({"type": "ending", "event_id": f"typo{n}", "product": "ntwc"} for n in range(60)), origin())
        await eventually(lambda: [each for each in site.seen[Topic.DUTY] if each.open_alarms == 61])
        first_page = (await site.client.get("/v1/open-alarms", params={"limit": 50})).json()
        rest = await open_alarms(site, cursor=first_page["next"])

    messages = site.seen[Topic.DUTY]
    assert all((later.issued_at - earlier.issued_at).total_seconds() >= 1 for earlier, later in pairwise(messages))
    assert max(len(split(each.short(language)).parts) for each in messages for language in ("id", "en")) <= 5
    assert "And 58 more." in messages[-1].short("en")
    assert messages[-1].alarms[0].code == first_page["items"][0]["code"] == "no_forecast"
    assert len({each["id"] for each in [*first_page["items"], *rest]}) == 61


async def test_a_forecast_that_intake_refuses_is_an_alarm_and_a_reader_learns_no_regional_zone(tmp_path):
    forecast = reports("national/mindanao-warning")[1]
    spoilt = forecast | {"national_zones": None, "regional_zones": [{"country": "OMAN", "name": "SOHAR"}]}
    async with running(tmp_path, SPINE, QUICK) as site:
        assert (await site.client.post("/v1/forecasts", json=spoilt)).status_code == 422
        (alarm,) = await eventually(lambda: open_alarms(site))
        message, *_ = await eventually(lambda: site.seen[Topic.DUTY])

        assert (alarm["code"], alarm["event_id"], "SOHAR" in alarm["text"]) == ("refused_report", "mindanao", True)
        assert "SOHAR" not in str(await open_alarms(site, "read")) + message.model_dump_json()
        await site.post(forecast)
        await eventually(lambda: "refused_report" not in [a.code for a in site.seen[Topic.DUTY][-1].alarms])
