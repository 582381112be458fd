"""The WRS display: its stream, and the page in a real browser."""

import asyncio
import contextlib
import json
from urllib.parse import urlsplit

from playwright.async_api import expect

from harness.bulletins import bulletin, reports
from harness.site import SPINE, running
from harness.waiting import eventually
from kentongan_runtime.sandbox import Inbox

OFFICE, DRILL_ROOM = "key-of-the-office", "key-of-the-drill-room"
DISPLAYS = [{"name": "BPBD Sulut", "key": OFFICE}, {"name": "Drill room", "key": DRILL_ROOM, "tests": True}]
CONFIG = {"channels": {"web": {"displays": DISPLAYS}}}
PATIENT = {"canary_seconds": 600}  # for a site with no service that sends one
LOOK_AGAIN = "document.dispatchEvent(new Event('visibilitychange'))"

expect.set_options(timeout=30_000)


def keyed(key):
    return {"Authorization": f"Bearer {key}"}


@contextlib.asynccontextmanager
async def watching(site, key="no-displays-key", **params):
    async with site.client.stream("GET", "/wrs/stream", params=params, headers=keyed(key)) as stream:
        lines = stream.aiter_lines()
        yield (json.loads(line.removeprefix("data: ")) async for line in lines if line.startswith("data: "))


async def screen_with(events, words):
    return await anext(event["html"] async for event in events if words in event.get("html", ""))


async def beat(events):
    return await anext(event async for event in events if "current" in event)


async def opened(browser, url):
    """Open a page, and collect its script errors, breaches of the policy, and requests to other hosts."""
    page, faults = await browser.new_page(), []
    page.on("pageerror", faults.append)
    page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
    page.on("request", lambda request: urlsplit(url).netloc in request.url or faults.append(request.url))
    await page.goto(url)
    return page, faults


async def test_only_a_registered_display_that_takes_tests_gets_one(tmp_path):
    async with running(tmp_path, ["channel-web"], CONFIG) as site:
        quake, drill = bulletin("info"), bulletin(test=True)
        await site.publish(quake, drill)
        async with watching(site, DRILL_ROOM) as events:
            assert "BUKAN KEJADIAN NYATA" in await screen_with(events, drill.id)
        picture, acknowledgement = f"/wrs/pictures/{drill.id}/id/map.png", f"/wrs/acknowledgements/{drill.id}"
        assert (await site.client.get(picture, headers=keyed(DRILL_ROOM))).headers["Cache-Control"] == "no-store"

        for key, refusal in ((OFFICE, 404), ("no-displays-key", 401)):
            async with watching(site, key) as events:
                assert drill.id not in await screen_with(events, quake.id)
            assert (await site.client.get(picture, headers=keyed(key))).status_code == refusal
            assert (await site.client.put(acknowledgement, headers=keyed(key))).status_code == refusal


async def test_the_media_version_says_that_there_is_a_threat_and_lists_no_zones(tmp_path):
    async with running(tmp_path, ["channel-web"]) as site, watching(site, media=True) as events:
        await site.publish(bulletin())
        assert "KEPULAUAN MENTAWAI" not in await screen_with(events, "BERPOTENSI TSUNAMI")


async def test_an_aftershocks_no_tsunami_is_not_shown_under_a_warning(tmp_path):
    async with running(tmp_path, ["channel-web"]) as site, watching(site, lang="en") as events:
        await site.publish(bulletin(), aftershock := bulletin("info"))
        screen = await screen_with(events, aftershock.id)
    assert "No tsunami" not in screen and "The warning above still stands" in screen


async def test_a_full_server_still_admits_a_registered_display_and_streams_end_when_it_stops(tmp_path):
    config = {"channels": {"web": {"displays": DISPLAYS, "most_streams": 1}}}
    async with running(tmp_path, ["channel-web"], config) as site, watching(site) as anonymous:
        assert (await beat(anonymous))["display"] is None
        assert (await site.client.get("/wrs/stream")).status_code == 429
        async with watching(site, OFFICE) as registered:
            assert (await beat(registered))["display"] == "BPBD Sulut"
        site.host.stopping.set()
        async with asyncio.timeout(30):
            assert not [event async for event in anonymous if "html" in event]


async def test_a_beat_never_vouches_for_a_screen_that_has_not_been_sent(tmp_path):
    async with running(tmp_path, ["channel-web"], PATIENT) as site, watching(site) as events:
        assert "html" in await anext(events)
        first = await anext(events)
        assert first.keys() == {"display", "current"}
        # A slow start is announced as a fault, which then ends.
        async with asyncio.timeout(30):
            sound = first if first["current"] else await anext(event async for event in events if event.get("current"))
        assert sound == {"display": None, "current": True}


async def test_an_open_display_shows_a_forecasts_pd1_and_sounds_its_alarm(tmp_path, browser):
    async with running(tmp_path, [*SPINE, "channel-web"]) as site:
        page, _ = await opened(browser, f"{site.url}/wrs")
        await expect(page.locator("#online")).to_be_visible()
        await expect(page.locator(".ringing")).to_have_count(0)
        await site.post(reports("national/molucca-zones", minutes_ago=3)[0])
        await expect(page.locator(".ringing article.warning .kicker")).to_contain_text("PD-1")


async def test_a_display_shows_a_pd1_catches_up_after_a_restart_and_its_acknowledgements_are_audited(tmp_path, browser):
    services = [*SPINE, "channel-web", "audit-log"]
    forecast = reports("national/molucca-zones", minutes_ago=3)[0]

    async def audited(site, bulletin_id):
        items = (await site.client.get(f"/v1/bulletins/{bulletin_id}/deliveries")).json().get("items", [])
        return [(each["channel"], each["name"]) for each in items if each["state"] == "acknowledged"]

    async with running(tmp_path, services, CONFIG) as site:
        page, faults = await opened(browser, f"{site.url}/wrs#key={OFFICE}")
        await expect(page.locator("#name")).to_have_text("BPBD Sulut")
        assert OFFICE not in page.url
        await site.post(forecast)
        await expect(page.locator(".ringing article.warning")).to_contain_text("KOTA-TERNATE")
        pd1 = await page.locator("article").get_attribute("data-id")
        await page.click("#acknowledge")
        await expect(page.locator("#acknowledged")).to_be_visible()
        await expect(page.locator(".ringing")).to_have_count(0)
        assert await eventually(lambda: audited(site, pd1)) == [("wrs", "BPBD Sulut")]

        stronger = forecast | {"earthquake": forecast["earthquake"] | {"magnitude": 7.9}}
        await site.post(stronger)
        await expect(page.locator(".ringing article .kicker")).to_contain_text("PD-2")
        pd2 = await page.locator("article").get_attribute("data-id")

    await expect(page.locator("#offline")).to_be_visible()
    await expect(page.locator("article.warning")).to_be_visible()
    await page.click("#acknowledge")
    await expect(page.locator("#sending")).to_be_visible()
    # On another port, so that the display misses this one.
    async with running(tmp_path, services, CONFIG) as elsewhere:
        await elsewhere.publish(missed := bulletin())
        await elsewhere.reaches("delivered", missed)

    async with running(tmp_path, services, CONFIG, port=urlsplit(site.url).port) as site:
        await expect(page.locator("#offline")).to_be_hidden()
        await expect(page.locator(f".ringing article[data-id='{missed.id}']")).to_contain_text("MUKOMUKO")
        await expect(page.locator("article.warning")).to_have_count(2)
        assert await eventually(lambda: audited(site, pd2)) == [("wrs", "BPBD Sulut")]
        assert await audited(site, missed.id) == []
    assert not faults


async def test_the_sandboxs_display_needs_no_key_and_says_when_its_sound_is_blocked(tmp_path, browser):
    async with running(tmp_path, ["channel-web"], inbox=Inbox()) as site:
        page, faults = await opened(browser, f"{site.url}/wrs?lang=en")
        await expect(page.locator("#muted")).to_be_visible()
        await page.click("#muted")
        await expect(page.locator("#muted")).to_be_hidden()

        await site.publish(drill := bulletin(test=True))
        await expect(page.locator("article.test")).to_contain_text("NOT A REAL EVENT")
        await expect(page.locator("article img")).to_have_js_property("naturalWidth", 960)
        await expect(page.locator(".ringing")).to_have_count(0)
        await page.click("#acknowledge")
        assert (await site.reaches("acknowledged", drill)).name == "Sandbox"
        assert not faults


async def test_an_open_page_stops_saying_that_all_is_quiet_when_it_loses_the_server(tmp_path, browser):
    async with running(tmp_path, ["channel-web"], PATIENT) as site:
        (home, _), (display, _) = await opened(browser, site.url), await opened(browser, f"{site.url}/wrs")
        await expect(home.locator(".calm")).to_be_visible()
        await expect(display.locator(".quiet")).to_be_visible()
    await home.evaluate(LOOK_AGAIN)
    for page, reassurance in ((home, ".calm"), (display, ".quiet")):
        await expect(page.locator("#offline")).to_be_visible()
        await expect(page.locator(reassurance)).to_be_hidden()

    async with running(tmp_path, ["channel-web"], PATIENT, port=urlsplit(site.url).port):
        await home.evaluate(LOOK_AGAIN)
        await expect(home.locator(".calm")).to_be_visible()
        await expect(home.locator("#offline")).to_be_hidden()


async def test_on_a_phone_the_site_fits_follows_a_new_warning_and_finds_one_zone_among_200(tmp_path, browser):
    zone = bulletin().zones[0]
    warning = bulletin(zones=tuple(zone.but(name=f"PESISIR-SELATAN {number}") for number in range(200)))
    async with running(tmp_path, ["channel-web"]) as site:
        page, faults = await opened(browser, site.url)
        await page.set_viewport_size({"width": 340, "height": 700})
        await site.publish(warning)

        async def looked_at_again():
            await page.evaluate(LOOK_AGAIN)
            return await page.locator(".zones li").count() == 200

        await eventually(looked_at_again)
        assert await page.evaluate("document.documentElement.scrollWidth") <= 340
        await page.fill("input", "pesisir selatan 137")
        await expect(page.locator(".zones li:visible")).to_have_count(1)
        assert not faults
