"""Sends WRS displays their server-sent events. Each `screen` is the whole state, so there is nothing to replay."""

import asyncio
import json
import time
from collections.abc import AsyncIterator
from dataclasses import replace
from functools import partial

from prometheus_client import Gauge

from kentongan_channel_web.displays import Register
from kentongan_channel_web.pages import View
from kentongan_channel_web.site_cache import Edition, SiteCache
from kentongan_runtime.service import Runtime

BEAT_SECONDS = 5

CONNECTED = Gauge("kentongan_wrs_displays", "WRS displays that are connected.", ["registered"])


class Streams:
    """Counts the open streams, and wakes them all at each new edition and each beat."""

    def __init__(self, runtime: Runtime, cache: SiteCache, register: Register) -> None:
        self._runtime, self._cache, self._register = runtime, cache, register
        self._news = asyncio.Event()
        self.count = 0
        cache.listeners.append(self._wake)
        runtime.every(BEAT_SECONDS, self._beat)
        runtime.spawn(self._end_all)

    async def events(self, view: View, key: str | None) -> AsyncIterator[bytes]:
        """Yield one display's events. Nothing is queued: a slow display skips to the newest screen."""
        connected = CONNECTED.labels("yes" if self._register.display(key) else "no")
        connected.inc()
        self.count += 1
        try:
            shown = b""
            while not self._runtime.host.stopping.is_set():
                news, edition = self._news, await self._cache.latest_edition()
                # Looked up each time, so that a key that is taken away stops working at once.
                display = self._register.display(key)
                view = replace(view, tests=bool(display and display.tests))
                screen = await edition.screens.get(view, partial(asyncio.to_thread, self._screen, edition, view))
                # The screen goes first: a beat takes the offline sign down, and must not vouch for an old screen.
                if screen != shown:
                    yield (shown := screen)
                yield _event("beat", {"display": display and display.name, "current": edition.fresh})
                yield _event("clock", {"now": round(time.time() * 1000)})  # a display's own may be wrong
                await news.wait()
        finally:
            self.count -= 1
            connected.dec()

    def _screen(self, edition: Edition, view: View) -> bytes:
        html = self._cache.with_fallback(partial(edition.pages.screen, view=view), edition.current)
        return _event("screen", {"html": html, "labels": edition.pages.display_labels(view.language)})

    def _wake(self) -> None:
        news, self._news = self._news, asyncio.Event()
        news.set()

    async def _beat(self) -> None:
        self._wake()

    async def _end_all(self) -> None:
        await self._runtime.host.stopping.wait()
        self._wake()


def _event(name: str, data: dict[str, object]) -> bytes:
    return f"event: {name}\ndata: {json.dumps(data)}\n\n".encode()
