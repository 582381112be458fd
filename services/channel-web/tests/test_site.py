"""The public site and the feeds, over HTTP."""

import asyncio
import base64
import io
import re
from datetime import datetime, timedelta
from functools import partial

import pytest
from PIL import Image

from harness.bulletins import bulletin, formatter
from harness.pages import shows
from harness.postgres import Postgres
from harness.site import SPINE, on_kafka, running
from harness.waiting import eventually
from kentongan_channel_web import site_cache, store
from kentongan_channel_web.tables import SCHEMA
from kentongan_domain.errors import Refusal
from kentongan_domain.messages import Topic
from kentongan_domain.reports import ForecastMap
from kentongan_formatter.samples import sample_notices
from kentongan_runtime.bus.embedded import EmbeddedBus
from kentongan_runtime.database import Database
from kentongan_runtime.faults import patiently

FEEDS = [f"/DataMKG/TEWS/{name}.{kind}" for name in ("autogempa", "gempaterkini") for kind in ("json", "xml")]
HOMES_AND_FEEDS = ["/", "/en", "/datagempa.json", *FEEDS]
DRILLED = {"channels": {"web": {"displays": [{"name": "Drill room", "key": "key-of-the-drill-room", "tests": True}]}}}
PATIENT = {"canary_seconds": 600}  # for a site with no service that sends one


@pytest.fixture
async def site(tmp_path):
    async with running(tmp_path, ["channel-web"], DRILLED | PATIENT) as site:
        await shows(site, "No tsunami warning is in force", "/en")  # a slow start is announced as a fault
        yield site


async def homes_and_feeds(site):
    return {path: (await site.client.get(path)).text for path in HOMES_AND_FEEDS}


async def test_pages_and_feeds_answer_before_any_bulletin_with_etag_gzip_and_a_strict_policy(site):
    for path in HOMES_AND_FEEDS:
        packed = await site.client.get(path)
        plain = await site.client.get(path, headers={"Accept-Encoding": "gzip;q=0, identity"})
        again = await site.client.get(path, headers={"If-None-Match": packed.headers["ETag"]})
        assert (packed.status_code, again.status_code, again.content) == (200, 304, b"")
        assert (packed.headers["Content-Encoding"], plain.headers.get("Content-Encoding")) == ("gzip", None)
        assert packed.content == plain.content
        assert "max-age" in again.headers["Cache-Control"]
        assert (await site.client.head(path)).headers["ETag"] == packed.headers["ETag"]
    for path in ("/", "/wrs", "/wrs/media"):
        page = await site.client.get(path)
        assert page.headers["Content-Security-Policy"].startswith("default-src 'none'")
        for address in re.findall(r'(?:src|href)="([^"]*)"', page.text):
            assert re.match(r"/(?!/)", address)
    assert "No tsunami warning is in force" in (await site.client.get("/en")).text


async def test_every_kind_of_bulletin_has_a_page_in_both_languages_without_the_regional_zones(site):
    samples = [each for each in sample_notices() if each.status == "issued" and not each.test]
    bulletins = [formatter().format(each.but(id=f"b{n}", event_id=f"e{n}")) for n, each in enumerate(samples)]
    assert any("HAMBANTOTA" in each.texts.get("exchange_en", "") for each in bulletins)
    await site.publish(*bulletins)
    await site.reaches("delivered", bulletins[-1])
    for each in bulletins:
        for prefix in ("", "/en"):
            page = await site.client.get(f"{prefix}/bulletins/{each.id}")
            assert page.status_code == 200
            assert "HAMBANTOTA" not in page.text
        modes = {"web", "wrs"} if each.product in ("ntwc", "tnt") else {"web"}
        assert {mode for mode in ("web", "wrs") if site.deliveries(each, mode)} == modes


async def test_a_warning_stays_on_top_however_many_earthquakes_follow_until_it_is_ended(site):
    warning, quakes = bulletin(), [bulletin("info") for _ in range(22)]
    await site.publish(warning, *quakes)
    home = await shows(site, quakes[-1].id, "/en")
    assert home.index("KEPULAUAN MENTAWAI") < home.index("No tsunami")
    assert home.count("No tsunami") == home.count("the warning above still stands")
    assert (await site.client.get("/datagempa.json")).json()["info"]["subject"] == "Warning Tsunami PD-1"
    assert len((await site.client.get(FEEDS[2])).json()["Infogempa"]["gempa"]) == 15
    oldest = (await site.client.get(f"/en/bulletins/{quakes[0].id}")).text
    assert oldest.index("Tsunami Warning in force") < oldest.index("No tsunami")

    await site.publish(bulletin("pd4", event_id=warning.event_id, number=2))
    await shows(site, "No tsunami warning is in force", "/en")
    await shows(site, "This bulletin has been replaced", f"/en/bulletins/{warning.id}")


async def test_replayed_and_late_bulletins_and_tests_change_nothing(site):
    first, late = bulletin(event_id="one"), bulletin("pd2", event_id="one", number=2)
    retraction, drill = bulletin("retraction", event_id="one", number=3), bulletin(event_id="one", test=True)
    await site.publish(first, retraction)
    await shows(site, "RALAT")
    before = await homes_and_feeds(site)

    await site.publish(first, late, retraction, drill)
    await site.reaches("superseded", late)
    await site.reaches("delivered", drill)
    await shows(site, "has been withdrawn", f"/en/bulletins/{late.id}")
    assert await homes_and_feeds(site) == before
    assert len([batch for batch in site.seen[Topic.RECEIPTS] if batch.bulletin_id == first.id]) == 2
    assert not site.deliveries(drill, "web")
    for path in (f"/bulletins/{drill.id}", f"/pictures/{drill.id}/id/map.png", "/bulletins/none", "/99.wz.png"):
        assert (await site.client.get(path)).status_code == 404


async def test_the_end_of_a_warning_goes_on_top_even_after_its_aftershocks(site):
    warning = bulletin()
    aftershock = bulletin("info", earthquake=warning.earthquake.but(time=warning.issued_at))
    await site.publish(warning, aftershock, bulletin("pd4", event_id=warning.event_id, number=2))
    await shows(site, "<h2>Tsunami Warning has ended</h2>", "/en")


async def test_an_evaluation_outlasts_any_number_of_earthquakes_and_leaves_the_top_without_a_new_bulletin(
    tmp_path, monkeypatch
):
    undecided, quakes = bulletin("info", verdict="evaluating"), [bulletin("info") for _ in range(22)]

    class ThreeHoursAfterIt(datetime):
        @classmethod
        def now(cls, tz=None):
            return undecided.earthquake.time + timedelta(hours=3)

    monkeypatch.setattr(site_cache, "_REFRESH_SECONDS", 0.5)
    async with running(tmp_path, ["channel-web"], PATIENT) as site:
        await site.publish(undecided, *quakes)
        await shows(site, quakes[-1].id)
        assert "sedang dievaluasi" in (await site.client.get(FEEDS[0])).text
        monkeypatch.setattr(site_cache, "datetime", ThreeHoursAfterIt)
        await shows(site, "Tidak berpotensi tsunami", FEEDS[0])


async def test_a_no_tsunami_that_is_taken_back_is_nowhere_not_even_on_its_own_page(site):
    cleared = bulletin("info", event_id="e")
    await site.publish(cleared)
    await shows(site, "Tidak berpotensi tsunami", f"/bulletins/{cleared.id}")
    await site.publish(bulletin("info", event_id="e", number=2, verdict="evaluating"))
    await shows(site, "sedang dievaluasi")
    own = [(await site.client.get(f"{prefix}/bulletins/{cleared.id}")).text for prefix in ("", "/en")]
    for page in (*(await homes_and_feeds(site)).values(), *own):
        assert not re.search("tidak berpotensi|no tsunami|does not generate", page, re.IGNORECASE)
    assert "no longer applies" in own[1]


async def test_a_corrected_reading_is_nowhere_not_even_on_the_page_that_gave_it(site):
    right, other = bulletin("pd3").gauges
    wrong = bulletin("pd3", event_id="e", gauges=(right.but(height_m=12.34), other))
    corrected = bulletin("pd3", event_id="e", number=2, corrected_gauges=(right.station,))
    await site.publish(wrong, corrected, later := bulletin("pd3", event_id="e", number=3))
    await shows(site, later.id)
    own = (await site.client.get(f"/en/bulletins/{wrong.id}")).text
    assert not [page for page in (*(await homes_and_feeds(site)).values(), own) if "12.34" in page]
    assert "0.06 m" in own and "later corrected: PADANG" in own
    assert "<pre" in (await site.client.get(f"/bulletins/{corrected.id}")).text


async def test_a_merged_events_bulletins_never_stand_again_in_whatever_order_they_come(tmp_path):
    early, late = bulletin(event_id="twin"), bulletin("pd2", event_id="twin", number=2)
    unseen = bulletin("info", event_id="unseen", verdict="evaluating")
    merged = {"event_id": "main", "merged_events": ("twin", "unseen")}
    update, ending = bulletin("pd2", **merged), bulletin("pd4", number=2, **merged)
    async with running(tmp_path, ["channel-web"], PATIENT) as site:
        await site.publish(early, update)
        assert early.id not in await shows(site, update.id)
    async with running(tmp_path, ["channel-web"], PATIENT) as site:
        await site.publish(late, unseen, ending)
        home = await shows(site, "No tsunami warning is in force", "/en")
        assert "twin" not in home and "unseen" not in home
        assert len((await site.client.get(FEEDS[2])).json()["Infogempa"]["gempa"]) == 1
        for each in (late, unseen):
            await site.reaches("superseded", each)
            assert f'href="/en/bulletins/{ending.id}"' in await shows(site, "replaced", f"/en/bulletins/{each.id}")


async def test_a_site_that_no_canary_reaches_does_not_say_that_no_warning_is_in_force(tmp_path):
    async with running(tmp_path, ["channel-web"], {"canary_seconds": 1e-6}) as site:
        home = await shows(site, "System fault", "/en")
        assert "No tsunami warning" not in home
        await site.publish(quake := bulletin("info"))
        await shows(site, "System fault", f"/en/bulletins/{quake.id}")
        assert "no canary has come" in (await site.client.get("/v1/status/channel-web")).text


async def test_a_replica_that_was_slow_to_start_shows_no_fault_once_it_says_that_it_is_ready(tmp_path, monkeypatch):
    async def too_slow(*_):
        raise TimeoutError

    async def is_ready():
        return (await site.client.get("/readyz")).is_success

    monkeypatch.setattr(site_cache, "_REFRESH_SECONDS", 600)  # so that no routine check happens to come in time
    with monkeypatch.context() as slow_bus:
        slow_bus.setattr(EmbeddedBus, "checkpoints", too_slow)
        async with running(tmp_path, ["channel-web"], PATIENT) as site:
            await shows(site, "System fault", "/en")
            slow_bus.undo()
            await eventually(is_ready)
            assert "System fault" not in (await site.client.get("/en")).text


async def test_outside_text_stays_text(site):
    sample = bulletin()
    named = bulletin(zones=(sample.zones[0].but(name="<script>x</script>", province='"><b>'),))
    await site.publish(named)
    for path in ("/", f"/bulletins/{named.id}"):
        page = await shows(site, "&lt;script&gt;x", path)
        assert "<script>x" not in page
        assert "&#34;&gt;&lt;b&gt;" in page


async def test_the_pictures_that_the_feeds_name_resolve_and_two_bulletins_of_one_second_have_names_apart(site):
    file = io.BytesIO()
    Image.new("RGB", (7, 5)).save(file, "PNG")
    first = bulletin(maps=(ForecastMap(kind="travel_time", data=base64.b64encode(file.getvalue()).decode()),))
    await site.publish(first)
    await shows(site, first.id)
    info = (await site.client.get("/datagempa.json")).json()["info"]
    await site.publish(bulletin("pd2", event_id=first.event_id, number=2, issued_at=first.issued_at))
    await shows(site, "PD-2", "/datagempa.json")
    assert (await site.client.get("/datagempa.json")).json()["info"]["eventid"] != info["eventid"]

    paths = f"/DataMKG/TEWS/{info['shakemap']}", f"/{info['wzmap']}", f"/{info['ttmap']}"
    pictures = [Image.open(io.BytesIO((await site.client.get(path)).content)) for path in paths]
    assert [(each.format, each.width) for each in pictures] == [("JPEG", 1280), ("PNG", 1280), ("PNG", 7)]


async def test_old_bulletins_are_forgotten_but_never_a_warning_in_force(tmp_path):
    config, warning, quake = {"channels": {"web": {"keep_days": 1e-9}}}, bulletin(), bulletin("info")
    async with running(tmp_path, ["channel-web"]) as site:
        await site.publish(warning, quake)
        await shows(site, quake.id)
    async with running(tmp_path, ["channel-web"], config) as site:
        await shows(site, "no such bulletin", f"/bulletins/{quake.id}")
        assert warning.id in (await site.client.get("/")).text


async def test_the_canary_is_passed_on(tmp_path):
    async with running(tmp_path, [*SPINE, "channel-web"], {"canary_seconds": 0.2}) as site:
        passed = asyncio.Event()

        async def note(_):
            passed.set()

        watching = asyncio.create_task(site.host.bus.consume("watcher", Topic.RECEIPTS, note))
        await eventually(passed.is_set)
        watching.cancel()


async def test_displays_with_one_key_or_a_short_one_are_refused(tmp_path):
    for keys, cause in ((["short-1"], r"displays\[0\].key: must be 12"), (["long-enough-key"] * 2, "a key of its own")):
        displays = [{"name": f"Display {number}", "key": key} for number, key in enumerate(keys)]
        with pytest.raises(Refusal, match=cause):
            async with running(tmp_path, ["channel-web"], {"channels": {"web": {"displays": displays}}}):
                pass


async def test_two_replicas_show_the_same_and_go_on_showing_it_while_the_database_is_down(tmp_path, kafka):
    with Postgres(tmp_path / "postgres") as postgres:
        config = on_kafka(kafka, postgres.create_database()) | PATIENT
        async with (
            running(tmp_path / "one", ["channel-web"], config) as one,
            running(tmp_path / "two", ["channel-web"], config) as two,
        ):
            warning, quake = bulletin(), bulletin("info")
            await patiently(lambda: one.publish(warning, quake))  # a new broker is slow to make its topics
            for replica in (one, two):
                await shows(replica, warning.id)
                await shows(replica, quake.id)

            async def same_and_sound():
                """Return the pages once both replicas agree. On a slow broker each announces a fault for a while."""
                pages = await homes_and_feeds(one)
                return pages if "System fault" not in pages["/en"] and await homes_and_feeds(two) == pages else None

            before = await eventually(same_and_sound)

            await asyncio.to_thread(postgres.stop)
            await one.publish(bulletin("pd4", event_id=warning.event_id, number=2))
            for replica in (one, two):
                assert (await replica.client.get("/readyz")).status_code == 503
                home = await shows(replica, "System fault", "/en")
                assert "KEPULAUAN MENTAWAI" in home
                assert (await replica.client.get("/datagempa.json")).text == before["/datagempa.json"]
                assert (await replica.client.get(f"/bulletins/{warning.id}")).status_code == 200
            async with one.client.stream("GET", "/wrs/stream") as stream:
                lines = stream.aiter_lines()
                while '"current": false' not in await anext(lines):
                    pass

            await asyncio.to_thread(postgres.start)
            for replica in (one, two):
                await shows(replica, "Peringatan berakhir")
                await shows(replica, "No tsunami warning is in force", "/en")


async def test_a_replica_without_a_partition_goes_by_the_canary_that_another_saw(postgres_url):
    database = Database("web", postgres_url)
    database.schemas.append(SCHEMA)
    newest = [await database.write(partial(store.newest_canary, seen=seen)) for seen in (20, 10, 30)]
    await database.close()
    assert newest == [20, 20, 30]
