import asyncio
import base64
import io
import time
from types import SimpleNamespace

import pytest
from PIL import Image

from harness.bulletins import bulletin
from harness.site import running
from harness.waiting import eventually
from kentongan_channel_telegram import rate_limits
from kentongan_channel_telegram.photos import PHOTOS
from kentongan_channel_telegram.pieces import length, pieces_of
from kentongan_channel_telegram.provider import Telegram as TelegramProvider
from kentongan_channel_telegram.refusals import failure_of
from kentongan_channel_telegram.sandbox import Receiver, Refused
from kentongan_channel_telegram.settings import Settings
from kentongan_domain.agency import Agency
from kentongan_domain.errors import Refusal
from kentongan_domain.reports import ForecastMap
from kentongan_maps.pictures import card
from kentongan_runtime.delivery.provider import AmbiguousFailure, Letter, PermanentFailure, TemporaryFailure
from kentongan_runtime.sandbox import Inbox
from kentongan_wording.loading import site_phrases


class Telegram(Receiver):
    """The stand-in, with a record of its calls and a hook that runs before each."""

    def __init__(self, folder):
        super().__init__(Inbox(), folder)
        self.calls, self.refusals, self.before = [], [], None

    async def call(self, method, fields):
        self.calls.append({"method": method, "at": time.monotonic(), **fields})
        try:
            if self.before and method != "getMe":
                await self.before(method, fields)
            return await super().call(method, fields)
        except Refused as refused:
            self.refusals.append(refused.status)
            raise

    def made(self, method, chat=None):
        return [each for each in self.calls if each["method"] == method and chat in (None, each["chat_id"])]

    def site(self, chats, row=None, **settings):
        rows = [{"channel": "telegram", "address": chat} | (row or {}) for chat in chats]
        config = {"channels": {"telegram": self.settings() | {"pictures": False} | settings}}
        return running(self.folder, ["channel-telegram"], config, rows)


@pytest.fixture
async def telegram(tmp_path):
    telegram = Telegram(tmp_path)
    await telegram.start()
    yield telegram
    await telegram.stop()


@pytest.fixture
def clock(monkeypatch):
    """The clock of the rate limiter and the stand-in, which moves only when the limiter or the test sleeps."""

    async def sleep(seconds):
        until = clock.now + seconds + 1e-9
        await asyncio.sleep(0)
        clock.now = max(clock.now, until)

    clock = SimpleNamespace(now=1000, monotonic=lambda: clock.now, sleep=sleep)
    monkeypatch.setattr(rate_limits, "time", clock)
    monkeypatch.setattr(rate_limits, "asyncio", SimpleNamespace(Lock=asyncio.Lock, sleep=sleep))
    monkeypatch.setattr("kentongan_channel_telegram.sandbox.time", clock)
    return clock


def with_long(text, **changes):
    sample = bulletin(**changes)
    return sample.but(texts=sample.texts | {"long_id": text})


def with_two_pictures(**changes):
    Image.new("RGB", (320, 200), "blue").save(png := io.BytesIO(), "PNG")
    return bulletin(maps=(ForecastMap(kind="travel_time", data=base64.b64encode(png.getvalue()).decode()),), **changes)


def test_a_long_text_is_split_at_line_ends_and_every_piece_of_a_test_is_marked():
    lines = [f"ZONA {number} \U0001f30a AWAS 3.25 m" for number in range(500)]
    pieces = pieces_of(Letter(with_long("\n".join(lines), test=True), "id"))

    assert len(pieces) > 2
    assert all(length(piece) <= 4096 and piece.startswith("TES") for piece in pieces)
    assert all(piece.endswith(f", {n}/{len(pieces)})") for n, piece in enumerate(pieces, 1))
    assert [line for piece in pieces for line in piece.splitlines() if line.startswith("ZONA")] == lines


@pytest.mark.parametrize("word", ["~12.75~ ", "\U0001f30a"])
def test_a_line_longer_than_a_message_loses_nothing(word):
    pieces = pieces_of(Letter(with_long(word * 3000), "id"))
    assert all(length(piece) <= 4096 for piece in pieces)
    assert sum(piece.count(word.strip()) for piece in pieces) == 3000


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


async def test_pictures_follow_the_text_and_each_is_uploaded_once(telegram):
    async with telegram.site(["1", "2", "3"], {"tests": "yes"}, pictures=True) as site:
        await site.publish(with_two_pictures(test=True))
        await eventually(lambda: [len(each.attachments) for each in telegram.inbox.arrivals] == [2, 2, 2])

    photos = telegram.made("sendPhoto")
    assert [isinstance(photo["photo"], str) for photo in photos].count(False) == 2
    assert all(photo["caption"].startswith("TES") for photo in photos)
    assert all(file.content.startswith(b"\x89PNG") for each in telegram.inbox.arrivals for file in each.attachments)


@pytest.mark.parametrize("refusal", [Refused(429, "Too Many Requests", retry_after=3), Refused(502, "Bad Gateway")])
@pytest.mark.parametrize("refused", [1, 2])
async def test_a_picture_refused_for_now_follows_later_and_none_is_repeated(telegram, refusal, refused):
    async def once(method, fields):
        if len(telegram.made("sendPhoto")) == refused:
            raise refusal

    telegram.before = once
    async with telegram.site(["1"], pictures=True) as site:
        await site.publish(with_two_pictures())
        await eventually(lambda: [len(each.attachments) for each in telegram.inbox.arrivals] == [2])

    names = [photo["photo"].filename for photo in telegram.made("sendPhoto")]
    assert names.pop(refused - 1) == names[refused - 1]
    assert names == [file.name for file in telegram.inbox.arrivals[0].attachments]
    assert len(set(names)) == 2


@pytest.mark.parametrize(("refusal", "tries"), [(Refused(429, "Wait", retry_after=1), 3), (Refused(400, "Bad"), 1)])
async def test_a_picture_that_is_always_refused_is_given_up_and_the_next_follows(telegram, refusal, tries):
    async def the_first(method, fields):
        if method == "sendPhoto" and fields["photo"].filename == telegram.made(method)[0]["photo"].filename:
            raise refusal

    telegram.before = the_first
    async with telegram.site(["1"], pictures=True) as site:
        await site.publish(with_two_pictures())
        await eventually(lambda: [len(each.attachments) for each in telegram.inbox.arrivals] == [1])
    assert len(telegram.refusals) == tries


async def test_a_stuck_upload_holds_up_no_text_and_no_card_comes_after_the_end(telegram):
    ended = asyncio.Event()

    async def stuck(method, fields):
        if method == "sendPhoto":
            await ended.wait()
            raise Refused(400, "Bad Request: IMAGE_PROCESS_FAILED")

    telegram.before, outdated = stuck, PHOTOS.labels("outdated")._value
    before = outdated.get()
    async with telegram.site(["1", "2"], pictures=True) as site:
        await site.publish(warning := bulletin(event_id="one"))
        await eventually(lambda: telegram.made("sendPhoto"))
        await site.publish(end := bulletin("pd4", event_id="one", number=2))
        for chat in ("1", "2"):
            await site.reaches("accepted", end, chat)
        ended.set()
        await eventually(lambda: outdated.get() > before)
        assert {each.state for each in site.deliveries(warning)} == {"accepted"}
    assert [photo["caption"] for photo in telegram.made("sendPhoto")].count(warning.subjects["id"]) == 1


async def test_a_groups_minute_keeps_room_for_warnings(clock):
    limits = rate_limits.RateLimiter(1000)

    async def sent_until_refused(priority):
        for count in range(30):
            try:
                with limits.ticket("-1", priority) as ticket:
                    async with limits.send_slot(ticket):
                        raise OSError  # a send that fails is counted too
            except OSError:
                continue
            except TemporaryFailure as failure:
                assert failure.retry_after > 2
                return count
        return None

    assert [await sent_until_refused(priority) for priority in (rate_limits.PICTURE, 2, 0)] == [10, 5, 5]


async def test_a_warning_overtakes_information_that_waits_for_the_same_chat(clock):
    limits, order = rate_limits.RateLimiter(1000), []

    async def send(name, priority):
        with limits.ticket("1", priority) as ticket:
            async with limits.send_slot(ticket):
                order.append(name)

    await send("first", 2)
    waiting = asyncio.create_task(send("information", 2))
    await asyncio.sleep(0)
    await send("warning", 0)
    waiting.cancel()
    assert order == ["first", "warning"]


async def test_a_picture_waits_a_second_from_the_answer_to_the_one_before(clock):
    limits = rate_limits.RateLimiter(1000)
    with limits.ticket("1", rate_limits.PICTURE) as ticket:
        async with limits.send_slot(ticket):
            await clock.sleep(0.3)  # the upload, which Telegram may count only at its end
            counted = clock.now
        async with limits.send_slot(ticket):
            assert clock.now - counted == pytest.approx(1)


async def test_several_chats_told_to_wait_halve_the_rate_and_do_not_stop_the_bot(clock):
    limits = rate_limits.RateLimiter(20)
    started = clock.now
    for chat in "123456":
        with pytest.raises(TemporaryFailure) as failure, limits.ticket(chat, 0) as ticket:
            async with limits.send_slot(ticket):
                raise TemporaryFailure("429", retry_after=300)
        assert (str(failure.value), failure.value.provider) == ("429", False)
    assert clock.now - started == pytest.approx(3 * 0.05 + 2 * 0.1)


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


async def test_the_stand_in_enforces_the_limits(telegram, clock):
    with pytest.raises(Refused):
        await telegram.call("sendMessage", {"chat_id": "1", "text": "x" * 4097})
    await telegram.call("sendMessage", {"chat_id": "2", "text": "x"})
    with pytest.raises(Refused):
        await telegram.call("sendMessage", {"chat_id": "2", "text": "x"})
    with pytest.raises(Refused):
        for chat in range(3, 40):
            await telegram.call("sendMessage", {"chat_id": str(chat), "text": "x"})
    assert telegram.refusals == [400, 429, 429]


def test_an_address_is_a_chat_id_or_a_channels_name():
    address = Settings(token="1:abcdef").address
    assert [address(each) for each in ("-1001234", "42.0", "https://t.me/InfoBMKG")] == ["-1001234", "42", "@infobmkg"]
    for wrong in ("+6281200000001", "081200000001", "-1.00123E+12", "Budi"):
        with pytest.raises(Refusal, match="neither a chat's id"):
            address(wrong)


def test_a_text_of_hundreds_of_pieces_is_cut_and_says_so():
    zone = bulletin().zones[0]
    zones = tuple(zone.but(name=f"{number} {'🌊' * 190}") for number in range(5000))
    pieces = pieces_of(Letter(warning := bulletin(zones=zones), "id"))
    assert 20 < len(pieces) <= 27
    assert pieces[0].startswith(warning.short("id"))
    assert "DAFTAR TIDAK LENGKAP" in "".join(pieces[-2:])
    assert "Saran:" in "".join(pieces[-2:])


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


def test_a_sites_own_note_at_a_cut_makes_no_piece_too_long(tmp_path):
    (tmp_path / "phrases.yaml").write_text(f'message.lines_left_out:\n  id: "{{lines}} {"🌊" * 300}"\n', "utf-8")
    pieces = pieces_of(Letter(with_long(f"{'X' * 99}\n" * 2000), "id", phrases=site_phrases(tmp_path)))
    assert "🌊" * 300 in "".join(pieces)
    assert max(map(length, pieces)) <= 4096


async def test_the_card_has_the_sites_phrases(telegram, tmp_path):
    (folder := tmp_path / "wording").mkdir()
    (folder / "phrases.yaml").write_text('label.magnitude:\n  id: "Kekuatan"\n')
    config = {"wording": str(folder), "channels": {"telegram": telegram.settings()}}
    async with running(tmp_path, ["channel-telegram"], config, [{"channel": "telegram", "address": "1"}]) as site:
        await site.publish(warning := bulletin())
        (sent,) = await eventually(lambda: [file for each in telegram.inbox.arrivals for file in each.attachments])

    built_in, own = [
        await card(warning, "id", Agency(), wait=None, phrases=site_phrases(each)) for each in (None, folder)
    ]
    assert sent.content == own.content != built_in.content
