"""An officer in Chromium, and what the phones got."""

from datetime import UTC, datetime

from playwright.async_api import expect

from harness.bulletins import reports
from harness.waiting import eventually
from kentongan_domain.printing import WIB


def forecast(**changes):
    return next(each for each in reports("national/mindanao-warning", 5) if each["type"] == "forecast") | changes


async def test_an_officer_takes_a_warning_from_pd1_to_pd4(console, page):
    await console.site.post(threat := forecast())
    await expect(page.locator("#warnings")).to_contain_text("M7.6 Mindanao")  # with no reload
    await expect(page.locator("#situation")).to_contain_text("BERLAKU: NTWC PD-1")
    await page.get_by_role("button", name="Senyapkan").click()
    await page.locator("#warnings h3 a").click()
    await expect(page.locator("#bulletin")).to_contain_text("KEPULAUAN TALAUD")
    await eventually(lambda: page.locator(".map").evaluate("map => map.naturalWidth"))
    assert await eventually(lambda: console.public) == [await page.locator(".sms[lang=id]").inner_text()]

    await page.get_by_role("link", name="Masukkan observasi muka laut").click()
    row, time = page.get_by_role("group", name="Baris 1"), f"{datetime.now(WIB):%H:%M}"
    await row.get_by_label("Stasiun").fill("Essang")
    await row.get_by_label("Waktu").fill(time)
    await row.get_by_label("Tinggi").fill("170")
    await page.keyboard.press("Enter")
    await expect(row.get_by_label("Tinggi")).to_have_accessible_description("Harus antara 0 dan 15.")
    await expect(row.get_by_label("Tinggi")).to_be_focused()
    await row.get_by_label("Tinggi").fill("0,17")
    await page.keyboard.press("Enter")
    await expect(page.locator(".audience")).to_have_text("1 SMS")
    promised = await page.locator(".sms[lang=id]").inner_text()
    assert f"ESSANG({time}WIB)0.17m" in promised
    await page.get_by_label("Ketik PD-3.1").fill("PD-3.1")
    await page.get_by_role("button", name="Kirim NYATA sekarang").dblclick()
    await expect(page.locator("#bulletin h2")).to_contain_text("PD-3.1")
    await eventually(lambda: promised in console.public)

    await expect(page.get_by_role("button", name="Senyapkan")).to_be_hidden()  # the officer's own bulletin
    await page.evaluate("window.tones = 0")
    await console.site.post(threat | {"national_zones": []})
    await expect(page.locator("#situation")).to_contain_text("Konsep menunggu: NTWC PD-4")
    await eventually(lambda: page.evaluate("window.tones"), what="the alarm")
    assert len(console.public) == 2
    await page.locator("#alarms").get_by_role("link", name="Rilis PD-4").click()
    await page.get_by_label("Ketik PD-4").fill("pd4")
    await page.keyboard.press("Enter")
    await expect(page.locator("#situation")).to_contain_text("Tidak ada peringatan yang berlaku")
    await eventually(lambda: "dinyatakan telah berakhir" in console.public[-1])
    assert len(console.public) == 3
    assert console.tester == []

    await page.get_by_role("link", name="Kotak Masuk").click()
    await expect(page.locator("#arrivals .sms")).to_have_text(console.public[::-1])


async def test_a_drill_looks_like_a_test_and_reaches_only_those_who_take_tests(console, page):
    await page.get_by_role("link", name="English").click()
    live_ground = await page.evaluate("getComputedStyle(document.body).backgroundColor")
    await page.get_by_role("link", name="Communication test").click()
    await page.get_by_role("link", name="NTWC communication test").click()
    await expect(page.locator(".mode")).to_have_text("TEST")
    await expect(page.locator(".audience")).to_have_text("1 SMS")
    assert await page.evaluate("getComputedStyle(document.body).backgroundColor") != live_ground
    await page.get_by_label("600×").check()  # noqa: RUF001 - as the page has it
    await page.get_by_role("button", name="Start the drill").click()
    await expect(page.get_by_text("Tick the box to send the test.")).to_be_visible()
    await page.get_by_label("This is a test").check()
    await page.get_by_role("button", name="Start the drill").click()

    await expect(page.locator(".stages a b")).to_have_text(["PD-1", "PD-2", "PD-3.1", "PD-4"])
    await eventually(lambda: console.tester and "is over" in console.tester[-1])
    assert all(text.startswith("TEST") for text in console.tester)
    assert console.public == []


async def test_a_retraction_asks_why_and_corrects_everyone_who_was_told(console, page):
    await console.warned(threat := forecast())
    await page.goto("/console/tabs/ntwc?lang=en")
    await page.get_by_role("link", name="Retract the event").click()
    await page.get_by_role("button", name="Show what would go out").click()
    await expect(page.get_by_label("Reason")).to_have_accessible_description(
        "The warning is still in force, so say why."
    )
    await page.get_by_label("Reason").fill("A simulation was sent by mistake.")

    # News reaches a form without touching what is typed.
    await console.site.post({"type": "observations", "event_id": threat["event_id"], "observations": [_reading()]})
    await expect(page.locator("#situation")).to_contain_text("PD-3.1")
    await page.get_by_role("button", name="Show what would go out").click()
    promised = await page.locator(".sms[lang=id]").first.inner_text()
    await page.get_by_label("Type Retraction").fill("retraction")
    await page.get_by_role("button", name="Send LIVE now").click()
    await expect(page.locator("#situation")).to_contain_text("No warning in force")
    await eventually(lambda: console.public[-1] == promised)

    await page.get_by_role("link", name="Timeline").click()
    await expect(page.locator(".story > li").last).to_contain_text("officer duty")
    await expect(page.locator(".story > li").last).to_contain_text("A simulation was sent by mistake.")

    await page.set_viewport_size({"width": 360, "height": 720})
    for path in ("", "/tabs/ntwc", "/log", "/do/forecast?test=0"):
        await page.goto(f"/console{path}")
        assert await page.evaluate("document.documentElement.scrollWidth") <= 360, path


async def test_on_a_phone_the_most_pressing_alarm_is_on_the_first_screen_and_each_answer_is_one_step(console, page):
    await page.set_viewport_size({"width": 360, "height": 720})
    await page.get_by_text("Tidak ada konsep yang menunggu").click()  # a browser plays nothing before a click
    threat = forecast()
    readings = {"type": "observations", "event_id": threat["event_id"], "observations": [_reading(height_m=1.7)]}
    await console.warned(threat)
    await console.site.post(readings)
    first = page.locator("#alarms .alarm").first
    await expect(first).to_contain_text("ESSANG mengukur 1.70 m")  # with no reload
    await eventually(lambda: page.evaluate("window.tones"), what="the alarm")
    await page.goto("/console")
    await expect(first.get_by_role("button", name="Tutup alarm")).to_be_in_viewport(ratio=1)
    assert await page.evaluate("document.documentElement.scrollWidth") <= 360

    await first.get_by_role("link", name="Perbaiki atau coret observasi").click()
    await page.get_by_label("Tinggi yang benar").fill("7,1")
    await page.keyboard.press("Enter")
    await expect(page.locator("#questions")).to_contain_text("ESSANG: 7.10 m jauh di atas prakiraan 0.50 m")
    await page.get_by_role("button", name="Ubah").click()
    await page.get_by_label("Tinggi").fill("0,17")
    await page.keyboard.press("Enter")
    await page.get_by_label("Ketik PD-3.2").fill("pd32")
    await page.keyboard.press("Enter")
    await eventually(lambda: "0.17m" in console.public[-1])
    await expect(page.locator("#alarms .alarm")).to_have_count(0)

    await console.site.post(readings | {"observations": [_reading(station="BEO", height_m=2)]})
    await page.get_by_role("button", name="Tutup alarm").click()
    await expect(page.locator(".done")).to_have_text("Alarm sudah ditutup.")
    await expect(page.locator("#alarms .alarm")).to_have_count(0)


async def test_a_screen_that_has_lost_its_server_says_so_until_it_is_back(page):
    await page.clock.install()
    await page.reload()
    await page.route("**/console", lambda request: request.abort())

    async def stale():
        await page.clock.fast_forward(21_000)
        return await page.locator("#stale").is_visible()

    await eventually(stale)
    await page.unroute("**/console")
    await expect(page.locator("#stale")).to_be_hidden()


def _reading(**changes):
    time = datetime.now(UTC).isoformat()
    return {"station": "ESSANG", "latitude": 4.46, "longitude": 126.73, "time": time, "height_m": 0.2} | changes
