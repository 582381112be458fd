"""A display's home district, and the media display's picture, in a real browser."""

import re
from datetime import UTC, datetime, timedelta

import pytest
from playwright.async_api import expect

from harness.site import running
from harness.visitors import PATIENT, Visitor, published, says, warning, zone
from kentongan_runtime.sandbox import Inbox

PADANG, AMBON = zone("KOTA-PADANG", "SUMBAR"), zone("KOTA-AMBON", "MALUKU", "SIAGA")

expect.set_options(timeout=30_000)


@pytest.fixture
async def site(tmp_path):
    async with running(tmp_path, ["channel-web"], PATIENT, inbox=Inbox()) as site:
        yield site


@pytest.fixture
async def page(browser):
    visitor = Visitor(await browser.new_page(timezone_id="America/Lima"))
    yield visitor.page
    assert not visitor.faults


def arriving(listed, **later):
    return listed.but(arrival=datetime.now(UTC).replace(microsecond=0) + timedelta(**later))


async def test_the_home_district_comes_first_and_counts_down_by_the_servers_clock(site, page):
    ambon = arriving(AMBON, hours=2, minutes=50)
    await published(site, warning(PADANG, ambon))
    await page.clock.set_system_time(datetime.now(UTC) + timedelta(days=400))
    await page.goto(f"{site.url}/wrs?lang=en&home=81.71")
    home, countdown = page.locator("#home .answer"), page.locator("#home .countdown time")
    await says(home, "warned", "Kota Ambon", "Evacuate.", f"{ambon.arrival + timedelta(hours=9):%H:%M} WIT")
    await expect(home.locator(".headline .level")).to_have_text("WARNING")
    assert (await home.bounding_box())["y"] < (await page.locator("article").bounding_box())["y"]
    await expect(page.locator("#clock")).to_contain_text("WIT")
    await expect(countdown).to_have_text(re.compile(r"02:4\d:\d\d"))
    await expect(countdown).not_to_have_text(await countdown.text_content())


async def test_a_countdown_that_runs_out_says_that_the_danger_is_not_over(site, page):
    await page.goto(f"{site.url}/wrs?lang=en&home=padang")
    home = page.locator("#home .answer")
    await says(home, "calm", "Kota Padang")
    await site.publish(warning(arriving(PADANG, seconds=2)))
    await says(home, "warned", "THE DANGER IS NOT OVER", "MAJOR WARNING", "Full evacuation")
    await expect(page.locator("#home .countdown time")).to_have_count(0)


async def test_an_unlisted_home_is_no_all_clear_and_a_display_that_is_cut_off_cannot_tell(tmp_path, page):
    async with running(tmp_path, ["channel-web"], PATIENT) as site:
        await published(site, warning(PADANG))
        await page.goto(f"{site.url}/wrs?lang=en&home=Meulaboh")
        await says(page.locator("#home .answer"), "unlisted", "Aceh Barat", "not an all-clear")
    await says(page.locator("#home .answer"), "unknown", "may be out of date")


async def test_a_drill_is_marked_at_home_too_until_a_real_warning_displaces_it(site, page):
    await site.publish(warning(PADANG, test=True))
    await page.goto(f"{site.url}/wrs?lang=en&home=13.71")
    await says(page.locator("#home.test .answer"), "warned", "NOT A REAL EVENT")
    await site.publish(warning(AMBON))
    await says(page.locator("#home:not(.test) .answer"), "unlisted")
    await expect(page.locator("#home")).not_to_contain_text("TEST")


async def test_a_home_that_is_not_one_district_or_cannot_be_loaded_is_an_error_above_the_warning(site, page):
    await published(site, warning(PADANG))
    for home, words in (
        ("99.99", "home=99.99 is not the name or code of one district"),
        ("<b>Atlantis", "home=<b>Atlantis is not"),
        ("Sumbar", "home=Sumbar is not"),
        ("Bima", "52.72 (Kota Bima)"),
        ("Meulabho", "Try 11.05 (Aceh Barat)"),
    ):
        await page.goto(f"{site.url}/wrs?lang=en&home={home}")
        await expect(page.locator("#home .sign")).to_contain_text(words)
        await expect(page.locator(".ringing article.warning")).to_be_visible()

    await page.route("**/places.json?*", lambda route: route.abort())
    await page.goto(f"{site.url}/wrs?lang=en&home=13.71")
    await expect(page.locator("#home .sign")).to_contain_text("could not be loaded")
    await page.unroute("**/places.json?*")
    await says(page.locator("#home .answer"), "warned")


async def test_the_media_display_has_no_button_and_is_acknowledged_by_a_key(site, page):
    await published(site, shown := warning(PADANG))
    await page.goto(f"{site.url}/wrs/media?lang=en&home=13.71")
    await expect(page.locator(".ringing article.warning")).to_be_visible()
    await expect(page.locator("button, #home")).to_have_count(0)
    await expect(page).to_have_title(re.compile("SOUND IS BLOCKED"))
    await page.keyboard.press("Enter")
    await expect(page.locator(".ringing")).to_have_count(0)
    assert (await site.reaches("acknowledged", shown)).name == "Sandbox"
