"""Settings that are well formed and probably wrong."""

from datetime import timedelta
from decimal import Decimal

import pytest
from pydantic import BaseModel

from kentongan_audit_log.settings import Targets
from kentongan_domain.levels import BMKG, INDIA, Criterion
from kentongan_domain.plausible import Plausible
from kentongan_router.settings import AeicThresholds, Settings, Thresholds
from kentongan_runtime.config import Config
from kentongan_runtime.delivery.settings import Expiry


def keys(config):
    return [(doubt.code, doubt.parameters["key"]) for doubt in config.doubts()]


@pytest.mark.parametrize("model", [Settings, Thresholds, AeicThresholds, Criterion, Targets, Expiry])
def test_every_threshold_has_a_range_that_holds_its_default(model: type[BaseModel]):
    numbers = (float, Decimal, float | None, Decimal | None)
    fields = {name: field for name, field in model.model_fields.items() if field.annotation in numbers}
    assert fields
    for name, field in fields.items():
        (plausible,) = (each for each in field.metadata if isinstance(each, Plausible))
        assert field.default is None or float(field.default) in plausible, name


def test_only_the_implausible_value_gives_way_to_its_default():
    config = Config({"rules": {"ntwc_magnitude": {"A": "50", "B": "6"}, "quiet_minutes": "2", "update_km": "40"}})
    rules = config.section("rules", Settings)

    assert (rules.ntwc_magnitude.A, rules.ntwc_magnitude.B, rules.quiet_minutes, rules.update_km) == (5, 6, 120, 40)
    assert keys(config) == [("implausible_setting", f"rules.{key}") for key in ("ntwc_magnitude.A", "quiet_minutes")]


def test_a_timer_of_seconds_is_used_and_told_of():
    config = Config({"rules": {"quiet_minutes": "0.2"}})

    assert config.section("rules", Settings).quiet_minutes == 0.2
    assert keys(config) == [("rehearsal_setting", "rules.quiet_minutes")]


def test_a_table_of_levels_with_a_slip_gives_way_whole():
    levels = INDIA.model_dump(mode="json")
    assert (Config({"levels": levels}).site.levels, keys(Config({"levels": "india"}))) == (INDIA, [])

    levels["criteria"][2]["from_m"] = 50
    config = Config({"levels": levels})
    assert (config.site.levels, keys(config)) == (BMKG, [("implausible_table", "levels.criteria[2].from_m")])


@pytest.mark.parametrize(
    ("first", "second", "is_reached"),
    [
        ({}, {"from_m": 1}, False),
        ({"from_m": 3}, {"from_m": 5}, False),
        ({"from_m": 3}, {"above_m": 3}, False),
        ({"from_m": 1, "within_minutes": 90}, {"from_m": 1, "within_minutes": 60}, False),
        ({"above_m": 3}, {"from_m": 3}, True),
        ({"within_minutes": 60}, {"from_m": 1}, True),
        ({"from_m": 3}, {"from_m": 0.5}, True),
    ],
)
def test_a_criterion_that_an_earlier_one_always_overrules_is_told_of(first, second, is_reached):
    criteria = [first | {"level": "WASPADA"}, second | {"level": "AWAS"}, {"level": "WASPADA"}]
    config = Config({"levels": BMKG.model_dump(mode="json") | {"criteria": criteria}})

    assert keys(config) == ([] if is_reached else [("unreachable_criterion", "levels.criteria[1]")])
    assert [each.level for each in config.site.levels.criteria] == ["WASPADA", "AWAS", "WASPADA"]


@pytest.mark.parametrize(
    "lower",
    [
        [{"from_m": 2}],  # for 0.2
        [{"above_m": 0.5}],
        [{"from_m": 0.2, "within_minutes": 60}, {"from_m": 2}],
    ],
)
def test_a_table_that_would_call_a_dangerous_wave_no_tsunami_is_told_of_and_grades_it(lower):
    criteria = [{"level": "AWAS", "from_m": 3}, *(each | {"level": "SIAGA"} for each in lower)]
    config = Config({"levels": BMKG.model_dump(mode="json") | {"criteria": criteria}})
    grades = [config.site.levels.grade(height, timedelta(hours=2)) for height in (3, 1.5, 0.5, 0.4)]

    assert keys(config) == [("ungraded_threat", f"levels.criteria[{len(lower)}]")]
    assert [level and level.name_id for level in grades] == ["AWAS", "SIAGA", "SIAGA", None]


def test_a_table_whose_criteria_all_have_a_time_limit_still_grades_a_far_zone():
    criteria = [{"level": "AWAS", "from_m": 3, "within_minutes": 60}, {"level": "WASPADA", "within_minutes": 60}]
    config = Config({"levels": BMKG.model_dump(mode="json") | {"criteria": criteria}})

    assert keys(config) == [("ungraded_threat", "levels.criteria[1]")]
    assert config.site.levels.grade(5, timedelta(hours=2)).name_id == "WASPADA"


def test_a_secret_that_is_its_tokens_name_or_the_peers_token_is_named():
    shared = "5f2b9c1d7e3a40688d1c"
    tokens = [
        {"name": "duty-officer", "secret": "Duty-Officer", "roles": ["officer"]},
        {"name": "toast", "secret": shared, "roles": ["report"]},
    ]

    assert keys(Config({"tokens": tokens, "peers": {"token": shared}})) == [
        ("weak_token", "tokens[0].secret (duty-officer)"),
        ("secret_of_peers", "tokens[1].secret (toast)"),
    ]


@pytest.mark.parametrize(
    ("secret", "code"),
    [
        *((each, "unfilled_variable") for each in ("$SEISCOMP_TOKEN", "${TOKEN:-x}", "%SEISCOMP_TOKEN%", "{{ a }}")),
        *((each, "weak_token") for each in ("1", "aaaaaaaaaaaaaaaa", "please-change-me", "<your token here>")),
        ("5f2b9c1d7e3a40688d1c", None),
        ("$5f2b9c1d7e3a40688d1c!", None),
    ],
)
def test_a_secret_that_could_be_guessed_is_named_and_still_works(secret, code):
    config = Config({"tokens": [{"name": "toast", "secret": secret, "roles": ["report"]}]})

    assert config.site.tokens[0].secret.get_secret_value() == secret
    assert keys(config) == ([(code, "tokens[0].secret (toast)")] if code else [])


@pytest.mark.parametrize("value", ["1500", "0", "-15"])
def test_no_figure_however_far_out_stops_the_site(value):
    config = Config({"highest_reading_m": value, "rules": {"quiet_minutes": value}})

    assert (config.site.highest_reading_m, config.section("rules", Settings).quiet_minutes) == (15, 120)
