"""The life of alarms, and the officer's answers to them."""

import pytest

from harness.timeline import Timeline, at, quake, reading, regional_zone, zone
from kentongan_domain.reports import Dismiss, Ending, Fault, NoThreat, Retraction


def test_an_alarm_is_raised_once_and_resolved_when_its_cause_has_gone():
    line = Timeline()
    line.origin(3, quake(8.6))
    line.origin(4, quake(8.7))
    (alarm,) = line.alarms()
    line.forecast(6, [], earthquake=quake(8.7))

    assert (alarm.code, alarm.parameters, alarm.at, alarm.revision) == ("no_forecast", {"magnitude": "8.6"}, at(3.5), 1)
    assert [(each.id, each.closed_at) for each in line.alarms("resolved")] == [(alarm.id, at(6))]


def test_a_dismissed_alarm_stays_closed_until_its_cause_changes():
    line = Timeline()
    line.origin(3, quake(6.6))
    line.wait(4)
    line.command(Dismiss, 5, alarm_id=line.alarms()[0].id)
    line.origin(6, quake(6.7))
    assert ([each.closed_by for each in line.alarms("dismissed")], line.alarms()) == (["ani"], [])
    line.origin(7, quake(8.6))

    assert [each.parameters for each in line.alarms()] == [{"magnitude": "8.6"}]


def test_only_an_officer_dismisses_and_only_what_is_open():
    line = Timeline()
    line.forecast(3, [zone()])
    alarm_id = line.alarms()[0].id
    answers = [line.command(Dismiss, 4, officer, alarm_id=alarm_id) for officer in (None, "ani", "budi")]

    assert [each.reasons[0].code for each in answers] == ["officers_only", "dismissed", "alarm_not_open"]


def test_a_new_warning_is_an_alarm_until_an_officer_acts_and_its_updates_are_none():
    line = Timeline()
    line.forecast(3, [zone()], [regional_zone()])
    line.forecast(4, [zone(height_m=4)])
    assert [each.reasons[0].code for each in line.alarms()] == ["new_warning", "new_regional_threat"]
    line.observe(30, reading(29), officer="ani")

    assert line.codes() == []


def test_a_held_draft_is_an_alarm_until_it_is_released():
    line = Timeline(release={"ntwc": "confirm"})
    line.origin(3, quake(5.5))
    assert [(each.code, each.parameters["draft"]) for each in line.alarms()] == [("draft_waiting", line.drafts()[0].id)]
    line.release(4, *line.drafts())

    assert line.codes() == []


@pytest.mark.parametrize("changed", [quake(7.5), quake(8.1), quake(latitude=-3)])
def test_a_solution_that_changes_during_a_warning_is_an_alarm_until_a_forecast_is_made_for_it(changed):
    line = Timeline()
    line.forecast(3, [zone()])
    line.origin(5, changed)
    assert "solution_changed" in line.codes()
    line.forecast(7, [zone()], earthquake=changed)

    assert line.codes() == ["new_warning"]


def test_zones_for_a_replaced_origin_that_is_far_from_the_solution_are_an_alarm():
    line = Timeline()
    line.origin(4, reviewed=True)
    line.origin(6, quake(6.3))
    line.forecast(8, [zone()])

    assert [each.parameters for each in line.alarms() if each.code == "solution_changed"] == [
        {"before": "7.8", "now": "6.3"}
    ]


@pytest.mark.parametrize("closing", [Ending, Retraction])
def test_an_earthquake_that_grows_after_its_end_or_retraction_is_an_alarm_until_a_forecast_covers_it(closing):
    line = Timeline()
    line.forecast(3, [zone()])
    line.send(closing, 10, reason="over", **{"product": "ntwc"} if closing is Ending else {})
    assert line.codes() == []
    line.origin(12, quake(8.6), reviewed=True)
    assert [each.parameters for each in line.alarms() if each.code == "no_forecast"] == [{"magnitude": "8.6"}]
    line.forecast(15, [], earthquake=quake(8.6))

    assert "no_forecast" not in line.codes()


def test_an_origin_time_that_jumps_is_an_alarm():
    line = Timeline()
    line.origin(3, quake(5.5))
    line.origin(6, quake(5.5, time=at(2)))

    assert [(each.code, each.reasons[0].code) for each in line.alarms()] == [("solution_changed", "origin_time_jumped")]


def test_a_wave_above_the_warning_is_an_alarm_until_the_level_is_raised_and_not_again_after_the_end():
    line = Timeline()
    line.forecast(3, [zone(height_m=0.3)])
    line.observe(30, reading(27, 3.8))
    assert line.alarms()[-1].parameters == {
        "station": "PADANG",
        "height": "3.80",
        "level": "WASPADA",
        "district": "Kota Padang",
        "district_code": "13.71",
    }
    line.forecast(31, [zone(height_m=4)])
    line.end(200)
    assert line.codes() == []
    line.observe(210, reading(209, 0.6))

    assert line.codes() == ["gauge_above_warning"]


@pytest.mark.parametrize(
    ("odd", "reason"), [(zone(arrival=-400), "arrival_before_origin"), (zone(province="SUMBARR"), "unknown_province")]
)
def test_an_implausible_zone_is_warned_and_is_an_alarm_until_it_is_mended(odd, reason):
    line = Timeline()
    line.forecast(3, [odd])
    assert (line.said(), line.alarms()[0].reasons[0].code) == (["pd1"], reason)
    line.forecast(4, [zone("MANOKWARI", province="PAPUABAR")])

    assert line.codes() == ["new_warning"]


def test_a_refused_report_is_an_alarm_until_a_good_one_of_its_type_comes():
    line = Timeline()
    line.forecast(3, [zone()], faults=(Fault(cause="national_zones[1].arrival: is required", zones="national_zones"),))
    line.end(4)
    assert line.codes().count("refused_report") == 2
    line.forecast(5, [zone()])
    line.end(6, reason="over")

    assert line.codes() == []


def test_a_threat_without_a_magnitude_is_an_alarm_until_an_origin_releases_it():
    line = Timeline()
    line.forecast(3, [zone()], earthquake=quake(None))
    assert line.codes() == ["threat_without_solution"]
    line.origin(4)

    assert (line.said(), line.codes()) == (["pd1"], ["new_warning"])


def test_an_id_that_is_withdrawn_while_another_stands_is_an_alarm():
    line = Timeline()
    line.origin(3, quake(5.5), event_id="a")
    line.origin(3, quake(5.5), event_id="b", source="geofon")
    line.origin(4, quake(5.5), event_id="b", source="geofon", withdrawn=True)

    assert line.codes() == ["conflicting_origin"]


class TestConfirmingNoThreat:
    @pytest.mark.parametrize(("regional", "tsp_says"), [(False, "may_be_capable"), (True, "no_threat")])
    def test_it_settles_the_evaluation_in_one_step(self, regional, tsp_says):
        line = Timeline()
        line.origin(3)
        line.origin(3, quake(7.7, latitude=-3.2), event_id="gfz", source="geofon")
        line.command(NoThreat, 5, earthquake=quake(), regional=regional)

        assert (line.said(), line.said("tsp")[-1], line.codes()) == (["evaluating", "no_tsunami"], tsp_says, [])

    def test_it_is_refused_if_the_earthquake_has_outgrown_the_one_that_the_officer_saw(self):
        line = Timeline()
        line.origin(3, quake(6.6))
        line.origin(5)

        assert line.command(NoThreat, 5.1, earthquake=quake(6.6)).reasons[0].code == "solution_moved_on"
        assert "no_tsunami" not in line.said()

    def test_after_a_measured_wave_it_takes_a_release_as_well(self):
        line = Timeline()
        line.origin(3)
        line.observe(20, reading(19, 1.7))
        line.command(NoThreat, 21, earthquake=quake())

        assert (line.said(), [each.verdict for each in line.drafts()]) == (["evaluating"], ["no_tsunami"])

    def test_it_ends_no_warning(self):
        line = Timeline()
        line.forecast(3, [zone()])

        assert line.command(NoThreat, 5, earthquake=quake()).reasons[0].code == "threat_in_hand"

    def test_a_threat_that_was_on_its_way_still_warns(self):
        line = Timeline()
        line.origin(3)
        line.command(NoThreat, 5, earthquake=quake())
        line.forecast(5.1, [zone()], created=at(4.9))

        assert line.said() == ["evaluating", "no_tsunami", "pd1"]


class TestAnOfficersCorrection:
    def test_it_goes_out_at_once_however_small_and_for_every_product(self):
        line = Timeline()
        line.forecast(3, [zone()], [regional_zone()])
        line.origin(3.5, quake(7.7), officer="ani")

        latest = [line.notices(product)[-1] for product in ("ntwc", "aeic", "tsp")]
        assert [each.kind for each in latest] == ["pd2", "info", "potential_threat"]
        assert {(each.earthquake.magnitude, each.reviewed) for each in latest} == {(7.7, True)}

    def test_it_counts_as_reviewed_and_overrules_another_ids_earlier_origin(self):
        line = Timeline()
        line.origin(3, quake(6.6))
        line.origin(3, quake(6.7), event_id="gfz", source="geofon")
        line.origin(5, quake(6.2), officer="ani")

        assert line.said() == ["evaluating", "no_tsunami"]


def test_a_zone_that_cannot_be_placed_is_warned_and_is_an_alarm_until_it_is_renamed():
    line = Timeline()
    line.forecast(3, [zone(), zone("SEGMEN 7", province="BENGKULU")])
    assert (line.said(), line.alarms()[0].code) == (["pd1"], "unplaced_zone")
    assert line.alarms()[0].parameters == {"zones": "SEGMEN 7", "provinces": "BENGKULU"}
    line.forecast(4, [zone(), zone("KAUR", province="BENGKULU")])

    assert line.codes() == ["new_warning"]


def test_a_gauge_far_from_any_indonesian_coast_is_given_no_district():
    line = Timeline()
    line.forecast(3, [zone(height_m=0.3)])
    line.observe(30, reading(27, 3.8, "DART 56001") | {"latitude": -3, "longitude": 98})

    assert line.alarms()[-1].parameters.keys() == {"station", "height", "level"}


@pytest.mark.parametrize("there", [[], [zone("CILACAP", 0.3, province="JATENG")]])
def test_a_wave_above_its_own_coasts_level_is_an_alarm_though_another_coast_has_a_worse(there):
    line = Timeline()
    line.forecast(3, [zone(height_m=4), *there])
    line.observe(30, reading(27, 2.8, "CILACAP") | {"latitude": -7.74, "longitude": 109.0}, reading(26, 3.5))
    assert line.alarms()[-1].parameters == {
        "station": "CILACAP", "height": "2.80", "district": "Cilacap", "district_code": "33.01"
    }  # fmt: skip
    line.forecast(31, [zone(height_m=4), zone("CILACAP", 2.8, province="JATENG")])

    assert line.codes() == ["new_warning"]
