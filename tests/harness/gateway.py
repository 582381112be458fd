"""The delivery engine on its own, with providers that do as a test tells them."""

import asyncio
import contextlib
from collections import defaultdict

from harness.site import running
from kentongan_runtime.delivery.engine import Engine
from kentongan_runtime.delivery.provider import Provider, Sent
from kentongan_runtime.delivery.settings import ChannelSettings, ProviderSettings
from kentongan_runtime.delivery.subscribers.listing import watched_subscribers


class Gateway(Provider):
    kind = "fake"

    def __init__(self, **limits) -> None:
        super().__init__(ProviderSettings(**limits))
        self.faults = {}  # by address, or under None for all
        self.open = asyncio.Event()
        self.open.set()
        self.offered, self.sent = [], []
        self.busy = self.busiest = 0

    async def send(self, parcel):
        self.offered.append(parcel)
        self.busy += 1
        self.busiest = max(self.busiest, self.busy)
        try:
            await self.open.wait()
            await asyncio.sleep(0)
        finally:
            self.busy -= 1
        if fault := self.faults.get(parcel.address) or self.faults.get(None):
            raise fault
        self.sent.append(parcel)
        return Sent()

    def labels(self) -> dict[str, list[str]]:
        """What each address was sent, in order."""
        got = defaultdict(list)
        for parcel in self.sent:
            got[parcel.address].append("provinces" if parcel.letter.preface else parcel.letter.bulletin.label)
        return dict(got)


def rows(count: int, **cells) -> list[dict]:
    return [{"channel": "sms", "address": f"a{number}", **cells} for number in range(count)]


@contextlib.asynccontextmanager
async def delivering(folder, providers, subscribers, config=None, settings=None, short=False):
    def add_engine(host):
        host.subscribers = host.keep_fresh(watched_subscribers(host.config, {"sms": str}))
        engines["sms"] = Engine(host.add("channel-sms"), ChannelSettings(**settings or {}), providers, short=short)

    engines = {}
    async with running(folder, [], config, subscribers, also=add_engine) as site:
        site.engines = engines
        yield site
