"""The answers to "is my coast warned?" that could be taken for an all-clear."""

import pytest
from playwright.async_api import expect

from harness.bulletins import bulletin
from harness.pages import shows
from harness.site import running
from harness.visitors import PATIENT, Visitor, published, says, warning, zone
from kentongan_channel_web import zone_reach
from kentongan_domain.bulletins import WarningInForce
from kentongan_domain.levels import INDIA
from kentongan_runtime.sandbox import Inbox

PADANG = zone("KOTA-PADANG", "SUMBAR")
CALM = "No tsunami warning is in force"

expect.set_options(timeout=30_000)


@pytest.fixture
async def site(tmp_path):
    async with running(tmp_path, ["channel-web"], PATIENT, inbox=Inbox()) as site:
        yield site


@pytest.fixture
async def visitor(browser):
    yield (visitor := await Visitor.on_a_phone(browser))
    assert not visitor.faults


async def visit(visitor, site, *bulletins):
    await published(site, *bulletins)
    await visitor.page.goto(f"{site.url}/en")


async def test_no_place_is_told_that_it_is_safe_while_a_warning_is_in_force(site, visitor):
    zones = PADANG, zone("TELUK <B>ANTAH</B>", "BENGKULU", "SIAGA")
    await visit(visitor, site, warning(*zones, kind="pd2", dropped_zones=(zone("KOTA-SIBOLGA", "SUMUT"),)))
    await says(await visitor.asks("Ambon"), "unlisted", "Not listed, but a warning is in force", "not an all-clear")
    await says(await visitor.asks("Pesisir Selatan"), "unlisted", "Other coasts of Sumatera Barat are warned")
    await says(await visitor.asks("Bukittinggi"), "unlisted", "No sea coast here", "river banks")
    await says(await visitor.asks("Sibolga"), "dropped", "NOT AN ALL-CLEAR")
    await expect(visitor.cards.locator(".arrival, .level")).to_have_count(0)
    for name in ("Mukomuko", "Rejang Lebong", "antah"):
        await says(await visitor.asks(name), "warned", "Zone: TELUK <B>ANTAH</B>", "its whole province")
    await says(await visitor.asks("<i>Xqzw"), "unknown", "does not mean that you are safe", "A warning is in force")
    await visitor.asks("Ambonn x")
    await expect(visitor.page.locator("#answers")).to_contain_text("Check that it is your place")


async def test_a_zone_that_could_be_anywhere_leaves_every_other_place_in_doubt(site, visitor):
    await visit(visitor, site, warning(PADANG, zone("TELUK ANTAH", "BERANTAH")))
    await says(await visitor.asks("Ambon"), "unknown", "may be yours: TELUK ANTAH (BERANTAH)")
    await says(await visitor.asks("Teluk Antah"), "warned", "08:58 UTC")


async def test_a_fault_in_placing_costs_no_zone_its_row(site, visitor, monkeypatch):
    monkeypatch.setattr(zone_reach, "placement_of", lambda *_: 1 / 0)
    monkeypatch.setattr(zone_reach.log, "exception", lambda *_, **__: None, raising=False)  # slow with a bulletin
    await visit(visitor, site, warning(PADANG))
    await says(await visitor.asks("Padang"), "warned", "Zone: KOTA-PADANG")


async def test_a_warning_that_only_another_bulletin_names_leaves_every_place_in_doubt(site, visitor):
    others = (WarningInForce(event_id="unseen", product="ntwc", provinces=("MALUKU",)),)
    await visit(visitor, site, bulletin("info", other_warnings=others))
    await says(await visitor.asks("Ambon"), "unknown", "cannot be shown here is in force: MALUKU")


async def test_all_is_quiet_during_a_test_but_not_during_a_regional_threat_or_an_evaluation(site, visitor):
    await site.publish(drill := warning(PADANG, test=True))
    await site.reaches("delivered", drill)
    await visit(visitor, site, bulletin("info"))
    answer = await visitor.asks("Padang")
    await says(answer, "calm", CALM, "do not wait for a warning")
    for news, status, words in (
        (bulletin("potential_threat", "tsp"), "regional", "A warning for Indonesia may follow"),
        (bulletin("info", verdict="evaluating"), "evaluating", "being evaluated"),
        (warning(zone("KOTA-AMBON", "MALUKU")), "unlisted", "being evaluated"),
    ):
        await published(site, news)
        await visitor.looks_again()
        await says(answer, status, words)


async def test_a_page_that_loses_the_server_keeps_a_warning_and_takes_back_every_reassurance(site, visitor):
    zones = PADANG.but(level="WARNING"), zone("KOTA-SIBOLGA", "SUMUT", "ANCAMAN BERLALU")
    await visit(visitor, site, warning(*zones, kind="pd2", levels=INDIA.printed_levels))
    await says(await visitor.asks("Sibolga"), "passed", "THREAT PASSED")
    await visitor.page.context.set_offline(True)
    await visitor.looks_again()
    await expect(visitor.page.locator("#offline")).to_be_visible()
    for name, status in (("Sibolga", "unknown"), ("Ambon", "unknown"), ("Kota Padang", "warned")):
        await says(await visitor.asks(name), status, name, "may be out of date")


async def test_a_server_that_may_miss_a_warning_does_not_say_that_a_coast_has_none(tmp_path, visitor):
    async with running(tmp_path, ["channel-web"], {"canary_seconds": 1e-6}) as site:
        await shows(site, "System fault", "/en")
        await visitor.page.goto(f"{site.url}/en")
        await says(await visitor.asks("Padang"), "unknown", "We cannot tell", "may be out of date")


async def test_without_its_files_the_search_says_so_still_finds_zones_and_recovers(site, visitor):
    await visitor.page.route("**/*.json?*", lambda route: route.fulfill(status=503))
    await visit(visitor, site, warning(PADANG))
    await says(await visitor.asks("Ambon"), "unknown", "could not be loaded", "A warning is in force")
    await says(await visitor.asks("padang"), "warned", "08:58 UTC")
    await says(await visitor.stands_at(-0.95, 100.36), "unknown", "could not be loaded")
    await visitor.page.unroute("**/*.json?*")
    await says(await visitor.stands_at(-0.95, 100.36), "warned", "15:58 WIB")


async def test_a_position_that_is_refused_vague_or_far_away_is_not_told_that_all_is_quiet(site, visitor):
    await visit(visitor, site, bulletin("info"))
    await visitor.page.context.grant_permissions([])
    await visitor.page.click("#locate")
    await says(visitor.cards.first, "unknown", "could not be read", "Type the name")
    await says(await visitor.stands_at(-0.95, 100.36, accuracy=80_000), "unknown", "out by 80 km")
    await says(await visitor.stands_at(35.6, 139.8), "unknown", "over 100 km from", "Abroad")
    await expect(visitor.page.locator("#answers")).not_to_contain_text(CALM)
    await visitor.stands_at(-8.55, 125.57)  # Dili
    await expect(visitor.page.locator("#answers .hint")).to_contain_text("may not be yours. Abroad")


async def test_an_imprecise_position_gets_every_warned_coast_that_it_could_be_at(site, visitor):
    await visit(visitor, site, warning(PADANG))
    pariaman = -0.626, 100.12
    await says(await visitor.stands_at(*pariaman), "unlisted", "Kota Pariaman")
    await says(await visitor.stands_at(*pariaman, accuracy=20_000), "warned", "Kota Padang")
    await expect(visitor.page.locator("#answers .hint")).to_contain_text("out by 20 km")
