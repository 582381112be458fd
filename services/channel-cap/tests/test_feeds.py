"""The service as its readers meet it."""

import asyncio
import base64
import io
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import feedparser
import httpx
from lxml import etree
from PIL import Image

from harness.bulletins import bulletin, played
from harness.cap_rules import check_cap_chain, feed_documents, referenced, text, texts
from harness.postgres import Postgres
from harness.site import on_kafka, running
from harness.waiting import eventually
from kentongan_channel_cap import feed_cache, message_pictures, publisher
from kentongan_channel_cap.archive import StoredMessage
from kentongan_channel_cap.feeds import Feeds
from kentongan_channel_cap.urls import Urls
from kentongan_domain.messages import Topic
from kentongan_domain.reports import ForecastMap
from kentongan_runtime.faults import patiently

CAP = ["channel-cap"]


async def publish(site, *bulletins):
    await site.publish(*bulletins)
    return await site.reaches(("delivered", "expired"), bulletins[-1])


async def entries(site, feed="/cap/atom.xml"):
    parsed = feedparser.parse((await site.client.get(feed)).raise_for_status().content)
    assert not parsed.bozo
    return {entry.link.rpartition("/")[2].removesuffix(".xml"): entry for entry in parsed.entries}


async def failing(site):
    return [check.name for check in (await site.host.services["channel-cap"].status()).checks if not check.ok]


def issued(days_ago, kind="pd1", **changes):
    then = datetime.now(UTC) - timedelta(days=days_ago)
    zones = tuple(zone.but(arrival=then) for zone in bulletin(kind).zones)
    return bulletin(kind, issued_at=then, zones=zones, **changes)


async def test_a_warning_is_a_chain_from_alert_to_all_clear_in_both_feeds(tmp_path):
    bulletins = played("national/mindanao-warning", "ntwc")
    async with running(tmp_path, CAP) as site, httpx.AsyncClient(base_url=site.url) as anyone:
        await publish(site, *bulletins)
        alerts = check_cap_chain(await feed_documents(anyone))
        atom, rss = await entries(site), await entries(site, "/cap/rss.xml")
    assert [text(alert, "msgType") for alert in alerts] == ["Alert"] + ["Update"] * (len(bulletins) - 1)
    assert texts(alerts[-1], "info/responseType") == ["AllClear"] * 2
    assert list(atom) == list(rss) == [each.id for each in reversed(bulletins)]
    assert [entry.title.startswith("[SUDAH DIGANTI]") for entry in rss.values()] == [False] + [True] * (len(rss) - 1)


async def test_a_retraction_cancels_for_the_zones_that_were_warned(tmp_path):
    warning = bulletin(event_id="e")
    retraction = bulletin("retraction", event_id="e", number=2, previous=(warning.reference(),), reason="A bad pick")
    async with running(tmp_path, CAP) as site:
        await publish(site, warning, retraction)
        alert, cancel = check_cap_chain(await feed_documents(site.client))
    assert (text(cancel, "msgType"), text(cancel, "note")) == ("Cancel", "A bad pick")
    assert texts(cancel, "info/area/areaDesc") == texts(alert, "info/area/areaDesc")


async def test_a_test_is_only_under_its_own_path_and_a_draft_is_nowhere(tmp_path):
    test, draft = bulletin(test=True), bulletin().but(status="held", number=None)
    async with running(tmp_path, CAP) as site:
        await publish(site, draft, test)
        assert not await entries(site) and not await entries(site, "/cap/rss.xml")
        assert (await entries(site, "/cap/test/rss.xml"))[test.id].title.startswith("TES ")
        assert (await site.client.get(f"/cap/test/alerts/{test.id}.xml")).status_code == 200
        for path in (f"alerts/{test.id}.xml", f"maps/{test.id}/id.png", f"alerts/{draft.id}.xml"):
            assert (await site.client.get(f"/cap/{path}")).status_code == 404
        assert "is a draft" in (await eventually(lambda: site.seen[Topic.REJECTS]))[0].cause


async def test_a_warning_stays_on_top_until_it_is_ended_even_when_it_has_expired(tmp_path):
    warning, stale = issued(200, event_id="e"), issued(200, "info")
    regional, news = bulletin("potential_threat", "tsp"), bulletin("info")
    async with running(tmp_path, CAP) as site:
        await publish(site, warning, stale, regional, news)
        assert site.deliveries(stale)[0].state == "expired"
    async with running(tmp_path, CAP) as site:

        async def pruned():
            return (await site.client.get(f"/cap/alerts/{stale.id}.xml")).status_code == 404

        await eventually(pruned)
        assert list(await entries(site)) == [warning.id, regional.id, news.id]
        assert await failing(site) == ["warnings"]
        ending = bulletin("pd4", event_id="e", number=2, previous=(warning.reference(),))
        await publish(site, ending)
        assert list(await entries(site)) == [regional.id, ending.id, news.id]
        assert not await failing(site)


async def test_the_regions_no_threat_does_not_read_as_the_national_all_clear(tmp_path):
    regional = bulletin("no_threat", "tsp", event_id="e")
    async with running(tmp_path, CAP) as site:
        await publish(site, bulletin(event_id="e"), regional)
        entry = (await entries(site))[regional.id]
    assert entry.title.startswith("ANOTHER TSUNAMI WARNING IS IN FORCE")
    assert "STILL IN FORCE for SUMBAR,BENGKULU" in entry.summary


async def test_an_evaluation_is_listed_after_the_warnings_until_it_is_three_hours_old(tmp_path, monkeypatch):
    monkeypatch.setattr(feed_cache, "_LOOK_SECONDS", 0.05)
    warning, undecided = bulletin(), bulletin("info", event_id="e", verdict="evaluating")
    regional, ending = bulletin("no_threat", "tsp", event_id="e"), bulletin("pd4")
    async with running(tmp_path, CAP) as site:
        await publish(site, warning, undecided, regional, ending)
        listed = await entries(site)
        assert list(listed) == [warning.id, undecided.id, ending.id, regional.id]
        assert listed[regional.id].title.startswith("STILL BEING EVALUATED FOR INDONESIA")

        async def is_last():
            return list(await entries(site))[-1] == undecided.id

        then = undecided.earthquake.time.timestamp() + 3 * 3600
        monkeypatch.setattr(feed_cache, "time", SimpleNamespace(time=lambda: then))
        await eventually(is_last)


async def test_a_replaced_entry_keeps_neither_its_no_tsunami_nor_its_readings(tmp_path):
    first = [bulletin("info", event_id="a", was_evaluated=True), bulletin("pd3", event_id="b")]
    then = [bulletin("info", event_id="a", number=2, verdict="evaluating"), bulletin("pd2", event_id="b", number=2)]
    async with running(tmp_path, CAP) as site:
        for bulletins, said in ((first, True), (then, False)):
            await publish(site, *bulletins)
            for path in ("/cap/atom.xml", "/cap/rss.xml"):
                feed = (await site.client.get(path)).text
                assert ("tidak berpotensi" in feed, "1.20m" in feed) == (said, said)


async def test_a_merge_replaces_the_other_events_messages_and_a_late_one_is_not_published(tmp_path):
    def main(kind, *previous, number=None):
        references = tuple(each.reference() for each in previous)
        number = number or len(previous) + 1
        return bulletin(kind, event_id="main", number=number, previous=references, merged_events=("twin",))

    twin, first = bulletin(event_id="twin"), bulletin(event_id="main")
    late = bulletin("pd2", event_id="twin", number=2, previous=(twin.reference(),))
    update = main("pd2", first)
    async with running(tmp_path, CAP) as site:
        await publish(site, twin, first, update)
    async with running(tmp_path, CAP) as site:
        await site.publish(late)
        await site.reaches("superseded", late)
        listed = await entries(site)
        assert list(listed) == [update.id, first.id, twin.id] and listed[twin.id].title.startswith("[SUDAH DIGANTI]")
        await publish(site, retraction := main("retraction", first, update), reopened := main("pd1", number=4))
        alerts = {text(each, "identifier"): each for each in check_cap_chain(await feed_documents(site.client))}
    assert referenced(alerts[update.id]) == [twin.id, first.id]
    assert referenced(alerts[retraction.id]) == [twin.id, first.id, update.id]
    assert text(alerts[reopened.id], "msgType") == "Alert"


async def test_a_merged_events_message_that_another_replica_publishes_meanwhile_is_referred_to(tmp_path, monkeypatch):
    twin, update = bulletin(event_id="twin"), bulletin("pd2", event_id="main", merged_events=("twin",))
    store, sign, publishers = publisher.Publisher._store, publisher.AlertSigner.document, []
    loop = asyncio.get_running_loop()

    async def noted(self, each):
        publishers.append(self)
        return await store(self, each)

    def signed_after_the_twin(self, alert):
        if alert.identifier == update.id and len(publishers) == 1:
            asyncio.run_coroutine_threadsafe(publishers[0].publish(twin), loop).result(30)
        return sign(self, alert)

    monkeypatch.setattr(publisher.Publisher, "_store", noted)
    monkeypatch.setattr(publisher.AlertSigner, "document", signed_after_the_twin)
    async with running(tmp_path, CAP) as site:
        await publish(site, update)
        alert = etree.fromstring((await site.client.get(f"/cap/alerts/{update.id}.xml")).content)
    assert (text(alert, "msgType"), referenced(alert)) == ("Update", [twin.id])


async def test_a_message_never_changes_and_a_late_repeat_revives_nothing(tmp_path):
    warning = bulletin(event_id="e")
    ending = bulletin("pd4", event_id="e", number=2, previous=(warning.reference(),))
    path, news = f"/cap/alerts/{warning.id}.xml", bulletin("info")
    async with running(tmp_path, CAP) as site:
        await publish(site, ending, warning)
        first = await site.client.get(path)
    async with running(tmp_path, CAP, {"agency": {"short_name": "Renamed"}}) as site:
        await publish(site, warning, bulletin("pd2", event_id="e"), news)
        assert (await site.client.get(path)).content == first.content
        assert list(await entries(site)) == [news.id, ending.id, warning.id]
        assert "never changes" in (await eventually(lambda: site.seen[Topic.REJECTS]))[0].cause
    assert "immutable" in first.headers["cache-control"]


async def test_a_feed_is_sent_again_only_when_it_has_changed(tmp_path):
    async with running(tmp_path, CAP) as site:
        empty = await site.client.get("/cap/atom.xml")
        held = {"If-None-Match": empty.headers["etag"]}
        assert (await site.client.get("/cap/atom.xml", headers=held)).status_code == 304
        await publish(site, bulletin())
        packed = await site.client.get("/cap/atom.xml", headers=held)
        plain = await site.client.get("/cap/atom.xml", headers={"Accept-Encoding": "gzip;q=0"})
        assert (await site.client.head("/cap/atom.xml")).headers["etag"] == packed.headers["etag"]
    assert packed.headers["content-encoding"] == "gzip" and "content-encoding" not in plain.headers
    assert packed.content == plain.content != empty.content


async def test_every_resource_resolves_and_a_regional_forecasts_maps_are_not_public(tmp_path, monkeypatch):
    monkeypatch.setattr(message_pictures, "_WAIT_SECONDS", 120)
    Image.new("RGB", (400, 300), "blue").save(picture := io.BytesIO(), "JPEG")
    maps = (ForecastMap(kind="travel_time", media_type="image/jpeg", data=base64.b64encode(picture.getvalue())),)
    regional = bulletin("potential_threat", "tsp", maps=maps)
    async with running(tmp_path, CAP) as site:
        await publish(site, bulletin(maps=maps), bulletin(maps=maps, test=True), regional)
        documents = await feed_documents(site.client) + await feed_documents(site.client, "/cap/test/atom.xml")
        resources = {
            text(resource, "uri"): text(resource, "mimeType")
            for document in documents
            for resource in etree.fromstring(document).iter("{*}resource")
        }
        for uri, media_type in resources.items():
            answer = (await site.client.get(uri)).raise_for_status()
            assert Image.open(io.BytesIO(answer.content)).get_format_mimetype() == media_type
        assert (await site.client.get(f"/cap/maps/{regional.id}/travel_time.jpeg")).status_code == 404
    assert len(resources) == 3 + 3 + 1


def test_a_feed_stays_under_900_kb_and_keeps_every_warning():
    entry = StoredMessage("", False, "ntwc", False, False, 0, 1, "<b>" * 40, "&" * 600, None)
    warnings = [entry._replace(identifier=f"w{number}", warning=True) for number in range(400)]
    news = [entry._replace(identifier=f"n{number}") for number in range(300)]
    feeds = Feeds(Urls("https://example.org", False), "BMKG", "id")
    for build, path in ((feeds.atom, "entry/id"), (feeds.rss, "channel/item/guid")):
        for in_force in (warnings[:2], warnings):
            feed = build([*in_force, *news])
            assert len(feed) < 900_000
            assert sum("/alerts/w" in url for url in texts(etree.fromstring(feed), path)) == len(in_force)


async def test_two_replicas_serve_the_same_feed_and_go_on_without_the_database(tmp_path, kafka):
    bulletins = [bulletin(event_id=f"e{number}") for number in range(4)]
    with Postgres(tmp_path / "postgres") as postgres:
        config = on_kafka(kafka, postgres.create_database()) | {"public_url": "https://example.org"}
        async with running(tmp_path / "a", CAP, config) as one, running(tmp_path / "b", CAP, config) as two:
            await patiently(lambda: one.publish(*bulletins))  # a new broker is slow to make its topics

            async def complete():
                return len(await entries(one)) == len(await entries(two)) == len(one.deliveries()) == len(bulletins)

            await eventually(complete, timeout=60)
            postgres.stop()
            for path in ("/cap/atom.xml", "/cap/rss.xml", *(f"/cap/alerts/{each.id}.xml" for each in bulletins)):
                first, second = [(await site.client.get(path)).raise_for_status() for site in (one, two)]
                assert (first.content, first.headers["etag"]) == (second.content, second.headers["etag"])


async def test_a_replica_that_has_never_read_the_database_serves_no_empty_feed(tmp_path):
    with Postgres(tmp_path / "postgres") as postgres:
        url = postgres.create_database()
        postgres.stop()
        async with running(tmp_path / "site", CAP, {"database": url}) as site:
            assert (await site.client.get("/cap/atom.xml")).status_code == 503
            await site.publish(warning := bulletin())
            postgres.start()
            await site.reaches("delivered", warning)
            assert list(await entries(site)) == [warning.id]
