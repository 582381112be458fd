"""The HTML part, as a phone's browser shows it."""

import base64
import re
from collections import Counter

import lxml.html
import pytest

from harness.browser import chromium
from harness.bulletins import bulletin, formatter, with_long
from harness.many_zones import with_zones, zones
from kentongan_channel_email.content import content_of
from kentongan_domain.agency import Agency
from kentongan_formatter.formatter import Formatter
from kentongan_formatter.samples import sample_notices
from kentongan_maps.pictures import pictures
from kentongan_runtime.delivery.provider import Letter

GMAIL_SHOWS_BYTES = 102_000
LONG_NAMES = ("BOLAANGMONGONDOW BAGIAN SELATAN", "KEPULAUAN SIAU TAGULANDANG BIARO PULAU SIAU", "W" * 120, "A B C D E")
OVERFLOWING = """() => [document.documentElement, ...document.querySelectorAll('body *')]
    .filter(each => each.getBoundingClientRect().right > innerWidth || each.scrollWidth > each.clientWidth + 1)
    .map(each => each.outerHTML.slice(0, 200))"""


def named(count, names=LONG_NAMES):
    return tuple(zone.but(name=f"{names[at % len(names)]} {at}") for at, zone in enumerate(zones(count)))


def parts(sent, language="id", shown=()):
    mail = content_of(Letter(sent, sent.language_for(language)), shown)
    return mail.get_body(("plain",)).get_content(), mail.get_body(("html",)).get_content()


def said(html):
    return " ".join(" ".join(lxml.html.fromstring(html).itertext()).split())


def rows(html):
    return [[" ".join(cell.itertext()) for cell in row.findall("td")] for row in lxml.html.fromstring(html).iter("tr")]


def lost(plain, html):
    """The words and figures of the plain text that the HTML has less often."""
    return Counter(re.findall(r"\w+", plain)) - Counter(re.findall(r"\w+", said(html)))


@pytest.fixture(scope="module")
def every_kind():
    issued = [formatter().format(each) for each in sample_notices() if each.number]
    gauges = bulletin("pd3").gauges
    crowded = with_zones(
        "pd3",
        named(200),
        dropped_zones=named(8),
        gauges=(*gauges, gauges[0].but(station="PELABUHAN RATU TELUK CILETUH SUKABUMI")),
    )
    return [*issued, crowded]


async def test_no_bulletin_scrolls_sideways_on_a_phone(every_kind):
    card, *_ = await pictures(every_kind[0], "en", Agency(), wait=None)
    source = f"data:image/png;base64,{base64.b64encode(card.content).decode()}"
    async with chromium() as browser:
        page = await browser.new_page()
        for width, language in ((320, "en"), (360, "id")):
            await page.set_viewport_size({"width": width, "height": 640})
            for sent in every_kind:
                html = parts(sent, language, [card] * (sent is every_kind[0] and language == "en"))[1]
                await page.set_content(re.sub(r"cid:[^\"]+", source, html))
                assert await page.evaluate(OVERFLOWING) == [], (sent.product, sent.kind, width)


def test_the_html_has_every_word_of_the_plain_text_and_nothing_that_a_mail_program_drops(every_kind):
    for sent in every_kind:
        plain, html = parts(sent)
        assert not lost(plain, html), (sent.product, sent.kind)
        assert not re.search(r"<(script|style|link|pre)|class=", html)
        assert said(html).startswith(("TES ", "TEST ")) == sent.test


@pytest.mark.parametrize(
    ("language", "in_order"),
    [
        ("id", ("Segera menuju tempat tinggi", "Saran: Pemerintah", "tepian sungai. Evaluasi:", "Propinsi Lokasi")),
        ("en", ("Go at once to high ground", "Advice: Province", "river banks. Evaluation:", "Province Location")),
    ],
)
def test_the_advice_comes_before_any_table_and_in_the_subscribers_language_first(language, in_order):
    text = said(parts(bulletin("pd3"), language)[1])
    places = [text.index(each) for each in in_order]
    assert places == sorted(places)
    assert places[-1] < text.index("MUKOMUKO WASPADA" if language == "id" else "MUKOMUKO ADVISORY")


def test_a_high_wave_warning_has_its_advice_before_its_areas():
    text = said(parts(bulletin("qualitative", "tnt"))[1])
    assert text.index("jauhi pantai") < text.index("Saran:") < text.index("BANTEN PANDEGLANG")


def test_the_top_advises_only_on_levels_that_a_zone_is_at_and_not_once_the_warning_is_over():
    assert "Tinggalkan pesisir" not in said(parts(bulletin())[1])
    assert "Evakuasi" not in said(parts(bulletin("pd4"))[1])


@pytest.mark.parametrize("names", [("NIAS",), LONG_NAMES, ("AWAS SIAGA", "X" * 15 + " WASPADA")])
def test_each_zone_keeps_its_own_level_however_its_name_runs_over_the_columns(names):
    listed = named(12, names)
    found = rows(parts(with_zones("pd1", listed))[1])
    for zone in listed:
        indonesian, _ = (row[1] for row in found if row[:1] == [f"{zone.province} {zone.name}"])
        assert re.fullmatch(rf"{zone.level} \d\d:\d\d:\d\d \d+-\d\d-\d\d", indonesian)


def test_each_figure_of_a_gauge_follows_its_own_heading():
    text = said(parts(bulletin("confirmed_threat", "tsp"), "en")[1])
    assert "LOCATION: SABANG LAT: 5.89N LON: 95.32E AMPL (m): 0.06 TIME (UTC):" in text


def test_a_sites_own_template_is_said_in_full(tmp_path):
    (tmp_path / "ntwc").mkdir()
    (tmp_path / "ntwc/pd1.long_id.txt").write_text(
        'Hubungi <posko> 117\n{{ table(zones, level="Tingkat bahaya", name="Nama pantai") }}\nBawa tas siaga\n\n'
        "{% for zone in zones %}{{ zone.name }} pada status {{ zone.level }}, tiba {{ zone.time }} {{ zone.date }}\n"
        "{% endfor %}"
    )
    notice = next(each for each in sample_notices() if each.kind == "pd1")
    plain, html = parts(Formatter(Agency(), templates=tmp_path).format(notice))
    assert not lost(plain, html)
    assert "Hubungi <posko> 117" in said(html)
    assert ["AWAS", "KEPULAUAN MENTAWAI"] in rows(html)
    assert "<br>\nMUKOMUKO pada status WASPADA" in html


@pytest.mark.parametrize(
    "inside", ["\n\n", "\n \n{rule}\n", "\nA\n{rule}\n", "\n  A B\n{rule}\nx\n", "\n{rule}\nx y\n"]
)
def test_what_only_looks_like_a_table_is_still_said(inside):
    rule = "-" * 69
    assert not lost(*parts(with_long(f"Awal\n{rule}{inside.format(rule=rule)}{rule}\nAkhir")))


def test_a_text_that_cannot_be_reflowed_goes_line_by_line(monkeypatch):
    monkeypatch.setattr("kentongan_channel_email.page.reflowed", lambda *_: 1 / 0)
    assert not lost(*parts(bulletin()))


def test_gmail_shows_200_zones_whole_and_a_longer_mail_warns_at_its_top_that_it_may_be_cut():
    def html_part(count):
        return content_of(Letter(with_zones("pd1", named(count, LONG_NAMES[:1])), "id"), []).get_body(("html",))

    whole, longer = html_part(200), html_part(300)
    assert len(whole.as_bytes()) < GMAIL_SHOWS_BYTES < len(longer.as_bytes())
    assert "Jika terpotong" not in whole.get_content()
    assert "Jika terpotong" in longer.get_content()[:3000]
