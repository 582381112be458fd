"""A site's own list of gauges."""

import pytest

from kentongan_console.settings import Settings, shipped_stations
from kentongan_console.station_list import station_named, stations_of
from kentongan_domain.errors import Refusal
from kentongan_geography.shore import coasts_within


def listed(tmp_path, text, **settings):
    (tmp_path / "gauges.csv").write_text(text)
    stations = stations_of(Settings(stations_file=tmp_path / "gauges.csv", **settings))
    return [(each.name, each.country, each.latitude, each.longitude) for each in stations]


def test_a_file_replaces_the_built_in_gauges_and_follows_the_sections_own(tmp_path):
    text = "Daftar stasiun\nStasiun;Negara;Lintang (°);Bujur (°)\nCilacap;INDONESIA;7,74 LS;108,99 BT\nAden;;12.7;45\n"
    own = {"name": "Beo", "latitude": 4.2, "longitude": 126.8}

    assert listed(tmp_path, text) == [("Cilacap", "INDONESIA", -7.74, 108.99), ("Aden", None, 12.7, 45)]
    assert [each[0] for each in listed(tmp_path, text, stations=[own])] == ["Beo", "Cilacap", "Aden"]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("aden,12.8,45", "row 3: name: 'aden' is given twice"),
        ("Beo,-4.2 LS,126.8", "row 3: latitude: '-4.2 LS' has both a sign and a side"),
        ("Beo,126.8 BT,4.2 LU", "row 3: latitude: '126.8 BT' is not in decimal degrees"),
        ("Beo,4,2,126,8", "row 3: has more cells than the header"),
    ],
)
def test_a_row_that_is_ambiguous_refuses_the_list(tmp_path, row, cause):
    with pytest.raises(Refusal, match=cause):
        listed(tmp_path, f"name,latitude,longitude\nAden,12.7,45\n{row}\n")


def test_a_heading_that_says_south_does_not_let_a_figure_without_a_sign_pass_as_north(tmp_path):
    assert listed(tmp_path, "Nama;Lintang (LS);Bujur (BT)\nCilacap;-7,7;109\n") == [("Cilacap", None, -7.7, 109)]
    with pytest.raises(Refusal, match=r"'7,7' under 'Lintang \(LS\)' could be on either side"):
        listed(tmp_path, "Nama;Lintang (LS);Bujur (BT)\nCilacap;7,7;109\n")


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("Nama;Lintang;LU/LS;Bujur\nCilacap;7,7;LS;109", "latitude: '7,7' has its side, 'LS', in a column"),
        ("Nama;Lintang;;Bujur\nCilacap;7,7;S;109", "latitude: '7,7' has its side, 'S', in a column"),
        ("name,lat,lon,E/W\nHilo,19.7,155.1,W", "longitude: '155.1' has its side, 'W', in a column"),
        ("Nama;Lintang Selatan;Bujur Timur\nCilacap;7,7;109", "'7,7' under 'Lintang Selatan' could be on either side"),
    ],
)
def test_a_side_that_stands_apart_from_its_figure_is_not_passed_over(tmp_path, table, cause):
    with pytest.raises(Refusal, match=cause):
        listed(tmp_path, table)


def test_another_column_is_no_side_and_a_sign_settles_it(tmp_path):
    table = "Nama;Lintang;LU/LS;Bujur;Sensor;Wilayah\nCilacap;-7,7;LS;109;BB;Barat\nSabang;5,9;LU;95,3;BB;Selatan\n"

    assert listed(tmp_path, table) == [("Cilacap", None, -7.7, 109), ("Sabang", None, 5.9, 95.3)]


def test_a_site_adds_to_the_shipped_gauges_and_its_own_position_wins(tmp_path):
    (tmp_path / "more.csv").write_text("Stasiun;Lintang;Bujur\nTelukdalam;0,56;97,8\n")
    beo = {"name": "Beo", "latitude": 4.2, "longitude": 126.8}
    stations = stations_of(Settings(more_stations=[beo], more_stations_file=tmp_path / "more.csv"))
    assert len(stations) == len(shipped_stations()) + 1
    assert [station_named(name, stations).latitude for name in ("beo", "Teluk Dalam", "cilacap")] == [4.2, 0.56, -7.74]
    assert [each.name for each in stations_of(Settings(stations=[beo]))] == ["Beo"]


def test_each_shipped_gauge_has_a_name_of_its_own_and_those_of_indonesia_are_on_its_shore():
    stations = shipped_stations()
    assert all(station_named(f"{each.name}.", stations) is each for each in stations)
    at_home = [each for each in stations if each.country == "INDONESIA" and not each.name.startswith("DART")]
    assert len(at_home) > 300
    assert [each.name for each in at_home if not coasts_within(each.latitude, each.longitude, 10)] == []
