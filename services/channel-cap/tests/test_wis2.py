"""Notifications through a real Mosquitto, over TLS."""

import base64
import contextlib
import hashlib
import json

import jsonschema
import pytest

from harness.bulletins import bulletin
from harness.mosquitto import Mosquitto
from harness.site import running
from harness.waiting import eventually
from kentongan_runtime import logs

TOPIC = "origin/a/wis2/id-bmkg/data/core/weather/advisories-warnings"


@pytest.fixture
def broker(tmp_path):
    with Mosquitto(tmp_path / "mosquitto", topics=TOPIC) as server:
        yield server


def notifying(folder, *providers, **wis2):
    providers = [each | {"timeout_seconds": 90} for each in providers]  # no test here is about a slow broker
    return running(folder, ["channel-cap"], {"channels": {"cap": {"wis2": {"providers": providers} | wis2}}})


@contextlib.asynccontextmanager
async def global_broker(broker):
    async with broker.client() as listener:
        await listener.subscribe(TOPIC, qos=1)
        yield listener


async def failing_checks(site):
    status = (await site.client.get("/v1/status/channel-cap")).json()
    return [check["detail"] for check in status["checks"] if check["name"] == "mqtt-1" and not check["ok"]]


async def test_a_live_message_is_announced_with_its_checksum_and_a_test_never_is(tmp_path, broker):
    test, warning = bulletin(test=True), bulletin()
    async with notifying(tmp_path, broker.provider, metadata_id="urn:wmo:md:x:y") as site, broker.client() as listener:
        await listener.subscribe(TOPIC, qos=1)
        await site.publish(test, warning)
        await site.reaches("accepted", warning, TOPIC)
        message = await anext(listener.messages)
        notification = json.loads(message.payload)
        (link,) = notification["links"]
        document = (await site.client.get(link["href"])).content
        assert not site.deliveries(test, "wis2")

    assert message.qos == 1 and len(message.payload) <= 8192
    assert link["href"].endswith(f"/cap/alerts/{warning.id}.xml") and link["length"] == len(document)
    assert base64.b64decode(notification["properties"]["integrity"]["value"]) == hashlib.sha512(document).digest()


async def test_a_notification_passes_wmos_schema(shared, tmp_path, broker):
    async with (
        notifying(tmp_path, broker.provider, metadata_id="urn:wmo:md:x:y") as site,
        global_broker(broker) as listener,
    ):
        await site.publish(warning := bulletin())
        await site.reaches("accepted", warning, TOPIC)
        notification = json.loads((await anext(listener.messages)).payload)

    schema = json.loads((shared / "data/wis2/wis2-notification-message-bundled.json").read_text())
    jsonschema.validate(notification, schema, format_checker=jsonschema.FormatChecker())


async def test_the_feed_does_not_wait_for_a_broker_that_is_down_and_the_notification_follows(tmp_path, broker):
    broker.stop()
    async with notifying(tmp_path, broker.provider) as site:
        await site.publish(warning := bulletin())
        await site.reaches("delivered", warning, "/cap/atom.xml")
        await site.reaches("retrying", warning, TOPIC)
        broker.start()
        async with global_broker(broker):
            await site.reaches("accepted", warning, TOPIC)


async def test_a_notification_that_nobody_is_subscribed_to_waits_for_a_subscriber(tmp_path, broker):
    async with notifying(tmp_path, broker.provider) as site:
        await site.publish(warning := bulletin())
        assert "no subscriber" in (await site.reaches("retrying", warning, TOPIC)).detail
        await eventually(lambda: failing_checks(site))

        async with global_broker(broker) as listener:
            await site.reaches("accepted", warning, TOPIC)
            assert warning.id.encode() in (await anext(listener.messages)).payload


async def test_a_message_that_the_broker_refuses_is_tried_again_and_turns_its_check_red(tmp_path, broker):
    async with notifying(tmp_path, broker.provider, topic="origin/a/wis2/another-centre/data") as site:
        await site.publish(warning := bulletin())
        assert "Not authorized" in (await site.reaches("retrying", warning)).detail
        await site.engines["wis2"].check_links()  # logging in still works, and must not hide the refusal
        assert "Not authorized" in (await eventually(lambda: failing_checks(site)))[0]


async def test_a_wrong_password_fails_over_to_the_next_broker_and_is_never_shown(tmp_path, broker, capfd):
    logs.configure("debug")
    wrong = broker.provider | {"password": "wrong-password"}
    async with notifying(tmp_path, wrong, broker.provider) as site, global_broker(broker):
        await site.publish(warning := bulletin())
        assert (await site.reaches("accepted", warning)).provider == "mqtt-2"
        checks = await site.engines["wis2"].check_links()
    assert [check.ok for check in checks] == [False, True]
    shown = repr(checks) + repr(dict(site.seen)) + "".join(capfd.readouterr())
    assert "wrong-password" not in shown and broker.password not in shown
