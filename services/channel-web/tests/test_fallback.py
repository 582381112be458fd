"""A bulletin that is very large, or that a page fails for."""

import gc
import json
import weakref
from datetime import UTC, datetime

import pytest
from prometheus_client import REGISTRY
from structlog.testing import capture_logs

from harness.bulletins import bulletin
from harness.many_zones import with_zones, zones
from harness.pages import shows
from harness.site import running
from kentongan_channel_web import bulletin_cache, pages, site_pictures
from kentongan_channel_web.current import CurrentBulletins, ShownBulletin
from kentongan_channel_web.feeds import feeds
from kentongan_channel_web.pages import Pages, View
from kentongan_channel_web.tables import bulletins
from kentongan_domain.agency import Agency
from kentongan_runtime.config import Site

WEB, PATIENT = ["channel-web"], {"canary_seconds": 600}
CALM = "No tsunami warning is in force"


@pytest.fixture(autouse=True)
def unrendered_logs():
    """Keep the log unrendered. structlog's default takes seconds over a traceback with a bulletin in its locals."""
    with capture_logs():
        yield


@pytest.fixture
async def site(tmp_path):
    async with running(tmp_path, WEB, PATIENT) as site:
        yield site


async def screen(site):
    async with site.client.stream("GET", "/wrs/stream?lang=en") as stream:
        return json.loads(await anext(line[6:] async for line in stream.aiter_lines() if line[:5] == "data:"))["html"]


async def failing(site):
    checks = (await site.host.services["channel-web"].status()).checks
    return {check.name: check.detail for check in checks if not check.ok}


def without_extras():
    return REGISTRY.get_sample_value("kentongan_published_without_extras_total", {"channel": "web"})


def standing(*each):
    return CurrentBulletins([ShownBulletin(one, number) for number, one in enumerate(each)], datetime.now(UTC))


async def test_a_warning_that_fails_with_its_extras_is_shown_without_them_loudly(site, monkeypatch):
    def fails_for_outlines(each, name, make, given=None):
        return 1 / 0 if any(zone.polygon for zone in each.zones) else make()

    monkeypatch.setattr(pages, "cached_part", fails_for_outlines)
    warning, before = with_zones("pd1", zones(3, 8)), without_extras()
    await site.publish(warning)
    receipt = await site.reaches("delivered", warning)
    name = warning.zones[2].name
    await shows(site, name, "/en")
    await shows(site, name, f"/bulletins/{warning.id}")
    assert name in await screen(site)
    assert receipt.detail.startswith("WITHOUT EXTRAS (no outlines, positions or pictures, after ZeroDivisionError")
    assert (await failing(site))["extras"].startswith(warning.id)
    assert without_extras() == before + 1


async def test_a_warning_that_no_page_can_show_goes_as_its_text_and_stops_no_other_bulletin(site):
    broken, news, other = bulletin().but(places={}), bulletin("info"), bulletin()
    words = broken.short("en")[:40]
    await site.publish(broken, news)
    assert "at most its short text" in (await site.reaches("delivered", broken)).detail

    home = await shows(site, f"/bulletins/{news.id}", "/en")
    assert words in home and CALM not in home and "another warning still stands" in home
    await shows(site, "Tsunami Warning in force", f"/en/bulletins/{news.id}")
    shown = await screen(site)
    assert f'<article class="warning" data-id="{broken.id}"' in shown and words in shown
    assert shown.count("<article") == 1 and CALM not in shown
    assert (await site.client.get("/datagempa.json")).json() == {}
    assert (await site.client.get("/DataMKG/TEWS/autogempa.json")).json() == {"Infogempa": {"gempa": {}}}
    assert news.id not in (await failing(site))["extras"]

    await site.publish(other)
    await shows(site, "Warning Tsunami PD-1", "/datagempa.json")
    assert words in await shows(site, f"/bulletins/{other.id}", "/en")


async def test_a_row_that_cannot_be_read_is_a_fault_and_stops_no_other_bulletin(tmp_path):
    lost, outlined = bulletin(), with_zones("pd1", zones(1, 8))
    bodies = {lost.id: "{}", outlined.id: outlined.model_dump_json().replace('"polygon":[[', '"polygon":[[999,0],[')}
    async with running(tmp_path, WEB, PATIENT) as site:
        await site.publish(lost, outlined)
        for id, body in bodies.items():
            await shows(site, id, "/en")
            spoil = bulletins.update().where(bulletins.c.id == id).values(body=body)
            await site.host.services["channel-web"].database().write(lambda each, spoil=spoil: each.execute(spoil))
    async with running(tmp_path, WEB, PATIENT) as site:
        assert "System fault" in await shows(site, outlined.zones[0].name, "/en")
        faults = await failing(site)
    assert faults["pages"] == f"{lost.id} is stored, but cannot be read" and outlined.id in faults["extras"]


async def test_a_map_that_fails_with_the_outlines_is_drawn_without_them(site, monkeypatch):
    draw = site_pictures._bare_map
    monkeypatch.setattr(
        site_pictures, "_bare_map", lambda each, *rest: 1 / 0 if each.zones[0].polygon else draw(each, *rest)
    )
    await site.publish(warning := with_zones("pd1", zones(3, 8)))
    await shows(site, warning.id, "/en")
    assert (await site.client.get(f"/pictures/{warning.id}/en/map.png")).content.startswith(b"\x89PNG")
    assert "its map has no outlines" in (await failing(site))["extras"]


def test_a_warnings_zones_are_rendered_once_for_all_editions(monkeypatch):
    by_level, calls = pages._by_level, []
    monkeypatch.setattr(pages, "_by_level", lambda each: calls.append(each.id) or by_level(each))
    made, warning = Pages(Site()), with_zones("pd1", zones(30))
    first, second = standing(warning), standing(warning, bulletin("info"))
    made.home(first, True, "en")
    made.screen(first, View("en", False))
    calls.clear()
    for later in (made.home(second, True, "en").body.decode(), made.screen(second, View("en", False))):
        assert all(zone.name in later for zone in warning.zones)
    assert not calls
    assert feeds(first, Agency())["/datagempa.json"] is feeds(second, Agency())["/datagempa.json"]
    assert "Perkiraan tiba" in made.home(second, True, "id").body.decode()


def test_what_is_cached_follows_its_input_and_goes_with_its_bulletin():
    each = bulletin()
    first, again, changed = (bulletin_cache.cached_part(each, "part", object, given) for given in (1, 1, 2))
    assert first is again is not changed
    kept = weakref.ref(bulletin_cache.cached_part(each, "other", set))
    del each
    gc.collect()
    assert kept() is None
