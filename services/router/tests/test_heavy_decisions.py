"""A heavy decision is made outside the router's transaction, and is stored only if nothing has changed meanwhile."""

import asyncio
import json
import threading
from datetime import UTC, datetime

import pytest

from harness import heavy
from harness.bulletins import reports
from harness.site import SPINE, running
from harness.waiting import eventually
from kentongan_domain.messages import Submission, Topic
from kentongan_router.case import Surroundings
from kentongan_router.event import Event
from kentongan_router.outcome import Outcome
from kentongan_router.policy import Policy
from kentongan_router.renumbering import renumbered
from kentongan_router.routing import Question
from kentongan_router.settings import Settings

NOW, POLICY = datetime.now(UTC), Policy(Settings())


@pytest.fixture
def slowed(monkeypatch):
    """Each heavy decision is made, and then held until the test lets one go."""
    decide, made, permits = Outcome.of, [], threading.Semaphore(0)

    def held(question, earlier=None):
        outcome = decide(question, earlier)
        if question.event.id == "heavy" and threading.current_thread().name.startswith("heav"):
            made.append(outcome)
            permits.acquire(timeout=60)
        return outcome

    monkeypatch.setattr(Outcome, "of", held)
    return made, permits


def national(site):
    bulletins = {each.id: each for each in site.seen[Topic.BULLETINS] if each.product == "ntwc"}
    return {id: each.serial for id, each in bulletins.items()}


async def test_light_warnings_pass_a_heavy_decision_but_cannot_starve_it_and_no_serial_is_given_twice(
    tmp_path, backend, slowed
):
    made, permits = slowed
    async with running(tmp_path, SPINE, backend) as site:
        answer = await site.client.post("/v1/forecasts", content=heavy.real_size("heavy", datetime.now(UTC)))
        assert answer.status_code == 202
        for number in (1, 2, 3):
            await eventually(lambda number=number: len(made) == number)
            await site.post(reports("national/mindanao-warning", 10 * number, event_id=f"light{number}")[1])
            await eventually(lambda number=number: len(national(site)) == number)
            permits.release()
        await eventually(lambda: len(national(site)) == 4)

        assert national(site) == {"light1-ntwc-1": 1, "light2-ntwc-1": 2, "light3-ntwc-1": 3, "heavy-ntwc-1": 4}
        assert len([each for each in site.seen[Topic.DECISIONS] if each.event_id == "heavy"]) == 1


async def test_a_heavy_events_later_report_waits_its_turn_and_is_decided_on_what_came_before(tmp_path, backend, slowed):
    made, permits = slowed
    async with running(tmp_path, SPINE, backend) as site:
        await site.client.post("/v1/forecasts", content=heavy.real_size("heavy", datetime.now(UTC)))
        await site.post({"type": "ending", "event_id": "heavy", "product": "ntwc", "reason": "A false alarm."})
        await eventually(lambda: made)
        permits.release(10)
        await eventually(lambda: len(national(site)) == 2)

        said = [(each.label, len(each.zones)) for each in site.seen[Topic.BULLETINS] if each.product == "ntwc"]
        assert said == [("PD-1", 600), ("PD-4", 600)]


async def previewed_ending(site, permits):
    """Return an officer's order that ends the heavy event's warning, once that is in force."""
    permits.release()
    await site.client.post("/v1/forecasts", content=heavy.real_size("heavy", datetime.now(UTC)))
    await eventually(lambda: national(site))
    order = {"id": "end", "report": {"type": "ending", "event_id": "heavy", "product": "ntwc", "reason": "Over."}}
    return order | {"expect": (await site.client.post("/v1/previews", json=order)).json()["fingerprint"]}


async def test_a_warning_passes_a_heavy_order_which_is_then_refused_since_its_preview_did_not_name_that_warning(
    tmp_path, backend, slowed
):
    made, permits = slowed
    async with running(tmp_path, SPINE, backend) as site:
        ending = asyncio.create_task(site.client.post("/v1/orders", json=await previewed_ending(site, permits)))
        await eventually(lambda: len(made) == 2)
        await site.post(reports("national/mindanao-warning", 10, event_id="light")[1])
        await eventually(lambda: "light-ntwc-1" in national(site))
        permits.release(10)

        assert (await ending).status_code == 409
        in_force = (await site.client.get("/v1/warnings")).json()["items"]
        assert {each["event_id"] for each in in_force if each["product"] == "ntwc"} == {"heavy", "light"}


async def test_a_heavy_order_that_is_given_twice_at_once_is_carried_out_once(tmp_path, backend, slowed):
    made, permits = slowed
    async with running(tmp_path, SPINE, backend) as site:
        order = await previewed_ending(site, permits)
        both = asyncio.gather(*(site.client.post("/v1/orders", json=order) for _ in range(2)))
        await eventually(lambda: len(made) == 2)
        permits.release(10)

        answers = sorted((each.json()["repeat"], each.json()["issued"]) for each in await both)
        assert answers == [(False, ["heavy-ntwc-2"]), (True, ["heavy-ntwc-2"])]
        await eventually(lambda: "heavy-ntwc-2" in national(site))
        assert {each.report.type for each in site.seen[Topic.REPORTS]} == {"forecast", "ending"}


def question(report, event=None, **around):
    submission = Submission(id=report["type"], source="toast", received_at=NOW, report=report)
    return Question(event or Event(id="heavy", test=False), submission, NOW, POLICY, Surroundings(**around))


def test_a_renumbered_warning_is_what_deciding_it_anew_gives():
    forecast = json.loads(heavy.real_size("heavy", NOW))
    announced, _ = question(heavy.origin("heavy", NOW)).answer()
    far = question(reports("national/mindanao-warning", 0)[1], Event(id="far", test=False)).answer()[0]
    asked = question(forecast, announced, serial=4)
    again = question(forecast, announced, serial=9, warnings=far.warnings, nearby=(far,))

    assert renumbered(asked, *asked.answer(), again) == again.answer()
    assert [each.serial for each in again.answer()[1].notices] == [10]


def test_an_ending_or_a_warning_with_a_new_twin_is_decided_anew():
    forecast = json.loads(heavy.real_size("heavy", NOW))
    announced, _ = question(heavy.origin("heavy", NOW)).answer()
    twin, _ = question(forecast | {"event_id": "twin"}, Event(id="twin", test=False)).answer()
    asked = question(forecast, announced)
    assert renumbered(asked, *asked.answer(), question(forecast, announced, nearby=(twin,))) is None

    warned, ending = asked.answer()[0], {"type": "ending", "event_id": "heavy", "product": "ntwc", "reason": "Over."}
    asked = question(ending, warned)
    assert renumbered(asked, *asked.answer(), question(ending, warned, warnings=twin.warnings)) is None
