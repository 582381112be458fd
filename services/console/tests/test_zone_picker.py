"""An officer picks a forecast's zones in Chromium."""

from datetime import datetime, timedelta

import pytest
from playwright.async_api import expect

from harness.waiting import eventually
from kentongan_domain.printing import WIB

FORM = "/console/do/forecast?test=0&event=quake&lang=en"


@pytest.fixture
async def form(console, page, quake):
    """The forecast form of an earthquake that has no forecast yet."""
    await console.site.post({"type": "origin", "event_id": "quake", "earthquake": quake})
    await expect(page.locator("#awaiting")).to_contain_text("Mentawai")
    await page.goto(FORM)
    return page


def soon(minutes):
    return f"{datetime.now(WIB) + timedelta(minutes=minutes):%H:%M}"


async def rows(page, column="name"):
    fields = page.locator(f"[name^='national_zones.'][name$='.{column}']")
    return [each for each in await fields.evaluate_all("all => all.map(each => each.value)") if each]


async def search(page, text):
    await page.locator("#zone-search").fill(text)
    await page.keyboard.press("Enter")
    await expect(page.locator("#zone-search")).to_have_value("")


async def test_thirty_zones_take_at_most_fifteen_actions_and_arrive_in_the_bulletin(console, form):
    await form.goto(FORM.replace("lang=en", "lang=id"))
    add, arrival = form.get_by_label("Tambah kabupaten"), form.get_by_label("Waktu tiba yang dipilih")
    first, later = soon(15), soon(40)
    # Each is one click, one fill or one key.
    actions = [
        lambda: form.get_by_label("Tambah semua pantai").fill("150"),
        lambda: form.keyboard.press("Enter"),
        lambda: form.get_by_role("button", name="AWAS").click(),
        lambda: arrival.fill(first),
        lambda: add.fill("sumatra utara"),
        lambda: form.get_by_role("option", name="Sumatera Utara").click(),
        lambda: add.fill("nad"),
        lambda: form.get_by_role("option", name="Aceh seluruh provinsi").click(),
        lambda: form.get_by_role("button", name="SIAGA").click(),
        lambda: arrival.fill(later),
        lambda: form.locator("[name=regional_zones][value=unknown]").click(),
        lambda: form.get_by_role("button", name="Tampilkan yang akan dikirim").click(),
    ]
    for action in actions:
        await action()
    assert len(actions) <= 15
    await expect(form.locator("#covered canvas[data-ready]")).to_be_visible()
    names = await form.locator("#covered td > b").all_inner_texts()
    assert len(names) >= 30

    await form.get_by_label("Ketik PD-1").fill("PD-1")
    await form.keyboard.press("Enter")
    await expect(form.locator("#bulletin h2")).to_contain_text("PD-1")
    event = await console.site.host.app.state.console.officers_history.event("quake", False)
    bulletin = event.standing("ntwc")
    sent = {each.name: (each.level, f"{each.arrival.astimezone(WIB):%H:%M}", each.districts) for each in bulletin.zones}
    assert sorted(sent) == sorted(names)
    assert sent["KEPULAUAN-MENTAWAI"] == ("AWAS", first, ("13.09",))
    assert sent["NIAS"] == ("SIAGA", later, ("12.04",))
    assert {each[:2] for each in sent.values()} == {("AWAS", first), ("SIAGA", later)}
    await eventually(lambda: "SUMUT" in console.public[-1])


async def test_a_district_is_found_by_any_spelling_and_an_edited_name_loses_its_code(form):
    for text in ("meulaboh", "Tjilatjap", "kab. pesisir sel", "gunung sitoli", "pangandaran", "nias"):
        await search(form, text)
    names = ["ACEH-BARAT", "CILACAP", "PESISIR-SELATAN", "KOTA-GUNUNGSITOLI", "PANGANDARAN", "NIAS"]
    assert (await rows(form), await rows(form, "level"), await rows(form, "arrival")) == (names, [], [])
    await form.locator("#zone-search").fill("bukittinggi")
    await expect(form.get_by_role("option", name="Kota Bukittinggi")).to_be_disabled()

    row = form.get_by_role("group", name="Row 6").first
    await expect(row.locator(".covers")).to_have_text("Nias")
    await row.get_by_label("Location").fill("Atlantis")
    await form.keyboard.press("Tab")
    await expect(row.locator(".covers")).to_have_text("Cannot be placed: it reaches all of SUMUT")


async def test_a_wider_ring_lowers_no_zone_and_a_removal_can_be_undone(form):
    for km, level in (("60", "MAJOR WARNING"), ("200", "ADVISORY")):
        await form.get_by_label("Add every coast").fill(km)
        await form.keyboard.press("Enter")
        await expect(form.locator("#zone-status")).to_contain_text("Added and selected")
        await form.get_by_role("button", name=level).click()
    names, (inner, *outer) = await rows(form), await rows(form, "level")
    assert (inner, set(outer)) == ("AWAS", {"WASPADA"})

    await form.get_by_role("button", name="Remove the selected").click()
    assert await rows(form) == ["KEPULAUAN-MENTAWAI"]
    await form.get_by_role("button", name="Undo").click()
    assert (await rows(form), await rows(form, "level")) == (names, [inner, *outer])
    await form.set_viewport_size({"width": 360, "height": 720})
    assert await form.evaluate("document.documentElement.scrollWidth") <= 360


async def test_a_click_on_the_map_adds_a_coast_and_a_box_adds_all_in_it(form):
    await form.get_by_label("Latitude").fill("-0.95")  # the map follows it, to the shore of Padang
    await form.get_by_label("Longitude").fill("100.35")
    canvas = form.locator("canvas[data-ready]")
    await form.get_by_role("button", name="Zoom in").click()
    await canvas.click()
    await expect(form.locator(".pointed")).to_have_text("Kota Padang · SUMBAR")
    assert await rows(form) == ["KOTA-PADANG"]

    box = await canvas.bounding_box()
    await form.keyboard.down("Shift")
    await form.mouse.move(box["x"] + 10, box["y"] + 10)
    await form.mouse.down()
    await form.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=3)
    await form.mouse.up()
    names = set(await rows(form))
    assert {"AGAM", "KOTA-PARIAMAN"} <= names
    assert "PESISIR-SELATAN" not in names
    await expect(form.locator("#zone-count")).to_have_text(f"{len(names)} of {len(names)} selected")


async def test_pasted_zones_that_lack_an_arrival_are_selected_to_be_given_one(form):
    await form.get_by_label("Paste a table").fill("SUMBAR\tKepulauan-Mentawai P. Siberut\tAWAS\nSUMBAR\tAgam\tSIAGA")
    await form.get_by_role("button", name="Read the table").click()
    await expect(form.locator(".covers").first).to_have_text("A part of the coast of Kepulauan Mentawai")
    await form.get_by_label("Arrival of the selected").fill("09:15")
    assert await rows(form, "arrival") == ["09:15", "09:15"]
    await search(form, "agam")
    await expect(form.locator("#zone-status")).to_have_text("Already in the list: 1.")


async def test_enter_takes_no_guess_and_an_island_is_found_under_the_forecasts_own_name_for_its_province(form):
    await form.locator("[name='national_zones.0.province']").fill("NAD")
    await form.locator("[name='national_zones.0.name']").fill("Aceh-Jaya")
    await form.locator("#zone-search").fill("pangandran")
    await expect(form.get_by_role("option", name="Pangandaran")).to_be_visible()
    await form.keyboard.press("Enter")
    await search(form, "Pagai")
    await search(form, "Pulau Banyak")

    assert await rows(form) == ["Aceh-Jaya", "KEPULAUAN-MENTAWAI", "ACEH-SINGKIL"]
    assert await rows(form, "province") == ["NAD", "SUMBAR", "NAD"]
