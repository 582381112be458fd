"""One warning's reports, and phones that tell which bulletins they got."""

import re
from datetime import UTC, datetime, timedelta

from harness.waiting import eventually
from kentongan_channel_sms.sandbox import Receiver
from kentongan_runtime.sandbox import Inbox

TO_PHONES = ("ingest-seiscomp", "toast-adapter", "router", "formatter", "channel-sms")
SERVICES = (*TO_PHONES, "channel-cap", "channel-web")
WITH_AUDIT = (*SERVICES, "audit-log")


class Quake:
    def __init__(self, event_id="sumatra", latitude=-2.5):
        self.id, self.time = event_id, datetime.now(UTC).replace(microsecond=0) - timedelta(minutes=4)
        self._place = {"time": self.time.isoformat(), "latitude": latitude, "longitude": 100.0, "depth_km": 20}

    def origin(self, magnitude=5.4):
        return self._report("origin", earthquake=self._place | {"magnitude": magnitude})

    def forecast(self, magnitude=8.6, height_m=3.5):
        arrival = (self.time + timedelta(hours=1)).isoformat()
        zones = [{"province": "SUMBAR", "name": "PADANG", "arrival": arrival, "height_m": height_m}]
        return self._report("forecast", earthquake=self._place | {"magnitude": magnitude}, national_zones=zones)

    def ending(self):
        return self._report("ending", product="ntwc", reason="The sea is calm.")

    def retraction(self):
        return self._report("retraction", reason="It was a false detection.")

    def _report(self, type, **fields):
        return {"type": type, "event_id": self.id, "created": datetime.now(UTC).isoformat(), **fields}


class Phones:
    """An SMS gateway with a few phones behind it."""

    def __init__(self, folder, count=3):
        self.inbox = Inbox()
        self.gateway = Receiver(self.inbox, folder)
        self.numbers = [self.gateway.address(number) for number in range(count)]
        self.subscribers = [{"channel": "sms", "address": each, "language": "en"} for each in self.numbers]

    async def __aenter__(self):
        await self.gateway.start()
        return self

    async def __aexit__(self, *_):
        await self.gateway.stop()

    @property
    def config(self):
        return {"channels": {"sms": self.gateway.settings()}}

    def got(self):
        """Each phone's texts, by the magnitude that they give, or else as `over` or `withdrawn`."""
        return [list(map(_gist, self.inbox.texts(number))) for number in self.numbers]

    async def reach(self, *gists):
        """Wait until every phone has got as many texts, which must be these."""
        await eventually(lambda: all(len(each) >= len(gists) for each in self.got()), what=f"{gists} everywhere")
        assert self.got() == [list(gists)] * len(self.numbers)


def _gist(text):
    if re.search("ended|is over", text, re.IGNORECASE):
        return "over"
    return "withdrawn" if re.search("retract|withdraw|cancel", text, re.IGNORECASE) else re.search(r"\d\.\d", text)[0]


async def checks(site, service):
    """Return the service's checks by name."""
    return {each["name"]: each for each in (await site.client.get(f"/v1/status/{service}")).json()["checks"]}


async def passes(site, service, name):
    return (await checks(site, service))[name]["ok"]


async def fails(site, service, name):
    return not await passes(site, service, name)


async def items(site, path):
    """Return a list's items, or None while it is unavailable."""
    answer = await site.client.get(path)
    return answer.json()["items"] if answer.is_success else None
