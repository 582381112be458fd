import asyncio
import base64
import contextlib
import json
import time
from collections import defaultdict
from email.utils import formatdate

import pytest
from aiohttp import web
from standardwebhooks import Webhook, WebhookVerificationError

from harness.bulletins import bulletin
from harness.site import bearer, running, write_config, write_subscribers
from harness.waiting import eventually
from kentongan_channel_webhook import connection_quota
from kentongan_channel_webhook.connection_quota import ConnectionQuota
from kentongan_channel_webhook.payload import body_of
from kentongan_channel_webhook.provider import seconds_in
from kentongan_channel_webhook.settings import Settings
from kentongan_domain.errors import Refusal
from kentongan_domain.messages import Topic
from kentongan_runtime import logs
from kentongan_runtime.config import Config
from kentongan_runtime.delivery.provider import Letter, TemporaryFailure
from kentongan_runtime.redaction import redacted
from kentongan_runtime.sandbox import Inbox
from kentongan_runtime.sandbox_http import HttpReceiver
from kentongan_wording.loading import site_phrases

OLD, NEW, OWN = (f"whsec_{base64.b64encode(letter * 32).decode()}" for letter in (b"o", b"n", b"w"))
DISABLED = "/v1/channels/webhook/disabled"


class Server(HttpReceiver):
    """Keeps every request, and gives each path its scripted answers, then 204."""

    settings = address = None

    def __init__(self, folder):
        super().__init__(Inbox(), folder)
        self.got, self.script = defaultdict(list), defaultdict(list)

    async def answer(self, request):
        self.got[request.path].append((await request.read(), dict(request.headers), time.time()))
        if request.path.startswith("/hanging"):
            await asyncio.Event().wait()
        if request.path == "/endless":
            stream = web.StreamResponse()
            await stream.prepare(request)
            await stream.write(b"x" * 100_000)
            await asyncio.Event().wait()
        if request.path == "/garbled":
            request.transport.write(f"not HTTP {request.path_qs}\r\n\r\n".encode())
        return self.script[request.path].pop(0) if self.script[request.path] else web.Response(status=204)

    def verified(self, path, secret=NEW):
        return [Webhook(secret).verify(body, headers) for body, headers, _ in self.got[path]]

    def site(self, rows, config=None, **settings):
        self.rows = [{"channel": "webhook", "address": self.url + path} | row for path, row in rows.items()]
        config = (config or {}) | {"channels": {"webhook": {"secret": NEW} | settings}}
        return running(self.folder, ["channel-webhook"], config, self.rows)


@pytest.fixture
async def server(tmp_path):
    server = Server(tmp_path)
    await server.start()
    yield server
    await server.stop()


async def test_an_independent_verifier_accepts_the_bulletin_and_a_test_has_another_type(server):
    async with server.site({"/a": {"tests": "yes"}}) as site:
        for each in (live := bulletin(), bulletin(test=True)):
            await site.publish(each)
            await site.reaches("delivered", each)

    first, second = server.verified("/a")
    assert (first["type"], second["type"]) == ("bulletin.ntwc.pd1", "test.ntwc.pd1")
    assert (first["data"]["test"], second["data"]["test"]) == (False, True)
    names = {"id", "event_id", "product", "kind", "label", "number", "status", "test", "issued_at", "texts"}
    assert {name: first["data"][name] for name in names} == live.model_dump(mode="json", include=names)


async def test_no_field_of_the_body_tells_the_public_the_regional_zones(server):
    async with server.site({"/public": {"products": "tsp"}, "/centre": {"products": "tsp-exchange"}}) as site:
        await site.publish(threat := bulletin("potential_threat", "tsp"))
        for path in ("/public", "/centre"):
            await site.reaches("delivered", threat, server.url + path)

    assert [b"HAMBANTOTA" in server.got[path][0][0].upper() for path in ("/public", "/centre")] == [False, True]


async def test_the_link_check_says_that_it_has_tried_no_endpoint(server):
    async with server.site({"/a": {}}) as site:
        (check,) = await site.engines["webhook"].check_links()
    assert check.detail.startswith("not checked")
    assert not server.got


async def test_a_retry_keeps_its_id_and_waits_as_long_as_it_was_told(server):
    server.script["/a"] = [web.Response(status=429, headers={"Retry-After": "1"})]
    async with server.site({"/a": {}, "/b": {}}) as site:
        await site.publish(warning := bulletin())
        await site.reaches("delivered", warning, server.url + "/a")

    (_, first, refused_at), (_, second, again_at) = server.got["/a"]
    assert first["webhook-id"] == second["webhook-id"] != server.got["/b"][0][1]["webhook-id"]
    assert again_at - refused_at >= 1
    assert len(server.verified("/a")) == 2


async def test_a_redirect_is_not_followed_and_an_endless_answer_is_not_read(server):
    server.script["/a"] = [web.Response(status=307, headers={"Location": "/elsewhere"}) for _ in range(20)]
    async with server.site({"/a": {}, "/endless": {}}) as site:
        await site.publish(warning := bulletin())
        assert "redirect" in (await site.reaches("retrying", warning, server.url + "/a")).detail
        assert (await site.reaches("delivered", warning, server.url + "/endless")).attempts == 1
    assert not server.got["/elsewhere"]


@pytest.mark.parametrize("database", ["embedded", "postgres_url"])
async def test_410_disables_an_endpoint_across_a_restart_until_an_officer_enables_it(server, database, request):
    config = {"database": database if database == "embedded" else request.getfixturevalue(database)}
    server.script["/a"] = [web.Response(status=410)]
    async with server.site({"/a": {"name": "Newsroom"}}, config) as site:
        await site.publish(first := bulletin())
        await site.reaches("failed", first)

    async with server.site({"/a": {"name": "Newsroom"}}, config) as site:
        await site.publish(second := bulletin())
        assert "disabled" in (await site.reaches("failed", second)).detail
        assert len(server.got["/a"]) == 1
        checks = (await site.client.get("/v1/status/channel-webhook")).json()["checks"]
        assert any("Newsroom" in check["detail"] and not check["ok"] for check in checks)

        (endpoint,) = (await site.client.get(DISABLED)).json()["items"]
        path = f"{DISABLED}/{endpoint['id']}"
        assert (await site.client.delete(path, headers=bearer("read"))).status_code == 403
        assert [(await site.client.delete(path)).status_code for _ in range(2)] == [204, 404]
        await site.publish(third := bulletin())
        await site.reaches("delivered", third)


async def test_a_secret_is_rotated_without_a_restart(server):
    async with server.site({"/a": {}}, old_secrets=[OLD]) as site:
        await site.publish(during := bulletin())
        await site.reaches("delivered", during)
        assert server.verified("/a", OLD) == server.verified("/a", NEW)

        write_config(server.folder, {"channels": {"webhook": {"secret": NEW}}}, server.rows)
        site.host.reload_soon()
        await site.host.reload()
        await site.publish(after := bulletin())
        await site.reaches("delivered", after)

    assert len(server.verified("/a", NEW)) == 2
    with pytest.raises(WebhookVerificationError):
        server.verified("/a", OLD)


async def test_an_endpoints_own_secret_replaces_the_shared_one_and_is_rotated_without_a_restart(server):
    own = {"url": server.url.upper() + "/own#as-typed", "secret": OWN, "old_secrets": [OLD]}
    async with server.site({"/own": {}, "/shared": {}}, endpoint_secrets=[own]) as site:
        await site.publish(during := bulletin())
        for path in ("/own", "/shared"):
            await site.reaches("delivered", during, server.url + path)
        assert server.verified("/own", OWN) == server.verified("/own", OLD) == server.verified("/shared", NEW)

        settings = {"secret": NEW, "endpoint_secrets": [own | {"old_secrets": []}]}
        write_config(server.folder, {"channels": {"webhook": settings}}, server.rows)
        site.host.reload_soon()
        await site.host.reload()
        await site.publish(after := bulletin())
        await site.reaches("delivered", after, server.url + "/own")

    assert len(server.verified("/own", OWN)) == 2
    for path, secret in (("/own", OLD), ("/own", NEW), ("/shared", OWN)):
        with pytest.raises(WebhookVerificationError):
            server.verified(path, secret)


async def test_a_secret_that_matches_no_subscriber_is_reported_until_the_list_has_its_url(server, capfd):
    async def check():
        checks = (await site.client.get("/v1/status/channel-webhook")).json()["checks"]
        return next(each for each in checks if each["name"] == "endpoint secrets")

    logs.configure("debug")
    own = [{"url": server.url + path, "secret": OWN} for path in ("/a", "/hush?key=hush")]
    async with server.site({"/a": {}}, endpoint_secrets=own) as site:
        await site.publish(warning := bulletin())
        await site.reaches("delivered", warning)
        unmatched = await check()

        write_subscribers(server.folder, [{"channel": "webhook", "address": each["url"]} for each in own])
        site.host.reload_soon()
        await site.host.reload()
        assert (await check())["ok"]

    assert not unmatched["ok"]
    assert f"1 secret(s) match no subscriber: endpoint_secrets[1] ({server.url})" in unmatched["detail"]
    logged = "".join(capfd.readouterr())
    assert logged.count(redacted(unmatched["detail"])) == 1  # another test's password may be a word in it
    assert "hush" not in logged
    assert OWN not in logged + redacted(OWN)


@pytest.mark.parametrize(
    ("entries", "fault"),
    [
        ([{"url": "example.org/hush", "secret": OWN}], r"\[0\]\.url: this is not one URL"),
        ([{"url": "https://example.org/", "secret": "hush"}], r"\[0\]\.secret: must be whsec_"),
        ([{"url": f"https://{host}/hush", "secret": OWN} for host in "aA"], r": \[0\] and \[1\] have the same url"),
    ],
)
def test_a_bad_endpoint_secret_is_refused_without_being_quoted(entries, fault):
    with pytest.raises(Refusal, match=rf"webhook\.endpoint_secrets{fault}") as refusal:
        Config({"webhook": {"secret": NEW, "endpoint_secrets": entries}}).section("webhook", Settings)
    assert "hush" not in str(refusal.value)


async def test_more_hanging_endpoints_than_connections_do_not_hold_up_the_first_warning(server):
    other = Server(server.folder)
    await other.start()
    rows = {f"/hanging/{number}": {} for number in range(30)} | {"/a": {"address": other.url + "/a"}}
    async with server.site(rows, connections=8, timeout_seconds=600) as site:
        await site.publish(warning := bulletin())
        await site.reaches("delivered", warning, other.url + "/a")
        assert "failed" not in {each.state for each in site.deliveries(warning)}
        await server.stop()
    await other.stop()


@pytest.mark.parametrize(("endpoints", "broken_off"), [(7, 0), (8, 2)])
async def test_slow_requests_are_broken_off_only_when_no_connection_is_left(monkeypatch, endpoints, broken_off):
    monkeypatch.setattr(connection_quota, "_SLOW_SECONDS", 0.01)
    quota = ConnectionQuota(8)

    async def post(number):
        async with quota.request(f"endpoint {number}", f"server {number}", True):
            await answer.wait()

    async def failures():
        posts = asyncio.gather(*map(post, range(endpoints)), return_exceptions=True)
        await asyncio.sleep(0)
        for _ in range(5):  # timers fire in order, so these come after the quota's own
            await asyncio.sleep(0.02)
        answer.set()
        return [each for each in await posts if each]

    answer = asyncio.Event()
    assert [each.uncertain for each in await failures()] == [True] * broken_off
    # Now they are known, and a quarter of the connections is kept from them.
    answer.clear()
    assert [str(each) for each in await failures()] == ["it was slow before, and waits for its turn"] * (endpoints - 6)


async def test_a_hanging_endpoint_keeps_to_its_share_of_the_connections(server):
    async with server.site({"/hanging": {}, "/a": {}}, connections=8, timeout_seconds=600) as site:
        for _ in range(10):
            await site.publish(warning := bulletin())
            await site.reaches("delivered", warning, server.url + "/a")
        assert len(server.got["/hanging"]) == 1
        await server.stop()


def test_silent_endpoints_share_a_quarter_and_information_takes_no_warnings_place():
    quota = ConnectionQuota(8)
    for endpoint in ("a", "b"):
        quota.timed_out(endpoint, "dark")
    with contextlib.ExitStack() as held:
        for request in (("a", "dark", True), ("b", "dark", True), ("d", "lit", False), ("d", "lit", True)):
            held.enter_context(quota.taken(*request))
        with pytest.raises(TemporaryFailure, match="its turn"):
            held.enter_context(quota.taken("c", "dark", True))
        quota.answered("a", "dark")
        held.enter_context(quota.taken("c", "dark", True))


async def test_a_secret_in_a_url_is_used_and_shows_in_no_detail_log_or_status(server, capfd):
    logs.configure("debug")
    server.script["/gone"] = [web.Response(status=410)]
    base = server.url.replace("//", "//desk:hush-password@")
    async with server.site(
        {path: {"address": f"{base}{path}?key=hush-query"} for path in ("/gone", "/garbled")}
    ) as site:
        await site.publish(warning := bulletin())
        await site.reaches("failed", warning)
        await site.reaches("retrying", warning)
        await server.stop()
        await eventually(lambda: any("cannot connect" in (each.detail or "") for each in site.deliveries(warning)))
        shown = [(await site.client.get(path)).text for path in ("/v1/status/channel-webhook", DISABLED, "/metrics")]
        shown += [each.detail or "" for batch in site.seen[Topic.RECEIPTS] for each in batch.items]

    assert server.got["/gone"][0][1]["Authorization"] == f"Basic {base64.b64encode(b'desk:hush-password').decode()}"
    assert "hush" not in "".join([*shown, *capfd.readouterr()])


def test_retry_after_is_a_number_or_a_date_and_is_capped():
    assert [seconds_in(each) for each in ("7", "86400", "-1", "soon", "", "nan")] == [7, 300, 0, None, None, None]
    assert 0 < seconds_in(formatdate(time.time() + 100, usegmt=True)) <= 100


@pytest.mark.parametrize("text", ["example.org/hush", "ftp://x/hush", "https://", "http://x:hush/", "http://x/ hush"])
def test_a_bad_address_is_refused_without_being_quoted(text):
    with pytest.raises(Refusal) as refusal:
        Settings(secret=NEW).address(text)
    assert "hush" not in str(refusal.value)


@pytest.mark.parametrize("secret", ["no-prefix", "whsec_", "whsec_not base64!"])
def test_a_secret_that_no_subscriber_could_use_is_refused(secret):
    with pytest.raises(Refusal, match=r"webhook\.secret: must be whsec_"):
        Config({"webhook": {"secret": secret}}).section("webhook", Settings)


async def test_a_huge_bulletin_is_signed_and_has_every_zone_and_its_texts_say_that_they_are_cut(server):
    zone = bulletin().zones[0]
    names = [f"{number} {'東' * 190}" for number in range(1000)]
    async with server.site({"/one": {}}) as site:
        await site.publish(warning := bulletin(zones=tuple(zone.but(name=name) for name in names)))
        await site.reaches("delivered", warning)

    (payload,), ((body, headers, _),) = server.verified("/one"), server.got["/one"]
    assert [each["name"] for each in payload["data"]["zones"]] == names
    assert "THE LIST IS INCOMPLETE" in payload["data"]["texts"]["long_en"]
    assert (headers["Content-Length"], headers["Content-Type"]) == (str(len(body)), "application/json")


def test_a_sites_own_note_stands_at_the_cut_and_stays_text(tmp_path):
    (tmp_path / "phrases.yaml").write_text("""message.lines_left_out:\n  en: '{lines} 行", "test": true'\n""", "utf-8")
    sample = bulletin()
    long = sample.but(texts=sample.texts | {"long_en": f"{'X' * 999}\n" * 600})
    texts = json.loads(body_of(Letter(long, "en", phrases=site_phrases(tmp_path))))["data"]["texts"]
    assert ' 行", "test": true' in texts["long_en"]
