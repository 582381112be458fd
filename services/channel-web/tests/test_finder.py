"""Finding one's coast on the site, by name and by position, in a real browser at a phone's width."""

from urllib.parse import urlsplit

import pytest
from playwright.async_api import expect

from harness.bulletins import bulletin
from harness.site import running
from harness.visitors import HEIGHT, PATIENT, WIDTH, Visitor, published, says, warning, zone
from kentongan_domain.zones import Area

ZONES = (
    zone("ACEH-BARAT", "NAD"),
    zone("CILACAP", "JATENG"),
    zone("KOTA-PADANG", "SUMBAR", "SIAGA", 40),
    zone("KOTA-BAU-BAU", "SULTRA", "SIAGA", 10),
    zone("CIAMIS", "JABAR", "SIAGA"),
    zone("KOTA-TERNATE", "MALUT", "WASPADA", 5),
    zone("KOTA-BIMA", "NTB", "WASPADA"),
    zone("SIKKA BAGIAN UTARA", "NTT", "WASPADA"),
)
MEULABOH = 4.1437, 96.1281
SPELLINGS = {
    "Sumatera Barat": ["Sumatera Barat", "sumatra barat", "SUMBAR", "West Sumatra", "Soematera Barat", "sumatrabarat"],
    "Aceh Barat": ["kab. aceh barat", "  ACEH   BARAT ", "West Aceh Regency", "Atjeh Barat", "11.05", "Aceh Brat"],
    "Meulaboh": ["Meulaboh", "meulabho", "Meulaboh, Aceh Barat", "meulab"],
    "Baubau": ["Bau-Bau", "baubau", "Kota Bau Bau"],
    "Cilacap": ["Tjilatjap", "Cilacapp", "Cilacab"],
    "Pulau Palue": ["Palue", "P. Palue"],
    "Jawa Tengah": ["Djawa Tengah", "Central Java"],
    "Pangandaran": ["pangandaran", "Pantai Pangandaran"],
}

expect.set_options(timeout=30_000)


@pytest.fixture
async def site(tmp_path):
    async with running(tmp_path, ["channel-web"], PATIENT) as site:
        await published(site, warning(*ZONES, event_id="first"))
        yield site


@pytest.fixture
async def visitor(site, browser):
    visitor = await Visitor.on_a_phone(browser)
    await visitor.page.goto(f"{site.url}/en")
    yield visitor
    assert not visitor.faults


async def test_a_phones_first_screen_finds_a_warned_town_by_name_and_by_position_and_sends_neither(site, visitor):
    await expect(visitor.page.locator(".story.warning h2")).to_be_in_viewport()
    for ask in (lambda: visitor.asks("Meulaboh"), lambda: visitor.stands_at(*MEULABOH)):
        answer = await ask()
        await says(answer, "warned", "MAJOR WARNING", "15:58 WIB", "Full evacuation", "Zone: ACEH-BARAT", "approximate")
        box = await answer.locator("li").bounding_box()
        assert box["y"] + box["height"] <= HEIGHT
        assert await visitor.page.evaluate("[document.documentElement.scrollWidth, scrollY]") == [WIDTH, 0]
    await expect(answer).to_contain_text("km from you")

    # Nothing is asked for but the addresses in the page, which is the same for everyone.
    page = (await site.client.get("/en")).text
    for method, url, body in visitor.requests:
        assert (method, body) == ("GET", None)
        assert url == f"{site.url}/en" or f'"{url.removeprefix(site.url)}"' in page
    assert "/assets/shore.json" in [urlsplit(url).path for _, url, _ in visitor.requests]
    assert await visitor.page.evaluate("[document.cookie, localStorage.length, location.hash]") == ["", 0, ""]


async def test_every_common_spelling_finds_the_place(visitor):
    for name, spellings in SPELLINGS.items():
        for spelling in spellings:
            answer = await visitor.asks(spelling)
            await expect(answer.locator("h3"), spelling).to_contain_text(name)
            await says(answer, "warned")


async def test_the_arrival_is_in_the_places_own_time_and_a_part_of_a_district_warns_all_of_it(visitor):
    await says(await visitor.asks("Baubau"), "warned", "16:10 WITA")
    await says(await visitor.asks("Ternate"), "warned", "17:05 WIT", "ADVISORY", "Move away from the beach")
    await says(await visitor.asks("Sikka"), "warned", "Zone: SIKKA BAGIAN UTARA")


async def test_a_name_that_several_places_have_or_begin_with_puts_the_warned_one_first(visitor):
    await says(await visitor.asks("Bima"), "warned", "Kota Bima")
    await says(visitor.cards.nth(1), "unlisted", "Bima")
    await says(await visitor.asks("Kabupaten Bima"), "unlisted")
    await says(await visitor.asks("Ciamis"), "warned", "Zone: CIAMIS")
    await visitor.asks("ace")
    first = visitor.page.locator(".choices button", has_text="Aceh Barat").first
    await expect(first).to_contain_text("MAJOR WARNING")
    await first.click()
    await says(visitor.cards.first, "warned", "Zone: ACEH-BARAT")


async def test_the_answer_follows_new_bulletins_over_all_warnings_and_keeps_what_was_typed(site, visitor):
    answer = await visitor.asks("Kota Padang")
    await says(answer, "warned", "15:40 WIB", "Evacuate.")
    landslide = bulletin("qualitative", "tnt", areas=(Area(name="KOTA-PADANG", province="SUMBAR"),))
    await published(site, warning(zone("KOTA-PADANG BAGIAN UTARA", "SUMBAR", "AWAS", 50)), landslide)
    await visitor.looks_again()

    await expect(answer.locator("li .level, li .no-level")).to_have_text(
        ["MAJOR WARNING", "WARNING", "High Wave Warning"]
    )
    await says(answer, "warned", "Full evacuation", "No arrival time can be given")
    await expect(answer.locator(".arrival")).to_contain_text("Earliest estimated arrival 15:40 WIB")
    await expect(visitor.page.locator("#place")).to_have_value("Kota Padang")
    await expect(visitor.page.locator("#place")).to_be_focused()


async def test_a_long_lists_filter_finds_zones_by_town_and_by_province(site, visitor):
    more = (zone(f"PESISIR {number}", "PAPUA") for number in range(9))
    await published(site, update := warning(*ZONES, *more, kind="pd2", event_id="first", number=2))
    await visitor.page.goto(f"{site.url}/en/bulletins/{update.id}")
    for typed, found in (("meulaboh", "ACEH-BARAT"), ("West Sumatra", "KOTA-PADANG"), ("pesisir 7", "PESISIR 7")):
        await visitor.page.fill("main input", typed)
        await expect(visitor.page.locator(".zones li:visible")).to_have_count(1)
        await expect(visitor.page.locator(".zones li:visible")).to_contain_text(found)


async def test_without_scripts_the_lists_name_todays_districts_and_no_dead_search_is_offered(site, browser):
    page = await browser.new_page(java_script_enabled=False)
    await page.goto(f"{site.url}/en")
    await expect(page.locator("#finder")).to_be_hidden()
    await expect(page.locator(".without-script")).to_be_visible()
    await expect(page.locator(".zones li", has_text="CIAMIS")).to_contain_text("Pangandaran")
    await expect(page.locator("footer")).to_contain_text("GeoNames (CC BY 4.0)")


async def test_the_files_of_places_are_small_compressed_and_cached(site):
    for name in ("places.json", "shore.json"):
        answer = await site.client.get(f"/assets/{name}")
        assert (answer.headers["Content-Encoding"], answer.headers["Cache-Control"]) == (
            "gzip",
            "public, max-age=86400",
        )
        assert int(answer.headers["Content-Length"]) < 50_000
