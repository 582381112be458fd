"""The shipped scenarios through the real readers, router and formatter, on a simulated clock."""

import json
import re
from datetime import UTC, datetime, timedelta

import pytest

from harness.bulletins import bulletin, formatter
from kentongan.report_files import read_reports
from kentongan_domain.errors import Refusal
from kentongan_domain.orders import StandingWarning
from kentongan_drills.player import endings
from kentongan_drills.reach import recipients
from kentongan_drills.scenario import load, shipped_names
from kentongan_drills.timetable import FASTEST, timetable
from kentongan_router.policy import Policy
from kentongan_router.settings import Settings
from kentongan_router.simulation import Simulation

NOW = datetime(2030, 6, 1, 12, 0, 0, 250_000, tzinfo=UTC)
DUE = {
    "ntwc-test": {"ntwc": "pd1 pd2 pd3 pd4"},
    "aeic-test": {"aeic": "info", "ntwc": "info", "tsp": "earthquake"},
    "tsp-test": {"tsp": "earthquake potential_threat confirmed_threat final"},
    "tnt-test": {"tnt": "qualitative sea_level end"},
    "mindanao-2025": {"ntwc": "pd1 pd3 pd4", "aeic": "info", "tsp": "earthquake"},
    "sumatra-2012": {"ntwc": "pd1 pd2 pd3 pd3 pd4", "aeic": "info info", "tsp": "earthquake"},
}


def played(reports):
    simulation = Simulation(Policy(Settings()))
    for report in reports:
        posted = read_reports(report.model_dump_json(exclude_none=True).encode(), simulation.policy.scheme)
        assert not posted.faults
        assert simulation.submit(*posted.reports).outcome == "accepted"
    simulation.advance(simulation.now + timedelta(days=1))
    return [formatter().format(notice) for decision in simulation.decisions for notice in decision.notices]


@pytest.mark.parametrize("speed", [1, 60, FASTEST])
@pytest.mark.parametrize("name", shipped_names())
def test_each_scenario_yields_its_bulletins_as_tests_at_any_speed_and_nothing_follows(name, speed):
    bulletins = played(step.report for step in timetable(load(name), "drill", NOW, speed).steps)

    kinds = {each.product: [] for each in bulletins}
    for each in bulletins:
        kinds[each.product].append(each.kind)
        assert (each.test, each.status, each.event_id) == (True, "issued", "drill")
        assert [name for name, text in each.texts.items() if not re.search(r"\bTEST?\b", text[:400])] == []
    assert {product: " ".join(said) for product, said in kinds.items()} == DUE[name]


def test_sumatra_2012_says_what_bmkg_said_when_bmkg_said_it():
    pd1, pd2, pd3, _, pd4 = (each for each in played(load("sumatra-2012").reports) if each.product == "ntwc")

    wib = [f"{each.issued_at + timedelta(hours=7):%H:%M:%S}" for each in (pd1, pd2, pd3, pd4)]
    assert wib == ["15:43:05", "15:47:45", "18:15:03", "20:05:32"]
    assert [each.earthquake.magnitude for each in (pd1, pd2, pd3)] == [8.9, 8.5, 8.3]
    assert [(each.station, each.height_m) for each in pd3.gauges] == [("SABANG", 0.06), ("MEULABOH", 0.8)]
    assert (pd2.zones[0].name, f"{pd2.zones[0].arrival:%H:%M:%S}") == ("Simeulue Pulau Simeulue", "09:00:13")


def test_on_a_faster_clock_nothing_lies_in_the_future_and_travel_times_stay():
    scenario = load("sumatra-2012")
    plan = timetable(scenario, "drill", NOW, 60)

    assert (plan.steps[0].at, plan.length) == (NOW, timedelta(hours=4, minutes=22, seconds=27) / 60)
    for step in plan.steps:
        happened = [step.report.epicentre, *getattr(step.report, "observations", ())]
        assert all(each.time <= step.at for each in happened if each)
    for report in (scenario.reports[1], plan.steps[1].report):
        assert report.national_zones[0].arrival - report.earthquake.time == timedelta(minutes=21, seconds=40)


def test_a_file_of_live_reports_is_played_as_tests_under_ids_of_its_own(tmp_path):
    live = load("aeic-test").reports[0].model_dump(mode="json") | {"test": False}
    (file := tmp_path / "own.json").write_text(json.dumps({"reports": [live, live | {"event_id": "other"}, live]}))

    steps = timetable(load(str(file)), "drill", NOW, 1).steps
    assert [(step.report.event_id, step.report.test) for step in steps] == [
        (id, True) for id in ("drill", "drill-2", "drill")
    ]


def test_a_drill_ends_its_own_warnings_and_never_anothers():
    plan = timetable(load("tsp-test"), "drill", NOW, 1)
    standing = [("drill", True, "tsp"), ("drill", False, "ntwc"), ("other", True, "ntwc")]
    warnings = [StandingWarning.model_construct(event_id=id, test=test, product=of) for id, test, of in standing]

    assert [(each.event_id, each.test, each.product) for each in endings(plan, warnings)] == standing[:1]


def test_an_overtaken_bulletin_is_no_miss_as_long_as_a_later_one_came():
    warning = bulletin()
    sent = {
        "channel": "sms",
        "name": "",
        "detail": "",
        "sent_at": (warning.received_at + timedelta(seconds=2)).isoformat(),
    }
    states = {"late": "superseded delivered", "never": "superseded", "partly": "accepted expired"}
    rows = [sent | {"address": address, "state": state} for address, each in states.items() for state in each.split()]

    found = [(each.address, each.reached, each.seconds) for each in recipients((warning, row) for row in rows)]
    assert found == [("partly", False, [2]), ("never", False, []), ("late", True, [2])]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("{", "own.json: not JSON"),
        ('{"reports": []}', "own.json: reports"),
        ('{"reports": [{"type": "ending", "event_id": "e"}]}', r"reports\[0\].*product: is required"),
        ('{"reports": [{"type": "retraction", "event_id": "e"}]}', r"reports\[0\].created: is required"),
    ],
)
def test_a_bad_scenario_is_refused_with_its_cause(tmp_path, content, cause):
    (tmp_path / "own.json").write_text(content)
    with pytest.raises(Refusal, match=cause):
        timetable(load(str(tmp_path / "own.json")), "drill", NOW, 1)


def test_an_unknown_name_or_an_impossible_speed_is_refused():
    with pytest.raises(Refusal, match="neither a file nor one of aeic-test, ntwc-test"):
        load("ntwc")
    for speed in (0, float("nan"), FASTEST + 1):
        with pytest.raises(Refusal, match="speed: must be from 1"):
            timetable(load("ntwc-test"), "drill", NOW, speed)
