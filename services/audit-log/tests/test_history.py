"""Whole events through the real readers, router and formatter."""

import base64
import csv
import io

import pytest

from harness.bulletins import reports
from harness.site import SPINE, bearer
from harness.waiting import eventually

MAP = base64.b64encode(b"\x89PNG\r\n\x1a\nthe regional zones").decode()


@pytest.fixture
def services():
    return [*SPINE, "audit-log"]


async def test_an_event_shows_its_reports_decisions_and_bulletins_apart_from_the_test_of_the_same_id(audit):
    sequence = reports("national/mindanao-warning")
    await audit.site.post(*sequence, sequence[0] | {"test": True, "event_id": "mindanao"})
    event = await audit.event("mindanao", 5)
    drill = await audit.event("mindanao", 1, test=True)

    assert [each["report"]["type"] for each in event["reports"]] == [each["type"] for each in sequence]
    assert all(each["reason"] and each["configuration"] for each in event["decisions"])
    assert [each["label"] for each in event["bulletins"] if each["product"] == "ntwc"] == ["PD-1", "PD-3.1", "PD-4"]
    assert event["latest"]["ntwc"]["kind"] == "pd4"
    assert event["earthquake"]["magnitude"] == 7.4
    assert len(drill["reports"]) == 1
    assert all(each["test"] for each in drill["bulletins"])

    assert await audit.items("/v1/bulletins", event_id="mindanao", limit=2) == event["bulletins"]
    assert await audit.items("/v1/bulletins") == event["bulletins"][::-1]
    assert [each["test"] for each in await audit.items("/v1/events")] == [False]
    assert [each["test"] for each in await audit.items("/v1/events", test="any", limit=1)] == [True, False]


async def test_an_event_is_found_by_another_agencys_id_and_by_an_id_with_slashes(audit):
    origin = reports("products/withdrawn-event", event_id="bmkg/2025/1")[0]
    await audit.site.post(origin)
    await audit.event("bmkg/2025/1", 1)
    await audit.site.post(origin | {"event_id": "gfz2025", "agency": "GFZ"})

    async def merged():
        return (await audit.ask("/v1/events/gfz2025")).json().get("id") == "bmkg/2025/1"

    await eventually(merged)
    assert (await audit.get("/v1/events/smi:org.gfz/geofon/gfz2025"))["other_ids"] == ["gfz2025"]
    assert [each["id"] for each in await audit.items("/v1/events")] == ["bmkg/2025/1"]
    assert await audit.items("/v1/log", event_id="gfz2025")
    assert (await audit.get("/v1/events/bmkg/2025/1/timeliness"))["items"]
    missing = await audit.ask("/v1/events/gfz2025", test=True)
    assert (missing.status_code, "test=false" in missing.text) == (404, True)


async def test_a_draft_tells_what_became_of_it_and_is_never_in_the_log(audit):
    await audit.site.post(*reports("products/withdrawn-event"))
    await audit.event("banda", 1)
    [draft] = await eventually(lambda: audit.items("/v1/bulletins", status="held", product="ntwc"))
    assert draft["draft"]["outcome"] == "held"
    assert await eventually(lambda: audit.items("/v1/alarms", event_id="banda"))

    await audit.site.client.post(f"/v1/drafts/{draft['id']}/release", headers=bearer("officer"))

    async def outcome():
        found = (await audit.get(f"/v1/bulletins/{draft['id']}"))["draft"]
        return found["at"] and found

    found = await eventually(outcome)
    assert (found["outcome"], found["officer"], found["issued_as"]) == ("released", "officer", "banda-ntwc-2")
    assert not any("draft" in row["bulletin_id"] for row in await audit.items("/v1/log"))


async def test_the_role_read_learns_no_regional_zone_by_any_route(audit):
    forecast = reports("products/tsp-makran")[0] | {"maps": [{"kind": "wave_height", "data": MAP}]}
    forecast["regional_zones"].append({"country": "OMAN", "name": "MASIRAH", "max_beach_m": -1})
    await audit.site.post(forecast)
    refused = await audit.site.client.post("/v1/forecasts", json=forecast | {"earthquake": {}})
    assert refused.status_code == 422
    await audit.event("makran", 2)

    async def both_rejects():
        return len(found := await audit.items("/v1/rejects")) == 2 and found

    rejects = await eventually(both_rejects)
    described = (await audit.get("/openapi.json"))["paths"]
    routes = [path for path, methods in described.items() if "history" in methods.get("get", {}).get("tags", ())]
    ids = {"events": "makran", "bulletins": "makran-tsp-2", "rejects": rejects[0]["id"], "duty-messages": "absent"}
    paths = [route.format(id=ids.get(route.split("/")[2])) for route in routes]

    async def everything(role):
        return "".join([(await audit.ask(path, role, format=form)).text for path in paths for form in ("json", "csv")])

    shown, hidden = await everything("officer"), await everything("read")
    body = (await audit.get(f"/v1/rejects/{rejects[0]['id']}", "officer"))["body"]
    assert b"SOHAR" in base64.b64decode(body)
    for secret in ("SOHAR", "MASIRAH", "exchange_en", MAP, body):
        assert secret in shown
        assert secret not in hidden
    assert (await audit.get("/v1/events/makran"))["reports"][0]["left_out"] == ["maps", "regional_zones"]
    assert {(await audit.ask(path, "report")).status_code for path in paths} == {403}


async def test_a_centre_gets_the_zone_table_as_json_and_csv(audit):
    forecast = reports("products/tsp-makran")[0]
    forecast["regional_zones"][0] |= {"name": "=1+1", "latitude": -24.3, "longitude": 56.7}
    await audit.site.post(forecast)
    await audit.event("makran", 2)
    path = "/v1/bulletins/makran-tsp-2/zones"

    zones = await audit.items(path, "centre")
    assert [(each["name"], each["max_beach_m"]) for each in zones] == [("BIR", 1.66), ("MUSCAT", 0.9), ("=1+1", 0.57)]
    rows = list(csv.DictReader(io.StringIO((await audit.ask(path, "centre", format="csv")).text)))
    assert [(row["t1"], row["t2"], row["t4"]) for row in rows] == [("", each["t2"], each["t4"]) for each in zones]
    assert (rows[2]["name"], rows[2]["latitude"], rows[2]["test"]) == ("'=1+1", "-24.3", "no")
    assert (await audit.ask(path, "read")).status_code == 403
