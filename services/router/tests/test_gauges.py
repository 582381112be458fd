"""Gauge readings: what is kept, what is corrected, and when each goes out."""

import pytest

from harness.timeline import Timeline, at, reading, regional_zone, zone
from kentongan_domain.reports import Strike


@pytest.fixture
def line():
    warned = Timeline()
    warned.forecast(3, [zone()])
    return warned


def heights(line, product="ntwc"):
    return [[each.height_m for each in notice.gauges] for notice in line.notices(product)[1:]]


def test_a_correction_brings_back_the_stations_next_highest_at_once(line):
    line.observe(30, reading(27, 0.4), reading(29, 1.7))
    line.observe(31, reading(29, 0.17))

    assert heights(line) == [[1.7], [0.4]]
    assert line.notices()[-1].corrected_gauges == ("PADANG",)


def test_a_repeat_or_an_older_report_does_not_undo_a_correction(line):
    line.observe(30, reading(29, 1.7))
    line.observe(31, reading(29, 0.17))
    line.observe(32, reading(29, 1.7), created=at(30))
    line.observe(33, reading(29, 1.8), created=at(30.5))

    assert heights(line) == [[1.7], [0.17]]


@pytest.mark.parametrize("struck", [False, True])
def test_a_source_that_keeps_sending_what_an_officer_took_back_changes_nothing(line, struck):
    line.observe(30, reading(28, 0.1, "SIBOLGA"), reading(29, 7))
    if struck:
        line.command(Strike, 31, station="Padang", time=at(29))
    else:
        line.observe(31, reading(29, 0.7), officer="ani")
    line.observe(40, reading(28, 0.1, "SIBOLGA"), reading(29, 7))

    assert heights(line) == [[0.1, 7], [0.1] if struck else [0.1, 0.7]]
    assert "gauge_above_warning" in line.codes("resolved")


def test_with_its_only_reading_struck_the_update_is_the_warning_and_the_wave_no_longer_delays_the_end(line):
    line.observe(100, reading(99, 2))
    line.command(Strike, 101, station="PADANG", time=at(99))
    line.wait(150)

    last = line.notices()[-1]
    assert (last.label, last.gauges, last.revises_warning) == ("PD-3.2", (), True)
    assert [each.issued_at for each in line.drafts()] == [at(150)]


def test_a_reading_that_is_not_in_hand_cannot_be_struck(line):
    assert line.command(Strike, 31, station="PADANG", time=at(29)).reasons[0].code == "no_such_reading"


def test_a_reading_above_15_m_is_left_out_with_an_alarm(line):
    line.observe(30, reading(29, 170), reading(29, 15, "SIBOLGA"))

    assert heights(line) == [[15]]
    assert "PADANG (170.00 m)" in next(each.text for each in line.alarms() if each.code == "implausible_value")


def test_small_readings_that_are_being_gathered_go_out_with_a_raised_level(line):
    line.observe(30, reading(29, 0.05))
    line.observe(31, reading(30, 0.06))
    line.forecast(32, [zone(height_m=4)])
    line.wait(60)

    assert heights(line) == [[0.05], [0.06]]
    assert [each.revises_warning for each in line.notices()[1:]] == [False, True]


def test_a_station_that_reports_every_minute_keeps_its_highest_and_its_last_wave_in_bounded_room(line):
    for minute in range(30, 230):
        line.observe(minute, reading(minute, 2 if minute == 35 else 0.6 if minute <= 200 else 0.1))
    line.wait(400)

    assert heights(line) == [[0.6], [2]]
    assert [each.issued_at for each in line.notices(status="held")] == [at(320)]
    assert len(line.store.events["quake", False].gauges.stations["PADANG"]) <= 16


def test_a_correction_reaches_tsp_and_inatnt_too():
    line = Timeline()
    line.anomaly(3, ["SITARO"], regional=True)
    line.observe(30, reading(29, 1.7))
    line.observe(31, reading(29, 0.17))

    assert heights(line, "tnt") == heights(line, "tsp") == [[1.7], [0.17]]


def test_a_foreign_gauge_during_a_regional_threat_is_no_alarm_but_an_indonesian_one_is():
    line = Timeline()
    line.forecast(3, [], [regional_zone()])
    line.observe(130, reading(129, 1.5, "GALLE") | {"country": "SRI LANKA"})
    assert "gauge_above_warning" not in line.codes()
    line.observe(131, reading(130, 0.8))

    assert "gauge_above_warning" in line.codes()
