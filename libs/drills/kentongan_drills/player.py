"""Plays a drill's timetable, and ends the warnings that it leaves in force."""

import asyncio
from collections.abc import AsyncIterator, Iterable
from datetime import UTC, datetime

from kentongan_domain.orders import StandingWarning
from kentongan_domain.reports import Anomaly, Ending, Forecast, Observations, Origin, Report
from kentongan_drills.timetable import REASON, Step, Timetable


async def as_they_fall_due(plan: Timetable) -> AsyncIterator[Step]:
    for step in plan.steps:
        await asyncio.sleep((step.at - datetime.now(UTC)).total_seconds())
        yield step


def endings(plan: Timetable, warnings: Iterable[StandingWarning]) -> list[Ending]:
    """Return an ending for each of the drill's warnings.

    The router's timers run in real time: left alone, a drill's threat would be repeated for hours.
    """
    return [
        Ending(event_id=each.event_id, test=True, created=datetime.now(UTC), product=each.product, reason=REASON)
        for each in warnings
        if each.test and each.event_id in plan.event_ids and each.product != "aeic"
    ]


def describe(report: Report) -> str:
    match report:
        case Origin():
            return f"origin: M{report.earthquake.magnitude or '?'} {report.earthquake.region or ''}".strip()
        case Forecast():
            lists = (("national", report.national_zones), ("regional", report.regional_zones))
            counts = [f"{len(zones)} {name} zones" for name, zones in lists if zones is not None]
            return ", ".join([f"forecast: M{report.earthquake.magnitude or '?'}", *counts])
        case Observations():
            return "gauges: " + ", ".join(f"{each.station} {each.height_m:g} m" for each in report.observations[:5])
        case Anomaly():
            return f"non-tectonic source: {report.source.name}"
        case Ending():
            return f"ending: {report.product}"
    return report.type
