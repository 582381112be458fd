"""Today's code, started on what an earlier release stored in the midst of a warning. README.md tells the story."""

import asyncio
import itertools
import json
from functools import partial

import pytest
from lxml import etree
from typer.testing import CliRunner
from upgrade import dumps, story
from upgrade.bench import CHANNELS, EARLY, LATE, Bench, Running, bench
from upgrade.snapshot import SNAPSHOTS

from harness.cap_rules import referenced, text, texts
from harness.waiting import eventually
from kentongan.main import app

RELEASES = [
    "06cc172",
]
SENT = ("accepted", "delivered")
ZONES = "mindanao-ntwc-1"  # its short text is also what goes before a gauge text, for a phone that lacks it
# What moves on once the site runs again, and why a draft is held, which today's router words anew.
UNSETTLED = {"deliveries", "modes", "waiting", "time_end", "updated_at", "latest", "state", "closed_at", "why"}


@pytest.mark.parametrize("release", RELEASES)
async def test_a_warning_goes_on_through_an_upgrade(release, storage, tmp_path):
    database = storage.get("database")
    snapshot = SNAPSHOTS / release / ("postgresql" if database else "sqlite")
    before = dumps.load_facts(snapshot)
    async with bench(tmp_path, database) as site:
        await asyncio.to_thread(dumps.restore, snapshot, site.data, database)
        site.configure(EARLY, LATE)
        assert await verified(site, before["head"]) == before["head"], "before any table is migrated"

        async with site.running(story.UPGRADE) as today:
            await the_warning_is_in_force(today, before)
            await the_history_is_whole(today, before)
            await waiting_messages_go_out(today, site)
            await the_evaluation_goes_on(today)
            await timers_fire_and_the_bus_is_read(today)
            await repeats_change_nothing(today)
            await a_new_reading_takes_the_next_numbers(today)
            await the_draft_is_released(today, before)
            await the_warning_ends(today)
            await each_message_came_once_and_in_order(today, site)
            assert await today.items("/v1/rejects") == []

        assert await verified(site, before["head"]) != before["head"]
    entries = map(json.loads, (tmp_path / "kentongan.log").read_text().splitlines())
    assert [entry for entry in entries if "exception" in entry] == []


async def the_warning_is_in_force(today: Running, before: dict) -> None:
    standing = {each["product"]: each for each in await today.items("/v1/warnings")}
    assert {product: each["event_id"] for product, each in standing.items()} == {"ntwc": "mindanao", "tsp": "mindanao"}
    assert (standing["ntwc"]["label"], standing["ntwc"]["provinces"]) == ("PD-3.1", ["SULUT", "PAPUA"])

    home = await eventually(lambda: page_with(today, "/en", "KEPULAUAN TALAUD"))
    assert "No tsunami warning is in force" not in home
    assert "/bulletins/nias-ntwc-" in home, "the earthquake that is being evaluated, which may have been said again"

    alert = await cap_alert(today, "mindanao-ntwc-2")
    assert etree.tostring(alert) == etree.tostring(etree.fromstring(before["cap"].encode()))
    assert set(texts(alert, "info/urgency")) == {"Immediate"}


async def the_history_is_whole(today: Running, before: dict) -> None:
    for path in ("/v1/drafts", "/v1/bulletins?status=any", "/v1/alarms", "/v1/log", "/v1/events/mindanao"):
        old = before["answers"][path]
        assert old.get("items") or old.get("decisions"), path
        assert is_within(old, await today.get(path)), path


async def waiting_messages_go_out(today: Running, site: Bench) -> None:
    for id in ("mindanao-ntwc-2", "banda-ntwc-1"):
        await today.bulletin(id, *SENT)
    gauges = await today.bulletin("mindanao-ntwc-2")
    short, zones = gauges["texts"]["short_id"], gauges["preface"]["id"]
    assert [each for each in site.texts("sms", EARLY) if each in (short, zones)] == [short]
    assert [each for each in site.texts("sms", LATE) if each in (short, zones)] == [zones, short]


async def the_evaluation_goes_on(today: Running) -> None:
    """06cc172 gave no advice for the coast, so today's router says it again with that, which may overtake the first."""
    for event_id, code in (("nias", "no_forecast"), ("banda", "draft_waiting")):
        await eventually(partial(today.items, "/v1/alarms", event_id=event_id, code=code, open=True), what=code)
    notices = (each for decision in (await today.get("/v1/events/nias"))["decisions"] for each in decision["notices"])
    *earlier, last = (each["id"] for each in notices if each["product"] == "ntwc")
    said = await today.bulletin(last, *SENT)
    assert (said["verdict"], said["coast_advice"]) == ("evaluating", True)
    for id in earlier:
        await today.bulletin(id, *SENT, "superseded")


async def timers_fire_and_the_bus_is_read(today: Running) -> None:
    repeat = await today.bulletin("mindanao-tsp-4")
    assert (repeat["kind"], repeat["reported_by"]) == ("confirmed_threat", "timer")
    assert (await today.bulletin("sumba-ntwc-1", *SENT))["verdict"] == "evaluating"
    assert await eventually(lambda: today.items("/v1/alarms", event_id="sumba", code="no_forecast", open=True))
    assert (await today.bulletin("java-ntwc-1", *SENT))["verdict"] == "no_tsunami"


async def repeats_change_nothing(today: Running) -> None:
    async def decisions() -> list[dict]:
        events = [await today.get(f"/v1/events/{id}") for id in ("mindanao", "nias")]
        return [each for event in events for each in event["decisions"] if each["submission_id"]]

    async def answers() -> list[dict] | None:
        new = [each for each in await decisions() if each["id"] not in known]
        return new if len(new) == 3 else None

    known = {each["id"] for each in await decisions()}
    await today.post(story.FORECAST, story.FIRST_READING, story.EVALUATED)
    forecast, reading, origin = await eventually(answers)
    assert (forecast["outcome"], origin["outcome"]) == ("ignored", "ignored")
    for each in (forecast, reading, origin):
        assert (each["notices"], each["closed_drafts"]) == ([], []), each


async def a_new_reading_takes_the_next_numbers(today: Running) -> None:
    serials = sorted(each["serial"] for each in await today.items("/v1/bulletins", product="ntwc"))
    assert serials == list(range(1, len(serials) + 1))
    await today.post(story.SECOND_READING)
    update = await today.bulletin("mindanao-ntwc-3", *SENT)

    assert (update["label"], update["number"], update["serial"]) == ("PD-3.2", 3, serials[-1] + 1)
    assert [each["station"] for each in update["gauges"]] == ["ESSANG", "BEO"]
    assert [(each["name"], each["level"]) for each in update["zones"]] == [
        (each["name"], each["level"]) for each in story.FORECAST["national_zones"]
    ]
    assert (await today.bulletin("mindanao-tsp-5"))["kind"] == "confirmed_threat"
    assert await references_of(today, "mindanao-ntwc-3") == ["mindanao-ntwc-1", "mindanao-ntwc-2"]


async def the_draft_is_released(today: Running, before: dict) -> None:
    [draft] = before["answers"]["/v1/drafts"]["items"]
    answer = await today.client.post(f"/v1/drafts/{draft['id']}/release")
    assert (answer.status_code, answer.json().get("issued")) == (202, ["banda-ntwc-2"]), answer.text
    assert (await today.bulletin("banda-ntwc-2", *SENT))["kind"] == "retraction"
    assert text(await cap_alert(today, "banda-ntwc-2"), "msgType") == "Cancel"
    assert await references_of(today, "banda-ntwc-2") == ["banda-ntwc-1"]


async def the_warning_ends(today: Running) -> None:
    await today.post(story.ENDING)
    ending = await today.bulletin("mindanao-ntwc-4", *SENT)
    assert (ending["label"], len(ending["zones"])) == ("PD-4", 2)
    assert [each["event_id"] for each in ending["other_evaluations"]] == ["nias", "sumba"], "so it is no all-clear"
    assert [each["product"] for each in await today.items("/v1/warnings")] == ["tsp"]
    alert = await cap_alert(today, "mindanao-ntwc-4")
    assert (text(alert, "msgType"), set(texts(alert, "info/urgency"))) == ("Update", {"Past"})
    assert await references_of(today, "mindanao-ntwc-4") == [f"mindanao-ntwc-{number}" for number in (1, 2, 3)]


async def each_message_came_once_and_in_order(today: Running, site: Bench) -> None:
    issued = (await today.items("/v1/bulletins", product="ntwc"))[::-1]
    for channel, subscriber in itertools.product(CHANNELS, (EARLY, LATE)):
        printed = {each["id"]: each["texts"]["short_id" if channel == "sms" else "long_id"].strip() for each in issued}
        messages = site.texts(channel, subscriber)
        came = [next((id for id, words in printed.items() if words in each), each) for each in messages]

        address = site.receivers[channel].address(subscriber)
        due = [id for id in printed if id != ZONES]  # PD-1 was delivered before the upgrade
        if await today.items("/v1/bulletins/nias-ntwc-1/deliveries", q=address, state="superseded"):
            due.remove("nias-ntwc-1")
        if (channel, subscriber) == ("sms", LATE):
            due.insert(due.index("mindanao-ntwc-2"), ZONES)
        # 06cc172 noted only the provinces that a phone had, so its zones are sent once more to be sure.
        if channel == "sms" and len(await today.items("/v1/bulletins/mindanao-ntwc-3/deliveries", q=address)) == 2:
            due.insert(due.index("mindanao-ntwc-3"), ZONES)
        assert sorted(came, key=event_of) == sorted(due, key=event_of), address


def event_of(bulletin_id: str) -> str:
    """Sorting by this keeps the order within each event, which is all that is promised."""
    return bulletin_id.partition("-")[0]


async def verified(site: Bench, kept: str) -> str:
    """Run `kentongan audit verify --head`, and return the head that it prints."""
    command = ["audit", "verify", *site.options, "--head", kept]
    output = (await asyncio.to_thread(CliRunner().invoke, app, command, catch_exceptions=False)).output
    assert "are intact" in output and "older release" not in output, output
    return output.split()[-1]


def is_within(old: object, new: object) -> bool:
    """Whether today's answer has all that the release's had. It may have more fields, and lists more items."""
    if isinstance(old, dict) and isinstance(new, dict):
        return all(name in new and (name in UNSETTLED or is_within(old[name], new[name])) for name in old)
    if isinstance(old, list) and isinstance(new, list):
        rest = iter(new)
        return all(any(is_within(item, other) for other in rest) for item in old)
    return old == new


async def page_with(today: Running, path: str, words: str) -> str | None:
    page = (await today.client.get(path)).text
    return page if words in page else None


async def cap_alert(today: Running, id: str) -> etree._Element:
    """Wait until the feed lists the bulletin, and return its message."""
    await eventually(lambda: page_with(today, "/cap/atom.xml", f"/cap/alerts/{id}.xml"), what=f"{id} in the CAP feed")
    return etree.fromstring((await today.client.get(f"/cap/alerts/{id}.xml")).raise_for_status().content)


async def references_of(today: Running, id: str) -> list[str]:
    return referenced(await cap_alert(today, id))
