import pytest

from harness.bulletins import bulletin
from harness.site import running
from harness.waiting import eventually
from kentongan_channel_email.sandbox import Receiver
from kentongan_channel_email.settings import Settings
from kentongan_domain.errors import Refusal
from kentongan_runtime.config import Config
from kentongan_runtime.sandbox import Inbox


def read(sender="inatews@example.org", **provider):
    section = {"sender": sender, "providers": [{"host": "127.0.0.1"} | provider]}
    return Config({"channels": {"email": section}}).section("channels.email", Settings)


def test_starttls_is_the_default_and_the_port_follows_the_kind_of_tls():
    relays = [read(**each).providers[0] for each in ({}, {"tls": "tls"}, {"tls": "none"}, {"port": "2525"})]
    assert [each.chosen_port for each in relays] == [587, 465, 25, 2525]
    assert relays[0].tls == "starttls"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"sender": "a@example.org\nBcc: b@example.org"}, "sender: must be one email address"),
        ({"username": "inatews"}, "give both or neither"),
        ({"ca_file": "absent.pem"}, "ca_file: absent.pem: No such file"),
        ({"ca_file": __file__}, "holds no PEM certificate"),
        ({"tls": "maybe"}, "tls: must be"),
        ({"batch": 101}, "batch: must be less"),
    ],
)
def test_a_bad_setting_is_refused_by_name(changes, message):
    with pytest.raises(Refusal, match=message):
        read(**changes)


@pytest.mark.parametrize(("batch", "subscribers"), [(100, 250), (1, 3)])
async def test_everyone_is_served_once_and_the_second_relay_takes_whom_the_first_defers(
    relay, tmp_path, batch, subscribers
):
    await (spare := Receiver(Inbox(), tmp_path)).start()
    addresses = [relay.address(number) for number in range(subscribers)]
    relay.replies[addresses[1]] = "451 4.3.0 Later"
    section = relay.settings() | {"providers": [each.relay_settings() | {"batch": batch} for each in (relay, spare)]}
    rows = [{"channel": "email", "address": address} for address in addresses]
    async with running(tmp_path, ["channel-email"], {"channels": {"email": section}}, rows) as site:
        await site.publish(warning := bulletin())
        await eventually(lambda: [each.state for each in site.deliveries(warning)] == ["accepted"] * subscribers)
    await spare.stop()

    assert sorted(relay.served + [each.address for each in spare.inbox.arrivals]) == sorted(addresses)
    assert spare.inbox.texts(addresses[1])
    if batch == 1:
        assert {mail["To"] for mail in relay.mails} == set(relay.served)
    else:
        assert len(relay.mails) < subscribers / 10


@pytest.mark.parametrize(
    ("settings", "automatic", "unsubscribe"),
    [
        ({}, "auto-generated", None),
        (
            {"auto_submitted": False, "list_unsubscribe": ["mailto:stop@example.org", "https://example.org/stop"]},
            None,
            "<mailto:stop@example.org>, <https://example.org/stop>",
        ),
    ],
)
async def test_the_headers_for_mailing_lists_follow_the_settings(relay, tmp_path, settings, automatic, unsubscribe):
    rows = [{"channel": "email", "address": relay.address(1)}]
    async with running(tmp_path, ["channel-email"], {"channels": {"email": relay.settings() | settings}}, rows) as site:
        await site.publish(bulletin())
        (mail,) = await eventually(lambda: relay.mails)
    assert (mail["Auto-Submitted"], mail["List-Unsubscribe"]) == (automatic, unsubscribe)


@pytest.mark.parametrize("link", ["stop@example.org", "https://example.org/\r\nBcc: a@example.org", "mailto:a>b"])
def test_an_unsubscribe_link_cannot_leave_its_header(relay, link):
    with pytest.raises(Refusal, match="list_unsubscribe"):
        Config({"email": relay.settings() | {"list_unsubscribe": [link]}}).section("email", Settings)
