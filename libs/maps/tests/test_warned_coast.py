"""The map of a national warning: its colours, its frame and its names."""

import re
from itertools import combinations, pairwise

import pytest
from PIL import ImageColor

from harness.bulletins import bulletin
from kentongan_domain.agency import Agency
from kentongan_domain.levels import BMKG
from kentongan_geography.districts import all_districts
from kentongan_maps import card_content, chart
from kentongan_maps.canvas import FAX, SCREEN, Canvas
from kentongan_maps.card_content import GREY, Grade
from kentongan_maps.cards import draw_card
from kentongan_maps.warned_coast import band_colour, band_width

RED, ORANGE, YELLOW = (level.colour for level in BMKG.levels)
SIZE = 680, 600


def warning(*zones, epicentre=(-7.59, 122.24), **changes):
    sample = bulletin()
    quake = sample.earthquake.but(latitude=epicentre[0], longitude=epicentre[1])
    return bulletin(zones=named(*zones), earthquake=quake, **changes)


def named(*zones):
    sample = bulletin().zones[0]
    return tuple(sample.but(province=province, name=name, level=level) for province, name, level in zones)


@pytest.fixture
def drawn(monkeypatch):
    """Draws a map, and returns a function for the colours within some pixels of a place, and the view."""
    views, sea = [], chart.base_map.sea
    monkeypatch.setattr(chart.base_map, "sea", lambda view, theme: views.append(view) or sea(view, theme))

    def draw(sent):
        image = chart.draw_chart(sent, card_content.marks(sent, "id"), "id", SCREEN, SIZE, 1)

        def colours(latitude, longitude, reach=7):
            x, y = (round(each / 2) for each in views[-1].pixel((longitude, latitude)))
            found = {colour for _, colour in image.crop((x - reach, y - reach, x + reach, y + reach)).getcolors(999)}
            return {each for each in (RED, ORANGE, YELLOW, GREY) if ImageColor.getrgb(each) in found}

        return colours, views[-1]

    return draw


def test_each_side_of_an_island_has_its_own_level_and_a_coast_that_is_not_warned_has_none(drawn, lettering):
    colours, _ = drawn(warning(("NTT", "ENDE BAGIAN UTARA", "AWAS"), ("NTT", "ENDE BAGIAN SELATAN", "WASPADA")))

    assert [colours(-8.5, 121.8), colours(-8.86, 121.85), colours(-8.74, 122.4)] == [{RED}, {YELLOW}, set()]
    assert "Ende" in lettering
    assert [words for words in lettering if "hanya perkiraan" in words]


def test_the_worse_of_two_zones_on_one_coast_is_what_shows(drawn):
    colours, _ = drawn(warning(("NTT", "SIKKA BAGIAN UTARA", "SIAGA"), ("NTT", "PULAU SIKKA", "WASPADA")))

    assert colours(-8.5, 122.1) == {ORANGE}


def test_a_dropped_zone_stays_on_the_map(drawn):
    colours, _ = drawn(warning(("NTT", "ALOR", "SIAGA"), dropped_zones=named(("NTT", "LEMBATA", "AWAS"))))

    assert colours(-8.55, 123.45) == {GREY}


def test_a_far_earthquake_gets_an_arrow_and_leaves_the_map_to_the_coast(drawn, lettering):
    zones = ("SULUT", "Kepulauan Talaud", "WASPADA"), ("PAPUA", "Jayapura", "WASPADA")
    _, view = drawn(warning(*zones, epicentre=(52.54, 160.07)))

    assert view.east - view.west < 20
    assert {"Jayapura", "Melonguane", "Kep. Talaud"} <= set(lettering)
    assert [words for words in lettering if re.fullmatch(r"Pusat gempa 6\d00 km", words)]


def test_200_zones_are_all_in_the_frame_and_no_name_lies_on_another(drawn, monkeypatch):
    coastal = [each for each in all_districts().values() if each.has_coast]
    some = sorted(coastal, key=lambda each: each.latitude)[:200]
    boxes, text = [], Canvas.text

    def note(self, at, words, size, fill, weight="Regular", *more, **named):
        if named.get("halo"):
            boxes.append((at[0], at[1] - size / 2, at[0] + self.width(words, size, weight), at[1] + size / 2))
        text(self, at, words, size, fill, weight, *more, **named)

    monkeypatch.setattr(Canvas, "text", note)
    sent = warning(*((each.province.abbreviation, each.zone_name, "SIAGA") for each in some))
    _, view = drawn(sent)

    for mark in card_content.marks(sent, "id"):
        pixels = [view.pixel(point) for piece in mark.shore for point in piece.points]
        assert all(0 < x < 2 * SIZE[0] and 0 < y < 2 * (SIZE[1] - 54) for x, y in pixels), mark.coast.name
    assert len(boxes) >= 15
    for one, other in combinations(boxes, 2):
        assert one[2] < other[0] or other[2] < one[0] or one[3] < other[1] or other[3] < one[1]


def test_the_television_picture_names_every_province_however_many(lettering):
    coastal = [each for each in all_districts().values() if each.has_coast]
    zones = [(each.province.abbreviation, each.zone_name, BMKG.levels[n % 3].name_id) for n, each in enumerate(coastal)]
    draw_card(warning(*sorted(zones, key=lambda zone: zone[2])), "id", Agency(), "media")

    assert {zone[0] for zone in zones} <= set(" ".join(lettering).replace(",", " ").split())


@pytest.mark.parametrize(
    ("theme", "weights"),
    # Rough weights of red, green and blue in lightness: without red cones, without green ones, and on paper.
    [(SCREEN, (0.11, 0.83, 0.06)), (SCREEN, (0.29, 0.68, 0.03)), (FAX, (0.3, 0.59, 0.11))],
)
def test_a_worse_level_is_darker_and_wider_so_that_hue_is_never_needed(theme, weights):
    grades = [Grade(level.name_id, level.colour, rank) for rank, level in enumerate(BMKG.levels)]
    colours = [ImageColor.getrgb(band_colour(grade, theme)) for grade in grades]
    light = [sum(weight * (part / 255) ** 2.2 for weight, part in zip(weights, each, strict=True)) for each in colours]

    assert all((lighter + 0.05) / (darker + 0.05) > 1.5 for darker, lighter in pairwise(light))
    assert all(band_width(worse, 10) - band_width(less, 10) > 1.5 for worse, less in pairwise(grades))
