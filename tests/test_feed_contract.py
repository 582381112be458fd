"""The contract of `test_channel_contract.py`, for the channels that have no subscribers and publish to all."""

import asyncio
import re
from datetime import UTC, datetime
from urllib.parse import urlsplit

import httpx
import pytest

from harness.bulletins import bulletin, formatter, moved, reports
from harness.cap_rules import check_cap_chain, feed_documents, referenced, texts
from harness.postgres import Postgres
from harness.site import SPINE, running
from harness.timeline import Timeline, at, zone
from harness.waiting import eventually
from kentongan_domain.bulletins import Notice
from kentongan_domain.messages import Topic
from kentongan_domain.reports import Merge
from kentongan_runtime import logs
from kentongan_runtime.database import Database

# Where a reader comes in.
FRONTS = {
    "cap": ["/cap/atom.xml", "/cap/rss.xml"],
    "web": ["/", "/en", "/datagempa.json", "/DataMKG/TEWS/autogempa.json", "/DataMKG/TEWS/gempaterkini.xml"],
}
TO_FIRST_REVISION = {
    "cap": [
        "DROP INDEX messages_awaited",
        "ALTER TABLE messages DROP COLUMN awaited_until",
        "DROP TABLE merged_chains",
        "ALTER TABLE messages DROP COLUMN brief",
        "ALTER TABLE messages DROP COLUMN omitted",
    ],
    "web": [
        "DROP INDEX heads_undecided",
        "ALTER TABLE heads DROP COLUMN undecided",
        "ALTER TABLE bulletins DROP COLUMN corrects_gauges",
        "DROP TABLE merges",
    ],
}
KEY = "key-of-the-drill-room"
CONFIG = {"channels": {"web": {"displays": [{"name": "Drill room", "key": KEY, "tests": True}]}}}

each_channel = pytest.mark.parametrize("channel", FRONTS)


async def published(site, channel, *bulletins):
    """All that anyone can read once the last of these is out: the fronts, and the bulletins that they link to."""
    await site.publish(*bulletins)
    async with httpx.AsyncClient(base_url=site.url, timeout=30) as anyone:

        async def read(paths):
            return "".join([(await anyone.get(path)).raise_for_status().text for path in paths])

        async def is_out():
            return bulletins[-1].id in await read(FRONTS[channel][:1])

        await eventually(is_out)
        fronts = await read(FRONTS[channel])
        return fronts + await read(set(re.findall(r"/(?:cap/alerts|(?:en/)?bulletins)/[\w.-]+", fronts)))


async def test_the_log_lists_each_mode_that_showed_a_warning(tmp_path):
    async with running(tmp_path, [*SPINE, "channel-cap", "channel-web", "audit-log"]) as site:
        await site.post(reports("national/molucca-zones", minutes_ago=3)[0])

        async def logged():
            rows = (await site.client.get("/v1/log")).json()["items"]
            return any(row["kind"] == "pd1" and set(row["modes"]) == {"CAP", "WEB", "WRS"} for row in rows)

        await eventually(logged)


async def test_after_an_officers_merge_one_warning_covers_both_events_zones_and_its_end_leaves_none(tmp_path):
    timeline = Timeline()
    timeline.forecast(3, [zone("PADANG")], event_id="first")
    timeline.forecast(4, [zone("MUKOMUKO", province="BENGKULU")], event_id="twin")
    timeline.send(Merge, 5, event_id="first", other_event_id="twin", officer="ani")
    timeline.end(6, event_id="first", reason="The gauges are calm.")
    by = datetime.now(UTC) - at(6)
    notices = [Notice.model_validate_json(moved(each.model_dump_json(), by)) for each in timeline.notices()]
    *warnings, ending = map(formatter().format, notices)

    async with running(tmp_path, ["channel-cap", "channel-web"], {"canary_seconds": 600}) as site:
        await published(site, "web", *warnings)
        assert (await site.client.get("/")).text.count('class="story warning') == 1
        zones = (await site.client.get("/datagempa.json")).json()["info"]["wzarea"]
        assert {each["district"] for each in zones} == {"PADANG", "MUKOMUKO"}
        for channel in FRONTS:
            await published(site, channel, ending)
        assert "No tsunami warning is in force" in (await site.client.get("/en")).text
        last = check_cap_chain(await feed_documents(site.client))[-1]
    assert set(referenced(last)) == {each.id for each in warnings}
    assert set(texts(last, "info/responseType")) == {"AllClear"}
    assert set(texts(last, "info/area/areaDesc")) == {"PADANG, SUMBAR", "MUKOMUKO, BENGKULU"}


@each_channel
async def test_a_warning_that_comes_twice_has_one_receipt(tmp_path, channel):
    async with running(tmp_path, [f"channel-{channel}"]) as site:
        warning, later = bulletin(), bulletin("info")
        assert "KEPULAUAN MENTAWAI" in await published(site, channel, warning, warning, later)
        await site.reaches("delivered", later)
        assert [(each.channel, each.bulletin_id) for each in site.seen[Topic.RECEIPTS]].count(
            (channel, warning.id)
        ) == 1


@each_channel
async def test_what_can_never_be_published_is_rejected_and_costs_no_later_warning(tmp_path, channel):
    async with running(tmp_path, [f"channel-{channel}"]) as site:
        draft = bulletin(status="held")
        assert draft.id not in await published(site, channel, draft, bulletin())
        (reject,) = await eventually(lambda: site.seen[Topic.REJECTS])
        assert draft.id in reject.cause


@each_channel
async def test_a_test_is_never_on_a_live_feed(tmp_path, channel):
    async with running(tmp_path, [f"channel-{channel}"], CONFIG) as site:
        tests = bulletin(test=True), bulletin("qualitative", "tnt", test=True), bulletin("earthquake", "tsp", test=True)
        public = await published(site, channel, *tests, bulletin("info"))
    assert not [test.id for test in tests if test.event_id in public]
    assert not re.search(r"\bTEST?\b|KEPULAUAN MENTAWAI", public)


@each_channel
async def test_an_exchange_bulletin_is_never_public(tmp_path, channel):
    async with running(tmp_path, [f"channel-{channel}"]) as site:
        threat = bulletin("potential_threat", "tsp")
        public = await published(site, channel, threat)
    assert "HAMBANTOTA" in threat.texts["exchange_en"]
    assert "PUBLIC" in public.upper() and "HAMBANTOTA" not in public


@each_channel
@pytest.mark.parametrize("on_postgres", [False, True])
async def test_an_evaluation_that_the_first_revision_stored_stays_above_later_earthquakes(
    tmp_path, channel, on_postgres, request
):
    undecided, service = bulletin("info", verdict="evaluating"), f"channel-{channel}"
    config = {"database": request.getfixturevalue("postgres_url")} if on_postgres else {}
    async with running(tmp_path, [service], config) as site:
        await published(site, channel, undecided, *(bulletin("info") for _ in range(21)))
        database = Database(service, site.host.storage)
    for statement in (
        *TO_FIRST_REVISION[channel],
        f"UPDATE {channel}_version SET version_num = '1'",
    ):
        await database.write(lambda connection, statement=statement: connection.exec_driver_sql(statement))
    await database.close()

    async with running(tmp_path, [service], config) as site:
        public = await published(site, channel, later := bulletin("info"))
    assert public.index(undecided.id) < public.index(later.id)


async def test_a_warning_waits_for_a_database_that_is_down_and_no_secret_shows_meanwhile(tmp_path, capfd):
    logs.configure("debug")
    with Postgres(tmp_path / "postgres") as postgres:
        url = postgres.create_database()
        async with running(tmp_path / "site", ["channel-cap", "channel-web"], CONFIG | {"database": url}) as site:
            for channel in FRONTS:
                await published(site, channel, bulletin("info"))
            await asyncio.to_thread(postgres.stop)
            await site.publish(warning := bulletin())
            paths = ("/readyz", "/metrics", "/v1/status/channel-cap", "/v1/status/channel-web", "/bulletins/unread")
            shown = [(await site.client.get(path)).text for path in paths]
            keyed = {"Authorization": f"Bearer {KEY}"}
            refused = await site.client.put(f"/wrs/acknowledgements/{warning.id}", headers=keyed)
            assert refused.status_code == 503
            assert not site.deliveries(warning)

            await asyncio.to_thread(postgres.start)
            await eventually(lambda: all(site.deliveries(warning, channel) for channel in FRONTS))
            assert {each.state for each in site.deliveries(warning)} == {"delivered"}
            shown += [refused.text, repr(dict(site.seen)), *capfd.readouterr()]

    assert (password := urlsplit(url).password)
    assert not [secret for secret in (password, KEY) for text in shown if secret in text]
