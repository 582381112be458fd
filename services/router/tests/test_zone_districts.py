"""A zone that names its districts by their codes."""

import pytest

from harness.timeline import Timeline, at, zone
from kentongan_domain.levels import BMKG
from kentongan_domain.zones import WarnedZone
from kentongan_router.zones import national_table


def test_a_forecast_that_only_changes_a_zones_districts_is_an_update():
    line = Timeline()
    line.forecast(3, [zone("NIAS", province="SUMUT") | {"districts": ["12.04"]}])
    line.forecast(4, [zone("NIAS", province="SUMUT") | {"districts": ["12.04", "12.24"]}])

    assert line.said() == ["pd1", "pd2"]


@pytest.mark.parametrize(
    ("name", "other", "both"),
    [("NIAS", ["12.24"], ("12.04", "12.24")), ("NIAS-SELATAN", [], ("12.04", "12.14")), ("SEGMEN 7", [], ())],
)
def test_a_zone_that_is_listed_twice_keeps_the_districts_of_both(name, other, both):
    twins = [
        WarnedZone(province="SUMUT", name=name, level=level, arrival=at(30), districts=districts)
        for level, districts in (("AWAS", ["12.04"]), ("SIAGA", other))
    ]

    assert [(each.level, each.districts) for each in national_table(twins, BMKG)] == [("AWAS", both)]
