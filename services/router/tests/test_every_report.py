"""The rules that hold for every report, and holds."""

import json

import pytest

from harness.timeline import Timeline, at, quake, reading, regional_zone, zone
from kentongan_domain.earthquake import Epicentre
from kentongan_domain.errors import Refusal
from kentongan_domain.levels import INDIA
from kentongan_domain.reports import Discard, Retraction, Withdrawal
from kentongan_router.areas import Areas


def test_a_repeat_and_older_data_change_nothing():
    line = Timeline()
    line.forecast(5, [zone()])
    repeat, older = line.forecast(5, [zone()]), line.forecast(6, [], earthquake=quake(6), created=at(4))

    assert (repeat.outcome, older.outcome) == ("ignored", "ignored")
    assert (line.said(), line.said(status="held")) == (["pd1"], [])


def test_two_sources_ids_are_one_earthquake_and_one_sources_are_two():
    line, near = Timeline(), quake(5.5, time=at(0.25), latitude=-3.0)
    line.origin(3, quake(5.5), event_id="bmg1")
    line.origin(3, near, event_id="gfz1", source="geofon")
    line.origin(3, near, event_id="bmg2")

    assert [decision.event_id for decision in line.decisions] == ["bmg1", "bmg1", "bmg2"]


def test_an_event_is_withdrawn_only_when_all_its_ids_are():
    line = Timeline()
    line.origin(3, quake(5.5), event_id="bmg1")
    line.origin(3, quake(5.5), event_id="gfz1", source="geofon")
    line.origin(4, quake(5.5), event_id="bmg1", withdrawn=True)
    assert line.said(status="held") == []
    line.origin(5, quake(5.5), event_id="gfz1", source="geofon", withdrawn=True)

    assert (line.said(), line.said(status="held")) == (["no_tsunami"], ["retraction"])


def test_an_origin_dated_ahead_is_refused():
    line = Timeline()
    decision = line.origin(3, quake(5.5, time=at(8 * 1440)))

    assert (decision.outcome, line.said()) == ("refused", [])
    assert "more than 2 minutes ahead" in decision.reason


def test_an_old_origin_is_not_announced_but_its_threat_is():
    line = Timeline()
    assert "over 60 minutes old" in line.origin(61, quake(6.0)).rulings[0].reason
    line.forecast(149, [zone(arrival=30)])
    line.forecast(151, [zone(arrival=30)], event_id="history")

    assert [(each.event_id, each.kind) for each in line.notices()] == [("quake", "pd1")]
    assert [(each.event_id, each.kind) for each in line.drafts()] == [("history", "pd1")]


def test_an_old_origin_that_needs_a_forecast_is_held_and_can_be_released():
    line = Timeline()
    line.origin(61)
    assert (line.said(), set(line.codes())) == ([], {"late_report"})
    line.release(62, *line.drafts())

    assert line.said() == ["evaluating"]


def test_a_wait_that_began_in_time_does_not_make_an_origin_late():
    line = Timeline()
    line.origin(59.9)
    line.wait(61)

    assert line.said() == ["evaluating"]


@pytest.mark.parametrize(("ahead", "zones", "said"), [(9, [zone()], ["pd1"]), (11, [zone()], []), (3, [], [])])
def test_only_a_threat_is_acted_on_up_to_ten_minutes_ahead_of_our_clock(ahead, zones, said):
    line = Timeline()
    line.forecast(-ahead, zones)

    assert line.said() == said
    assert ("implausible_value" if said else "refused_report") in line.codes()


def test_a_withdrawal_needs_no_origin_and_outlasts_an_older_one():
    line = Timeline()
    line.origin(3, quake(5.5))
    line.send(Withdrawal, 5, source="seiscomp")
    line.send(Withdrawal, 6, source="seiscomp", event_id="unseen")
    line.origin(7, quake(5.5, latitude=-8, longitude=110), event_id="unseen", created=at(4))

    assert (line.said(), line.said(status="held")) == (["no_tsunami"], ["retraction"])


def test_an_undated_copy_of_an_origin_is_news_only_if_it_raises_the_threat():
    line = Timeline()
    outcomes = [line.origin(3 + n, quake(size), created=None).outcome for n, size in enumerate([7.8, 6.0, 7.8, 6.0])]

    assert outcomes == ["accepted", "accepted", "accepted", "ignored"]


@pytest.mark.parametrize(("seconds", "officer", "events"), [(80, "ani", 1), (100, "ani", 2), (80, None, 2)])
def test_a_forecast_entered_by_hand_and_toasts_are_one_warning_within_90_seconds(seconds, officer, events):
    line, rough = Timeline(), quake(time=at(seconds / 60), latitude=-2.6)
    line.forecast(4, [zone()], earthquake=rough, event_id="manual", source="console", officer=officer)
    line.forecast(5, [zone("NIAS", province="SUMUT")], event_id="toast1")

    assert len({each.event_id for each in line.notices()}) == events
    assert len(line.notices()[-1].zones) == 3 - events


def test_an_id_that_was_first_seen_in_a_refused_report_still_joins_its_earthquake():
    line = Timeline()
    line.origin(3, event_id="bmg1")
    line.end(3.1, event_id="toast1")
    line.forecast(3.2, [zone()], event_id="toast1")

    assert [(each.event_id, each.kind, each.merged_events) for each in line.notices()] == [("bmg1", "pd1", ())]


@pytest.mark.parametrize(
    ("report", "rules", "why"),
    [
        ({"earthquake": quake(4.94)}, {}, "M4.9 in area A is below M5.0."),
        ({"earthquake": quake(None)}, {}, "There is no solution with a magnitude and a depth."),
        ({"non_earthquake": "quarry blast"}, {}, "Not announced: it is not an earthquake (quarry blast)."),
        ({}, {"require_reviewed": True}, "The solution is automatic, and this site announces reviewed ones."),
    ],
)
def test_what_is_not_due_has_a_reason(report, rules, why):
    (national, *_) = Timeline(**rules).origin(3, **report).rulings

    assert (national.outcome, national.reason) == ("not_due", why)


def test_a_retraction_takes_back_every_product_and_a_new_threat_reopens_the_event():
    line = Timeline()
    line.forecast(3, [zone()], [regional_zone()])
    assert line.send(Retraction, 4).outcome == "refused"
    line.send(Retraction, 5, reason="Two earthquakes were taken for one.")
    assert [line.said(product)[-1] for product in ("ntwc", "aeic", "tsp")] == ["retraction"] * 3
    line.forecast(6, [zone(height_m=4)])

    assert [(each.kind, each.number) for each in line.notices()] == [("pd1", 1), ("retraction", 2), ("pd1", 3)]


def test_a_gauge_dated_before_the_origin_costs_no_other_reading():
    line = Timeline()
    line.forecast(3, [zone()])
    decision = line.observe(35, reading(-5, station="EARLY"), reading(33))

    assert "EARLY" in decision.alarms[0]
    assert [each.station for each in line.notices()[-1].gauges] == ["PADANG"]


def test_an_ending_with_no_warning_is_refused():
    line = Timeline()
    unknown = line.end(2, reason="over")
    line.origin(3, quake(5.5))

    assert [each.reasons[0].code for each in (unknown, line.end(4))] == ["unknown_event", "nothing_to_end"]


def test_a_draft_takes_its_number_and_time_on_release_and_newer_data_outdates_it():
    line = Timeline(release={"ntwc": "confirm"})
    line.forecast(3, [zone()])
    line.forecast(4, [zone(height_m=4)])
    outdated, current = line.notices(status="held")

    assert line.release(5, outdated).outcome == "refused"
    assert line.release(6, current).outcome == "accepted"
    assert [(each.number, each.issued_at, each.zones[0].level) for each in line.notices()] == [(1, at(6), "AWAS")]


def test_a_second_person_must_be_another():
    line = Timeline(release={"ntwc": "confirm"}, two_person=True)
    line.forecast(3, [zone()])
    (draft,) = line.notices(status="held")
    line.release(4, draft, "ani")
    line.release(5, draft, "ani")
    assert line.said() == []
    line.release(6, draft, "budi")

    assert line.said() == ["pd1"]


def test_what_was_discarded_is_not_drafted_again_until_it_changes():
    line = Timeline(release={"ntwc": "confirm"})
    line.forecast(3, [zone()])
    line.send(Discard, 4, draft_id=line.notices(status="held")[0].id, officer="ani")
    line.origin(5)
    assert len(line.notices(status="held")) == 1
    line.forecast(6, [zone(height_m=4)])

    assert len(line.notices(status="held")) == 2


def test_indias_scheme_grades_by_travel_time_and_lets_a_zones_threat_pass():
    line = Timeline(INDIA)
    line.forecast(3, [zone("NEAR", 2.5, 30), zone("FAR", 2.5, 200), zone("LOW", 0.3, 200), zone("NONE", 0.1)])
    line.wait(151)

    graded = [{each.name: each.level for each in notice.zones} for notice in line.notices()]
    assert graded == [
        {"NEAR": "WARNING", "FAR": "ALERT", "LOW": "WATCH"},
        {"NEAR": "ANCAMAN BERLALU", "FAR": "ALERT", "LOW": "WATCH"},
    ]


def areas(**rings):
    square = [[0, 0], [1, 0], [1, 1], [0, 0]]
    features = [
        {"properties": {"name": name}, "geometry": {"type": "Polygon", "coordinates": [ring]}}
        for name, ring in ({"A": square, "B": square, "indian_ocean": square} | rings).items()
    ]
    return Areas(json.dumps({"features": features}).encode())


@pytest.mark.parametrize(("longitude", "area"), [(170, "A"), (180, "A"), (-170, "A"), (-169.99, "C"), (100, "C")])
def test_a_sites_area_may_cross_the_date_line_and_its_edge_is_inside(longitude, area):
    pacific = areas(A=[[170, -10], [-170, -10], [-170, 10], [170, 10], [170, -10]])

    assert pacific.area_of(Epicentre(time=at(0), latitude=5, longitude=longitude)) == area


def test_an_area_with_its_coordinates_swapped_is_refused():
    with pytest.raises(Refusal, match=r"features\[0\]: a point is off the globe"):
        areas(A=[[-10, 95], [-10, 140], [6, 140], [-10, 95]])
