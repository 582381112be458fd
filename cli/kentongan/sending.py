"""`send`: post report files, each to its route, and print what the router made of them."""

import sys
import time
from collections.abc import Sequence
from pathlib import Path

from kentongan.client import Remote
from kentongan.files import report_type
from kentongan_domain.errors import Refusal
from kentongan_domain.orders import Carried
from kentongan_domain.reports import ROUTES
from kentongan_runtime.config import reading

_USUAL_WAIT_SECONDS = 10
_ALWAYS_AWAITED = ("ending", "retraction")  # one that does nothing leaves a warning in force


async def send(paths: Sequence[Path], url: str, token: str, wait: float | None = None) -> None:
    """A file that is refused costs no other. The exit status says whether all of everything was taken."""
    faults: list[str] = []
    awaited: list[tuple[Path, str]] = []
    async with Remote(url, token) as remote:
        for path in paths:
            try:
                with reading(path) as body:
                    kind = report_type(body)
                    answer = (await remote.request("POST", ROUTES[kind], content=body)).json()
            except Refusal as refusal:
                faults.append(str(refusal))
                continue
            events = answer["events"]
            print(f"{path}: accepted {', '.join(events) if 0 < len(events) < 6 else f'{len(events)} events'}")
            faults += [f"{path}: left out: {cause}" for cause in answer["refused"]]
            if wait or (wait is None and kind in _ALWAYS_AWAITED):
                awaited += ((path, each) for each in answer.get("submissions", ()))
        # Only once all are posted: no report waits for another's decision.
        deadline = time.monotonic() + (wait or _USUAL_WAIT_SECONDS)
        for path, submission_id in awaited:
            faults += await _show_decision(remote, path, submission_id, max(deadline - time.monotonic(), 0))
    sys.stdout.flush()
    if faults:
        raise Refusal("\n".join(faults))


async def _show_decision(remote: Remote, path: Path, submission_id: str, seconds: float) -> list[str]:
    """Print the decision, or return it as a fault if it is a refusal. The report is durable whatever happens here."""
    route = f"/v1/decisions/{submission_id}"
    try:
        answer = await remote.request("GET", route, params={"wait": f"{seconds:.1f}"}, missing_ok=True)
    except Refusal as refusal:
        print(f"{path}: the decision could not be read from {route}: {refusal}")
        return []
    if not answer.is_success:
        print(f"{path}: no decision yet; the router gives it at {route}")
        return []
    result = Carried.model_validate_json(answer.content, extra="ignore")
    if result.outcome == "refused":
        return [f"{path}: the router refused it: {result.reason}"]
    print(f"{path}: {result.event_id}: {result.reason}")
    acted = [ruling for ruling in result.rulings if ruling.outcome != "not_due"]
    for ruling in acted or result.rulings:
        print(f"    {ruling.product:5}{ruling.outcome.replace('_', ' '):8} {ruling.reason}")
    return []
