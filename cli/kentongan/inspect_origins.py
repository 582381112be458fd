"""`inspect`: prints the events that the real reader finds in an origin file."""

import json
from pathlib import Path
from typing import Any

from kentongan.report_files import print_faults
from kentongan_domain.earthquake import Solution
from kentongan_domain.reports import Origin, Withdrawal
from kentongan_ingest_seiscomp import reader as seiscomp
from kentongan_runtime.config import reading


def inspect(path: Path, as_json: bool) -> None:
    with reading(path) as body:
        document = seiscomp.read(body)
    print_faults(path, document)
    events = [_as_read(report) for report in document.reports if isinstance(report, Origin | Withdrawal)]
    if as_json:
        print(json.dumps(events, indent=2))
        return
    for event in events:
        print(*(f"{name:15}{'-' if value is None else value}" for name, value in event.items()), "", sep="\n")
    print(f"{len(events)} event(s)")


def _as_read(report: Origin | Withdrawal) -> dict[str, Any]:
    fields = report.model_dump(mode="json", exclude={"type"})
    if isinstance(report, Withdrawal):
        fields |= {"earthquake": dict.fromkeys(Solution.model_fields), "withdrawn": True}
    return {"event_id": report.event_id, **fields.pop("earthquake"), **fields}
