"""InaTNT, and TSP's non-seismic bulletins."""

import re

from harness.bulletins import formatter
from harness.timeline import Timeline, at, reading


def test_the_end_is_proposed_six_hours_after_the_last_news_and_covers_every_area_ever_warned():
    line = Timeline(end_automatically=True)
    line.anomaly(10, ["SITARO", "SANGIHE"])
    line.anomaly(20, ["SITARO"])
    line.observe(60, reading(59, 0))
    line.wait(1000)

    (end,) = line.drafts("tnt")
    first, update = line.notices("tnt")
    assert (first.dropped, [each.name for each in update.dropped]) == ((), ["SANGIHE"])
    assert re.search(
        "NO LONGER IN THE FORECAST.*SANGIHE.*NOT AN ALL-CLEAR", formatter().format(update).long("en"), re.S
    )
    assert (end.kind, end.issued_at, [each.name for each in end.areas]) == ("end", at(420), ["SITARO", "SANGIHE"])


def test_a_regional_anomaly_needs_no_area_and_ends_no_national_warning():
    line = Timeline()
    line.anomaly(10, [], regional=True)
    assert (line.said("tnt"), line.said("tsp")) == ([], ["potential_threat"])
    line.anomaly(20, ["SITARO"], regional=True)
    line.anomaly(30, [], regional=True, description="Still erupting.")

    assert [each.provinces for each in line.notices("tnt")] == [("SULUT",)] * 2
