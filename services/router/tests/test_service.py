"""The router with its database, its timers and its routes."""

import asyncio
from datetime import UTC, datetime

from harness.bulletins import reports
from harness.site import SPINE, bearer, on_kafka, running, write_config
from harness.waiting import eventually
from kentongan_domain.messages import Submission, Topic
from kentongan_intake.intake import submitted

CONFIRM = {"rules": {"release": {"ntwc": "confirm"}}}


def mindanao(**changes):
    return reports("national/mindanao-warning", **changes)


def national(site, topic=Topic.BULLETINS):
    return list({each.id: each for each in site.seen[topic] if each.product == "ntwc"}.values())


async def decided(site, cause):
    return await eventually(lambda: [each for each in site.seen[Topic.DECISIONS] if each.cause == cause])


async def drafts(site):
    return (await site.client.get("/v1/drafts")).json()["items"]


async def test_a_submission_that_is_read_again_after_a_restart_is_decided_once(tmp_path, storage):
    _, forecast, gauges, *_ = mindanao()
    handed = [
        submitted(Submission(id=str(id), source="toast", received_at=datetime.now(UTC), report=report))
        for id, report in enumerate([forecast, gauges])
    ]
    async with running(tmp_path, SPINE, storage) as site:
        await site.host.bus.publish(handed[:1])
        await decided(site, "forecast")
    async with running(tmp_path, SPINE, storage) as site:
        await site.host.bus.publish(handed)
        await eventually(lambda: len(national(site)) == 2)

        assert [each.id for each in site.seen[Topic.DECISIONS]] == ["0", "1"]
        assert [(each.label, each.serial) for each in national(site)] == [("PD-1", 1), ("PD-3.1", 2)]
        (standing,) = (await site.client.get("/v1/warnings")).json()["items"]
        assert (standing["label"], standing["provinces"]) == ("PD-3.1", ["SULUT", "PAPUA"])


async def test_a_timer_that_falls_due_while_the_router_is_down_fires_once_with_two_routers(
    tmp_path, kafka, postgres_url, monkeypatch
):
    config = on_kafka(kafka, postgres_url) | {"rules": {"forecast_wait_seconds": 3}}
    origin, *_ = mindanao()
    async with running(tmp_path / "centre", ["ingest-seiscomp", "formatter"], config) as centre:
        with monkeypatch.context() as patch:
            # The first router only sets the timer, however long it takes to stop.
            patch.setattr("kentongan_router.service.run_timers", lambda _: asyncio.Event().wait())
            async with running(tmp_path / "0", ["router"], config) as router:
                assert (await router.client.post("/v1/orders", json={"report": origin})).status_code == 202
                waiting, *_ = await decided(centre, "origin")
        await eventually(lambda: (datetime.now(UTC) - waiting.decided_at).total_seconds() > 3)
        assert {each.cause for each in centre.seen[Topic.DECISIONS]} == {"origin"}

        async with running(tmp_path / "1", ["router"], config), running(tmp_path / "2", ["router"], config):
            await decided(centre, "timer")
            await centre.post(origin)
            await eventually(lambda: any(each.outcome == "ignored" for each in centre.seen[Topic.DECISIONS]))
            await eventually(lambda: national(centre))

        # Both may relay it, but there is one decision.
        assert len({each.model_dump_json() for each in centre.seen[Topic.DECISIONS] if each.cause == "timer"}) == 1
        assert [(each.number, each.verdict) for each in national(centre)] == [(1, "evaluating")]


async def test_an_officer_lists_and_releases_a_draft_but_not_an_outdated_one(tmp_path, storage):
    _, forecast, *_ = mindanao()
    async with running(tmp_path, SPINE, storage | CONFIRM) as site:
        await site.post(forecast)
        (old,) = await eventually(lambda: drafts(site))
        await site.post(forecast | {"national_zones": forecast["national_zones"][:1]})
        await eventually(lambda: len(national(site, Topic.DRAFTS)) == 2)
        (new,) = await drafts(site)
        await eventually(lambda: site.shows('kentongan_held_drafts{mode="live",product="ntwc"} 1.0'))
        assert not national(site)

        assert (await site.client.post(f"/v1/drafts/{old['id']}/release")).status_code == 409
        assert (await site.client.post(f"/v1/drafts/{new['id']}/release", headers=bearer("read"))).status_code == 403
        released = await site.client.post(f"/v1/drafts/{new['id']}/release", headers=bearer("officer"))
        (warning,) = await eventually(lambda: national(site))

        assert (released.status_code, released.json()["issued"]) == (202, [warning.id])
        assert (warning.provinces, warning.reported_by) == (("PAPUA",), "officer")
        assert await drafts(site) == []


async def test_a_discarded_draft_is_gone(tmp_path):
    async with running(tmp_path, SPINE, CONFIRM) as site:
        await site.post(mindanao()[1])
        (draft,) = await eventually(lambda: drafts(site))
        answer = await site.client.post(f"/v1/drafts/{draft['id']}/discard", json={"reason": "A wrong model."})

        assert answer.json()["reason"] == f"all discarded {draft['id']}. A wrong model."
        assert await drafts(site) == []


async def test_one_token_cannot_be_both_of_two_people(tmp_path):
    async with running(tmp_path, SPINE, {"rules": CONFIRM["rules"] | {"two_person": True}}) as site:
        await site.post(mindanao()[1])
        (draft,) = await eventually(lambda: drafts(site))
        release, command = f"/v1/drafts/{draft['id']}/release", {"type": "release", "event_id": "mindanao"}
        as_another = {"report": command | {"draft_id": draft["id"]}, "officer": "budi"}

        assert (await site.client.post(release)).json()["issued"] == []
        assert (await site.client.post(release)).status_code == 409
        assert (await site.client.post("/v1/orders", json=as_another)).status_code == 403
        assert (await site.client.post(release, headers=bearer("officer"))).json()["issued"] == ["mindanao-ntwc-1"]


async def test_an_order_does_what_its_preview_showed_once_or_not_at_all(tmp_path):
    _, forecast, gauges, _, ending = mindanao()
    async with running(tmp_path, SPINE) as site:

        async def previewed(report):
            preview = (await site.client.post("/v1/previews", json={"report": report})).json()
            return {"report": report, "id": report["type"], "expect": preview["fingerprint"]}

        warn = await previewed(forecast)
        assert (await site.client.get("/v1/warnings")).json()["items"] == []
        first, second = [(await site.client.post("/v1/orders", json=warn)).json() for _ in range(2)]
        assert (first["repeat"], second) == (False, first | {"repeat": True})

        end = await previewed(ending)
        await site.post(gauges)
        await decided(site, "observations")
        assert (await site.client.post("/v1/orders", json=end)).status_code == 409
        await eventually(lambda: [each.label for each in national(site)] == ["PD-1", "PD-3.1"])
        assert [each.officer for each in site.seen[Topic.REPORTS]] == ["all", None]


async def test_no_order_is_answered_202_unless_it_was_carried_out(tmp_path, storage):
    _, forecast, *_ = mindanao()
    early = {"type": "ending", "event_id": forecast["event_id"], "product": "ntwc"}
    ending = early | {"reason": "The gauges are calm."}
    async with running(tmp_path, SPINE, storage) as site:

        async def ordered(id, report):
            answer = await site.client.post("/v1/orders", json={"id": id, "report": report})
            return answer.status_code, answer.json().get("detail")

        assert await ordered("one", forecast) == (202, None)
        in_use = (409, "Another order has had this id, and nothing was sent. Give this one a new id.")
        assert await ordered("one", ending) == in_use

        status, detail = await ordered("two", early)
        assert (status, "reason" in detail) == (409, True)
        assert await ordered("two", early) == (status, detail)
        assert await ordered("two", ending) == in_use

        assert [await ordered("three", ending) for _ in range(2)] == [(202, None)] * 2
        await eventually(lambda: [each.label for each in national(site)] == ["PD-1", "PD-4"])


async def test_new_rules_apply_without_a_restart_and_bad_ones_keep_the_old(tmp_path):
    origin, *_ = mindanao()

    async def decision_on(event_id):
        await site.post(origin | {"event_id": event_id, "earthquake": origin["earthquake"] | {"magnitude": 4.5}})
        return (await eventually(lambda: [each for each in site.seen[Topic.DECISIONS] if each.event_id == event_id]))[0]

    async def rules_check():
        checks = (await site.client.get("/v1/status/router")).json()["checks"]
        return next(each for each in checks if each["name"] == "rules")

    async with running(tmp_path, SPINE) as site:
        before = await decision_on("before")
        (tmp_path / "areas.json").write_text("{}")
        write_config(tmp_path, {"rules": {"areas": "areas.json"}})
        await eventually(lambda: site.shows('kentongan_reload_failed{what="rules"} 1.0'))
        assert "areas.json: must be a GeoJSON FeatureCollection" in (await rules_check())["detail"]
        kept = await decision_on("kept")

        write_config(tmp_path, {"rules": {"ntwc_magnitude": {"A": 4, "B": 4}}})
        await eventually(lambda: site.shows('kentongan_reload_failed{what="rules"} 0.0'))
        after = await decision_on("after")

    assert before.configuration == kept.configuration != after.configuration
    assert [len(each.notices) for each in (before, kept, after)] == [0, 0, 1]


async def test_an_integrator_waits_for_the_decision_on_an_ending(tmp_path):
    _, forecast, _, _, ending = mindanao()

    async def decision_on(report):
        accepted = await site.client.post("/v1/endings", json=report, headers=bearer("report"))
        (id,) = accepted.json()["submissions"]
        return (await site.client.get(f"/v1/decisions/{id}?wait=20", headers=bearer("report"))).json()

    async with running(tmp_path, SPINE) as site:
        await site.post(forecast)
        results = [
            await decision_on(each) for each in (ending | {"event_id": "typo"}, ending | {"reason": None}, ending)
        ]

        assert (await site.client.get("/v1/decisions/never?wait=0.1")).status_code == 404
    assert [(each["outcome"], each["reasons"][0]["code"], each["issued"]) for each in results] == [
        ("refused", "unknown_event", []),
        ("refused", "ending_needs_reason", []),
        ("accepted", "ending_filed", ["mindanao-ntwc-2"]),
    ]


async def test_a_merge_outlasts_a_restart_and_leaves_one_warning(tmp_path, storage):
    _, forecast, gauges, *_ = mindanao()
    async with running(tmp_path, SPINE, storage) as site:
        await site.post(forecast, forecast | {"event_id": "twin"}, gauges | {"event_id": "twin"})
        await decided(site, "observations")
        merge = {"type": "merge", "event_id": "mindanao", "other_event_id": "twin"}
        assert (await site.client.post("/v1/orders", json={"report": merge})).status_code == 202
    async with running(tmp_path, SPINE, storage) as site:
        state = (await site.client.get("/v1/event-states/twin")).json()

        assert [each["event_id"] for each in (await site.client.get("/v1/warnings")).json()["items"]] == ["mindanao"]
        assert (state["event_id"], state["ids"], len(state["readings"])) == ("mindanao", ["mindanao", "twin"], 1)
        assert (await site.client.get("/v1/event-states/twin?test=true")).status_code == 404
