"""A text with more parts than a phone should be sent."""

import pytest
from structlog.testing import capture_logs

from harness.waiting import eventually
from kentongan_channel_sms.limit import CUT, sms_of
from kentongan_runtime.delivery.provider import Letter
from kentongan_wording.loading import site_phrases

GAP = " ... (TEKS DIPOTONG, DAFTAR TIDAK LENGKAP) ... "


def listing(word):
    return f"Peringatan di {','.join(f'{word}{number:04}' for number in range(5000))}, jauhi pantai::BMKG"


@pytest.mark.parametrize("text", ["a" * 32 * 153, "東" * 32 * 67])
def test_32_parts_go_whole_and_one_character_more_is_cut(saying, text):
    assert "".join(sms_of(Letter(saying(text), "id")).parts) == text
    assert GAP in "".join(sms_of(Letter(saying(text + "a"), "id")).parts)


@pytest.mark.parametrize("word", ["PROV", "東" * 20, "🌊" * 20, "[]" * 10])
@pytest.mark.parametrize("test", [False, True])
def test_a_cut_text_keeps_both_ends_and_the_test_mark_and_is_logged_and_counted(saying, word, test):
    before = CUT._value.get()
    with capture_logs() as logged:
        parts = sms_of(Letter(saying(listing(word), test=test), "id")).parts

    text = "".join(part.removeprefix("TES ") for part in parts)
    head, tail = text.split(GAP)
    assert 24 <= len(parts) <= 32
    assert all(part.startswith("TES ") == test for part in parts)
    assert head.startswith(f"Peringatan di {word}0000,")
    assert head.endswith(",")
    assert tail.startswith(word)
    assert tail.endswith(f"{word}4999, jauhi pantai::BMKG")
    assert [each["log_level"] for each in logged] == ["error"]
    assert CUT._value.get() == before + 1


async def test_a_text_of_over_255_parts_reaches_the_phone_cut(sms_site, receiver, saying):
    async with sms_site(*receiver.settings()["providers"]) as site:
        await site.publish(saying(listing("PROV")))
        (arrival,) = await eventually(lambda: list(receiver.inbox.arrivals))
    assert GAP in arrival.text
    assert arrival.text.endswith("PROV4999, jauhi pantai::BMKG")


@pytest.mark.parametrize("note", ["(DIPOTONG)", "[" * 134 + "X", "🌊" * 134 + "X"], ids=["plain", "escaped", "ucs2"])
def test_a_sites_own_note_stands_at_the_cut_and_counts_towards_the_32_parts(saying, tmp_path, note):
    (tmp_path / "phrases.yaml").write_text(f'message.text_cut:\n  id: "{note}"\n', "utf-8")
    sms = sms_of(Letter(saying(listing("PROV")), "id", phrases=site_phrases(tmp_path)))

    head, tail = "".join(sms.parts).split(f" {note} ")
    assert 24 <= len(sms.parts) <= 32
    assert max(len(sms.octets(part)) for part in sms.parts) <= (134 if sms.ucs2 else 153)
    assert head.startswith("Peringatan di PROV0000,")
    assert tail.endswith("PROV4999, jauhi pantai::BMKG")
