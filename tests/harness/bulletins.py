"""Reports and bulletins for tests, dated now."""

import json
import re
import uuid
from datetime import UTC, datetime, timedelta
from functools import cache
from pathlib import Path

from kentongan.report_files import read_reports
from kentongan_domain.agency import Agency
from kentongan_domain.bulletins import Bulletin, Notice
from kentongan_domain.levels import BMKG
from kentongan_formatter.formatter import Formatter
from kentongan_formatter.samples import sample_notices
from kentongan_router.policy import Policy
from kentongan_router.settings import Settings
from kentongan_router.simulation import Simulation

SCENARIOS = Path(__file__).parents[1] / "scenarios"
_TIME = re.compile(r'"(\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[+-]\d\d:\d\d))"')


@cache
def formatter() -> Formatter:
    return Formatter(Agency())


def moved(text: str, by: timedelta) -> str:
    """JSON with every time in it moved."""
    return _TIME.sub(lambda time: f'"{(datetime.fromisoformat(time[1]) + by).isoformat()}"', text)


def reports(scenario: str, minutes_ago: float = 30, **changes) -> list[dict]:
    """A scenario's reports, such as `national/mindanao-warning`, to be posted one after another now."""
    found = json.loads((SCENARIOS / f"{scenario}.json").read_text())["reports"]
    origin = datetime.fromisoformat((found[0].get("earthquake") or found[0]["source"])["time"])
    then = datetime.now(UTC).replace(microsecond=0) - timedelta(minutes=minutes_ago)
    undated = [{name: value for name, value in report.items() if name != "created"} for report in found]
    return [report | changes for report in json.loads(moved(json.dumps(undated), then - origin))]


def played(scenario: str, product: str | None = None, **changes) -> list[Bulletin]:
    """A scenario's issued bulletins from the real router and formatter, moved so that the last is issued now."""
    simulation = Simulation(Policy(Settings(max_age_minutes=None)))
    for report in json.loads((SCENARIOS / f"{scenario}.json").read_text())["reports"]:
        document = read_reports(json.dumps(report | changes).encode(), BMKG)
        simulation.submit(*document.reports, document.faults)
    simulation.run_out_waits()
    notices = [notice for decision in simulation.decisions for notice in decision.notices if notice.number]
    notices = [notice for notice in notices if product in (None, notice.product)]
    by = datetime.now(UTC) - notices[-1].issued_at
    return [formatter().format(Notice.model_validate_json(moved(each.model_dump_json(), by))) for each in notices]


def bulletin(kind="pd1", product="ntwc", *, event_id=None, number=1, test=False, **changes) -> Bulletin:
    """One bulletin, issued now. Give `event_id` and `number` to make a series."""
    sample = next(each for each in sample_notices() if (each.kind, each.product) == (kind, product))
    notice = Notice.model_validate_json(moved(sample.model_dump_json(), datetime.now(UTC) - sample.issued_at))
    event_id = event_id or f"event{uuid.uuid4().hex[:8]}"
    identity = {"id": f"{event_id}-{product}-{'test' * test}{number}", "event_id": event_id, "number": number}
    return formatter().format(notice.but(**identity | changes, test=test))


def with_long(text, **changes) -> Bulletin:
    """One bulletin, with this as its long Indonesian text."""
    sample = bulletin(**changes)
    return sample.but(texts=sample.texts | {"long_id": text})
