"""The four safety rules of docs/rules.md."""

import pytest

from harness.timeline import Timeline, at, quake, reading, regional_zone, zone
from kentongan_domain.reports import Fault


class TestNoTsunamiIsNeverSaidWithoutGrounds:
    @pytest.mark.parametrize("small_or_deep", [quake(6.44, 10), quake(6.94, 101), quake(7.9, 301)])
    def test_size_or_depth_is_grounds_at_once(self, small_or_deep):
        line = Timeline()
        line.origin(3, small_or_deep)

        assert line.said() == ["no_tsunami"]

    @pytest.mark.parametrize("suspect", [quake(6.45, 100.4), quake(6.95, 300), quake(8.0, 600)])
    def test_any_other_waits_30_seconds_and_then_says_that_it_is_being_evaluated(self, suspect):
        line = Timeline()
        assert line.origin(3, suspect).rulings[0].outcome == "waiting"
        line.wait(3.49)
        assert line.said() == []
        line.wait(3.5)

        assert line.said() == ["evaluating"]
        assert "Check TOAST" in line.decisions[-1].alarms[0]

    @pytest.mark.parametrize(("zones", "said"), [([], "no_tsunami"), ([zone()], "pd1"), (None, "evaluating")])
    def test_only_an_empty_national_list_clears_it(self, zones, said):
        line = Timeline()
        line.origin(3)
        line.forecast(3.2, zones, regional=[])
        line.wait(10)

        assert line.said() == [said]

    def test_a_list_that_was_refused_is_no_grounds(self):
        line = Timeline()
        line.forecast(3, [], faults=(Fault(cause="national_zones[0].arrival: is required", zones="national_zones"),))
        line.wait(10)

        assert line.said() == ["evaluating"]

    @pytest.mark.parametrize("later", [quake(8.1, 50), quake(7.8, 50, latitude=-3.1), quake(7.8, 20)])
    def test_the_grounds_lapse_when_the_earthquake_grows_moves_or_rises(self, later):
        line = Timeline()
        line.forecast(3, [], earthquake=quake(7.8, 50))
        line.origin(3.1, later)

        assert line.said() == ["no_tsunami", "evaluating"]

    def test_an_automatic_origin_that_falls_back_does_not_revive_them_but_a_reviewed_one_does(self):
        line = Timeline()
        line.forecast(3, [], earthquake=quake(7.0))
        line.origin(4, quake(7.4))
        line.origin(5, quake(7.0))
        line.wait(10)
        assert "no_tsunami" not in line.said()[1:]
        line.origin(11, quake(7.0), reviewed=True)

        assert (line.said()[-1], line.notices()[-1].was_evaluated) == ("no_tsunami", True)

    def test_a_late_empty_forecast_neither_clears_nor_replaces_a_larger_origin(self):
        line = Timeline()
        line.origin(2, quake(6.6))
        line.origin(5, reviewed=True)
        line.forecast(5.3, [], [], earthquake=quake(6.6))
        assert (set(line.said()), line.codes()) == ({"evaluating"}, ["no_forecast", "outdated_forecast"])
        line.forecast(8, [], [])

        assert (line.said()[-1], line.notices()[-1].earthquake.magnitude, line.codes()) == ("no_tsunami", 7.8, [])

    def test_an_automatic_origin_does_not_let_a_small_forecast_clear_what_was_reviewed_as_large(self):
        line = Timeline()
        line.origin(2, quake(6.6))
        line.origin(3, reviewed=True)
        line.origin(4.5, quake(6.7))
        line.forecast(5, [], [], earthquake=quake(6.6))
        assert ("no_tsunami" in line.said(), "no_threat" in line.said("tsp")) == (False, False)
        assert "outdated_forecast" in line.codes()
        line.origin(9, quake(6.7), reviewed=True)

        assert (line.said()[-1], line.said("tsp")[-1]) == ("no_tsunami", "no_threat")

    @pytest.mark.parametrize("late_zones", [[], [zone(height_m=0.2)]])
    def test_a_late_forecast_for_the_first_origin_does_not_undo_a_larger_forecast(self, late_zones):
        line = Timeline()
        line.origin(2, quake(6.6))
        line.forecast(4, [zone(height_m=4), zone("NIAS")], [regional_zone()])
        line.forecast(5, late_zones, [], earthquake=quake(6.6))

        assert (line.said(), line.said("tsp")[-1], line.drafts()) == (["evaluating", "pd1"], "potential_threat", [])

    @pytest.mark.parametrize("order", [(2, 4), (4, 2)])
    def test_a_copy_of_a_replaced_origin_is_grounds_but_not_the_solution(self, order):
        line, origins = Timeline(), {2: quake(7.2), 4: quake(7.0)}
        for minutes in order:
            line.origin(4, origins[minutes], created=at(minutes))
        line.forecast(4.2, [], earthquake=origins[2])

        assert [(each.verdict, each.earthquake.magnitude) for each in line.notices()] == [("no_tsunami", 7.0)]

    def test_a_measured_wave_holds_it_whatever_the_forecast_says(self):
        line = Timeline()
        line.origin(3)
        line.observe(20, reading(19, 1.5))
        line.forecast(21, [])

        assert (line.said(), [each.verdict for each in line.drafts()]) == (["evaluating"], ["no_tsunami"])

    def test_a_doubt_that_arises_days_later_goes_to_the_officer_first(self):
        line = Timeline()
        line.origin(3, quake(6.3))
        line.origin(3 * 1440, quake(6.6), reviewed=True)

        assert (line.said(), [each.verdict for each in line.drafts()]) == (["no_tsunami"], ["evaluating"])

    def test_the_advice_for_the_coast_is_for_area_a(self):
        line = Timeline()
        line.origin(3, quake(8.6))
        line.origin(3, quake(8.6, latitude=52, longitude=160), event_id="kamchatka")
        line.wait(4)

        assert {each.event_id: each.coast_advice for each in line.notices()} == {"quake": True, "kamchatka": False}

    def test_tsp_takes_the_worst_verdict_of_an_events_ids(self):
        line = Timeline()
        line.origin(2, quake(8.4, 131), event_id="gfz", source="geofon")
        line.origin(2.1, quake(7.8, 100))

        assert line.said("tsp") == ["not_capable", "may_be_capable"]

    def test_no_information_follows_a_warning_even_after_its_end(self):
        line = Timeline()
        line.forecast(3, [zone()])
        line.origin(5, quake(6.0))
        line.forecast(6, [], earthquake=quake(6.0))
        line.end(7)
        line.origin(8, quake(5.5))

        assert line.said() == ["pd1", "pd4"]

    def test_one_sources_all_clear_does_not_outweigh_anothers_threat(self):
        line = Timeline()
        line.forecast(3, [zone()], event_id="a", source="toast-1")
        line.forecast(4, [], event_id="b", source="toast-2")

        assert (line.said(), line.said(status="held")) == (["pd1"], [])


class TestOneEventNeverReadsAsAnothersAllClear:
    def test_information_and_an_end_name_the_warning_that_is_in_force(self):
        line, elsewhere = Timeline(), {"latitude": 1.0, "longitude": 126.0}
        line.forecast(3, [zone()], event_id="first")
        line.origin(5, quake(5.5, time=at(2), **elsewhere), event_id="small")
        line.forecast(6, [zone(province="MALUT")], earthquake=quake(time=at(4), **elsewhere), event_id="second")
        line.end(7, event_id="first", reason="over")
        line.end(8, event_id="second", reason="over")

        named = [(each.kind, [other.event_id for other in each.other_warnings]) for each in line.notices()]
        assert named == [("pd1", []), ("info", ["first"]), ("pd1", []), ("pd4", ["second"]), ("pd4", [])]

    @pytest.mark.parametrize(("ended_at", "named"), [(125.1, ["second"]), (130, ["second"]), (303, [])])
    def test_an_end_names_an_earthquake_under_three_hours_old_that_awaits_its_verdict(self, ended_at, named):
        line = Timeline()
        line.forecast(3, [zone()])
        line.origin(125, quake(8.2, time=at(122)), event_id="second")
        line.end(ended_at, reason="over")

        assert [each.event_id for each in line.notices(event_id="quake")[-1].other_evaluations] == named

    def test_only_tsps_bulletins_name_another_regional_threat(self):
        line = Timeline()
        line.forecast(3, regional=[regional_zone()], event_id="first")
        line.forecast(30, [], [], earthquake=quake(6.8, time=at(28)))

        assert [each.product for each in line.notices("tsp")[-1].other_warnings] == ["tsp"]
        assert line.notices(event_id="quake")[-1].other_warnings == ()

    def test_a_drill_is_no_warning_in_force(self):
        line = Timeline()
        line.forecast(3, [zone()], test=True)
        line.origin(4, quake(5.5))

        assert [(each.number, each.test, each.other_warnings) for each in line.notices()] == [
            (1, True, ()),
            (1, False, ()),
        ]


class TestGaugesNeverReplaceAWarning:
    def test_pd3_carries_the_zones_and_each_gauges_highest_reading(self):
        line = Timeline()
        line.forecast(3, [zone()])
        line.observe(35, reading(31, 0.4))
        line.observe(40, reading(38, 0.1), reading(39, 0.3, "SIBOLGA"))
        line.observe(45, reading(44, 0.2))

        last = line.notices()[-1]
        assert [each.label for each in line.notices()] == ["PD-1", "PD-3.1", "PD-3.2"]
        assert last.provinces == ("SUMBAR",)
        assert [(each.station, each.height_m) for each in last.gauges] == [("PADANG", 0.4), ("SIBOLGA", 0.3)]

    def test_readings_with_no_warning_go_to_the_officer_and_follow_pd1(self):
        line = Timeline()
        line.origin(3)
        assert "no warning in force" in line.observe(20, reading(19, 0.5)).alarms[0]
        line.forecast(21, [zone()])

        assert line.said() == ["evaluating", "pd1"]
        assert line.notices()[-1].gauges == ()


class TestAWarningNeverEndsByItself:
    def test_two_quiet_hours_only_propose_the_end(self):
        line = Timeline()
        line.forecast(3, [zone(arrival=30)])
        line.wait(149.9)
        assert line.said(status="held") == []
        line.wait(10_000)

        assert line.said() == ["pd1"]
        assert [(each.kind, each.issued_at) for each in line.notices(status="held")] == [("pd4", at(150))]

    def test_a_forecast_that_drops_the_threat_only_proposes_the_end(self):
        line = Timeline(end_automatically=True)
        line.forecast(3, [zone()])
        line.forecast(10, [])

        assert (line.said(), line.said(status="held")) == (["pd1"], ["pd4"])

    def test_an_outdated_forecast_neither_lowers_a_level_nor_proposes_the_end(self):
        line = Timeline()
        line.origin(3, quake(8.9))
        line.forecast(3.1, [zone(height_m=6)], earthquake=quake(8.9))
        line.forecast(4, [zone(height_m=0.3), zone("NIAS")], earthquake=quake(7.2))
        line.forecast(5, [], earthquake=quake(6.6))

        last = line.notices()[-1]
        assert [(each.name, each.level) for each in last.zones] == [("PADANG", "AWAS"), ("NIAS", "SIAGA")]
        assert (last.earthquake.magnitude, line.said(status="held")) == (8.9, [])

    def test_the_proposal_goes_when_an_origin_outgrows_the_empty_forecast(self):
        line = Timeline()
        line.forecast(3, [zone()])
        line.forecast(10, [])
        line.origin(11, quake(8.4))

        assert (line.said(), line.said(status="held"), line.drafts()) == (["pd1", "pd2"], ["pd4"], [])

    def test_an_empty_forecast_proposes_the_end_only_two_hours_after_the_last_wave(self):
        line = Timeline()
        line.forecast(3, [zone()])
        line.observe(30, reading(29, 2.5))
        line.forecast(32, [])
        assert line.end(33).outcome == "refused"
        line.wait(150)

        assert [each.issued_at for each in line.drafts()] == [at(149)]

    def test_updates_name_the_dropped_zones_and_the_end_covers_them(self):
        line = Timeline()
        line.forecast(3, [zone(), zone("KAUR", province="BENGKULU"), zone("NIAS", province="SUMUT")])
        line.forecast(5, [zone(), zone("NIAS", province="SUMUT")])
        line.forecast(7, [zone()])
        line.end(9, reason="over")

        dropped = [[each.name for each in notice.dropped_zones] for notice in line.notices()]
        assert dropped == [[], ["KAUR"], ["KAUR", "NIAS"], []]
        assert set(line.notices()[-1].provinces) == {"SUMBAR", "BENGKULU", "SUMUT"}

    @pytest.mark.parametrize(
        ("minutes", "again", "issued"), [(20, zone(), True), (70, zone(), False), (70, zone(height_m=4), True)]
    )
    def test_the_ended_zones_again_are_held_only_once_their_arrivals_are_past(self, minutes, again, issued):
        line = Timeline()
        line.forecast(3, [zone()])
        line.end(10, reason="over")
        line.forecast(minutes, [again])

        assert line.said() == ["pd1", "pd4", *["pd1"] * issued]
        assert line.codes() == ["new_warning" if issued else "threat_after_end"]

    def test_a_new_wave_withdraws_the_proposal(self):
        line = Timeline()
        line.forecast(3, [zone()])
        line.wait(151)
        (draft,) = line.notices(status="held")
        line.observe(160, reading(158, 0.5))

        assert line.release(161, draft).outcome == "refused"
        assert line.said() == ["pd1", "pd3"]

    def test_an_early_end_needs_a_reason(self):
        line = Timeline()
        line.forecast(3, [zone()])
        refused = line.end(34)
        line.end(35, reason="The source was a strike-slip.")

        assert (refused.outcome, "needs a reason" in refused.reason) == ("refused", True)
        assert line.said() == ["pd1", "pd4"]

    def test_an_end_that_was_asked_for_before_the_newest_threat_is_refused(self):
        line = Timeline()
        line.forecast(3, [zone()])
        line.forecast(20, [zone(height_m=4)])

        assert line.end(21, created=at(15), reason="over").outcome == "refused"

    def test_a_late_copy_of_an_ending_that_did_nothing_ends_no_warning(self):
        line = Timeline()
        line.origin(3)
        line.end(10, reason="over")
        line.forecast(12, [zone()], created=at(9))

        assert line.end(15, created=at(10), reason="over").reasons[0].code == "refused_before"
        assert line.said() == ["evaluating", "pd1"]

    def test_a_site_may_choose_otherwise(self):
        line = Timeline(end_automatically=True)
        line.forecast(3, [zone()])
        line.wait(150)

        assert line.said() == ["pd1", "pd4"]
