"""Two ids that may be one earthquake, and their merging."""

import pytest

from harness.timeline import Timeline, at, quake, reading, regional_zone, zone
from kentongan_domain.reports import Merge


def small(seconds=3, **changes):
    return quake(6.2, time=at(seconds / 60), **{"latitude": -2.6} | changes)


def said_of(line, event_id, product="ntwc"):
    return [each.verdict or each.kind for each in line.notices(product, event_id=event_id)]


@pytest.mark.parametrize(("second", "held"), [(small(59), True), (small(61), False), (small(latitude=-3.9), False)])
def test_no_tsunami_is_held_within_60_seconds_and_150_km_of_a_warning(second, held):
    line = Timeline()
    line.forecast(3, [zone()], source="seiscomp")
    line.origin(5, second, event_id="twin")

    assert said_of(line, "twin") == ([] if held else ["no_tsunami"])
    assert line.codes() == ["new_warning", *["possible_twin"] * held]


def test_the_hold_lasts_while_the_other_awaits_its_verdict_and_no_longer():
    line = Timeline()
    line.origin(3)
    line.origin(3.1, small(40), event_id="twin")
    line.wait(5)
    assert said_of(line, "twin") == []
    line.forecast(6, [])

    assert (said_of(line, "twin"), line.codes()) == (["no_tsunami"], [])


def test_beside_a_harmless_event_it_goes_out_and_the_second_has_the_alarm():
    line = Timeline()
    line.origin(3, quake(5.5))
    line.origin(4, small(), event_id="twin")

    assert line.said() == ["no_tsunami"] * 2
    assert [(each.event_id, each.parameters) for each in line.alarms()] == [("twin", {"other": "quake"})]


def test_the_officer_hears_when_the_first_of_two_cleared_neighbours_turns_dangerous():
    line = Timeline()
    line.origin(3, quake(6.0))
    line.origin(4, small(40), event_id="twin")
    assert line.codes() == []
    line.forecast(5, [zone()])

    assert [each.event_id for each in line.alarms() if each.code == "possible_twin"] == ["twin"]


def test_an_officer_who_releases_the_twin_is_not_asked_again():
    line = Timeline()
    line.forecast(3, [zone()], source="seiscomp")
    line.origin(5, small(), event_id="twin")
    line.release(6, *line.drafts(), event_id="twin")

    assert (said_of(line, "twin"), line.codes()) == (["no_tsunami"], ["new_warning"])


def test_tsp_holds_a_twins_reassurance_under_a_regional_threat():
    line = Timeline()
    line.forecast(3, regional=[regional_zone()], source="seiscomp")
    line.origin(4, quake(6.6, 150, time=at(0.1)), event_id="twin")

    assert (said_of(line, "twin", "tsp"), [each.verdict for each in line.drafts("tsp")]) == ([], ["not_capable"])


@pytest.mark.parametrize("ids", [("quake", "twin"), ("twin", "quake")])
def test_the_warned_event_keeps_its_id_and_the_twins_draft_and_alarm_go(ids):
    line = Timeline()
    line.origin(3)
    line.forecast(3, [zone()])
    line.origin(5, small(), event_id="twin")
    merged = line.command(Merge, 6, event_id=ids[0], other_event_id=ids[1])
    later = line.origin(7, small(longitude=100.1), event_id="twin")

    assert (merged.event_id, merged.merged_event, later.event_id) == ("quake", "twin", "quake")
    assert (line.said(), line.drafts(), line.codes()) == (["pd1"], [], [])


def test_two_warnings_become_one_with_every_zone_and_reading_and_one_end():
    line = Timeline()
    line.forecast(3, [zone()])
    line.forecast(4, [zone("NIAS", 4, province="SUMUT")], [regional_zone()], quake(7.6, time=at(0.1)), event_id="twin")
    line.observe(30, reading(29), event_id="twin")
    line.command(Merge, 31, other_event_id="twin")
    update = line.notices()[-1]
    line.end(40, reason="over")

    assert (update.event_id, update.merged_events, update.revises_warning) == ("twin", ("quake",), True)
    assert (update.provinces, len(update.gauges), update.earthquake.magnitude) == (("SUMUT", "SUMBAR"), 1, 7.8)
    assert (line.said()[-1], line.notices()[-1].other_warnings) == ("pd4", ())


def test_the_end_covers_a_zone_that_the_absorbed_event_had_dropped():
    line = Timeline()
    line.forecast(3, [zone()])
    line.forecast(4, [zone("NIAS"), zone("KAUR")], event_id="twin")
    line.forecast(5, [zone("NIAS")], event_id="twin")
    line.command(Merge, 6, other_event_id="twin")
    line.end(7, reason="over")

    assert {each.name for each in line.notices()[-1].zones} == {"PADANG", "NIAS", "KAUR"}


def test_a_twin_that_was_cleared_before_its_other_half_is_corrected_by_the_merge():
    line = Timeline()
    line.origin(2, small(), event_id="twin")
    line.origin(3)
    line.wait(4)
    line.command(Merge, 4.1, event_id="twin", other_event_id="quake")

    last = line.notices()[-1]
    assert (last.event_id, last.verdict, last.merged_events, last.issued_at) == (
        "quake",
        "evaluating",
        ("twin",),
        at(4.1),
    )


def test_a_merge_that_makes_no_sense_is_refused():
    line = Timeline()
    line.forecast(3, [zone()])
    line.origin(3, event_id="gfz", source="geofon")
    line.end(4, reason="over")
    line.origin(5, small(), event_id="twin", source="toast")
    answers = [line.command(Merge, 6, other_event_id=other) for other in ("gfz", "typo", "twin")]

    assert [each.reasons[0].code for each in answers] == ["already_one_event", "unknown_event", "merge_closed"]
