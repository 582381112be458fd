"""A table that is pasted into the forecast form, and the rows that it makes."""

from datetime import UTC, datetime

import pytest

from kentongan_console.form_input import FormInput
from kentongan_console.pasting.entering import enter_table
from kentongan_console.zone_rows import COLUMNS, ZoneRows
from kentongan_runtime.config import Site

NOW = datetime(2025, 10, 10, 1, 50, tzinfo=UTC)
QUAKE = {"time": "08:43:58", "magnitude": "7.6", "depth_km": "56", "latitude": "7.34", "longitude": "126.87"}
BITUNG = ("SULUT", "KOTA-BITUNG", "2025-10-10 09:49:13", "WASPADA", "")
MINAHASA = ("SULUT", "MINAHASA-UTARA BAGIAN SELATAN", "2025-10-10 10:01:28", "SIAGA", "")


def pasted(text, answer="", **typed):
    given = {"test": "0", "zone": "WIB", "as_of": str(NOW.timestamp()), "paste": text, "regional_zones": "unknown"}
    given |= {f"earthquake.{name}": value for name, value in QUAKE.items()}
    form_input = FormInput("forecast", given | typed, levels=Site().levels)
    told, rows = enter_table(form_input, Site(), answer), ZoneRows(form_input.typed)
    return form_input, told, [tuple(rows.get(row, column) for column in COLUMNS) for row in rows.numbers]


@pytest.mark.parametrize(
    "text",
    [
        "Province\tLocation\tWarning\nLevel\tETA\tDate\n[UTC]\t[YYYY-MM-DD]\t\n\n"
        "SULUT\tKOTA-BITUNG\tADVISORY\t02:49:13\t2025-10-10\n"
        "SULUT\tMINAHASA-UTARA BAGIAN SELATAN\tWARNING\t03:01:28\t2025-10-10",
        "Propinsi Lokasi Status\nEstimasi Tanggal waktu\ntiba [YYYY-MM-DD] [WIB]\n\nSULUT KOTA-BITUNG\n"
        "WASPADA 09:49:13 2025-10-10\nSULUT MINAHASA-UTARA BAGIAN\nSELATAN SIAGA 10:01:28\n2025-10-10",
        "SULUT   KOTA-BITUNG                    WASPADA  09:49:13 WIB  2025-10-10\r\n"
        "SULUT   MINAHASA-UTARA BAGIAN SELATAN  SIAGA    10:01:28 WIB  2025-10-10\r\n",
        "Prakiraan tsunami;;;;\nNo;Status;Waktu tiba (WITA);Lokasi;Provinsi\n"
        "1;Waspada;10/10/2025 10.49.13;KOTA-BITUNG;SULUT\n"
        ";;;;\n2;siaga;10 Okt 2025 11.01.28;MINAHASA-UTARA BAGIAN SELATAN;SULUT",
        '"SULUT","KOTA-BITUNG","WASPADA","2025-10-10T02:49:13Z"\n'
        "SULUT,MINAHASA-UTARA BAGIAN SELATAN,SIAGA,2025-10-10T12:01:28+09:00",
        "| Zone | Level | Date | ETA (UTC) | ETA (WIB) |\n|--|--|--|--|--|\n"
        "| KOTA-BITUNG | Advisory | 10/10/25 | 2:49:13 AM | 9 |\n"
        "| MINAHASA-UTARA BAGIAN SELATAN | SIAGA (Warning) | 10-Oct-2025 | 3:01:28 AM | 10 |",
    ],
    ids=["bulletin", "wrapped", "aligned", "spreadsheet", "no headings", "no provinces"],
)
def test_each_form_of_a_table_gives_the_same_rows(text):
    form_input, _, rows = pasted(text)
    assert (rows, form_input.faults, form_input.typed["paste"]) == ([BITUNG, MINAHASA], {}, "")
    zone = form_input.report("duty", ()).national_zones[0]
    assert (zone.arrival, zone.districts) == (NOW.replace(hour=2, minute=49, second=13), ())


def test_the_rest_of_a_bulletin_is_passed_over_with_its_gauges_and_their_time_zone():
    form_input, told, rows = pasted(
        "Origin Time : 01:43:58 UTC\nLocation : Mindanao, Philippines\n\nLokasi\tLintang\tBujur\tJam(WIB)\tKetinggian\n"
        "BITUNG\t1.44\t125.19\t09:50\t0.06 meter\n\nProvince\tLocation\tLevel\tETA [UTC]\tDate\n"
        'SULUT\tKOTA-BITUNG\tADVISORY\t02:49:13\t2025-10-10\n\nGovernments that are at "WARNING" level are to act.'
    )
    assert (rows, form_input.faults) == ([BITUNG], {})
    assert [line.number for line in told.table.other] == [1, 2, 5, 10]


def test_times_without_a_zone_are_asked_about_and_nothing_moves_until_the_answer():
    text = "Waktu Gempa : 08:43:58 WIB\nSULUT\tKOTA-BITUNG\tWASPADA\t17:49"
    form_input, told, rows = pasted(text)
    assert (told.asks_time_zone, rows, form_input.typed["paste"]) == (True, [], text)
    form_input, told, rows = pasted(text, "UTC")
    assert (rows[0][2], told.time_zones, form_input.typed["zone_fixed"]) == ("00:49:00", {"UTC"}, "1")


def test_a_second_table_does_not_take_the_time_zone_of_the_first():
    text = "Zone;Level;ETA (UTC)\nSupiori;SIAGA;03:26\n\nLokasi;Status;Waktu tiba\nBitung;SIAGA;09:49"
    assert pasted(text)[1].asks_time_zone
    assert [row[2] for row in pasted(text, "WIB")[2]] == ["10:26:00", "09:49:00"]


@pytest.mark.parametrize(
    ("date", "arrival"),
    [
        ("11/10/2025", "2025-10-11 00:10:00"),
        ("10/11/2025", "2025-10-11 00:10:00"),
        ("01/02/2025", "01/02/2025 00:10 WIB"),
    ],
)
def test_a_date_of_open_order_is_the_one_by_the_earthquake_or_is_refused(date, arrival):
    form_input, _, rows = pasted(f"SULUT;KOTA-BITUNG;SIAGA;{date};00:10 WIB")
    assert (rows[0][2], bool(form_input.faults)) == (arrival, "WIB" in arrival)


def test_no_level_and_no_arrival_is_made_up():
    form_input, told, rows = pasted(
        "Aceh Barat\nSUMBAR Agam AWAS\nPapua Barat Manokwari 50 cm\nBENGKULU BENGKULU-UTARA 1,5"
    )
    assert rows == [
        ("ACEH", "Aceh Barat", "", "", ""),
        ("SUMBAR", "Agam", "", "AWAS", ""),
        ("Papua Barat", "Manokwari", "", "", "0.5"),
        ("BENGKULU", "BENGKULU-UTARA", "", "", "1,5"),
    ]
    assert (told.incomplete, form_input.report("duty", ())) == ([0, 1, 2, 3], None)


def test_a_cell_may_hold_a_line_break_or_another_delimiter():
    text = 'Provinsi,Lokasi,Status,"Waktu tiba\n(WIB)"\nSULUT,Bitung; Lembeh,AWAS,09:49\n'
    text += 'SULUT,"Kepulauan\nTalaud",AWAS,09:00'
    assert [row[1:3] for row in pasted(text)[2]] == [("Bitung; Lembeh", "09:49:00"), ("Kepulauan Talaud", "09:00:00")]


def test_a_heading_in_centimetres_counts():
    assert pasted("Lokasi;Tinggi (cm)\nCilacap;40")[2] == [("JATENG", "Cilacap", "", "", "0.4")]


def test_a_bad_value_is_marked_in_its_row_and_an_unclear_line_stays_in_the_box_under_its_headings():
    header = "Propinsi,Lokasi,Status,Waktu tiba [UTC],Tinggi"
    lines = [header, "NAD,Aceh-Jaya,ARAS,02:25,", "NAD,Simeulue,AWAS,25:61,", "SUMUT,Nias,SIAGA,02:30,0,5", "and so on"]
    form_input, told, rows = pasted("\n".join(lines))
    assert rows == [("NAD", "Aceh-Jaya", "09:25:00", "ARAS", ""), ("NAD", "Simeulue", "25:61 UTC", "AWAS", "")]
    assert form_input.faults.keys() == {"paste", "national_zones.0.level", "national_zones.1.arrival"}
    assert (told.marked, [line.number for line, _ in told.table.unread]) == ([2, 3], [4, 5])
    assert form_input.typed["paste"].splitlines() == [header, *lines[3:]]


@pytest.mark.parametrize(
    "text", ["SULUT;KOTA-BITUNG;SIAGA;9.49", "nothing of the kind", "SULUT KOTA-BITUNG 09:49 10:49 WIB"]
)
def test_a_text_without_a_clear_zone_stays_as_it_was_typed(text):
    form_input, _, rows = pasted(text)
    assert (rows, form_input.typed["paste"], list(form_input.faults)) == ([], text, ["paste"])


@pytest.mark.parametrize(("picked", "districts"), [("false", ("71.72",)), ("true", ())])
def test_a_listed_zone_is_updated_in_its_row_and_keeps_its_districts_unless_it_was_only_picked(picked, districts):
    where = (
        f'{{"name": "KOTA-BITUNG", "latitude": 1.4, "longitude": 125.2, "districts": ["71.72"], "picked": {picked}}}'
    )
    row = {"province": "SULUT", "name": "KOTA-BITUNG", "arrival": "09:49", "height_m": "0.2", "where": where}
    typed = {f"national_zones.0.{name}": value for name, value in row.items()}
    form_input, told, rows = pasted("Sulawesi Utara;Kota-Bitung;AWAS", **typed)
    assert (rows, told.updated) == ([("SULUT", "KOTA-BITUNG", "09:49", "AWAS", "")], 1)
    (zone,) = form_input.report("duty", ()).national_zones
    assert (zone.latitude, zone.districts) == (1.4, districts)
