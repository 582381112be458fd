import base64
import io
import threading

import pytest
from PIL import Image

from harness.bulletins import bulletin
from kentongan_domain.agency import Agency
from kentongan_domain.reports import ForecastMap
from kentongan_maps import pictures
from kentongan_runtime.delivery.provider import Letter
from kentongan_wording.loading import site_phrases


def html_of(mail):
    return mail.get_body(("html",)).get_content()


async def test_a_mail_has_both_texts_the_card_inline_and_the_forecasts_maps(relay, drawn):
    Image.new("RGB", (40, 30), "blue").save(png := io.BytesIO(), "PNG")
    warning = bulletin(maps=(ForecastMap(kind="travel_time", data=base64.b64encode(png.getvalue()).decode()),))
    await relay.client().send(*relay.parcels(await drawn(warning, "en")))

    (arrival,), (mail,) = relay.inbox.arrivals, relay.mails
    assert arrival.text == f"{warning.long('id')}\n\n\n{warning.long('en')}\n"
    assert arrival.subject == warning.subjects["en"]
    assert [each.get_content() for each in mail.iter_attachments()] == [png.getvalue()]
    (card,) = (part for part in mail.walk() if part.get_content_disposition() == "inline")
    assert Image.open(io.BytesIO(card.get_content())).size == (1280, 720)
    assert f'src="cid:{card["Content-ID"].strip("<>")}"' in html_of(mail)
    assert not [defect for part in mail.walk() for defect in part.defects]


async def test_recipients_of_one_transaction_do_not_see_each_other(relay, letter):
    client = relay.client()
    await client.send_many(relay.parcels(letter, 3))
    await client.send_many(relay.parcels(letter, 1))
    together, alone = relay.mails
    assert b"desk" not in together.as_bytes().partition(b"\r\n\r\n")[0]
    assert (together["To"], alone["To"]) == ("undisclosed-recipients:;", relay.address(0))


async def test_the_message_id_is_the_same_only_for_the_same_letter(relay):
    threat = bulletin("confirmed_threat", "tsp")
    others = [Letter(threat, "id"), Letter(threat.for_public(), "en"), Letter(threat.but(id="next"), "en")]
    for letter in (Letter(threat, "en"), Letter(threat, "en"), *others):
        await relay.client().send(*relay.parcels(letter))
    first, again, *different = (mail["Message-ID"] for mail in relay.mails)
    assert first == again
    assert len({first, *different}) == 4


async def test_an_english_only_bulletin_is_given_once_with_its_annex(relay):
    threat = bulletin("potential_threat", "tsp").for_public()
    await relay.client().send(*relay.parcels(Letter(threat, "en")))
    assert relay.inbox.arrivals[0].text == f"{threat.long('en')}\n\n\n{threat.texts['public_en']}\n"


async def test_a_test_is_marked_everywhere_and_is_not_urgent(relay, letter):
    for each in (Letter(bulletin(test=True), "id"), letter):
        await relay.client().send(*relay.parcels(each))
    test, live = relay.mails
    assert test["Subject"].startswith("TES ")
    assert relay.inbox.arrivals[0].text.startswith("TES ")
    assert ">TES Peringatan" in html_of(test)
    assert (test["Importance"], live["Importance"]) == (None, "high")


@pytest.mark.parametrize(
    "words", ["=?utf-8?q?=0D=0ABcc:_x@example.org?=", "Pulau Süd 東京 🌊", "<b>&amp;{card}</b>", "X" * 1200]
)
async def test_outside_text_stays_text(relay, warning, words):
    body = f"{words}\n.\n..\n.QUIT"
    odd = warning.but(subjects={"id": f"Gempa\r\n{words}"}, texts=warning.texts | {"long_id": body})
    await relay.client().send(*relay.parcels(Letter(odd, "id")))

    (arrival,), (mail,) = relay.inbox.arrivals, relay.mails
    assert arrival.subject == f"Gempa {words}"
    assert arrival.text.startswith(f"{body}\n")
    assert "Bcc" not in mail
    assert "<b>" not in html_of(mail)


async def test_the_text_goes_while_its_picture_is_still_not_drawn(relay):
    busy = threading.Event()
    pictures._render_queue.submit(busy.wait)
    try:
        await relay.client().send(*relay.parcels(Letter(bulletin(), "id")))
    finally:
        busy.set()
    assert not relay.inbox.arrivals[0].attachments
    assert "<img" not in html_of(relay.mails[0])


async def test_a_mail_that_cannot_be_built_with_its_pictures_goes_without_them(relay, monkeypatch):
    async def damaged(*_, **__):
        return [pictures.Picture("map.png", "no media type", b"")]

    monkeypatch.setattr("kentongan_channel_email.smtp.pictures", damaged)
    before = pictures.MISSED.labels("failed")._value.get()
    await relay.client().send(*relay.parcels(Letter(bulletin(), "id")))
    assert "MENTAWAI" in relay.inbox.arrivals[0].text
    assert not relay.inbox.arrivals[0].attachments
    assert pictures.MISSED.labels("failed")._value.get() == before + 1


async def test_texts_that_no_relay_would_take_are_cut_and_say_so(relay, warning):
    zones = tuple(warning.zones[0].but(name=f"{number} {'東' * 190}", province="京" * 200) for number in range(2000))
    await relay.client().send(*relay.parcels(Letter(bulletin(zones=zones), "id")))
    text = relay.inbox.arrivals[0].text
    assert len(text.encode()) < 1_000_000
    assert all(each in text for each in ("DAFTAR TIDAK LENGKAP", "Saran:", "THE LIST IS INCOMPLETE", "Advice:"))


async def test_the_card_has_the_letters_phrases(relay, drawn, warning, tmp_path):
    (tmp_path / "phrases.yaml").write_text('label.magnitude:\n  id: "Kekuatan"\n')
    phrases = site_phrases(tmp_path)
    for letter in (await drawn(warning), await drawn(warning, "id", phrases)):
        await relay.client().send(*relay.parcels(letter))

    built_in, own = (
        part.get_content() for mail in relay.mails for part in mail.walk() if part.get_content_disposition() == "inline"
    )
    assert own != built_in
    assert own == (await pictures.card(warning, "id", Agency(), wait=None, phrases=phrases)).content


async def test_a_sites_own_note_stands_at_the_cut_and_stays_text(relay, warning, tmp_path):
    (tmp_path / "phrases.yaml").write_text('message.lines_left_out:\n  id: "<b>{lines} baris hilang</b>"\n')
    long = warning.but(texts=warning.texts | {"long_id": f"{'X' * 999}\n" * 600})
    await relay.client().send(*relay.parcels(Letter(long, "id", phrases=site_phrases(tmp_path))))
    assert "baris hilang</b>" in relay.inbox.arrivals[0].text
    assert "baris hilang&lt;/b&gt;" in html_of(relay.mails[0])
