"""Which values the confirmation questions."""

import pytest

from harness.timeline import quake, reading, regional_zone, zone
from kentongan_console.doubtful_values import doubts
from kentongan_domain.orders import EventState
from kentongan_domain.reports import Forecast, NoThreat, Observations
from kentongan_runtime.config import Site


def in_hand(**changes):
    known = {"event_id": "quake", "test": False, "ids": (), "earthquake": quake(), "reviewed": False, "source": None}
    return EventState(
        **known | {"awaits_verdict": (), "zones": (), "highest_forecast_m": None, "readings": ()} | changes
    )


@pytest.mark.parametrize(("height_m", "questioned"), [(0.4, False), (0.5, True)])
def test_no_threat_is_questioned_once_a_gauge_has_measured_a_wave(height_m, questioned):
    state, about = in_hand(readings=[reading(20, height_m)]), {"event_id": "quake", "earthquake": quake()}
    for report in (NoThreat(**about), Forecast(**about, national_zones=[])):
        assert len(doubts(report, state, Site())) == questioned
    assert doubts(Forecast(**about, national_zones=[zone()]), state, Site()) == []


@pytest.mark.parametrize(
    ("forecast_m", "level", "height_m", "questioned"),
    [
        (1.0, None, 2.0, False),
        (1.0, None, 2.1, True),
        (0.1, None, 0.4, False),
        (None, "WASPADA", 0.9, False),
        (None, "WASPADA", 1.7, True),
        (None, "SIAGA", 5, False),
        (None, "AWAS", 7, True),
        (None, None, 0.5, True),
    ],
)
def test_a_reading_of_over_twice_the_forecast_is_questioned(forecast_m, level, height_m, questioned):
    zones = [zone(height_m=None) | {"level": level}] if level else []
    state = in_hand(zones=zones, highest_forecast_m=forecast_m)
    report = Observations(event_id="quake", observations=[reading(20, height_m)])
    assert len(doubts(report, state, Site())) == questioned


@pytest.mark.parametrize(
    ("zones", "words"),
    [
        ({"national_zones": [zone(arrival=180), zone(province="Sumatera Barat"), zone(province="DILI")]}, None),
        ({"national_zones": [zone(arrival=181)]}, "hours after"),
        ({"national_zones": [zone(arrival=-1)]}, "before the earthquake"),
        ({"national_zones": [zone(province="SUMBRA")]}, "Not a known province"),
        ({"regional_zones": [regional_zone(t2=11 * 60, t4=20 * 60)]}, None),
        ({"regional_zones": [regional_zone(t2=16 * 60, t4=20 * 60)]}, "hours after"),
        ({"regional_zones": [regional_zone(t2=-300)]}, "before the earthquake"),
    ],
)
def test_an_odd_arrival_and_an_unknown_province_are_questioned(zones, words):
    asked = doubts(Forecast(event_id="quake", earthquake=quake(), **zones), None, Site(provinces=["DILI"]))
    assert [words in each.message for each in asked] == ([True] if words else [])
