"""A subscriber's own line on each channel, through a running site and the channel's own `sandbox.Receiver`."""

import asyncio
import contextlib
import io
import json
from datetime import timedelta, timezone

import pytest
from pypdf import PdfReader

from harness.bulletins import bulletin
from harness.kannel import Kannel
from harness.many_zones import zones
from harness.mobile_operator import Operator
from harness.site import running
from harness.waiting import eventually
from kentongan.services import named
from kentongan_channel_email import smtp
from kentongan_channel_fax import pdf
from kentongan_channel_telegram import provider as telegram
from kentongan_channel_webhook import provider as webhook
from kentongan_maps import pictures
from kentongan_runtime.sandbox import Inbox

CHANNELS = ("sms", "email", "telegram", "fax", "webhook")
HOMES = ("Kota Padang", "Kota Bitung", "", "Kota Padang")  # of the subscribers 0 to 3
WIB, WITA = (timezone(timedelta(hours=hours)) for hours in (7, 8))


def warning(kind="pd1", more=(), **changes):
    sample = bulletin().zones[0]
    padang = sample.but(province="SUMBAR", name="KOTA-PADANG", level="AWAS")
    bitung = sample.but(province="SULUT", name="KOTA-BITUNG", level="WASPADA")
    return bulletin(kind, **{"zones": (padang, bitung, *more), "dropped_zones": ()} | changes)


def own_lines(sent):
    """Of Padang and of Bitung."""
    mark, arrival = "TES " * sent.test, sent.zones[0].arrival
    return (
        f"{mark}AWAS TSUNAMI di KOTA-PADANG, tiba {arrival.astimezone(WIB):%H:%M} WIB. Evakuasi menyeluruh.",
        f"{mark}WASPADA TSUNAMI di KOTA-BITUNG, tiba {arrival.astimezone(WITA):%H:%M} WITA. "
        "Jauhi pantai dan tepian sungai.",
    )


def words(text):
    return " ".join(text.split())


def site_of(folder, channel, settings, addresses, columns=True):
    lines = ["channel,address,tests" + ",districts" * columns]
    lines += [f"{channel},{each},yes" + f",{home}" * columns for each, home in zip(addresses, HOMES, strict=True)]
    folder.mkdir()
    (folder / "list.csv").write_text("\n".join(lines))
    return running(folder, [f"channel-{channel}"], {"channels": {channel: settings}, "subscribers": "list.csv"})


def record(monkeypatch, owner, name):
    """The arguments of each call of a function, which goes on working."""
    calls, real = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments: (calls.append(arguments), real(*arguments))[1])
    return calls


@pytest.fixture
async def send(tmp_path):
    """Send a bulletin to the four subscribers, and return what each got. `spy` is given the receiver first."""
    async with contextlib.AsyncExitStack() as exits:

        async def through(channel, *sent, columns=True, spy=lambda receiver: None, until=lambda arrival: True):
            receiver = named(f"channel-{channel}").module("sandbox").Receiver(Inbox(), tmp_path)
            spy(receiver)
            await receiver.start()
            exits.push_async_callback(receiver.stop)
            addresses = [receiver.address(number) for number in range(len(HOMES))]
            async with site_of(tmp_path / f"site-{columns}", channel, receiver.settings(), addresses, columns) as site:
                await site.publish(*sent)
                await eventually(lambda: sum(map(bool, map(until, receiver.inbox.arrivals))) == len(HOMES))
            return sorted(receiver.inbox.arrivals, key=lambda each: addresses.index(each.address))

        yield through


@pytest.mark.parametrize("test", [False, True])
@pytest.mark.parametrize("channel", CHANNELS)
async def test_each_gets_their_own_line_once_and_then_what_a_plain_list_gets(send, channel, test):
    sent = warning(test=test)
    padang, bitung, nowhere, padang_too = await send(channel, sent)
    usual, *_ = await send(channel, sent, columns=False)

    assert (nowhere.text, nowhere.subject) == (usual.text, usual.subject)
    assert padang_too.text == padang.text
    for arrival, line in zip((padang, bitung), own_lines(sent), strict=True):
        before, after = words(arrival.text).split(line)
        assert arrival.text.startswith("TES") == test
        if channel == "fax":  # whose pages have a head, and may break elsewhere
            assert before == words(f"{'TES ' * 5 * test} {sent.subjects['id']}") + " "
            assert all(words(each) in after for each in sent.long("id").split("\n"))
        elif channel == "sms" and test:  # whose second part has the mark again
            assert (before, after.replace(" TES ", " ").strip()) == ("", usual.text.removeprefix("TES "))
        else:
            assert (before, after.strip()) == ("", words(usual.text))


@pytest.mark.parametrize(
    ("channel", "owner", "work", "times"),
    [
        ("email", smtp, "_form", 2),
        ("telegram", telegram, "text_of", 1),
        ("fax", pdf, "sheets_of", 2),
        ("webhook", webhook, "body_of", 1),
    ],
)
async def test_the_heavy_work_is_not_done_again_for_each_own_line(send, monkeypatch, channel, owner, work, times):
    calls = record(monkeypatch, owner, work)
    await send(channel, warning())
    assert len(calls) == times


async def test_an_email_has_the_line_in_its_subject_and_atop_its_html_and_a_batch_never_mixes_lines(send, monkeypatch):
    sent, reads = warning(test=True), []
    padang, bitung, *_ = await send("email", sent, spy=lambda relay: reads.append(record(monkeypatch, relay, "read")))

    mails = {tuple(mailboxes): mail for mail, mailboxes in reads[0]}
    assert sorted(map(len, mails)) == [1, 1, 2]
    assert len({mail["Message-ID"] for mail in mails.values()}) == 3
    for arrival, line, colour in zip((padang, bitung), own_lines(sent), ("#d50000", "#ffdd00"), strict=True):
        (mail,) = (mail for mailboxes, mail in mails.items() if arrival.address in mailboxes)
        mark, own, heading = mail.get_body(("html",)).get_content().splitlines()[5:8]
        assert "TES - INI HANYA UJI COBA" in mark
        assert line in own
        assert colour in own
        assert heading.startswith("<h1")
        assert arrival.subject == f"{line} {sent.subjects['id']}"
        assert not [defect for part in mail.walk() for defect in part.defects]


async def test_a_zones_name_stays_text_in_an_emails_own_line(send, monkeypatch):
    odd = bulletin().zones[0].but(province="SUMBAR", name="<i>é=3D&amp;" + "." * 30, level="AWAS")
    reads = []
    padang, *_ = await send(
        "email", warning(zones=(odd, warning().zones[1])), spy=lambda to: reads.append(record(monkeypatch, to, "read"))
    )
    assert padang.text.startswith(f"AWAS TSUNAMI di {odd.name}, tiba")
    assert padang.subject.startswith(f"AWAS TSUNAMI di {odd.name}, tiba")
    assert not any("<i>" in mail.get_body(("html",)).get_content() for mail, _ in reads[0])


async def test_telegram_uploads_the_card_once_for_all_lines_and_keeps_to_its_limits(send, monkeypatch):
    elsewhere = tuple(zone.but(province="BALI") for zone in zones(30))
    sent, calls = warning(more=elsewhere, test=True), []
    padang, *_ = await send(
        "telegram",
        sent,
        spy=lambda bot: calls.append(record(monkeypatch, bot, "call")),
        until=lambda it: it.attachments,
    )

    photos = [fields for method, fields in calls[0] if method == "sendPhoto"]
    pieces = [fields["text"] for method, fields in calls[0] if "text" in fields and fields["chat_id"] == padang.address]
    assert sum(not isinstance(each["photo"], str) for each in photos) == 1
    subject = sent.subjects["id"]
    assert {each["caption"] for each in photos} == {subject, *(f"{line} {subject}" for line in own_lines(sent))}
    assert len(pieces) > 1
    assert pieces[0].startswith(own_lines(sent)[0])
    assert all(each.startswith("TES") for each in pieces)


async def test_every_fax_has_the_shared_card(send, monkeypatch):
    real = pictures.card  # waited for, however busy the machine is
    monkeypatch.setattr(pictures, "card", lambda *given, phrases: real(*given, None, phrases))
    cards = [
        [image.data for page in PdfReader(io.BytesIO(each.attachments[0].content)).pages for image in page.images]
        for each in await send("fax", warning())
    ]
    assert len(cards[0]) == 1
    assert all(each == cards[0] for each in cards)


async def test_a_webhook_has_the_line_as_fields_beside_the_same_bulletin(send, monkeypatch):
    padang, bitung = warning().zones
    sent, requests = warning("pd2", event_id="one", number=2, zones=(bitung,), dropped_zones=(padang,)), []
    await send(
        "webhook",
        warning(event_id="one"),
        sent,
        spy=lambda server: requests.append(record(monkeypatch, server, "_is_signed")),
        until=lambda arrival: "PD-2" in arrival.subject,
    )

    latest = {request.path: json.loads(body) for request, body in requests[0]}
    dropped, warned, usual, _ = (latest[path] for path in sorted(latest))
    assert warned.pop("own_line") == {
        "text": own_lines(sent)[1],
        "province": "SULUT",
        "zone": "KOTA-BITUNG",
        "level": "WASPADA",
        "arrival": bitung.arrival.astimezone(WITA).isoformat(),
        "time_zone": "WITA",
        "action": "Jauhi pantai dan tepian sungai.",
        "dropped": False,
        "districts": ["71.72"],
    }
    assert warned == usual
    assert (dropped["own_line"]["dropped"], dropped["own_line"]["arrival"]) == (True, None)
    assert "BUKAN pernyataan aman" in dropped["own_line"]["text"]


async def test_the_gts_never_has_an_own_line(send):
    padang, _, nowhere, _ = await send("gts", warning())
    assert "AWAS TSUNAMI" not in padang.text.upper()
    assert "KOTA-PADANG" in nowhere.text


async def test_through_real_kannel_the_line_is_whole_in_the_first_part(tmp_path, monkeypatch):
    sent, phones = warning(test=True), [f"+6281200000{number:03}" for number in range(len(HOMES))]
    async with Operator() as operator:
        parts = record(monkeypatch, operator, "_show")
        with contextlib.closing(Kannel(tmp_path / "kannel", operator)) as kannel:
            await asyncio.to_thread(kannel.start)
            async with site_of(tmp_path / "site", "sms", {"providers": [kannel.settings()]}, phones) as site:
                await site.publish(sent)
                await eventually(lambda: all(operator.phones[each] for each in phones))

    first = {phone: text for phone, header, text in parts if header and header[-1] == 1}
    assert all(first[phone].startswith(line) for phone, line in zip(phones, own_lines(sent), strict=False))
    assert all(text.startswith("TES ") for _, _, text in parts)
    assert operator.phones[phones[2]] == [sent.short("id")]
