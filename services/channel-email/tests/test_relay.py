import asyncio
from types import SimpleNamespace

import pytest

from harness.certificates import issue_loopback_certificate
from harness.waiting import eventually
from kentongan_runtime.delivery.own_line import own_line
from kentongan_runtime.delivery.provider import AmbiguousFailure, PermanentFailure, Sent, TemporaryFailure
from kentongan_runtime.delivery.subscribers.warned_districts import WarnedDistricts


def kinds(results):
    return [type(result) for result in results]


@pytest.mark.parametrize("pipelines", [True, False])
async def test_each_recipient_has_its_own_result(relay, letter, pipelines):
    relay.pipelines = pipelines
    refusals = ["550 5.1.1 Unknown", "450 4.2.0 Greylisted", "452 4.2.2 Mailbox full", "554 5.7.1 Relay access denied"]
    relay.replies = {relay.address(number): reply for number, reply in enumerate(refusals, 1)}
    results = await relay.client().send_many(relay.parcels(letter, 6))

    assert kinds(results) == [Sent, PermanentFailure, TemporaryFailure, TemporaryFailure, AmbiguousFailure, Sent]
    assert [str(each) for each in results[1:5]] == refusals
    assert not any(each.provider for each in results[1:5])
    assert relay.served == [relay.address(0), relay.address(5)]


@pytest.mark.parametrize(
    ("reply", "kind", "is_the_relays"),
    [
        ("550 5.1.0 <a@example.org>: Sender address rejected: User unknown", PermanentFailure, True),
        ("550 Sender verify failed", PermanentFailure, True),
        ("550 5.4.5 Daily user sending quota exceeded", PermanentFailure, True),
        ("550 5.1.1 <sender@example.org>: Recipient address rejected: User unknown", PermanentFailure, False),
        ("550 Unrouteable address", PermanentFailure, False),
        ("550 Your address is on a block list", AmbiguousFailure, False),
        ("454 Throttling failure", AmbiguousFailure, False),
    ],
)
async def test_only_a_reply_that_blames_the_recipient_fails_it(relay, letter, reply, kind, is_the_relays):
    relay.replies = {relay.address(0): reply}
    (failure,) = await relay.client().send_many(relay.parcels(letter))
    assert (type(failure), failure.provider) == (kind, is_the_relays)


async def test_a_mail_that_is_refused_to_one_recipient_too_is_not_divided_further(relay, letter):
    relay.replies["DATA"] = "554 Spam"
    failures = await relay.client().send_many(relay.parcels(letter, 100))
    assert {(str(each), each.provider) for each in failures} == {("554 Spam", True)}


@pytest.mark.parametrize("pipelines", [True, False])
async def test_those_beyond_the_relays_limit_go_in_the_next_transaction(relay, letter, pipelines):
    relay.pipelines, relay.most_recipients = pipelines, 30
    parcels = relay.parcels(letter, 100)
    assert kinds(await relay.client().send_many(parcels)) == [Sent] * 100
    assert relay.served == [each.address for each in parcels]
    assert (len(relay.mails), len(relay.sessions)) == (4, 1)


async def test_a_connection_is_fit_for_use_after_everyone_was_refused(relay, letter):
    client, relay.mood = relay.client(), "refuse"
    assert kinds(await client.send_many(relay.parcels(letter, 2))) == [PermanentFailure] * 2
    relay.mood = "accept"
    assert kinds(await client.send_many(relay.parcels(letter, 2))) == [Sent] * 2
    assert len(relay.sessions) == 1


@pytest.mark.parametrize(("reply", "kind"), [("451 Full", TemporaryFailure), ("554 Spam", PermanentFailure)])
async def test_a_refused_mail_is_the_relays_fault_and_certainly_unsent(relay, letter, reply, kind):
    relay.replies["DATA"] = reply
    (failure,) = await relay.client().send_many(relay.parcels(letter))
    assert (type(failure), str(failure), failure.provider, failure.uncertain) == (kind, reply, True, False)


async def test_a_connection_that_the_relay_closed_while_idle_costs_no_attempt(relay, letter):
    client = relay.client()
    await client.check()
    await relay.sessions[0].push("421 4.4.2 Idle for too long")
    relay.sessions[0].transport.close()
    assert kinds(await client.send_many(relay.parcels(letter))) == [Sent]
    assert len(relay.sessions) == 2


async def test_a_connection_that_fell_silent_while_idle_costs_no_attempt(relay, letter, monkeypatch):
    monkeypatch.setattr("kentongan_runtime.delivery.mail.pool._PULSE_SECONDS", 0.1)
    client, relay.deaf = relay.client(), True
    await client.check()
    assert kinds(await client.send_many(relay.parcels(letter))) == [Sent]
    assert len(relay.sessions) == 2


async def test_checks_and_sends_together_keep_to_the_connections_allowed(relay, letter):
    client = relay.client(connections=2)
    await asyncio.gather(*(client.send(parcel) for parcel in relay.parcels(letter, 4)), client.check(), client.check())
    await eventually(lambda: sum(bool(session.transport) for session in relay.sessions) <= 2)
    assert len(relay.served) == 4


async def test_a_relay_too_slow_for_a_whole_batch_still_serves_some(relay, letter, monkeypatch):
    seconds = []  # that the relay has taken, by the sender's clock
    for module in ("relay", "transaction"):
        clock = SimpleNamespace(monotonic=lambda: sum(seconds))
        monkeypatch.setattr(f"kentongan_runtime.delivery.mail.{module}.time", clock)
    relay.pipelines, relay.on_recipient = False, lambda: seconds.append(2)
    results = await relay.client(timeout_seconds=120).send_many(relay.parcels(letter, 100))
    served = len(relay.served)
    assert served == 24  # in 40% of the timeout
    assert kinds(results) == [Sent] * served + [TemporaryFailure] * (100 - served)
    assert not results[-1].uncertain


async def test_only_a_mail_that_was_never_answered_is_uncertain_and_it_is_repeated_without_pictures(
    relay, letter, monkeypatch
):
    deadlines = []

    def timeout(seconds):
        deadlines.append(asyncio.timeout(seconds))
        return deadlines[-1]

    monkeypatch.setattr("kentongan_runtime.delivery.mail.relay.asyncio", SimpleNamespace(timeout=timeout))
    relay.mood, relay.replies[relay.address(1)] = "hang", "550 Unknown user"
    client = relay.client()
    sending = asyncio.create_task(client.send_many(relay.parcels(letter, 2)))
    await relay.got_data.wait()
    deadlines[0].reschedule(0)  # the time is up while the relay has the mail
    unanswered, refused = await sending
    assert (type(unanswered), unanswered.uncertain) == (TemporaryFailure, True)
    assert (type(refused), refused.uncertain) == (PermanentFailure, False)

    relay.mood = "accept"
    await client.send(*relay.parcels(letter))
    assert not relay.inbox.arrivals[-1].attachments


async def test_a_mail_too_large_for_the_relay_goes_without_its_pictures(relay, letter):
    relay.most_bytes = 20_000
    await relay.client().send(*relay.parcels(letter))
    (arrival,) = relay.inbox.arrivals
    assert letter.long in arrival.text
    assert not arrival.attachments


async def test_a_relay_that_refused_the_pictures_is_not_offered_them_again_for_each_own_line(relay, letter):
    relay.most_bytes, client, warned = 20_000, relay.client(), WarnedDistricts(letter.bulletin)
    lines = (own_line(letter.bulletin, warned, frozenset([code]), "id", letter.phrases) for code in ("13.09", "17.06"))
    first, second = map(letter.with_own_line, lines)
    await client.send(*relay.parcels(first))
    relay.most_bytes = 10_000_000
    await client.send(*relay.parcels(second))

    assert second.own.text in relay.inbox.arrivals[-1].text
    assert not relay.inbox.arrivals[-1].attachments


@pytest.mark.parametrize("mode", ["starttls", "tls"])
async def test_tls_is_used_and_the_certificate_is_verified(relay, letter, tmp_path, mode):
    issue_loopback_certificate(tmp_path / "ca.pem", tmp_path / "server.pem")
    await relay.secure(mode, tmp_path / "server.pem")
    client = relay.client(tls=mode, ca_file=tmp_path / "ca.pem")
    for _ in range(2):
        assert kinds(await client.send_many(relay.parcels(letter, 3))) == [Sent] * 3
    (session,) = relay.sessions
    assert session.transport.get_extra_info("cipher")

    with pytest.raises(TemporaryFailure, match="CERTIFICATE_VERIFY_FAILED"):
        await relay.client(tls=mode).send(*relay.parcels(letter))


async def test_nothing_is_sent_in_the_clear_when_the_relay_lacks_starttls(relay, letter):
    with pytest.raises(TemporaryFailure, match="STARTTLS"):
        await relay.client(tls="starttls").send(*relay.parcels(letter))
    assert not relay.sessions[0].session.authenticated


async def test_a_wrong_password_fails_the_check_and_keeps_the_warning_waiting(relay, letter):
    client = relay.client(password="not-the-password")
    with pytest.raises(TemporaryFailure, match="535"):
        await client.check()
    (failure,) = await client.send_many(relay.parcels(letter))
    assert (type(failure), failure.provider, failure.uncertain) == (TemporaryFailure, True, False)


async def test_the_sandbox_takes_no_mail_without_a_login(relay, letter):
    with pytest.raises(PermanentFailure, match="530"):
        await relay.client(username=None, password=None).send(*relay.parcels(letter))
