import io

import pytest
from pypdf import PdfReader

from harness.bulletins import bulletin
from kentongan_channel_fax import document
from kentongan_channel_fax.pages import COLUMNS, paginate
from kentongan_channel_fax.pdf import print_letter
from kentongan_channel_fax.sandbox import words_on
from kentongan_domain.agency import Agency
from kentongan_maps import pictures
from kentongan_runtime.delivery.provider import Letter
from kentongan_wording.loading import site_phrases


def with_zones(names, **changes):
    zone = bulletin().zones[0]
    return bulletin(zones=tuple(zone.but(name=name) for name in names), **changes)


async def test_a_fax_is_a4_with_every_line_of_the_text_and_a_black_and_white_card():
    warning = bulletin()
    await pictures.card(warning, "id", Agency(), "fax", wait=None)
    pdf = await document.pdf_of(Letter(warning, "id"), Agency())

    pages = PdfReader(io.BytesIO(pdf)).pages
    assert {(round(page.mediabox.width), round(page.mediabox.height)) for page in pages} == {(595, 842)}
    assert [picture.image.mode for page in pages for picture in page.images] == ["1"]
    printed = "\n".join(words_on(pdf)).splitlines()
    assert not [line for line in warning.long("id").splitlines() if line and line not in printed]
    assert not [line for line in printed if line.startswith("TES")]


@pytest.mark.parametrize(
    ("language", "mark", "count", "heading"),
    [("id", "TES ", "Halaman {} dari {}", "Propinsi"), ("en", "TEST ", "Page {} of {}", "Province")],
)
def test_200_zones_run_over_pages_that_each_have_a_number_the_heading_and_the_test_mark(language, mark, count, heading):
    names = [f"PANTAI-{number:03}" for number in range(200)]
    pages = words_on(print_letter(Letter(with_zones(names, test=True), language), None))

    assert len(pages) > 4
    assert [word for page in pages for word in page.split() if word.startswith("PANTAI-")] == names
    for number, page in enumerate(pages, 1):
        assert page.startswith(mark)
        assert page.rstrip().endswith(count.format(number, len(pages)))
        assert heading in page or "PANTAI-" not in page


def test_any_script_is_printed_and_the_columns_stay_in_line():
    names = [
        "SÃO TOMÉ",
        "ĐÀ NẴNG",
        "ЯЛТА",
        "東京",
        "A\N{COMBINING ACUTE ACCENT}B (\\) {nb}",
        "KEPULAUAN MENTAWAI SELATAN",
    ]
    (text, *_) = words_on(print_letter(Letter(with_zones(names), "id"), None))
    rows = [line for line in text.splitlines() if line.startswith("SUMBAR ")]

    assert [row[10 : row.index("AWAS")].strip() for row in rows[:4]] == ["SÃO TOMÉ", "DÀ NANG", "YaLTA", "DongJing"]
    assert "AB (\\) {nb}" in rows[4]
    assert len({row.index("AWAS") for row in rows}) == 1


def test_a_line_wider_than_the_paper_is_folded_and_loses_nothing():
    (page,) = paginate(f"{'X' * 200}  AWAS  11:40:56", 50)
    assert max(map(len, page)) <= COLUMNS
    assert "".join("".join(page).split()) == f"{'X' * 200}AWAS11:40:56"


def test_the_tsp_bulletin_starts_on_a_page_of_its_own():
    threat = bulletin("potential_threat", "tsp")
    pages = words_on(print_letter(Letter(threat, "en"), None))
    first_line = threat.texts["exchange_en"].splitlines()[0]
    assert any(first_line in page.splitlines()[1:3] for page in pages[1:])
    assert "HAMBANTOTA" in "".join(pages)


async def test_a_card_that_cannot_be_printed_does_not_stop_the_fax(monkeypatch):
    async def damaged(*_, **__):
        return pictures.Picture("card.png", "image/png", b"not a picture")

    monkeypatch.setattr(pictures, "card", damaged)
    assert "MENTAWAI" in words_on(await document.pdf_of(Letter(bulletin(), "id"), Agency()))[0]


def test_600_zones_and_as_many_dropped_ones_are_all_printed():
    zones = with_zones(f"PANTAI-{number}" for number in range(600)).zones
    pages = words_on(print_letter(Letter(bulletin("pd2", zones=zones, dropped_zones=zones), "id"), None))
    assert "".join(pages).count("PANTAI-") == 1200


@pytest.mark.parametrize("name", ["PANTAI", "東" * 190])
def test_5000_zones_are_cut_to_30_pages_that_say_so_and_keep_the_advice(name):
    pages = words_on(print_letter(Letter(with_zones(f"{number} {name}" for number in range(5000)), "id"), None))
    assert 20 < len(pages) <= 30
    assert "DAFTAR TIDAK LENGKAP" in "".join(pages)
    assert "Saran:" in "".join(pages[-2:])


@pytest.mark.parametrize(
    ("phrase", "printed"),
    [
        ("Лист {page} из {pages}", "List 1 iz {}"),
        ("{page}/{pages} " + "X" * 34, "1/{} " + "X" * 34),
        ("{page} dari {pages} " + "東" * 20, "1/{}"),
    ],
    ids=["cyrillic", "widest", "too wide"],
)
def test_a_sites_own_page_number_is_printable_and_leaves_room_for_the_test_mark_and_the_id(tmp_path, phrase, printed):
    (tmp_path / "phrases.yaml").write_text(f'message.page_number:\n  id: "{phrase}"\n', "utf-8")
    test = bulletin(test=True, event_id="one")
    pages = words_on(print_letter(Letter(test, "id", phrases=site_phrases(tmp_path)), None))

    foot = pages[0].splitlines()[-1]
    assert foot.split(maxsplit=2) == ["TES", test.id, printed.format(len(pages))]
    assert len(foot) <= COLUMNS


async def test_the_card_and_the_note_at_a_cut_have_the_letters_phrases(tmp_path, monkeypatch):
    async def card(*_, phrases):
        drawn_with.append(phrases)

    drawn_with, warning = [], bulletin()
    monkeypatch.setattr(pictures, "card", card)
    (tmp_path / "phrases.yaml").write_text('message.lines_left_out:\n  id: "ЯЛТА {lines}"\n', "utf-8")
    letter = Letter(warning.but(texts=warning.texts | {"long_id": "X\n" * 2000}), "id", phrases=site_phrases(tmp_path))
    assert "YaLTA " in words_on(await document.pdf_of(letter, Agency()))[-1]
    assert drawn_with == [letter.phrases]
