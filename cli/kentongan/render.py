"""`render`: prints the bulletins that report files cause, with nothing stored or sent.

It uses the real readers, router and formatter.
"""

import json
import sys
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from pathlib import Path

from kentongan.report_files import print_faults, read_reports
from kentongan_domain.errors import Refusal
from kentongan_domain.messages import Decision
from kentongan_domain.printing import utc
from kentongan_formatter.formatter import Formatter
from kentongan_formatter.settings import formatter_for
from kentongan_ingest_seiscomp.event_ids import EventIds
from kentongan_router.policy import Policy
from kentongan_router.settings import Settings as Rules
from kentongan_router.simulation import Simulation
from kentongan_runtime.config import Config, reading

_AGE_LIMIT = (
    "a running site starts no information over {:g} minutes after the origin, "
    "and holds it for an officer if it needs a forecast."
)


def render(paths: Sequence[Path], config: Config, until: str | None, as_json: bool, alarms: bool = False) -> None:
    last = _moment(until) if until else None
    formatter, site, rules = formatter_for(config), config.site, config.section("rules", Rules)
    simulation = Simulation(Policy(rules.but(max_age_minutes=None), site.levels, site))
    ids = EventIds()
    for path in paths:
        with reading(path) as body:
            document = read_reports(body, site.levels, highest_reading_m=site.highest_reading_m, ids=ids)
        print_faults(path, document)
        late = []
        for report in document.reports:
            decision = simulation.submit(report, document.faults_of(report))
            if decision.outcome == "refused" and (as_json or alarms):
                print(f"{path}: {decision.reason}", file=sys.stderr)
            if _starts_late(decision, rules.max_age_minutes):
                late.append(decision.event_id)
        if late:
            events = late[0] if len(late) == 1 else f"{len(late)} events"
            print(f"{path}: {events}: {_AGE_LIMIT.format(rules.max_age_minutes)}", file=sys.stderr)
    simulation.run_out_waits()
    if last:
        simulation.advance(last)

    if alarms:
        _show_alarms(simulation.decisions, as_json)
    elif as_json:
        notices = [notice for decision in simulation.decisions for notice in decision.notices]
        print(json.dumps([formatter.format(notice).model_dump(mode="json") for notice in notices], indent=2))
    else:
        for decision in simulation.decisions:
            _show(decision, formatter)
        if rules.max_age_minutes and datetime.now(UTC) - simulation.now > timedelta(minutes=rules.max_age_minutes):
            print(f"If these reports were posted now: {_AGE_LIMIT.format(rules.max_age_minutes)}")


def _starts_late(decision: Decision, max_age_minutes: float | None) -> bool:
    """Return whether the decision starts earthquake information that a running site would find too old."""
    first = [notice for notice in decision.notices if notice.kind in ("info", "earthquake") and not notice.previous]
    return any(max_age_minutes and each.minutes_after_origin(each.issued_at) > max_age_minutes for each in first)


def _show(decision: Decision, formatter: Formatter) -> None:
    print(f"### {utc(decision.decided_at)}  {decision.event_id}  {decision.cause}, {decision.outcome}")
    print(f"    {decision.reason}")
    for ruling in decision.rulings:
        print(f"    {ruling.product:5}{ruling.outcome.replace('_', ' '):8} {ruling.reason}")
    for alarm in decision.alarm_changes:
        print(
            f"    ALARM: {alarm.text} [{alarm.code}]" if alarm.state == "open" else f"    {alarm.state}: {alarm.code}"
        )
    for notice in decision.notices:
        for name, text in formatter.format(notice).texts.items():
            print(f"\n--- {notice.product} {notice.label} ({notice.status}), {name}\n{text}")
    print()


def _show_alarms(decisions: Sequence[Decision], as_json: bool) -> None:
    """Print each alarm once, in the order of their raising and in its last state."""
    alarms = list({alarm.id: alarm for decision in decisions for alarm in decision.alarm_changes}.values())
    if as_json:
        print(json.dumps([each.model_dump(mode="json") | {"parameters": each.parameters} for each in alarms], indent=2))
        return
    for alarm in alarms:
        state = f"{alarm.state} at {utc(alarm.closed_at)}" if alarm.closed_at else alarm.state
        print(f"{utc(alarm.at)}  {alarm.event_id}  {alarm.code}, {state}\n    {alarm.text}")
    print(f"{len(alarms)} alarm(s)")


def _moment(text: str) -> datetime:
    try:
        time = datetime.fromisoformat(text.strip())
        return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
    except (ValueError, OverflowError):
        raise Refusal(f"--until: must be a time such as 2025-10-10T05:00:00Z (got {text[:60]!r})") from None
