import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from harness.bulletins import bulletin, formatter
from kentongan_channel_gts.alphabet import lines_of
from kentongan_channel_gts.envelope import framed, message, texts_of
from kentongan_channel_gts.settings import Settings
from kentongan_domain.errors import Refusal
from kentongan_formatter.samples import sample_notices
from kentongan_runtime.config import Config
from kentongan_runtime.delivery.provider import Letter
from kentongan_wording.loading import site_phrases

STRICT = re.compile(r"[A-Z0-9 \-?:().,'=/+]{0,69}")
FIGURE = re.compile(r"-?\d+(?:[.:]\d+)*")
SECTION = {
    "heading": "SEID40 WIIX",
    "headings": {"tsp": "WEIO22 WIIX", "tsp-exchange": "WEIO32 WIIX"},
    "destinations": {
        "line": {"type": "socket", "host": "127.0.0.1", "port": 1},
        "out": {"type": "directory", "path": "o"},
    },
}
SETTINGS = Settings(**SECTION)


def test_the_envelope_is_right_to_the_byte_and_its_number_cycles():
    one = message(999, "WEIO22 WIIX 100230 RRA", ["A", "B"])
    assert one == b"\x01\r\r\n999\r\r\nWEIO22 WIIX 100230 RRA\r\r\nA\r\r\nB\r\r\n\x03"
    assert framed([one, one], b"AN") == (b"00000044AN" + one) * 2
    assert [message(count, "", [])[4:7] for count in (1000, 1001)] == [b"000", b"001"]
    assert [message(count, "", [], 5)[4:10] for count in (1000, 100_001)] == [b"01000\r", b"00001\r"]


def test_every_bulletin_keeps_its_figures_in_the_strict_alphabet():
    for notice in sample_notices():
        for text in formatter().format(notice).texts.values():
            lines = lines_of(text)
            assert all(STRICT.fullmatch(line) for line in lines)
            assert FIGURE.findall("\n".join(lines)) == FIGURE.findall(text)


@pytest.mark.parametrize(
    ("text", "sent"),
    [
        ('"Nuku\u02bbalofa" São Tomé [WIB]', "'NUKU'ALOFA' SAO TOME (WIB)"),
        ("<0.5m, ≥3m, \u22122.5°S", "LESS THAN 0.5M, AT LEAST 3M, -2.5 DEG S"),
        ("1½ m, 10², \u0663", "1(VULGAR FRACTION ONE HALF) M, 10(SUPERSCRIPT TWO), 3"),
        ("a@b \x03\x01NNNN ZCZC", "A(AT)B   NNN N ZCZ C"),
        ("X" * 66 + "-12.75m", "X" * 66 + "\n-12.75M"),
    ],
)
def test_what_the_alphabet_lacks_is_spelt_out(text, sent):
    assert "\n".join(lines_of(text)) == sent


@settings(deadline=None, database=None)
@given(st.text(max_size=300))
def test_no_text_can_break_the_envelope(text):
    assert all(STRICT.fullmatch(line) for line in lines_of(text))


def test_a_long_test_becomes_whole_bulletins_that_are_each_marked():
    rows = [f"ZONE {number:04} 0722Z 21DEC2026 0.80M" for number in range(1200)]
    sample = bulletin("potential_threat", "tsp", test=True)
    letter = Letter(sample.but(texts=sample.texts | {"exchange_en": "\n".join(rows)}), "en")
    notification, *parts = texts_of(letter, SETTINGS)

    assert (notification.designator, {part.designator for part in parts}) == ("WEIO22 WIIX", {"WEIO32 WIIX"})
    assert all(len(message(1, "WEIO32 WIIX 100230 RRA", part.lines)) <= 15_000 for part in parts)
    assert all(part.lines[0].startswith("TEST") for part in parts)
    assert [part.lines[-1] for part in parts] == [f"TEST PART {number} OF 3" for number in (1, 2, 3)]
    assert [line for part in parts for line in part.lines if line.startswith("ZONE")] == rows


def test_a_heading_falls_back_to_the_products_and_then_the_sites():
    assert [SETTINGS.heading_for(use, True) for use in ("tsp-public", "ntwc")] == ["WEIO22 WIIX", "SEID40 WIIX"]
    apart = SETTINGS.but(headings={"test": "NOXX99 WIIX"})
    assert [apart.heading_for("ntwc", test) for test in (True, False)] == ["NOXX99 WIIX", "SEID40 WIIX"]


@pytest.mark.parametrize("address", ["elsewhere", "line/folder", "out/..", "out/a/b", "out/"])
def test_an_address_must_name_a_destination_and_stay_in_it(address):
    with pytest.raises(Refusal):
        SETTINGS.address(address)


@pytest.mark.parametrize(
    ("change", "cause"),
    [({}, "host_keys: is required"), ({"host_keys": ["AAAA"]}, "must be a public key")],
)
def test_sftp_is_refused_without_a_host_key(change, cause):
    switch = {"type": "sftp", "host": "127.0.0.1", "username": "u", "password": "secret-word"} | change
    with pytest.raises(Refusal, match=cause):
        Config({"gts": SECTION | {"destinations": {"switch": switch}}}).section("gts", Settings)


@pytest.mark.parametrize("name", ["X" * 190, "½" * 190])
def test_a_text_of_hundreds_of_parts_is_cut_and_says_so(name):
    zone = bulletin().zones[0]
    zones = tuple(zone.but(name=f"{number} {name}") for number in range(5000))
    parts = texts_of(Letter(bulletin(zones=zones), "en"), SETTINGS)
    ending = "\n".join(line for part in parts[-2:] for line in part.lines)
    assert 20 < len(parts) <= 27
    assert "LINES ARE LEFT OUT. THE LIST IS INCOMPLETE:" in ending
    assert "ADVICE:" in ending


@pytest.mark.parametrize(
    ("phrase", "sent"),
    [
        ("Pièce {part} & {parts} 東 NNNN", "PIECE 1  AND  3 ? NNN N"),
        ("{part}/{parts} " + "X" * 60, "1/3 " + "X" * 60),
        ("{part}/{parts} " + "X" * 61, "1/3"),
        ("{part} of {parts} " + "🌊" * 60, "1/3"),
    ],
    ids=["foreign", "widest", "too wide", "spelt out at length"],
)
def test_a_sites_own_part_number_keeps_to_the_alphabet_and_the_size_of_a_message(tmp_path, phrase, sent):
    (tmp_path / "phrases.yaml").write_text(f'message.part_number:\n  en: "{phrase}"\n', "utf-8")
    sample = bulletin(test=True)
    long = sample.but(texts=sample.texts | {"long_en": "X\n" * 10_000})  # short lines fill each part to the brim
    parts = texts_of(Letter(long, "en", phrases=site_phrases(tmp_path)), SETTINGS)

    assert parts[0].lines[-1] == f"TEST {sent}"
    assert all(STRICT.fullmatch(line) for part in parts for line in part.lines)
    assert all(len(message(1, "WEIO32 WIIX 100230 RRA", part.lines, 5)) <= 15_000 for part in parts)


def test_a_sites_own_note_at_a_cut_keeps_to_the_alphabet(tmp_path):
    (tmp_path / "phrases.yaml").write_text('message.lines_left_out:\n  en: "≥{lines} lignes ôtées"\n', "utf-8")
    sample = bulletin()
    long = sample.but(texts=sample.texts | {"long_en": f"{'X' * 69}\n" * 6000})
    lines = texts_of(Letter(long, "en", phrases=site_phrases(tmp_path)), SETTINGS)[-1].lines
    assert any(re.fullmatch(r"AT LEAST \d+ LIGNES OTEES", line) for line in lines)
