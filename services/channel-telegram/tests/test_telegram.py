"""Sending a bulletin's text to chats: their addresses, the order, and Telegram's refusals."""

from types import SimpleNamespace

import pytest

from harness.bulletins import bulletin, with_long
from harness.waiting import eventually
from kentongan_channel_telegram.pieces import pieces_of
from kentongan_channel_telegram.provider import Telegram as TelegramProvider
from kentongan_channel_telegram.refusals import failure_of
from kentongan_channel_telegram.sandbox import Refused
from kentongan_channel_telegram.settings import Settings
from kentongan_domain.errors import Refusal
from kentongan_runtime.delivery.provider import AmbiguousFailure, Letter, PermanentFailure, TemporaryFailure


async def test_many_chats_and_two_bulletins_stay_within_the_limits_as_plain_text(telegram):
    async with telegram.site([str(number) for number in range(1, 36)], per_second=20) as site:
        await site.publish(bulletin(), bulletin())
        await eventually(lambda: len(telegram.inbox.arrivals) == 70)
    assert not telegram.refusals
    assert not any("parse_mode" in call for call in telegram.calls)


async def test_retry_after_holds_one_chat_and_no_piece_is_repeated(telegram):
    async def once(method, fields):
        if fields["chat_id"] == "-1" and fields["text"].endswith("2/2)"):
            telegram.before = None
            raise Refused(429, "Too Many Requests", retry_after=2)

    telegram.before = once
    async with telegram.site(["-1", "2"]) as site:
        await site.publish(warning := with_long("A line of the table\n" * 300))
        await site.reaches("accepted", warning, "-1")
        assert (await site.reaches("accepted", warning, "2")).attempts == 1

    _, refused, again = telegram.made("sendMessage", "-1")
    assert again["text"] == refused["text"]
    assert again["at"] - refused["at"] >= 2
    assert telegram.inbox.texts("-1") == [f"{warning.short('id')}\n\n{warning.long('id')}"]


async def test_a_moved_group_gets_the_warning_and_is_remembered_after_a_restart(telegram):
    telegram.moved["-5"] = -1005
    for _ in range(2):
        async with telegram.site(["-5"]) as site:
            await site.publish(warning := bulletin())
            assert "-1005" in (await site.reaches("accepted", warning)).detail
    assert len(telegram.made("sendMessage", "-5")) == 1
    assert len(telegram.inbox.texts("-1005")) == 2


async def test_a_wrong_token_fails_the_link_check_and_the_warning_waits(telegram):
    async with telegram.site(["1"], token="1:not-the-token") as site:
        assert [check.detail for check in await site.engines["telegram"].check_links()] == ["401 Unauthorized"]
        await site.publish(warning := bulletin())
        await site.reaches("retrying", warning)


@pytest.mark.parametrize(
    ("status", "description", "kind", "provider"),
    [
        (400, "Bad Request: chat not found", PermanentFailure, False),
        (400, "Bad Request: need administrator rights in the channel chat", PermanentFailure, False),
        (403, "Forbidden: bot was kicked from the supergroup chat", PermanentFailure, False),
        (403, "Forbidden: user is deactivated", PermanentFailure, False),
        (400, "Logged out", PermanentFailure, True),
        (401, "Unauthorized", PermanentFailure, True),
        (400, "Bad Request: message is too long", AmbiguousFailure, False),
        (429, "Too Many Requests: retry after 5", AmbiguousFailure, False),
        (502, "Bad Gateway", TemporaryFailure, True),
    ],
)
def test_only_a_refusal_about_the_chat_is_the_recipients_fault(status, description, kind, provider):
    failure = failure_of(status, description, None)
    assert (type(failure), failure.provider) == (kind, provider)


def test_an_address_is_a_chat_id_or_a_channels_name():
    address = Settings(token="1:abcdef").address
    assert [address(each) for each in ("-1001234", "42.0", "https://t.me/InfoBMKG")] == ["-1001234", "42", "@infobmkg"]
    for wrong in ("+6281200000001", "081200000001", "-1.00123E+12", "Budi"):
        with pytest.raises(Refusal, match="neither a chat's id"):
            address(wrong)


@pytest.mark.parametrize("connections", [1, 32])
async def test_another_warning_passes_a_text_of_many_pieces_which_then_arrives_whole(telegram, connections):
    long, other = with_long(("A line of the table\n" * 800).strip()), bulletin()

    async def meanwhile(method, fields):
        telegram.before = None
        await site.publish(other)
        await eventually(lambda: site.deliveries(other))

    telegram.before = meanwhile
    async with telegram.site(["1"], connections=connections) as site:
        await site.publish(long)
        await site.reaches("accepted", long)

    first, second, *rest = (call["text"] for call in telegram.made("sendMessage"))
    assert second.startswith(other.short("id"))
    assert [piece[-4:] for piece in (first, *rest)] == ["1/4)", "2/4)", "3/4)", "4/4)"]


async def test_a_text_of_many_pieces_has_longer_than_the_timeout(telegram, monkeypatch):
    seven = SimpleNamespace(letter=Letter(with_long("A line of the table\n" * 1400), "id"))
    provider = TelegramProvider(Settings(token="1:abcdef", timeout_seconds=5), None, None, None, None)
    assert (len(pieces_of(seven.letter)), provider.timeout_for(seven)) == (7, 5 + 4 * 1.5)

    monkeypatch.setattr("kentongan_channel_telegram.provider._PIECE_SECONDS", 60)  # however busy the machine is
    async with telegram.site(["1"], timeout_seconds=2) as site:
        await site.publish(long := with_long("A line of the table\n" * 700))  # four pieces, a second apart
        assert (await site.reaches("accepted", long)).attempts == 1
