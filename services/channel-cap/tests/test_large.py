"""Many zones, long outlines and tangled ones."""

import json
import threading
from functools import partial
from pathlib import Path

import pytest
import shapely
from lxml import etree
from prometheus_client import REGISTRY

from harness.bulletins import bulletin
from harness.cap_rules import check_cap, check_polygon, elements, parameters, text, texts
from harness.many_zones import tangle, with_zones, zones
from harness.site import running
from harness.waiting import eventually
from kentongan_channel_cap import fitting, history, large_messages, outlining, shapes
from kentongan_channel_cap.alert import serialised
from kentongan_channel_cap.composing import Composer, History
from kentongan_channel_cap.settings import Settings
from kentongan_channel_cap.tables import messages
from kentongan_domain.agency import Agency
from kentongan_domain.levels import PASSED
from kentongan_domain.messages import Topic
from kentongan_domain.zones import Outline
from kentongan_runtime import logs

CAP = ["channel-cap"]
INPUTS = Path(__file__).parents[3] / "tests" / "inputs"
LONGEST_NAME = len("BOLAANGMONGONDOW BAGIAN SELATAN")


def composed(each, signature_bytes=0):
    return Composer(Settings(), Agency(), "https://example.org").compose(each, History(), signature_bytes)


def by_language(alert, count):
    infos = elements(alert, "info")
    return [sum(count(info) for info in infos if text(info, "language") == each) for each in ("id", "en")]


def counted(alert, path):
    return by_language(alert, lambda info: len(elements(info, path)))


def predicted(alert, what):
    return by_language(alert, lambda info: len(parameters(info, f"predicted{what}")))


def without_extras():
    return REGISTRY.get_sample_value("kentongan_published_without_extras_total", {"channel": "cap"})


async def message(site, each):
    return (await site.client.get(f"/cap/alerts/{each.id}.xml")).raise_for_status().content


async def failing(site):
    checks = (await site.host.services["channel-cap"].status()).checks
    return {check.name: check.detail for check in checks if not check.ok}


@pytest.mark.parametrize(
    ("kind", "points", "dropped", "arrivals"),
    [("pd1", 20, 0, 600), ("pd1", 200, 0, 600), ("pd2", 20, 600, 600), ("pd4", 20, 0, 0), ("pd4", 200, 0, 0)],
)
def test_600_zones_stay_under_1_mb_with_a_polygon_that_covers_each_in_both_languages(kind, points, dropped, arrivals):
    listed, gone = zones(600, points, LONGEST_NAME), zones(dropped, points, LONGEST_NAME, first=600)
    alert = composed(with_zones(kind, listed, dropped_zones=gone), signature_bytes=8000)
    assert len(alert.document()) < 992_000 and alert.omitted is None
    xml = check_cap(alert.document())
    assert counted(xml, "area") == counted(xml, "area/polygon") == [600 + dropped] * 2
    assert predicted(xml, "ArrivalTime") == predicted(xml, "WaveHeight") == [arrivals, 0]
    printed = {text(area, "areaDesc"): text(area, "polygon") for area in elements(xml, "info/area")}
    for zone in (*listed, *gone):
        polygon = check_polygon(printed[f"{zone.name}, {zone.province}"])
        assert polygon.buffer(0.0001).covers(shapely.Polygon(zone.polygon))


def test_things_are_given_up_in_order_and_only_when_they_must_be():
    warning, seen = with_zones("pd1", zones(6, 40)), []
    room = len(composed(warning).document())
    while "over 1 MB" not in ((alert := composed(warning, fitting.MOST_BYTES - room)).omitted or ""):
        xml = alert.xml()
        assert len(alert.document()) <= room and counted(xml, "area") == [6, 6]
        is_whole = len(text(xml, "info/area/polygon").split()) == 41
        state = predicted(xml, "ArrivalTime"), predicted(xml, "WaveHeight"), is_whole, counted(xml, "area/polygon")
        assert counted(xml, "area/circle") == [6 - each for each in state[-1]]
        if (*state, bool(alert.omitted)) not in seen:
            seen.append((*state, bool(alert.omitted)))
        room = len(alert.document()) - 1
    assert seen == [
        ([6, 6], [6, 6], True, [6, 6], False),
        ([6, 0], [6, 0], True, [6, 6], False),
        ([6, 0], [6, 0], False, [6, 6], False),
        ([6, 0], [0, 0], False, [6, 6], True),
        ([0, 0], [0, 0], False, [6, 6], True),
        ([0, 0], [0, 0], False, [6, 0], True),
        ([0, 0], [0, 0], False, [0, 0], True),
    ]


def test_long_outlines_that_fit_are_kept_whole():
    xml = composed(with_zones("pd1", zones(10, 2000))).xml()
    assert min(len(each.split()) for each in texts(xml, "info/area/polygon")) > 1990
    assert predicted(xml, "ArrivalTime") == [10, 10]


def test_zones_whose_names_alone_pass_1_mb_are_all_kept_with_their_shapes():
    alert = composed(with_zones("pd1", zones(1000, 8, name_length=200)))
    assert alert.omitted == "over 1 MB, since it names so many zones"
    assert counted(alert.xml(), "area/polygon") == [1000, 1000]
    assert predicted(alert.xml(), "ArrivalTime") == [1000, 0]


def test_a_message_is_written_as_lxml_would_write_it():
    alert = composed(with_zones("pd1", (zones(1, 5)[0].but(name="<A> & 'é' ]]>\x01"),)))
    assert alert.document() == serialised(alert.xml()) and alert.size() == len(alert.document())
    assert text(alert.xml(), "info/area/areaDesc") == "<A> & 'é' ]]> , PROVINSI00"


def test_zones_go_without_their_outlines_once_time_has_run_out(monkeypatch):
    monkeypatch.setattr(outlining, "CPU_SECONDS", -1)
    alert = composed(with_zones("pd1", zones(3, 20)))
    assert alert.omitted == "no outlines for 3 zones: out of time"
    assert counted(check_cap(alert.document()), "area/circle") == [3, 3]


def test_an_outline_whose_edges_run_within_metres_of_each_other_gives_its_rectangle():
    teeth = tuple((100 + (x := n % 2 * 0.6 + n * 0.618 % 0.4), x * 0.37 + n * 1e-7) for n in range(1998))
    comb: Outline = (*teeth, (99, 1), (99, -1))
    [polygon] = shapes.polygons(comb)
    assert len(polygon.split()) == 5 and check_polygon(polygon).covers(shapely.MultiPoint(comb))


async def test_a_tangled_outline_costs_only_itself_and_is_made_known(tmp_path, capfd):
    logs.configure("info")
    given = json.loads((INPUTS / "forecast-tangled-outline.json").read_text())["national_zones"][0]["polygon"]
    named, placed, sound = zones(3, 20)
    named = named.but(polygon=tuple(map(tuple, given)), latitude=None, longitude=None)
    warning = with_zones("pd1", (named, placed.but(polygon=tangle(2000)), sound))
    async with running(tmp_path, CAP) as site:
        before = without_extras()
        await site.publish(warning)
        receipt = await site.reaches("delivered", warning)
        areas = elements(check_cap(await message(site, warning)), "info/area")
        lost = f"no outline for {named.name}, PROVINSI00 and 1 more: tangled"
        assert await failing(site) == {"extras": f"{warning.id}: {lost}"}
    assert [(len(texts(each, "polygon")), len(texts(each, "circle"))) for each in areas] == [(0, 0), (0, 1), (1, 0)] * 2
    assert receipt.detail.startswith(f"WITHOUT EXTRAS ({lost}): http")
    assert without_extras() == before + 1
    assert "published without some of its extras" in "".join(capfd.readouterr())


async def test_a_message_and_its_retraction_that_fail_with_their_extras_go_out_without(tmp_path, monkeypatch):
    monkeypatch.setattr(shapes, "circle", lambda *_: 1 / 0)
    warning = with_zones("pd1", zones(3, 20), event_id="e")
    async with running(tmp_path, CAP) as site:
        await site.publish(warning)
        receipt = await site.reaches("delivered", warning)
        alert = check_cap(await message(site, warning))
        assert "extras" in await failing(site) and not site.seen[Topic.REJECTS]
        await site.publish(
            retraction := bulletin("retraction", event_id="e", number=2, previous=(warning.reference(),))
        )
        await site.reaches("delivered", retraction)
        assert counted(check_cap(await message(site, retraction)), "area/geocode") == [3, 3]
    assert receipt.detail.startswith("WITHOUT EXTRAS (no outlines, positions or pictures, after ZeroDivisionError")
    assert [counted(alert, f"area/{each}") for each in ("geocode", "polygon", "circle")] == [[3, 3], [0, 0], [0, 0]]


async def test_another_event_is_listed_while_a_large_message_is_still_being_packed(tmp_path, monkeypatch):
    packed, begun, may_end = large_messages.packed, threading.Event(), threading.Event()

    def slowly(body):
        begun.set()
        assert may_end.wait(60)
        return packed(body)

    monkeypatch.setattr(large_messages, "packed", slowly)
    large, light = with_zones("pd1", zones(300, 20)), bulletin()
    async with running(tmp_path, CAP) as site:
        try:
            await site.publish(large)
            await eventually(begun.is_set)
            await site.publish(light)
            await site.reaches("delivered", light)
            assert light.id.encode() in await message(site, light)
            assert large.id in (await site.client.get("/cap/atom.xml")).text
        finally:
            may_end.set()
        assert counted(etree.fromstring(await message(site, large)), "area/polygon") == [300, 300]


@pytest.mark.parametrize("has_brief", [True, False], ids=["stored now", "stored by an earlier release"])
async def test_a_large_warning_is_named_beside_its_events_no_threat_from_its_brief(tmp_path, has_brief):
    *warned, passed = zones(300, 20)
    warning = with_zones("pd1", (*warned, passed.but(province="ACEH", level=PASSED.name_id)), event_id="e")
    no_threat = bulletin("no_threat", "tsp", event_id="e")
    async with running(tmp_path, CAP) as site:
        await site.publish(warning)
        await site.reaches("delivered", warning)
        database = site.host.services["channel-cap"].database()
        if not has_brief:
            await database.write(lambda connection: connection.execute(messages.update().values(brief=None)))
        [read] = (await database.read(partial(history.rows, bulletin=no_threat))).dangers
        assert (len(read) < 20_000) == has_brief
        await site.publish(no_threat)
        await site.reaches("delivered", no_threat)
        description = text(etree.fromstring(await message(site, no_threat)), "info/description")
    assert f" {','.join(f'PROVINSI{number:02}' for number in range(20))}.\n" in description


async def test_a_retraction_that_follows_a_merge_cancels_for_the_merged_events_zones(tmp_path):
    twin = with_zones("pd1", zones(60, 8), event_id="twin")
    retraction = bulletin("retraction", event_id="main", previous=(), merged_events=("twin",))
    async with running(tmp_path, CAP) as site:
        await site.publish(twin)
        await site.reaches("delivered", twin)
        await site.publish(retraction)
        await site.reaches("delivered", retraction)
        assert counted(etree.fromstring(await message(site, retraction)), "area/polygon") == [60, 60]
