"""Webhooks as subscribers run them: behind slow name servers and maintenance pages, and slow to answer."""

import asyncio
import base64
import contextlib
from collections import defaultdict

import httpx
import pytest
from aiohttp import web
from standardwebhooks import Webhook, WebhookVerificationError

from harness.bulletins import bulletin, reports
from harness.deployment import Deployment
from harness.processes import LOOPBACK
from harness.site import bearer, running
from harness.slow_names import SlowNames
from harness.waiting import eventually
from kentongan_channel_email.sandbox import Receiver as Relay
from kentongan_channel_sms.sandbox import Receiver as Gateway
from kentongan_domain.reports import ROUTES
from kentongan_runtime.sandbox import Inbox
from kentongan_runtime.sandbox_http import HttpReceiver

SECRET, OWN = (f"whsec_{base64.b64encode(letter * 32).decode()}" for letter in (b"k", b"w"))


class Subscribers(HttpReceiver):
    """Keeps each path's verified bulletins. `before` runs first, and may answer in its place."""

    settings = address = before = None

    def __init__(self, inbox, folder):
        super().__init__(inbox, folder)
        self.got, self.secrets, self.requests = defaultdict(list), {}, {}

    async def answer(self, request):
        self.requests[request.path] = signed = await request.read(), dict(request.headers)
        payload = Webhook(self.secrets.get(request.path, SECRET)).verify(*signed)
        if self.before and (answer := await self.before(request)) is not None:
            return answer
        self.got[request.path].append(payload["data"])
        return web.Response(status=204)

    def has_live(self, path):
        return any(not each["test"] for each in self.got[path])

    def site(self, *paths, **settings):
        rows = [{"channel": "webhook", "address": self.url + path} for path in paths]
        return running(self.folder, ["channel-webhook"], {"channels": {"webhook": {"secret": SECRET} | settings}}, rows)


@pytest.fixture
async def start(tmp_path):
    async with contextlib.AsyncExitStack() as started:

        async def start(kind):
            receiver = kind(Inbox(keep=None), tmp_path)
            await receiver.start()
            started.push_async_callback(receiver.stop)
            return receiver

        yield start


@pytest.fixture
def names(tmp_path, monkeypatch):
    names = SlowNames(tmp_path / "names")
    for variable, value in names.environment.items():
        monkeypatch.setenv(variable, value)
    monkeypatch.delenv("UV_THREADPOOL_SIZE", raising=False)
    return names


@contextlib.asynccontextmanager
async def kentongan_up(folder, channels, rows):
    deployment = Deployment(folder, {"channels": channels}, rows)
    try:
        yield await asyncio.to_thread(deployment.start)
    finally:
        await asyncio.to_thread(deployment.stop)


async def warn(deployment, **changes):
    _, forecast, *_ = reports("national/mindanao-warning", minutes_ago=3, **changes)
    async with httpx.AsyncClient(base_url=deployment.url(), headers=bearer("report"), trust_env=False) as client:
        (await client.post(ROUTES["forecast"], json=forecast, timeout=30)).raise_for_status()


def reached(receiver):
    return {arrival.address for arrival in receiver.inbox.arrivals}


def by_name(settings, name):
    (provider,) = settings["providers"]
    named = {"url": provider["url"].replace(LOOPBACK, name)} if "url" in provider else {"host": name}
    return settings | {"providers": [provider | named]}


async def test_slow_webhook_names_delay_no_sms_no_mail_no_other_webhook_and_no_exit(tmp_path, start, names):
    hooks, gateway, relay = await start(Subscribers), await start(Gateway), await start(Relay)
    names.hold(*(slow := [f"slow{number}.test" for number in range(6)]))
    # More endpoints than there are connections, at the top of the list.
    urls = [f"http://{name}:{hooks.port}/{name}/{number}" for number in range(12) for name in slow]
    rows = [{"channel": "webhook", "address": url, "tests": "yes"} for url in urls]
    rows += [{"channel": "webhook", "address": f"http://prompt.test:{hooks.port}/prompt"}]
    rows += [{"channel": "sms", "address": gateway.address(1)}]
    rows += [{"channel": "email", "address": relay.address(number)} for number in range(300)]
    channels = {
        "webhook": {"secret": SECRET, "timeout_seconds": 600},
        "sms": by_name(gateway.settings(), "gateway.test"),
        "email": by_name(relay.settings(), "relay.test"),
    }
    async with kentongan_up(tmp_path / "site", channels, rows) as deployment:
        await warn(deployment, event_id="drill", test=True)
        await eventually(lambda: names.asked(*slow) >= 2)
        for provider in (gateway, relay):  # as after a quiet hour, no connection is left from the link checks
            await provider.stop()
            await provider.start()

        await warn(deployment)
        await eventually(lambda: reached(gateway), what="the SMS")
        await eventually(lambda: len(reached(relay)) == 300, what="300 mails")
        await eventually(lambda: hooks.has_live("/prompt"), what="the webhook whose name is prompt")
        await eventually(lambda: all(names.asked(name) for name in slow))
        assert names.asked(*slow) == 6

        names.release(*slow[1:])
        await eventually(lambda: all(hooks.has_live(f"/{name}/11") for name in slow[1:]), what="the slow names")
    assert deployment.processes[0].returncode == 0


async def test_a_mail_relays_dead_name_delays_no_webhook(tmp_path, start, names):
    hooks, relay = await start(Subscribers), await start(Relay)
    names.hold("relay.test")
    rows = [{"channel": "email", "address": relay.address(number), "tests": "yes"} for number in range(800)]
    rows += [{"channel": "webhook", "address": f"{hooks.url}/prompt"}]
    channels = {"webhook": {"secret": SECRET}, "email": by_name(relay.settings(), "relay.test")}
    async with kentongan_up(tmp_path / "site", channels, rows) as deployment:
        await warn(deployment, event_id="drill", test=True)
        await eventually(lambda: names.asked("relay.test") >= 2)

        await warn(deployment)
        await eventually(lambda: hooks.has_live("/prompt"), what="the webhook")
        names.release("relay.test")


async def test_a_webhook_behind_a_maintenance_page_gets_the_warning_afterwards(start):
    async def maintenance(request):
        return web.Response(status=int(request.path[1:]), headers={"Location": "/maintenance.html"}, text="Back soon")

    hooks, paths = await start(Subscribers), [f"/{status}" for status in (301, 302, 400, 404, 405, 413, 415, 422)]
    hooks.before = maintenance
    async with hooks.site(*paths) as site:
        await site.publish(warning := bulletin())
        for path in paths:
            assert (await site.reaches(("retrying", "failed"), warning, hooks.url + path)).state == "retrying"

        hooks.before = None
        for path in paths:
            await site.reaches("delivered", warning, hooks.url + path)
    assert {path: len(got) for path, got in hooks.got.items()} == dict.fromkeys(paths, 1)


async def test_a_webhook_that_takes_12_seconds_is_sent_once_and_counted(start):
    async def slow_work(request):
        await asyncio.sleep(12)

    hooks = await start(Subscribers)
    hooks.before = slow_work
    async with hooks.site("/slow") as site:
        await site.publish(warning := bulletin())
        receipt = await site.reaches(("delivered", "retrying"), warning)
    assert (receipt.state, receipt.attempts, len(hooks.got["/slow"])) == ("delivered", 1, 1), receipt.detail


async def test_a_webhook_has_its_own_secret_and_the_others_keep_the_shared_one(start):
    hooks = await start(Subscribers)
    hooks.secrets["/own"] = OWN
    async with hooks.site("/own", "/shared", endpoint_secrets=[{"url": f"{hooks.url}/own", "secret": OWN}]) as site:
        await site.publish(warning := bulletin())
        for path in ("/own", "/shared"):
            await site.reaches("delivered", warning, hooks.url + path)
    for path, anothers in (("/own", SECRET), ("/shared", OWN)):
        with pytest.raises(WebhookVerificationError):
            Webhook(anothers).verify(*hooks.requests[path])
