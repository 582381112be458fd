"""Which values the confirmation questions."""

import pytest

from harness.timeline import quake, reading, regional_zone, zone
from kentongan_console.doubts import doubts
from kentongan_domain.orders import EventState
from kentongan_domain.reports import Forecast, Observations
from kentongan_runtime.config import Site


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
    known = {"event_id": "quake", "test": False, "ids": (), "earthquake": quake(), "reviewed": False, "source": None}
    zones = [zone(height_m=None) | {"level": level}] if level else []
    state = EventState(**known, awaits_verdict=(), zones=zones, highest_forecast_m=forecast_m, readings=())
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
