"""Builds warnings for hundreds of real districts, which are named as BMKG names them and have no coordinates."""

import random
from collections.abc import Sequence
from datetime import datetime, timedelta

from benchmarks import reports
from benchmarks.reports import Report
from kentongan_geography.districts import District, all_districts

_LEVELS = ("AWAS", "SIAGA", "WASPADA")


def coastal_districts(count: int, seed: int = 0) -> list[District]:
    """Return so many districts with a coast, from all over the country and in no order."""
    return random.Random(seed).sample([each for each in all_districts().values() if each.has_coast], count)


def forecast_for(districts: Sequence[District]) -> Report:
    """Return a new event's forecast with a zone for each district. The wave comes from the east, and fades."""
    report = reports.forecast()
    origin = datetime.fromisoformat(report["earthquake"]["time"])
    report["national_zones"] = [
        {
            "province": district.province.abbreviation,
            "name": district.zone_name,
            "level": _LEVELS[len(_LEVELS) * rank // len(districts)],
            "arrival": (origin + timedelta(minutes=60 + rank)).isoformat(),
        }
        for rank, district in enumerate(sorted(districts, key=lambda each: -each.longitude))
    ]
    return report
