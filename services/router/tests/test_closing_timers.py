"""A timer that ends something waits for every report that was acknowledged before it, on both buses."""

import json
from datetime import UTC, datetime, timedelta

import pytest

from harness.bulletins import reports
from harness.site import running
from harness.waiting import eventually
from kentongan_domain.messages import Topic
from kentongan_runtime.bus import Record
from kentongan_runtime.faults import patiently

QUIET_SECONDS = 2


def overdue_seconds(metrics):
    return float(metrics.split("\nkentongan_closing_timer_wait_seconds ")[1].split()[0])


@pytest.mark.parametrize(("height_m", "last"), [(2.5, "confirmed_threat"), (0.1, "final")])
async def test_the_final_bulletin_waits_for_a_reading_in_the_inbox_while_other_timers_fire(
    tmp_path, backend, height_m, last
):
    """The threat's waves are past, so it ends two seconds after its forecast unless a gauge says otherwise."""
    config = backend | {
        "rules": {"quiet_minutes": QUIET_SECONDS / 60, "forecast_wait_seconds": 3, "max_age_minutes": None}
    }
    forecast, gauges = reports("products/tsp-makran", minutes_ago=300)
    # Dated a minute ahead, which is allowed, so that the wave keeps the threat in force for the rest of the test.
    time = (datetime.now(UTC) + timedelta(minutes=1)).isoformat()
    gauges["observations"] = [gauges["observations"][0] | {"height_m": height_m, "time": time}]

    def issued(product):
        notices = {each.id: each for decision in site.seen[Topic.DECISIONS] for each in decision.notices}
        return [each.kind for each in notices.values() if each.product == product]

    async def is_overdue():
        return overdue_seconds((await site.client.get("/metrics")).text) > 1

    async with running(tmp_path, ["router"], config) as site:
        await patiently(lambda: site.host.bus.publish([Record(Topic.INBOX_TOAST, "", json.dumps(gauges).encode())]))
        for report in (forecast, reports("national/mindanao-warning")[0]):
            assert (await site.client.post("/v1/orders", json={"report": report})).status_code == 202
        await eventually(lambda: issued("ntwc") == ["info"])
        await eventually(is_overdue)
        assert "final" not in issued("tsp")

    async with running(tmp_path, ["router", "toast-adapter"], config) as site:
        await eventually(lambda: last in issued("tsp"))
        timers = "kentongan_closing_timer_wait_seconds 0.0"
        await eventually(lambda: site.shows(timers))

        assert issued("tsp")[-1] == last
