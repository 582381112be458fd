"""Heavy forecasts through the whole chain."""

import json
import sqlite3
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

import pytest
from lxml import etree

from harness import heavy
from harness.bulletins import moved
from harness.cap_rules import texts
from harness.site import SPINE, running
from harness.waiting import eventually
from kentongan_channel_sms.sandbox import Receiver
from kentongan_runtime.sandbox import Inbox

TANGLED = Path(__file__).parents[1] / "inputs" / "forecast-tangled-outline.json"


@pytest.fixture
async def site(tmp_path):
    gateway = Receiver(inbox := Inbox(None), tmp_path)
    await gateway.start()
    config, phone = {"channels": {"sms": gateway.settings()}}, {"channel": "sms", "address": gateway.address(1)}
    async with running(tmp_path, [*SPINE, "channel-sms", "channel-cap"], config, [phone]) as site:
        yield site, lambda: inbox.texts(gateway.address(1))
    await gateway.stop()


async def alert_of(site, event_id):
    async def fetched():
        answer = await site.client.get(f"/cap/alerts/{event_id}-ntwc-1.xml")
        return answer.content if answer.is_success else None

    return await eventually(fetched, 60)


async def test_six_hundred_zones_give_an_alert_under_a_megabyte_and_an_sms_that_is_stored_without_outlines(site):
    site, sms = site
    answer = await site.client.post("/v1/forecasts", content=heavy.real_size("heavy", datetime.now(UTC)))
    assert (answer.status_code, answer.json()["refused"]) == (202, [])

    alert = await alert_of(site, "heavy")
    assert (len(alert) < 1_000_000, len(texts(etree.fromstring(alert), "info/area/polygon"))) == (True, 2 * 600)
    assert heavy.PROVINCE in (await eventually(sms))[0]
    with closing(sqlite3.connect(site.host.data / "channel-sms.db")) as rows:
        stored = (json.loads(body) for (body,) in rows.execute("SELECT body FROM bulletins"))
        assert [zone["polygon"] for bulletin in stored for zone in bulletin["zones"]] == [None] * 600


async def test_a_zone_with_a_tangled_outline_is_warned_without_it(site):
    site, sms = site
    then = datetime.fromisoformat(json.loads(forecast := TANGLED.read_text())["earthquake"]["time"])
    answer = await site.client.post("/v1/forecasts", content=moved(forecast, datetime.now(UTC) - then))
    assert "is tangled" in answer.json()["refused"][0]

    alert = etree.fromstring(await alert_of(site, "tangled"))
    assert texts(alert, "info/area/areaDesc") == ["KOTA-PADANG, SUMBAR"] * 2
    assert "13.71" in texts(alert, "info/area/geocode/value")
    assert texts(alert, "info/parameter/valueName").count("AreaAccuracy") == 2  # the polygon is the table's
    assert "SUMBAR" in (await eventually(sms))[0]
