"""Seeded random orders of reports, repeats, commands, timers and restarts."""

import random
from collections import defaultdict
from datetime import timedelta

import pytest

from harness.timeline import Timeline, at, quake, reading, regional_zone, zone
from kentongan_domain import reports
from kentongan_domain.alarms import ALARM_CODES
from kentongan_domain.reason_texts import TEXTS
from kentongan_router.event import Event

PLACES = {"sumatra": {}, "banda": {"latitude": -6.0, "longitude": 130.0}}
RULES = [{}, {}, {"release": {"ntwc": "confirm", "tsp": "confirm"}}, {"two_person": True}]


def random_report(dice, minutes, drafts, times):
    event_id = dice.choice(list(PLACES))
    about = {"event_id": event_id, "test": dice.random() < 0.3, "created": at(minutes - dice.choice([0, 0, 0, 2, 40]))}
    solved = quake(dice.choice([5.2, 6.6, 7.0, 7.8, 8.4, None]), dice.choice([10, 10, 150]), **PLACES[event_id])
    national = dice.choice([None, [], [zone()], [zone(height_m=4), zone("NIAS", 0.2, 200, "SUMUT")]])
    regional = dice.choice([None, [], [regional_zone()], [regional_zone(max_beach_m=2, t4=400)]])
    reason = dice.choice([None, "because"])
    source = {"kind": "landslide", "name": "Slope", "time": at(0), "latitude": -2, "longitude": 100}
    choices = [
        *[reports.Origin(**about, earthquake=solved, withdrawn=dice.random() < 0.1)] * 3,
        *[reports.Forecast(**about, earthquake=solved, national_zones=national, regional_zones=regional)] * 4,
        *[reports.Observations(**about, observations=[reading(minutes - 1, dice.choice([0.1, 0.6, 2]))])] * 2,
        reports.Ending(**about, product=dice.choice(["ntwc", "ntwc", "tsp", "tnt"]), reason=reason),
        reports.Retraction(**about, reason=reason),
        reports.Anomaly(**about, source=source, areas=[{"province": "SUMBAR", "name": "PADANG"}]),
    ]
    officers = {name: about[name] for name in ("event_id", "test")}
    choices += dice.sample(
        [
            reports.Withdrawal(**about),
            reports.NoThreat(**officers, earthquake=quake(8.4, 10, **PLACES[event_id])),
            reports.Strike(**officers, station="PADANG", time=at(dice.choice(times))),
            reports.Dismiss(**officers, alarm_id=f"{event_id}-alarm-{dice.randint(1, 4)}"),
            reports.Merge(**officers, other_event_id=dice.choice(list(PLACES))),
        ],
        2,
    )
    for draft in drafts[-2:]:
        command = dice.choice([reports.Release, reports.Release, reports.Discard])
        choices.append(command(event_id=draft.event_id, test=draft.test, draft_id=draft.id, reason=reason))
    return dice.choice(choices)


def restart(line):
    """All that outlasts one is each event's JSON."""
    for event in list(line.store.events.values()):
        line.store.save(Event.model_validate_json(event.model_dump_json()))


def play(seed):
    dice = random.Random(seed)
    line, quiet = Timeline(**dice.choice(RULES)), Timeline()
    quiet.policy = line.policy
    minutes, sent, times = 2.0, [], []
    for _ in range(40):
        minutes += dice.choice([0, 0.1, 0.1, 1, 1, 5, 20, 130])
        times.append(minutes - 1)
        drafts = [each for decision in line.decisions for each in decision.notices if each.status == "held"]
        report = dice.choice(sent) if sent and dice.random() < 0.15 else random_report(dice, minutes, drafts, times)
        officer = dice.choice(["ani", "budi"]) if isinstance(report, reports.Command) else None
        sent.append(report)
        if dice.random() < 0.2:
            restart(line)
        for each in (line, quiet):
            each.wait(minutes)
        line.submit(report, officer=officer)
        if not report.test:
            quiet.submit(report, officer=officer)
    for each in (line, quiet):
        each.advance(at(minutes) + timedelta(days=1))
    return line, quiet


@pytest.fixture(scope="module")
def histories():
    """Each beside its twin, which has no tests and no restarts."""
    return {seed: play(seed) for seed in range(120)}


def series_of(line):
    series = defaultdict(list)
    for decision in line.decisions:
        for notice in decision.notices:
            if notice.status == "issued":
                series[notice.series].append((decision, notice))
    return series.values()


def test_the_histories_reach_every_kind_of_bulletin(histories):
    kinds = {notice.kind for line, _ in histories.values() for series in series_of(line) for _, notice in series}

    assert len(kinds) == 14


def test_numbers_have_no_gaps_or_repeats(histories):
    for seed, (line, _) in histories.items():
        notices = [notice for decision in line.decisions for notice in decision.notices]
        assert len({notice.id for notice in notices}) == len(notices), seed
        for series in series_of(line):
            assert [notice.number for _, notice in series] == list(range(1, len(series) + 1)), seed
            updates = [notice.label for _, notice in series if notice.kind == "pd3"]
            assert updates == [f"PD-3.{number}" for number in range(1, len(updates) + 1)], seed
        for test in (False, True):
            serials = [notice.serial for notice in notices if notice.serial and notice.test == test]
            assert serials == list(range(1, len(serials) + 1)), seed


def test_every_reason_has_its_wording_and_every_alarm_a_listed_code_and_one_life(histories):
    for seed, (line, _) in histories.items():
        lives = defaultdict(list)
        for decision in line.decisions:
            for each in (decision, *decision.rulings, *decision.alarm_changes):
                for reason in each.reasons:
                    assert all(words.format_map(reason.parameters) for words in TEXTS[reason.code]), seed
            for alarm in decision.alarm_changes:
                assert alarm.code in ALARM_CODES, seed
                lives[alarm.id].append(alarm)
        assert len({decision.id for decision in line.decisions}) == len(line.decisions), seed
        for life in lives.values():
            assert [each.revision for each in life] == list(range(1, len(life) + 1)), seed
            assert {each.state for each in life[:-1]} <= {"open"}, seed


def test_no_tsunami_never_follows_that_events_warning(histories):
    for seed, (line, _) in histories.items():
        for series in series_of(line):
            kinds = [notice.kind for _, notice in series]
            assert "pd1" not in kinds or "info" not in kinds[kinds.index("pd1") :], seed


def test_no_national_warning_ends_by_itself(histories):
    for seed, (line, _) in histories.items():
        causes = {(notice.kind, decision.cause) for series in series_of(line) for decision, notice in series}
        assert {cause for kind, cause in causes if kind in ("pd4", "end")} <= {"ending", "release"}, seed
        assert {cause for kind, cause in causes if kind == "retraction"} <= {"retraction", "release"}, seed


def test_neither_a_test_nor_a_restart_touches_a_live_event(histories):
    def live(line):
        return [notice for decision in line.decisions for notice in decision.notices if not notice.test]

    for seed, (line, quiet) in histories.items():
        assert live(line) == live(quiet), seed
