"""A visitor who asks the public site about a coast, on a small phone, and warnings to ask about."""

from datetime import UTC, datetime

from playwright.async_api import Browser, Locator, Page, expect

from harness.bulletins import bulletin
from harness.pages import shows
from harness.site import Site
from kentongan_domain.bulletins import Bulletin
from kentongan_domain.zones import WarnedZone

PATIENT = {"canary_seconds": 600}  # for a site with no service that sends one
WIDTH, HEIGHT = 360, 640


def zone(name: str, province: str, level: str = "AWAS", minute: int = 58) -> WarnedZone:
    """A zone with only its name, which the wave reaches today at this minute after 08:00 UTC, or 15:00 WIB."""
    arrival = datetime.now(UTC).replace(hour=8, minute=minute, second=0, microsecond=0)
    return WarnedZone(name=name, province=province, level=level, arrival=arrival)


def warning(*zones: WarnedZone, kind: str = "pd1", **changes) -> Bulletin:
    return bulletin(kind, **{"zones": zones, "dropped_zones": ()} | changes)


async def published(site: Site, *bulletins: Bulletin) -> None:
    """Publish them, and wait until the home page has them and announces no fault."""
    await site.publish(*bulletins)
    for each in bulletins:
        await shows(site, each.id, "/en")
    await shows(site, '<main class="">', "/en")


class Visitor:
    """Its device is in a time zone that no answer should use."""

    def __init__(self, page: Page) -> None:
        self.page, self.cards = page, page.locator("#answers .answer")
        self.requests: list[tuple[str, str, str | None]] = []
        self.faults: list[object] = []
        page.on("request", lambda each: self.requests.append((each.method, each.url, each.post_data)))
        page.on("pageerror", self.faults.append)
        page.on("console", lambda each: "Content Security Policy" in each.text and self.faults.append(each.text))

    @classmethod
    async def on_a_phone(cls, browser: Browser) -> "Visitor":
        size = {"width": WIDTH, "height": HEIGHT}
        return cls(await browser.new_page(viewport=size, is_mobile=True, timezone_id="America/Lima"))

    async def asks(self, name: str) -> Locator:
        """Type a name, and return the first answer."""
        await self.page.fill("#place", name)
        return self.cards.first

    async def stands_at(self, latitude: float, longitude: float, accuracy: float = 20) -> Locator:
        await self.page.context.grant_permissions(["geolocation"])
        await self.page.context.set_geolocation({"latitude": latitude, "longitude": longitude, "accuracy": accuracy})
        await self.page.click("#locate")
        return self.cards.first

    async def looks_again(self) -> None:
        await self.page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")


async def says(answer: Locator, status: str, *words: str) -> None:
    for each in words:
        await expect(answer).to_contain_text(each)
    await expect(answer).to_have_attribute("data-status", status)
