"""Builds the reports to post: the Mindanao forecast of 2025, its ending, and lesser earthquakes, live and dated now."""

import itertools
from datetime import UTC, datetime, timedelta
from typing import Any

from harness.bulletins import reports

Report = dict[str, Any]

SCENARIO = "national/mindanao-warning"

_numbers = itertools.count(1)


def forecast() -> Report:
    """Return the forecast of a new event, for which PD-1 is due."""
    number = next(_numbers)
    # The router compares an event with all others of the same half minute, which real ones seldom share.
    found = reports(SCENARIO, minutes_ago=3 + number * 7 % 50, event_id=f"bench{number}")
    return next(report for report in found if report["type"] == "forecast")


def ending(warning: Report) -> Report:
    return {"type": "ending", "event_id": warning["event_id"], "product": "ntwc", "reason": "The round is over."}


def origin(magnitude: float = 5.5, minutes_ago: float = 3, prefix: str = "bench") -> Report:
    """Return a new event in the Banda Sea. From M5.0, and within the hour, earthquake information is due."""
    time = datetime.now(UTC) - timedelta(minutes=minutes_ago)
    place = {"latitude": -6.81, "longitude": 130.13, "depth_km": 185, "region": "Banda Sea"}
    earthquake = {"time": time.isoformat(timespec="seconds"), "magnitude": magnitude, **place}
    return {"type": "origin", "event_id": f"{prefix}{next(_numbers)}", "earthquake": earthquake}
