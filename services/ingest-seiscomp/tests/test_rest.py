import asyncio
import json
from datetime import UTC, datetime, timedelta

import jsonschema
import pytest

from harness.site import bearer, on_kafka, running
from harness.waiting import eventually
from kentongan_domain.messages import Submission, Topic
from kentongan_ingest_seiscomp.examples import FDSN_TEXT, ORIGIN, SCML
from kentongan_runtime.bus import Record
from kentongan_runtime.consuming import decode

ROUTE = "/v1/origins"


@pytest.fixture
async def site(tmp_path):
    async with running(tmp_path, ["ingest-seiscomp"]) as site:
        yield site


def detail(answer, status):
    assert (answer.status_code, answer.headers["content-type"]) == (status, "application/problem+json")
    assert answer.json().keys() == {"type", "title", "status", "detail"} and answer.json()["status"] == status
    return answer.json()["detail"]


def with_quake(**changes):
    return ORIGIN | {"earthquake": ORIGIN["earthquake"] | changes}


async def test_only_a_token_with_the_role_report_may_post(site):
    for headers in ({"Authorization": ""}, bearer("nobody")):
        assert "Bearer" in detail(await site.client.post(ROUTE, json=ORIGIN, headers=headers), 401)
    for role in ("read", "officer", "centre"):
        assert "role report" in detail(await site.client.post(ROUTE, json=ORIGIN, headers=bearer(role)), 403)
    assert (await site.client.post(ROUTE, json=ORIGIN, headers=bearer("report"))).status_code == 202
    assert [each.source for each in await eventually(lambda: site.seen[Topic.REPORTS])] == ["report"]


async def test_each_example_of_the_openapi_is_the_same_earthquake(site):
    content = (await site.client.get("/openapi.json")).json()["paths"][ROUTE]["post"]["requestBody"]["content"]
    [example] = content["application/json"]["examples"].values()
    jsonschema.validate(example["value"], content["application/json"]["schema"])
    for body in (json.dumps(example["value"]), content["application/xml"]["example"], content["text/plain"]["example"]):
        answer = (await site.client.post(ROUTE, content=body)).json()
        assert (answer["events"], answer["refused"]) == (["mindanao"], [])
    await eventually(lambda: len(site.seen[Topic.REPORTS]) == 3)
    assert len({each.report.earthquake for each in site.seen[Topic.REPORTS]}) == 1


async def test_a_refusal_names_the_field_and_the_officer_hears_of_it(site):
    cause = detail(await site.client.post(ROUTE, json=with_quake(latitude=126.87)), 422)
    assert cause.startswith("earthquake.latitude: must be less than or equal to 90")
    assert [each.cause for each in await eventually(lambda: site.seen[Topic.REJECTS])] == [cause]


async def test_a_time_in_the_future_is_refused_but_a_clock_one_minute_fast_is_not(site):
    soon, later = ((datetime.now(UTC) + timedelta(minutes=minutes)).isoformat() for minutes in (1, 10))
    assert "earthquake.time: " in detail(await site.client.post(ROUTE, json=with_quake(time=later)), 422)
    assert "created: " in detail(await site.client.post(ROUTE, json=ORIGIN | {"created": later}), 422)
    answer = await site.client.post(ROUTE, json=[with_quake(time=soon), with_quake(time=later) | {"event_id": "early"}])
    assert answer.json()["events"] == ["mindanao"] and answer.json()["refused"][0].startswith("early: earthquake.time")


async def test_no_xml_entity_is_resolved(site, tmp_path):
    (tmp_path / "note").write_text("contents of the file")
    for entity in (f'SYSTEM "{(tmp_path / "note").as_uri()}"', '"ha"'):
        body = f"<!DOCTYPE seiscomp [<!ENTITY x {entity}>]>" + SCML.replace("Mindanao, Philippines", "&x;")
        cause = detail(await site.client.post(ROUTE, content=body), 422)
        assert "DOCTYPE" in cause and "contents" not in cause


@pytest.mark.parametrize("chunked", [False, True])
async def test_a_body_past_the_limit_is_refused_before_it_has_ended(site, chunked):
    reader, writer = await asyncio.open_connection("127.0.0.1", int(site.url.rpartition(":")[2]))
    length = "Transfer-Encoding: chunked" if chunked else "Content-Length: 20000001"
    head = f"POST {ROUTE} HTTP/1.1\r\nHost: x\r\nAuthorization: {bearer('report')['Authorization']}\r\n{length}\r\n\r\n"
    writer.write(head.encode() + (b"f4240\r\n" + b" " * 1_000_000 + b"\r\n") * 21 * chunked)
    answer = await asyncio.wait_for(reader.readuntil(b"}"), 30)
    writer.transport.abort()
    assert answer.startswith(b"HTTP/1.1 413") and b"over 20 MB" in answer
    assert "over 20 MB" in (await eventually(lambda: site.seen[Topic.REJECTS]))[0].cause


async def test_a_token_past_its_rate_is_told_when_to_return_and_holds_up_no_other(tmp_path):
    tokens = [{"name": name, "secret": f"secret-of-{name}", "roles": ["report"]} for name in ("all", "busy")]
    tokens[1] |= {"per_second": 0.001, "burst": 2}
    async with running(tmp_path, ["ingest-seiscomp"], {"tokens": tokens}) as site:
        answers = [await site.client.post(ROUTE, json=ORIGIN, headers=bearer("busy")) for _ in range(3)]
        assert [answer.status_code for answer in answers] == [202, 202, 429]
        assert "busy" in detail(answers[2], 429) and int(answers[2].headers["Retry-After"]) > 0
        await site.post(ORIGIN)


async def test_one_bad_event_among_5000_costs_only_itself_and_the_newest_go_first(site):
    def line(number):
        time = datetime(2025, 1, 1, tzinfo=UTC) + timedelta(minutes=number)
        return f"e{number}|{time.isoformat()}|{'north' if number == 77 else 7}|126|10||||||4.1||Sea\n"

    backlog = []

    async def note(record):
        backlog.append(decode(Submission, record.value).report.event_id)

    reading = asyncio.create_task(site.host.bus.consume("test", Topic.BACKLOG, note))
    answer = await site.client.post(ROUTE, content="".join(map(line, range(5000))))
    [cause] = answer.json()["refused"]
    assert len(answer.json()["events"]) == 4999 and cause.startswith("line 78: earthquake.latitude")
    await eventually(lambda: len(backlog) == 4989 and len(site.seen[Topic.REPORTS]) == 10)
    reading.cancel()
    assert [each.report.event_id for each in site.seen[Topic.REPORTS]] == [f"e{n}" for n in range(4990, 5000)]
    assert "5000 events" in detail(await site.client.post(ROUTE, content="".join(map(line, range(5001)))), 413)


async def test_a_field_given_twice_costs_only_its_own_event(site):
    twice = json.dumps(ORIGIN | {"event_id": "other"}).replace('"depth_km"', '"magnitude": 5, "depth_km"')
    answer = await site.client.post(ROUTE, content=f"[{twice}, {json.dumps(ORIGIN)}]")
    cause = "report 1: earthquake.magnitude: is given twice, with different values"
    assert (answer.json()["events"], answer.json()["refused"]) == (["mindanao"], [cause])


async def test_a_poison_message_on_kafka_goes_to_rejects_and_blocks_nothing(tmp_path, kafka):
    async with running(tmp_path, ["ingest-seiscomp"], on_kafka(kafka, "embedded")) as site:
        bodies = [b"<seiscomp><Event", b"", SCML.encode(), FDSN_TEXT.encode("utf-16")]
        await site.host.bus.publish([Record(Topic.INBOX_SEISCOMP, "one", body, {}) for body in bodies])
        await eventually(lambda: len(site.seen[Topic.REPORTS]) == len(site.seen[Topic.REJECTS]) == 2, 90)
        assert {each.report.earthquake.magnitude for each in site.seen[Topic.REPORTS]} == {7.6}
        broken, empty = site.seen[Topic.REJECTS]
        assert "not well-formed XML" in broken.cause and empty.cause == "the document is empty"
