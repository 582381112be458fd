import base64
import json
from datetime import UTC, datetime, timedelta

import jsonschema
import pytest

from harness.processes import free_port
from harness.site import bearer, on_kafka, running
from harness.waiting import eventually
from kentongan_domain.messages import Topic
from kentongan_domain.reports import ROUTES
from kentongan_runtime.bus import Record
from kentongan_toast_adapter.examples import EXAMPLES

FORECAST, ROUTE = EXAMPLES["forecast"], ROUTES["forecast"]


@pytest.fixture
async def site(tmp_path):
    async with running(tmp_path, ["toast-adapter"]) as site:
        yield site


def detail(answer, status):
    assert (answer.status_code, answer.headers["content-type"]) == (status, "application/problem+json")
    return answer.json()["detail"]


async def test_an_officer_may_end_and_retract_but_only_a_source_may_report(site):
    for kind, report in EXAMPLES.items():
        statuses = [
            (await site.client.post(ROUTES[kind], json=report, headers=bearer(name))).status_code
            for name in ("nobody", "read", "officer", "report")
        ]
        assert statuses == [401, 403, 202 if kind in ("ending", "retraction") else 403, 202]


async def test_each_example_of_the_openapi_fits_its_schema_and_its_route_even_without_its_type(site):
    paths = (await site.client.get("/openapi.json")).json()["paths"]
    for kind in EXAMPLES:
        described = paths[ROUTES[kind]]["post"]["requestBody"]["content"]["application/json"]
        [example] = described["examples"].values()
        untyped = {name: value for name, value in example["value"].items() if name != "type"}
        jsonschema.validate(untyped, described["schema"])
        assert (await site.client.post(ROUTES[kind], json=untyped)).json()["refused"] == []
    await eventually(lambda: len(site.seen[Topic.REPORTS]) == len(EXAMPLES))
    assert [(each.report.type, each.report.test) for each in site.seen[Topic.REPORTS]] == [(k, True) for k in EXAMPLES]


async def test_a_repeat_is_accepted_and_warns_once(tmp_path):
    async with running(tmp_path, ["toast-adapter", "router"], {"rules": {"max_age_minutes": None}}) as site:
        await site.post(FORECAST, FORECAST)
        await eventually(lambda: sum(each.cause == "forecast" for each in site.seen[Topic.DECISIONS]) == 2)
        notices = [notice for decision in site.seen[Topic.DECISIONS] for notice in decision.notices]
        assert [notice.kind for notice in notices if notice.product == "ntwc" and notice.status == "issued"] == ["pd1"]


async def test_a_refusal_names_the_field(site):
    tomorrow = (datetime.now(UTC) + timedelta(days=1)).isoformat()
    for report, cause in [
        (FORECAST | {"national_zone": []}, "national_zone: unknown field; did you mean `national_zones`?"),
        (FORECAST | {"created": tomorrow}, "mindanao: created: "),
        (EXAMPLES["ending"], "type: is ending, not forecast; send it to /v1/endings"),
    ]:
        assert detail(await site.client.post(ROUTE, json=report), 422).startswith(cause)
    await eventually(lambda: len(site.seen[Topic.REJECTS]) == 3)
    assert not site.seen[Topic.REPORTS]


async def test_5000_zones_are_taken_and_one_more_is_too_large(site):
    zones = [FORECAST["national_zones"][0] | {"name": f"ZONE {number}"} for number in range(5001)]
    assert "limit is 5000" in detail(await site.client.post(ROUTE, json=FORECAST | {"national_zones": zones}), 413)
    await site.post(FORECAST | {"national_zones": zones[:5000]})
    [submission] = await eventually(lambda: site.seen[Topic.REPORTS])
    assert len(submission.report.national_zones) == 5000


async def test_a_field_given_twice_in_a_zone_costs_that_zone_and_elsewhere_the_forecast(site):
    text = json.dumps(FORECAST)
    answer = await site.client.post(ROUTE, content=text.replace('"SUPIORI"', '"SUPIORI", "level": "AWAS"'))
    assert answer.json()["refused"] == ["national_zones[1].level: is given twice, with different values [SUPIORI]"]
    [submission] = await eventually(lambda: site.seen[Topic.REPORTS])
    assert [zone.name for zone in submission.report.national_zones] == ["KEPULAUAN TALAUD"]
    assert [fault.zones for fault in submission.faults] == ["national_zones"]

    for before, twin, field in [
        ('"regional_zones"', '"national_zones": []', "national_zones"),
        ('"test"', '"test": false', "test"),
        ('"type"', '"type": "ending"', "type"),
        ('"depth_km"', '"magnitude": 5', "earthquake.magnitude"),
    ]:
        answer = await site.client.post(ROUTE, content=text.replace(before, f"{twin}, {before}"))
        assert detail(answer, 422) == f"{field}: is given twice, with different values"


async def test_nothing_is_acknowledged_while_the_bus_is_down(tmp_path):
    async with running(tmp_path, ["toast-adapter"], {"bus": f"kafka://127.0.0.1:{free_port()}"}) as site:
        answer = await site.client.post(ROUTE, json=FORECAST)
        assert "Kafka" in detail(answer, 503) and answer.headers["Retry-After"] == "1"
        assert "product: is required" in detail(await site.client.post("/v1/endings", json={"event_id": "e"}), 422)


async def test_a_poison_message_on_kafka_goes_to_rejects_and_blocks_nothing(tmp_path, kafka):
    async with running(tmp_path, ["toast-adapter"], on_kafka(kafka, "embedded")) as site:
        poison = [b"\xff\x00 not JSON", b"[" * 100_000, b'{"event_id": "untyped"}']
        bodies = [*poison, json.dumps(FORECAST).encode()]
        await site.host.bus.publish([Record(Topic.INBOX_TOAST, "one", body, {}) for body in bodies])
        await eventually(lambda: site.seen[Topic.REPORTS] and len(site.seen[Topic.REJECTS]) == 3, 90)
        assert [base64.b64decode(each.body) for each in site.seen[Topic.REJECTS]] == poison
        assert site.seen[Topic.REJECTS][2].cause.startswith("type: is required")
        assert [(each.source, each.report.type) for each in site.seen[Topic.REPORTS]] == [
            (Topic.INBOX_TOAST, "forecast")
        ]


async def test_the_highest_reading_is_the_sites(tmp_path):
    report = EXAMPLES["observations"]
    readings = [report["observations"][0] | {"height_m": height} for height in (17, 21)]
    async with running(tmp_path, ["toast-adapter"], {"highest_reading_m": 20}) as site:
        answer = await site.client.post(ROUTES["observations"], json=report | {"observations": readings})
        [cause] = answer.json()["refused"]
        assert cause.startswith("observations[1].height_m: 21 is above the limit of 20 m")
        [submission] = await eventually(lambda: site.seen[Topic.REPORTS])
        assert [reading.height_m for reading in submission.report.observations] == [17]
