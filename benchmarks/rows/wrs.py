"""Times a warning from the POST of its forecast until a WRS display in Chromium shows it and sounds its alarm."""

import time
from collections.abc import AsyncIterator
from functools import partial

from playwright.async_api import Page
from playwright.async_api import TimeoutError as BrowserTimeout

from benchmarks import reports
from benchmarks.arrivals import DELAY, Audience, Invalid
from benchmarks.bench import Bench
from benchmarks.sites import Site
from benchmarks.table import Line, median
from harness.browser import chromium

_SAMPLES_A_ROUND = 4
_SHOWS_WARNING = "id => document.querySelector(`.ringing article.warning[data-id='${id}']`) !== null"


async def measure(bench: Bench) -> AsyncIterator[Line]:
    audience = Audience("sms", 1)  # its SMS tells when the warning has ended
    await bench.subscribe(audience)

    async def one_round(site: Site, page: Page) -> float:
        warning = reports.forecast()
        await bench.receivers.expect(audience, DELAY)
        started = time.monotonic()
        await site.post(warning)
        try:
            await page.wait_for_function(_SHOWS_WARNING, arg=f"{warning['event_id']}-ntwc-1")
        except BrowserTimeout:
            raise Invalid(f"the display of Kentongan {site.name} never showed the warning") from None
        took = time.monotonic() - started
        await bench.receivers.await_all(audience)
        await site.end(warning, audience)
        return 1000 * took

    async with chromium() as browser:
        pages = {site: await browser.new_page() for site in bench.sites}
        for site, page in pages.items():
            await page.goto(site.deployment.url("channel-web") + "/wrs")
            await page.wait_for_selector("#online")
        samples = bench.scaled(_SAMPLES_A_ROUND * bench.options.rounds)
        times = await bench.interleave({site: partial(one_round, site, page) for site, page in pages.items()}, samples)
    for site in bench.sites:
        yield median(f"POST to PD-1 on a WRS display, {site.name}", times[site], "ms").within(1000, "ms")
