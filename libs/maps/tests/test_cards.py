import io
import re

import pytest
from PIL import Image

from harness.bulletins import bulletin, formatter
from kentongan_domain.agency import Agency
from kentongan_domain.bulletins import Evaluation, WarningInForce
from kentongan_formatter.samples import sample_notices
from kentongan_maps import card_content, coasts
from kentongan_maps.base_map import silhouette
from kentongan_maps.canvas import SCREEN
from kentongan_maps.cards import draw_card
from kentongan_maps.view import View

MAP = (0, 130, 680, 640)  # without the legend


def card(of, language="id", style="screen"):
    return Image.open(io.BytesIO(draw_card(of, language, Agency(), style)))


def pixels_near(image, colour):
    wanted = bytes.fromhex(colour[1:])
    counts = image.convert("RGB").getcolors(1 << 20)
    return sum(count for count, found in counts if all(abs(a - b) < 12 for a, b in zip(found, wanted, strict=True)))


@pytest.mark.parametrize(
    ("place", "is_land"),
    [
        ((110.4, -7.3), True),  # Java
        ((111.0, -5.0), False),  # the Java Sea
        ((126.0, -8.8), True),  # Timor-Leste
        ((178.0, -17.8), True),  # Viti Levu
        ((-178.0, 67.5), True),  # Chukotka, east of the date line
        ((179.9, 0.0), False),
        ((33.0, -1.2), False),  # Lake Victoria
        ((0.0, -85.0), True),
        ((-70.0, -30.0), True),
    ],
)
@pytest.mark.parametrize("seen_from", [-4, 4])
def test_the_coasts_are_the_real_ones_anywhere_on_earth(place, is_land, seen_from):
    view = View.around([((place[0] + seen_from + 180) % 360 - 180, place[1])], 900, 900)
    colour = silhouette(view, SCREEN).getpixel(tuple(map(round, view.pixel(place))))

    assert "#{:02x}{:02x}{:02x}".format(*colour) == (SCREEN.shore if is_land else SCREEN.sea)
    assert any(coasts.outlines(view)) or not is_land


def test_a_view_across_the_date_line_takes_the_short_way():
    view = View.around([(178, -17), (-175, -21)], 680, 600)

    assert view.east - view.west < 30
    assert 0 < view.pixel((178, -17))[0] < view.pixel((-175, -21))[0] < 680


def test_every_bulletin_has_a_card_whose_title_and_verdict_are_whole(lettering):
    for notice in sample_notices()[1::3]:  # as tests, with all that is optional
        test = formatter().format(notice)
        language = test.language_for("id")
        lettering.clear()

        assert card(test, language).size == (1280, 720)
        assert lettering[0].startswith("TES")
        assert any(words.endswith(card_content.title(test, language).words) for words in lettering)
        assert not (verdict := card_content.verdict(test, language)) or verdict.words in lettering


@pytest.mark.parametrize(("language", "word"), [("id", "Tipe"), ("en", "Type")])
def test_a_non_tectonic_warnings_type_is_named_in_the_cards_language(lettering, language, word):
    card(bulletin("qualitative", "tnt"), language)

    assert re.findall(r"\b(T[iy]pe) \d", " ".join(lettering)) == [word]


def test_a_zone_abroad_is_drawn_at_its_point_and_one_without_is_listed_and_said_not_to_be_drawn(lettering):
    major, advisory = (zone.but(province="KERALA", name=f"Z{n}") for n, zone in enumerate(bulletin().zones))
    picture = card(bulletin(zones=(major, advisory.but(latitude=-2.6, longitude=104))))

    assert pixels_near(picture.crop(MAP), "#ffdd00") > 100
    assert {"Z0, KERALA", "Wilayah peringatan yang tidak tergambar: 1"} <= set(lettering)
    assert not pixels_near(card(bulletin(zones=(major, advisory))).crop(MAP), "#ffdd00")
    assert not [words for words in lettering if "perkiraan" in words]


def test_a_long_list_is_summed_up_by_level_and_province(lettering):
    warning = bulletin()
    card(warning.but(zones=tuple(zone.but(name=f"Z{n}") for zone in warning.zones for n in range(2500))))

    assert {"SUMBAR\xa0(2500)", "BENGKULU\xa0(2500)"} <= set(lettering)
    assert "5000 wilayah; daftar lengkap ada di buletin" in lettering
    assert "Wilayah tak dikenal, digambar sebagai titik-titik di seluruh provinsinya: 5000" in lettering


def test_an_end_is_not_green_while_another_warning_is_in_force(lettering):
    other = WarningInForce(event_id="other", product="ntwc", provinces=("MALUT",))

    assert pixels_near(card(bulletin("pd4")), card_content.GREEN) > 50_000
    assert pixels_near(card(bulletin("pd4", other_warnings=(other,))), card_content.GREEN) < 100
    assert "PERHATIAN: Peringatan Dini Tsunami lain MASIH BERLAKU: MALUT" in lettering


def test_an_end_is_not_green_while_another_earthquake_is_being_evaluated(lettering):
    other = Evaluation(event_id="other", product="ntwc", earthquake=bulletin().earthquake)

    assert pixels_near(card(bulletin("pd4", other_evaluations=(other,)), "en"), card_content.GREEN) < 100
    assert "ATTENTION: the TSUNAMI potential of another earthquake (M8.1) is being evaluated" in lettering


def test_a_card_gives_the_advice_for_the_coast_and_names_dropped_zones(lettering):
    warning = bulletin("pd3")
    card(bulletin("info", verdict="evaluating", coast_advice=True))
    card(warning.but(zones=warning.zones[:1], dropped_zones=warning.zones[1:], gauges=()))

    assert "segera jauhi pantai" in " ".join(lettering)
    assert "Tidak lagi dalam prakiraan; tetap waspada: MUKOMUKO" in lettering
    assert "TSUNAMI TELAH TERDETEKSI" not in lettering


def test_the_publics_tsp_card_shows_no_zones_and_the_media_card_only_provinces(lettering):
    card(bulletin("potential_threat", "tsp").for_public(), "en")
    assert card(bulletin(), style="media").size == (1920, 1080)

    assert {"BERPOTENSI TSUNAMI", "AWAS", "Sumatera\xa0Barat", "WASPADA", "Bengkulu"} <= set(lettering)
    assert not [words for words in lettering if "HAMBANTOTA" in words or "KEPULAUAN MENTAWAI" in words]


def test_a_fax_is_black_and_white():
    assert card(bulletin(), style="fax").mode == "1"


@pytest.mark.parametrize("epicentre", [(90, 0), (-90, 180), (0, -180), (51, 179.99)])
def test_the_poles_the_date_line_and_zones_all_round_the_globe_can_be_drawn(epicentre):
    warning = bulletin()
    quake = warning.earthquake.but(latitude=epicentre[0], longitude=epicentre[1], region="𓀀 " * 60)
    ring = ((179, 1), (-179, 1), (-179, -1))
    zones = [warning.zones[1].but(latitude=0, longitude=x) for x in (-120, 0, 120)] + [
        warning.zones[1].but(polygon=ring)
    ]

    assert pixels_near(card(warning.but(earthquake=quake, zones=tuple(zones))).crop(MAP), "#ffdd00") > 300
