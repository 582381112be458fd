"""Email behind real Postfix, and behind relays that answer as Amazon SES and Gmail do."""

import asyncio
import contextlib
import re
from collections import Counter

import pytest
from aiosmtpd.smtp import SMTP

from harness.bulletins import bulletin
from harness.postfix import DOMAIN, Postfix
from harness.processes import LOOPBACK
from harness.site import running
from harness.waiting import eventually
from kentongan_domain.messages import Topic

SENDER = f"inatews@{DOMAIN}"
SES_LIMIT = 50
SES_REFUSAL = "554 Transaction failed: Recipient count exceeds 50."


def mailboxes(count):
    return [f"desk{number:03}@{DOMAIN}" for number in range(count)]


class Relay:
    """Takes any number of recipients. `refusal(step, recipients)` may give the reply at MAIL, RCPT, DATA or the dot."""

    def __init__(self, refusal=lambda step, recipients: None):
        self.refusal, self.delivered = refusal, []

    async def __aenter__(self):
        relay = self

        class Session(SMTP):
            async def smtp_DATA(self, argument):
                refusal = relay.refusal("DATA", self.envelope.rcpt_tos)
                await (self.push(refusal) if refusal else super().smtp_DATA(argument))

        loop = asyncio.get_running_loop()
        self._server = await loop.create_server(lambda: Session(self, hostname="relay.invalid", loop=loop), LOOPBACK, 0)
        return self

    async def __aexit__(self, *_):
        self._server.close()

    def relay_settings(self):
        return {"host": LOOPBACK, "port": self._server.sockets[0].getsockname()[1], "tls": "none"}

    async def handle_MAIL(self, server, session, envelope, sender, options):
        if refusal := self.refusal("MAIL", []):
            return refusal
        envelope.mail_from = sender
        return "250 Ok"

    async def handle_RCPT(self, server, session, envelope, mailbox, options):
        if refusal := self.refusal("RCPT", [mailbox]):
            return refusal
        envelope.rcpt_tos.append(mailbox)
        return "250 Ok"

    async def handle_DATA(self, server, session, envelope):
        if refusal := self.refusal("dot", envelope.rcpt_tos):
            return refusal
        self.delivered += envelope.rcpt_tos
        return "250 Ok"


@pytest.fixture
def mailing(tmp_path):
    @contextlib.asynccontextmanager
    async def start(addresses, **relays):
        providers = [relay.relay_settings() | {"name": name, "timeout_seconds": 60} for name, relay in relays.items()]
        config = {"channels": {"email": {"sender": SENDER, "providers": providers}}}
        rows = [{"channel": "email", "address": address} for address in addresses]
        async with running(tmp_path / "site", ["channel-email"], config, rows) as site:
            yield site

    return start


def in_state(site, *states):
    return sorted(each.address for each in site.deliveries() if each.state in states)


def ever_failed(site):
    return [each.detail for batch in site.seen[Topic.RECEIPTS] for each in batch.items if each.state == "failed"]


async def settled(site, addresses):
    await eventually(lambda: set(addresses) <= set(in_state(site, "accepted", "failed")), 60, "every mail to settle")


def refusals_by_mail(log):
    """Return how many recipients Postfix refused in each transaction. One has no id until it has a good recipient."""
    without_id, refusals = Counter(), Counter()
    for session, mail, event in re.findall(r"smtpd\[(\d+)\]: (\w+): (reject|client)", log):
        without_id[session] += event == "reject"
        if mail != "NOQUEUE":
            refusals[mail] += without_id.pop(session)
    return [*refusals.values(), *without_id.values()]


async def is_green(site, provider):
    checks = (await site.client.get("/v1/status/channel-email")).json()["checks"]
    return next(check["ok"] for check in checks if check["name"] == provider)


@pytest.mark.parametrize("refused_at", ["DATA", "dot"])
async def test_everyone_gets_the_mail_once_from_a_relay_that_takes_50_recipients(mailing, refused_at):
    def too_many(step, recipients):
        return SES_REFUSAL if step == refused_at and len(recipients) > SES_LIMIT else None

    everyone = mailboxes(160)
    async with Relay(too_many) as ses, mailing(everyone, ses=ses) as site:
        await site.publish(bulletin())
        await settled(site, everyone)

        assert len(ever_failed(site)) == 0
        assert sorted(ses.delivered) == everyone


async def test_the_second_relay_delivers_when_postfix_refuses_the_sender(mailing, tmp_path):
    everyone = mailboxes(30)
    with Postfix(tmp_path / "postfix", everyone) as postfix:
        async with Relay() as backup, mailing(everyone, postfix=postfix, backup=backup) as site:
            await site.publish(bulletin())
            await settled(site, everyone)

            assert not ever_failed(site)
            assert sorted(backup.delivered) == everyone
            # Postfix still greets and answers EHLO, which must not pass for a mended account.
            await site.engines["email"].check_links()
            assert not await is_green(site, "postfix")
            assert await is_green(site, "backup")
        assert "Sender address rejected" in postfix.process.output()


async def test_stale_addresses_do_not_make_postfix_slow_the_good_ones_down(mailing, tmp_path):
    everyone = mailboxes(100)
    stale = everyone[::4]
    good = [address for address in everyone if address not in stale]
    with Postfix(tmp_path / "postfix", [SENDER, *good]) as postfix:
        async with mailing(everyone, postfix=postfix) as site:
            await site.publish(bulletin())
            await eventually(lambda: len(postfix.delivered()) >= len(good), 90, "the good addresses")
            await settled(site, everyone)

            # After ten errors each reply of a session waits a second, until a mail passes.
            errors = refusals_by_mail(postfix.process.output())
            assert 0 < max(errors) < 10
            assert sorted(postfix.delivered()) == good
            assert in_state(site, "failed") == stale
            assert await is_green(site, "postfix")


@pytest.mark.parametrize(
    ("refused_at", "reply"),
    [
        ("MAIL", "550 5.4.5 Daily user sending quota exceeded."),
        ("RCPT", "550 5.4.5 Daily user sending quota exceeded."),
        ("DATA", "550 5.4.5 Daily user sending quota exceeded."),
        ("RCPT", "454 Throttling failure: Daily message quota exceeded."),
    ],
)
async def test_a_quota_turns_the_check_red_and_the_mail_goes_once_it_is_lifted(mailing, refused_at, reply):
    everyone = mailboxes(5)
    relay = Relay(lambda step, recipients: reply if step == refused_at else None)
    async with relay, mailing(everyone, relay=relay) as site:
        await site.publish(bulletin())
        await eventually(lambda: in_state(site, "retrying", "failed") == everyone)
        assert not ever_failed(site)

        async def is_red():
            return not await is_green(site, "relay")

        await eventually(is_red, what="the check to turn red")

        relay.refusal = lambda step, recipients: None
        await settled(site, everyone)
        assert not ever_failed(site)
        assert sorted(relay.delivered) == everyone


async def test_a_full_mailbox_does_not_turn_a_relay_that_is_over_its_quota_green(mailing):
    full, *others = everyone = mailboxes(5)
    tried_alone = []

    def refusal(step, recipients):
        if step == "RCPT" and recipients == [full]:
            tried_alone.append(full)
            return "452 4.2.2 Mailbox full"
        return "550 5.4.5 Daily user sending quota exceeded." if step == "DATA" else None

    async with Relay(refusal) as relay, Relay() as backup, mailing(everyone, relay=relay, backup=backup) as site:
        backup.refusal = lambda step, recipients: "452 4.2.2 Mailbox full" if recipients == [full] else None
        await site.publish(bulletin())
        await settled(site, others)
        tried_alone.clear()
        await eventually(lambda: len(tried_alone) >= 2, what="the full mailbox's retries")

        assert not await is_green(site, "relay")
        assert await is_green(site, "backup")
