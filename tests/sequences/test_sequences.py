"""The router and the formatter against the oracle, on seeded earthquakes. SEQUENCE_SEEDS=0:5000 picks other seeds."""

import os
from collections import Counter

import pytest

from sequences.generator import steps_of
from sequences.judge import HAS_ALARMS, Judge

SEEDS = range(*map(int, os.environ.get("SEQUENCE_SEEDS", "0:300").split(":")))

# In how many of 300 earthquakes each must occur at the least. A property is judged only in its situations.
SITUATIONS = {
    50: (
        '"no tsunami"', '"no tsunami" with figures in need', '"no threat"', "no national grounds",
        "no regional grounds", "a capable earthquake", "grounds of size or depth", "grounds of forecast",
        "regional grounds", "a wait that runs out", "an evaluation", "a first threat", "a proposed end", "a repeat",
        "a restart", "an origin larger", "an origin moved", "an origin shallower", "an origin in need of a forecast",
        "an origin out of order", "an outdated national all-clear", "an outdated regional all-clear",
    ),
    20: (
        "TOAST silent", "an automatic origin that falls back", "a reviewed origin that falls back",
        "a forecast out of order", "an outdated national threat", "a report on an earthquake with two ids",
        "a regional threat", "a new zone", "a dropped zone", "a small reading", "a large reading",
    ),
    10: (
        "grounds of review", "a lapse of a forecast", "a lapse of size or depth",
        "an outdated national all-clear below the warning", "an outdated national threat below the warning",
        "a lowered zone", "a new zone after a reading", "a corrected reading", "an ending", '"no tsunami" of a twin',
        'a held "no tsunami"',
    ),
    5: (
        "a raised zone", "a raised zone after a reading", "a new threat after the end", "an outdated regional threat",
        "a forecast before any origin", "a twin of a warning", "a twin of an evaluation",
        "an aftershock during a warning",
    ),
}  # fmt: skip


@pytest.fixture(scope="module")
def judged() -> dict[int, Judge]:
    return {seed: Judge(steps_of(seed)) for seed in SEEDS}


def assert_holds(judged: dict[int, Judge], name: str) -> None:
    """Fail with the count of failing seeds and the shortest failing timeline."""
    failed = {seed: judge.faults[name] for seed, judge in judged.items() if name in judge.faults}
    if failed:
        seed = min(failed, key=lambda seed: len(failed[seed]))
        heading = f"{len(failed)} of {len(judged)} seeds fail. Seed {seed}, in minutes after the origin:"
        pytest.fail("\n".join([heading, *failed[seed]]), pytrace=False)


def test_no_reassurance_is_issued_without_grounds(judged):
    assert_holds(judged, "grounds")


def test_no_reassurance_is_left_standing_without_grounds(judged):
    assert_holds(judged, "standing")


def test_every_new_zone_and_raised_level_goes_out_at_once_as_a_warning(judged):
    assert_holds(judged, "raising")


def test_no_level_is_lowered_and_no_end_proposed_without_grounds(judged):
    assert_holds(judged, "lowering")


def test_an_earthquake_with_grounds_is_cleared_at_once(judged):
    assert_holds(judged, "clearing")


def test_no_earthquake_waits_over_30_seconds_for_its_first_bulletin(judged):
    assert_holds(judged, "waiting")


def test_the_no_tsunami_of_a_twin_is_held(judged):
    assert_holds(judged, "twin")


@pytest.mark.skipif(not HAS_ALARMS, reason="this release has no alarm codes")
def test_an_earthquake_that_is_being_evaluated_has_an_open_alarm(judged):
    assert_holds(judged, "alarm")


def test_a_repeat_issues_nothing(judged):
    assert_holds(judged, "repeat")


def test_restarts_change_no_decision(judged):
    assert_holds(judged, "restart")


@pytest.mark.skipif(len(SEEDS) < 300, reason="too few seeds to reach everything")
def test_the_earthquakes_reach_every_situation(judged):
    met = Counter(situation for judge in judged.values() for situation in judge.met)

    rare = {name: met[name] for least, names in SITUATIONS.items() for name in names if met[name] < least}
    assert rare == {}
