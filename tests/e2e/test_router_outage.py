"""A reading that is acknowledged while the router is down keeps the threat in force. Each service is a process."""

import asyncio
import contextlib
from datetime import UTC, datetime, timedelta

import httpx

from harness.bulletins import reports
from harness.deployment import Deployment
from harness.site import bearer
from harness.waiting import eventually

QUIET = timedelta(seconds=8)


async def test_a_reading_acknowledged_while_the_router_is_down_keeps_the_threat_in_force(tmp_path, backend):
    config = backend | {"rules": {"quiet_minutes": QUIET.total_seconds() / 60, "max_age_minutes": None}}
    deployment = Deployment(tmp_path, config, services=["toast-adapter", "router"], apart=True)
    (router,) = deployment.replicas["router"]
    # Its waves are past, so the final bulletin is due after the quiet alone.
    forecast, gauges = reports("products/tsp-makran", minutes_ago=300)

    async def post(route, report):
        accepted = await client.post(deployment.url("toast-adapter") + route, json=report)
        assert accepted.status_code == 202, accepted.text
        return accepted.json()["submissions"][0]

    async def from_router(path):
        answer = await client.get(deployment.url("router") + path)
        assert answer.is_success, answer.text
        return answer

    async def has_no_timer_overdue():
        metrics = (await from_router("/metrics")).text
        has_read_it = 'kentongan_decisions_total{cause="observations",outcome="accepted"}' in metrics
        return has_read_it and "kentongan_closing_timer_wait_seconds 0.0" in metrics

    async with contextlib.AsyncExitStack() as exits:
        exits.push_async_callback(asyncio.to_thread, deployment.stop)
        await asyncio.to_thread(deployment.start)
        client = await exits.enter_async_context(httpx.AsyncClient(headers=bearer("all"), timeout=40, trust_env=False))
        threat = (await from_router(f"/v1/decisions/{await post('/v1/forecasts', forecast)}?wait=30")).json()
        await asyncio.to_thread(router.kill)
        due_at = datetime.now(UTC) + QUIET

        # Other reports stand before it, as they would after an outage.
        for number in range(20):
            await post("/v1/forecasts", forecast | {"event_id": f"other{number}", "regional_zones": [], "test": True})
        # Dated as far ahead as a wave may be, so that it outlasts the short quiet of this test.
        time = (datetime.now(UTC) + timedelta(seconds=110)).isoformat()
        wave = await post(
            "/v1/observations", gauges | {"observations": [gauges["observations"][0] | {"height_m": 2.5, "time": time}]}
        )
        await eventually(lambda: datetime.now(UTC) > due_at)
        await asyncio.to_thread(deployment.start)
        confirmed = (await from_router(f"/v1/decisions/{wave}?wait=30")).json()
        await eventually(has_no_timer_overdue)

        assert (threat["issued"][-1], confirmed["issued"]) == ("makran-tsp-2", ["makran-tsp-3"])
        assert [each["bulletin_id"] for each in (await from_router("/v1/warnings")).json()["items"]] == ["makran-tsp-3"]
