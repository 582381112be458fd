"""Zones' names, as BMKG writes them and as people might."""

import csv
import re

import pytest

from kentongan_geography.distances import km_to_line
from kentongan_geography.districts import all_districts
from kentongan_geography.sides import SIDES
from kentongan_geography.towns import all_towns
from kentongan_geography.zone_names import coast_named

COASTAL = [district for district in all_districts().values() if district.has_coast]


def districts(province, name):
    coast = coast_named(province, name)
    return coast and {all_districts()[code].name for code in coast.districts}


def passes(province, name, town):
    found = next(each for each in all_towns() if each.name == town and each.is_seat)
    return any(
        km_to_line((found.longitude, found.latitude), each.points) < 6 for each in coast_named(province, name).pieces
    )


def test_95_in_100_of_bmkgs_own_names_resolve_and_none_to_an_inland_district(shared):
    with (shared / "data/geo/zone-names.csv").open() as file:
        names = {(row["province"], row["zone"].upper()) for row in csv.DictReader(file)}
    for source in (shared / "sources").iterdir():  # with the scans' misreadings
        rows = re.findall(r"^([A-Z]+)\t([^\t\n]+)\t(?:A[WR]AS|SIAGA|WASPADA|ADVISORY|TAK)", source.read_text(), re.M)
        names |= {(province, name.upper()) for province, name in rows}
    found = {name: coast_named(*name) for name in names}

    assert len(names) > 120
    assert sum(map(bool, found.values())) / len(names) >= 0.95
    assert all(all_districts()[code].has_coast for each in found.values() if each for code in each.districts)


@pytest.mark.parametrize(
    ("province", "name", "meant"),
    [
        ("JABAR", "Ciamis", {"Pangandaran"}),
        ("SULUT", "Bolaangmongondow Bagian Selatan", {"Bolaang Mongondow Selatan", "Bolaang Mongondow Timur"}),
        ("SULTRA", "Kendari", {"Konawe", "Konawe Utara", "Konawe Kepulauan", "Kota Kendari"}),
        ("SULTRA", "Kota-Kendari", {"Kota Kendari"}),
        ("MALUKU", "Maluku-Tenggara-Barat P.Yamdena", {"Kepulauan Tanimbar"}),
        ("MALUKU", "Maluku-Tenggara-Barat Pulau Wetar", {"Maluku Barat Daya"}),
        ("MALUKU", "Seram-Bagian-Barat", {"Seram Bagian Barat"}),
        ("SULUT", "MINAHASA-SELATAN BAGIAN SELATAN", {"Minahasa Tenggara"}),
        ("SULSEL", "LUWU BAGIAN TIMUR", {"Luwu", "Luwu Timur"}),
        ("PAPUABAR", "RAJAAMPAT BAGIAN UTARA", {"Raja Ampat"}),
        # None of these is in BMKG's lists here.
        ("LAMPUNG", "Lampung-Barat Pesisir-Tengah", {"Pesisir Barat"}),
        ("SUMBAR", "Pasaman", {"Pasaman Barat"}),
        ("NTT", "Kupang Pulau Sabu", {"Sabu Raijua"}),
        ("NTT", "Belu Bagian Selatan", {"Malaka"}),
        ("NTB", "Lombok-Barat", {"Lombok Barat", "Lombok Utara"}),
        ("NTB", "Pulau Lombok", {"Lombok Barat", "Lombok Tengah", "Lombok Timur", "Lombok Utara", "Kota Mataram"}),
        ("SULSEL", "Mamuju", {"Mamuju", "Mamuju Tengah"}),
        ("SULBAR", "Mamuju Utara", {"Pasangkayu"}),
        ("PAPUA", "Manokwari Selatan", {"Manokwari Selatan"}),
        ("Sumatera Barat", "kab. pesisir selatan", {"Pesisir Selatan"}),
        ("Provinsi Aceh", "Meulaboh", {"Aceh Barat"}),
        ("JATENG", "Tjilatjap", {"Cilacap"}),
        ("DIY", "Bantul dan Kulon Progo", {"Bantul", "Kulon Progo"}),
        ("DIY", "Yogyakarta", {"Bantul", "Kulon Progo", "Gunungkidul"}),
        ("SUMBAR", "13.71", {"Kota Padang"}),
        ("SUMBARR", "Kota Padang", {"Kota Padang"}),
        ("BENGKULU", "Mukomoko", {"Mukomuko"}),
    ],
)
def test_a_name_is_that_of_a_district_as_it_was_in_2003(province, name, meant):
    assert districts(province, name) == meant


@pytest.mark.parametrize(
    ("province", "name", "within", "without"),
    [
        ("SULUT", "Sangihe-Talaud", "Kepulauan Talaud", "Kota Bitung"),
        ("SULTRA", "Pulau Buton", "Kota Baubau", "Wakatobi"),
        ("SULTRA", "Pulau Muna", "Buton Tengah", "Wakatobi"),
        ("MALUT", "Halmahera Bagian Timur", "Halmahera Tengah", "Kepulauan Sula"),
        ("BENGKULU", "Bengkulu Bagian Selatan", "Kaur", "Rejang Lebong"),
        ("NTT", "Pulau Flores", "Manggarai Barat", "Sumba Timur"),
        ("NTT", "Pulau Ende", "Ende", "Sikka"),
        ("NTB", "Pulau Sumbawa", "Dompu", "Lombok Timur"),
        ("JATIM", "Madura", "Bangkalan", "Probolinggo"),
    ],
)
def test_an_island_or_a_province_is_covered_whole_and_its_neighbour_is_not(province, name, within, without):
    assert within in districts(province, name)
    assert without not in districts(province, name)


@pytest.mark.parametrize("name", ["Nias-Selatn", "Nias Sel", "Nias Slt.", "Pulau Nias"])
def test_a_slip_or_a_short_form_covers_more_and_never_less(name):
    assert "Nias Selatan" in districts("SUMUT", name)


@pytest.mark.parametrize(
    ("province", "name"),
    [
        ("SULSEL", "ZONE-A"),  # one letter from Bone
        ("SULSEL", "Teluk Bone"),  # a gulf with a dozen districts on it
        ("DIY", "Sleman"),
        ("JATENG", "Padang"),
        ("NAD", "Pesisir Barat"),  # Aceh's west coast, and not the district in Lampung
        ("NTB", "Tanjung Aan"),
        ("BALI", "Bagian Selatan"),
        ("BALI", "Kota"),
        ("BALI", "?"),
        ("KERALA", "Kochi"),
    ],
)
def test_a_name_that_is_no_coast_there_is_not_guessed(province, name):
    assert coast_named(province, name) is None


def test_every_coastal_district_is_covered_whole_by_each_of_its_names():
    for district in COASTAL:
        for name in (district.name, district.zone_name, district.name.replace(" ", "").lower(), *district.spellings):
            coast = coast_named(district.province.abbreviation, name)
            assert coast and district.code in coast.districts and not coast.narrowed_to, name


def test_two_opposite_sides_leave_out_no_shore_between_them():
    for district in COASTAL:
        name, province = f"{'Kabupaten ' * (not district.is_city)}{district.name}", district.province.abbreviation
        shore = {
            side: {point for piece in coast_named(province, f"{name} Bagian {side}").pieces for point in piece.points}
            for side in SIDES
        }
        whole = {point for piece in coast_named(province, name).pieces for point in piece.points}

        assert whole <= shore["utara"] | shore["selatan"], name
        assert whole <= shore["timur"] | shore["barat"], name


@pytest.mark.parametrize(
    ("province", "name", "on_it", "not_on_it"),
    [
        ("NTT", "Ngada Bagian Utara", "Mbay", None),
        ("NTT", "Ende Bagian Utara", None, "Ende"),
        ("NTT", "Ende Bagian Selatan", "Ende", None),
        ("NTT", "Manggarai Bagian Utara", None, "Borong"),
        ("NTT", "Manggarai-Barat Bagian Utara", "Labuan Bajo", None),
        ("SULUT", "Minahasa-Selatan Bagian Selatan", None, "Amurang"),
        ("SUMUT", "Nias-Selatan Pulau Nias", "Teluk Dalam", None),
        ("SUMUT", "Nias-Selatan Pulau Tanahbala", None, "Teluk Dalam"),
        ("SUMBAR", "Kepulauan-Mentawai Pulau Sipora", "Tuapejat", None),
        ("SUMBAR", "Kepulauan-Mentawai P. Siberut", None, "Tuapejat"),
        ("SUMBAR", "Kepulauan-Mentawai Pulau Entah", "Tuapejat", None),
    ],
)
def test_a_side_or_a_known_island_narrows_the_coast(province, name, on_it, not_on_it):
    assert passes(province, name, on_it or not_on_it) == bool(on_it)


@pytest.mark.parametrize("name", ["Cianjur Bagian Selatan", "Cianjur Bagian Utara", "Garut Bagian Tengah"])
def test_a_side_that_says_nothing_certain_narrows_nothing(name):
    assert len(coast_named("JABAR", name).pieces) == len(coast_named("JABAR", name.split()[0]).pieces)
    assert not coast_named("JABAR", name).narrowed_to
