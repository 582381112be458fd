"""Starts a site with a console and two phones, and signs people in to it."""

import contextlib
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import httpx
import pytest
from playwright.async_api import expect

from harness.console import COUNT_TONES, PASSWORD, Person, users
from harness.processes import LOOPBACK, free_port
from harness.site import SPINE, Site, running
from harness.waiting import eventually
from kentongan.services import named
from kentongan_console import outage, peers, situation
from kentongan_runtime.faults import Unavailable
from kentongan_runtime.sandbox import Inbox

SERVICES = (*SPINE, "channel-sms", "audit-log", "console")

expect.set_options(timeout=30_000)


@dataclass
class ConsoleSite:
    """Gives a test the running site, the texts on its phones, and people at its console."""

    site: Site
    inbox: Inbox
    gateway: object
    exits: contextlib.AsyncExitStack

    @property
    def public(self):
        """The texts on a phone that takes no tests."""
        return self.inbox.texts(self.gateway.address(1))

    @property
    def tester(self):
        """The texts on a phone that takes only tests, in English."""
        return self.inbox.texts(self.gateway.address(2))

    async def stranger(self):
        client = httpx.AsyncClient(base_url=self.site.url, timeout=30, cookies={"kentongan_language": "en"})
        return Person(await self.exits.enter_async_context(client))

    async def person(self, name="duty"):
        return await (await self.stranger()).signed_in(name)

    async def warned(self, *reports):
        """Post the reports, and wait until the warning is on the phone and on record."""
        await self.site.post(*reports)

        async def recorded():
            return (await self.site.client.get("/v1/log", params={"product": "ntwc"})).json()["items"]

        await eventually(lambda: self.public)
        await eventually(recorded)


@pytest.fixture
def long_timeouts(monkeypatch):
    """Lengthen the console's waits, so that a stall of the machine is not shown as a silent service or an outage."""
    for module, name in ((situation, "_WAIT_SECONDS"), (peers, "_TIMEOUT_SECONDS"), (outage, "_READ_SECONDS")):
        monkeypatch.setattr(module, name, 25)


@pytest.fixture
async def open_console(tmp_path, long_timeouts):
    async with contextlib.AsyncExitStack() as exits:

        async def opened(config=None, console=None, services=SERVICES):
            gateway = named("channel-sms").module("sandbox").Receiver(inbox := Inbox(), tmp_path)
            await gateway.start()
            exits.push_async_callback(gateway.stop)
            phones = [
                {"name": "BPBD Sulut", "channel": "sms", "address": gateway.address(1)},
                {"name": "Tester", "channel": "sms", "address": gateway.address(2), "language": "en", "tests": "only"},
            ]
            whole = {"channels": {"sms": gateway.settings()}, "console": {"users": users()} | (console or {})}
            # The services that are left out are looked for at a closed port.
            whole |= {"peers": {"url": f"http://{LOOPBACK}:{free_port()}"}} | (config or {})
            site = await exits.enter_async_context(running(tmp_path, services, whole, phones, inbox=inbox))
            # Its first commit follows the migrations. Until then a stall of the machine looks like an outage.
            with contextlib.suppress(Unavailable):  # some tests begin with the database away
                await site.host.services["console"].path_fault()
            return ConsoleSite(site, inbox, gateway, exits)

        yield opened


@pytest.fixture
async def console(open_console):
    return await open_console()


@pytest.fixture
async def page(console, browser):
    """Sign in by keyboard. No page may raise an error, break its policy, or ask another host for anything."""
    context = await browser.new_context(base_url=console.site.url)
    await context.add_init_script(COUNT_TONES)
    page, complaints = await context.new_page(), []
    page.on("pageerror", complaints.append)
    page.on("console", lambda said: "Content Security Policy" in said.text and complaints.append(said.text))
    page.on("request", lambda asked: asked.url.startswith(console.site.url) or complaints.append(asked.url))
    await page.goto("/console")
    await page.get_by_label("Pengguna").press_sequentially("duty")
    await page.keyboard.press("Tab")
    await page.keyboard.type(PASSWORD)
    await page.keyboard.press("Enter")
    await expect(page.locator("#warnings")).to_contain_text("Tidak ada peringatan yang berlaku")
    yield page
    await context.close()
    assert complaints == []


@pytest.fixture
def quake():
    time = (datetime.now(UTC).replace(microsecond=0) - timedelta(minutes=6)).isoformat()
    return {"time": time, "latitude": -2.5, "longitude": 100, "depth_km": 20, "magnitude": 7.8, "region": "Mentawai"}
