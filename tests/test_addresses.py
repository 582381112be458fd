"""A token whose only role is `centre` learns no subscriber's address, by any route."""

import base64
import re
from dataclasses import dataclass
from itertools import product
from unittest import mock

import pytest
import pytest_asyncio
from fastapi.routing import iter_route_contexts

from harness.bulletins import reports
from harness.site import Site, bearer, running, write_subscribers
from harness.waiting import eventually
from kentongan.sandbox import receiving
from kentongan_channel_webhook import sandbox as webhook_sandbox
from kentongan_domain.messages import Topic
from kentongan_runtime.consuming import reject
from kentongan_runtime.delivery.receipts import single
from kentongan_runtime.sandbox import Inbox

pytestmark = pytest.mark.asyncio(loop_scope="module")

CHANNELS = ("sms", "email", "telegram", "fax", "webhook")
MISTYPED = "lost.desk@@example.org"
DISABLED = "/v1/channels/webhook/disabled"


@dataclass
class Troubled:
    site: Site
    addresses: list[str]
    deliveries: str  # the path of the warning's

    async def ask(self, role, path, **params):
        return await self.site.client.get(path, params=params, headers=bearer(role))

    async def items(self, role, path, **params):
        """Of every page."""
        page = (await self.ask(role, path, **params)).raise_for_status().json()
        rest = await self.items(role, path, **params | {"cursor": page["next"]}) if page["next"] else []
        return page["items"] + rest

    def paths(self):
        """Every GET route, filled with every id that the site has."""
        seen = self.site.seen
        ids = {each.id for topic in (Topic.BULLETINS, Topic.DUTY, Topic.REJECTS, Topic.REPORTS) for each in seen[topic]}
        bulletins = [each.id for each in seen[Topic.BULLETINS]]
        values = {"id": {*ids, "mindanao"}, "service": self.site.host.services, "language": ["id"]}
        values |= {"bulletin_id": bulletins, "identifier": bulletins}
        for route in iter_route_contexts(self.site.host.app.routes):
            if "GET" in route.methods:
                parts = re.split(r"\{(\w+).*?\}", route.path)
                choices = [values.get(part, ["1"]) if place % 2 else [part] for place, part in enumerate(parts)]
                yield from map("".join, product(*choices))

    async def leaks(self, role):
        """The paths whose answer holds an address, or an id that is a digest of one."""
        hints = {*(each.lstrip("+-") for each in self.addresses), MISTYPED}
        hints |= {each.delivery_id.partition("-")[2] for each in self.site.deliveries()}
        hints |= {each[name] for each in await self.items("read", DISABLED) for name in ("id", "server")}
        found = set()
        for path, accept in product(self.paths(), ("application/json", "text/csv")):
            if accept == "text/csv" and not path.startswith("/v1/"):
                continue
            async with self.site.client.stream("GET", path, headers=bearer(role) | {"Accept": accept}) as answer:
                assert answer.status_code not in (429, 500), path
                is_endless = answer.headers.get("content-type", "").startswith("text/event-stream")
                body = await (anext(answer.aiter_bytes()) if is_endless else answer.aread())
            if any(hint.encode() in body + str(answer.headers.raw).encode() for hint in hints):
                found.add(path)
        return found


@pytest.fixture(scope="module")
def refused_webhooks_are_gone():
    with mock.patch.dict(webhook_sandbox._STATUS, refuse=410):
        yield


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def troubled(tmp_path_factory, refused_webhooks_are_gone):
    """A site in a warning, with refused recipients, a disabled webhook, a reject and a list that it cannot read."""
    folder = tmp_path_factory.mktemp("addresses")
    async with receiving(Inbox(), folder) as receivers:
        rows = [
            {"channel": channel, "address": address, "name": f"Desk {address}", "products": "ntwc duty"}
            for channel in CHANNELS
            for address in map(receivers[channel].address, (71, 72))  # number 1 is an example in /openapi.json
        ]
        for channel in CHANNELS:
            receivers[channel].bad.add(receivers[channel].address(72))
        config = {"channels": {channel: receivers[channel].settings() for channel in CHANNELS}}
        async with running(folder, config=config, subscribers=rows) as site:
            await site.post(*reports("national/mindanao-warning")[:2])
            warning = await eventually(lambda: next((b for b in site.seen[Topic.BULLETINS] if b.kind == "pd1"), None))
            troubled = Troubled(site, [row["address"] for row in rows], f"/v1/bulletins/{warning.id}/deliveries")
            # Deliveries without a row, which all have the same number in their ids.
            await site.host.bus.publish([single("wrs", warning, f"display {n}", "acknowledged") for n in range(3)])
            cause = f"KeyError: {rows[0]['address']}"
            await reject(site.host.bus, "channel-sms", "1", Topic.BULLETINS, cause)
            await reject(site.host.bus, "audit-log", "1", Topic.RECEIPTS, cause)
            await reject(site.host.bus, "toast-adapter", "1", "toast", "earthquake: is missing")

            async def is_on_record():
                found = (await troubled.ask("read", troubled.deliveries)).json().get("items", [])
                return (
                    {each["address"] for each in found} >= {*troubled.addresses, "display 2"}
                    and {each["channel"] for each in found} >= {"cap", "web"}
                    and any(each["deliveries"] for each in await troubled.items("read", "/v1/duty-messages"))
                    and len(await troubled.items("read", "/v1/rejects")) == 3
                    and await troubled.items("read", DISABLED)
                )

            async def is_list_refused():
                return MISTYPED in (await troubled.ask("read", "/v1/status/channel-email")).text

            await eventually(is_on_record, 120)
            write_subscribers(folder, [*rows, {"channel": "email", "address": MISTYPED}])
            await eventually(is_list_refused)
            yield troubled


async def test_no_route_shows_a_centre_an_address(troubled):
    assert await troubled.leaks("centre") == set()


async def test_the_same_walk_finds_the_addresses_that_the_role_read_is_shown(troubled):
    found = await troubled.leaks("read")

    assert found >= {troubled.deliveries, DISABLED, "/v1/rejects", "/v1/status/channel-email"}
    assert any(path.startswith("/v1/duty-messages/") for path in found)


async def test_a_search_tells_a_centre_nothing_of_an_address(troubled):
    for words in (*troubled.addresses, "desk", "@"):
        assert await troubled.items("read", troubled.deliveries, q=words)
        assert await troubled.items("centre", troubled.deliveries, q=words) == []
        assert await troubled.items("centre", "/v1/log", q=words) == []
    assert {each["channel"] for each in await troubled.items("centre", troubled.deliveries, q="SMS")} == {"sms"}


@pytest.mark.parametrize("query", [{}, {"channel": "wrs"}])
async def test_a_centre_pages_through_every_delivery_once_with_the_same_fields(troubled, query):
    whole = await troubled.items("read", troubled.deliveries, **query)
    shown = await troubled.items("centre", troubled.deliveries, limit=1, **query)

    assert [(each["channel"], list(each)) for each in shown] == [(each["channel"], list(each)) for each in whole]
    assert len({each["id"] for each in shown}) == len(whole)
    assert {(each["address"], each["name"], each["detail"]) for each in shown} == {("", "", None)}


async def test_a_centre_neither_gets_nor_can_try_a_cursor_with_a_stored_id(troubled):
    stored, shown = [(await troubled.ask(role, troubled.deliveries, limit=1)).json() for role in ("read", "centre")]

    assert stored["items"][0]["id"].encode() not in base64.urlsafe_b64decode(shown["next"] + "==")
    for cursor in (stored["next"], "nonsense"):
        assert (await troubled.ask("centre", troubled.deliveries, cursor=cursor)).status_code == 422


async def test_a_centre_still_sees_what_is_wrong_where_no_address_can_be(troubled):
    checks = {
        each["name"]: each for each in (await troubled.ask("centre", "/v1/status/channel-email")).json()["checks"]
    }
    causes = {each["service"]: each["cause"] for each in await troubled.items("centre", "/v1/rejects")}

    assert (checks["subscribers"]["ok"], checks["canary"]["reason"]["code"]) == (False, "canary_age")
    assert causes["toast-adapter"] == "earthquake: is missing"
    assert len(await troubled.items("centre", DISABLED)) == 1


async def test_a_token_with_another_reading_role_beside_centre_sees_addresses(troubled):
    for role in ("officer", "all"):
        assert {each["address"] for each in await troubled.items(role, troubled.deliveries)} >= {*troubled.addresses}
