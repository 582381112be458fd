"""Holds each decision of one sequence against the oracle, and notes the faults and the situations that it meets."""

from datetime import datetime, timedelta

from kentongan_domain.messages import Decision
from sequences import oracle
from sequences.generator import COASTS, Step
from sequences.history import Earthquake, History, clock, describe
from sequences.oracle import NATIONAL, REGIONAL
from sequences.player import Said, play, read
from sequences.situations import situations

PROVINCES = {name: province for province, name in COASTS}
WAIT, QUIET = timedelta(seconds=30), timedelta(hours=2)
THREATS = ("potential threat", "confirmed threat")
HAS_ALARMS = "alarm_changes" in Decision.model_fields


class Judge:
    def __init__(self, steps: list[Step]) -> None:
        self.history = History()
        self.timeline: list[str] = []
        self.faults: dict[str, list[str]] = {}  # by property, the timeline up to its first fault
        self.met: set[str] = set()
        played = play(steps)
        for step, decision in played:
            self._judge(step, decision)
        if any(event.unjudged_since and not event.views[0].forecasts for event in self.history.earthquakes):
            self.met.add("TOAST silent")
        self._waits(played[-1][1].decided_at + QUIET)
        if any(step.restart for step in steps):
            self._check("restart", "a restart", played == play(steps, restarts=False))

    def _check(self, name: str, situation: str, holds: object, applies: object = True) -> None:
        """Note that the situation was met if it applies, and a fault of the property `name` unless it holds."""
        if applies:
            self.met.add(situation)
            if not holds:
                self.faults.setdefault(name, [*self.timeline, f"WRONG for {situation}"])

    def _judge(self, step: Step | None, decision: Decision) -> None:
        now, bulletins = decision.decided_at, read(decision)
        self._waits(now)
        self.timeline.append(f"{clock(now)} {describe(step) if step else 'timer'}")
        for said in bulletins:
            notice = said.notice
            about = f"{notice.event_id} {notice.product} {notice.status}: {said.meaning}"
            self.timeline.append(f"{'':10}-> {about} {said.levels or ''} {said.sms[:60]}".rstrip())
        if step and step.report in self.history.reports:
            self._check("repeat", "a repeat", not decision.notices)
        elif step:
            self.met.update(situations(self.history, step))
            self.history.take(step)
            if event := self.history.by_id.get(step.report["event_id"]):
                self._threats(event, step, bulletins)
        for said in bulletins:
            event = self.history.by_id[said.notice.event_id]
            self._grounds(event, said)
            self._lowering(event, said, now)
            event.hear(said)
        for event in self.history.earthquakes:
            for draft in decision.closed_drafts:
                event.drafts.pop(draft.id, None)
            for alarm in getattr(decision, "alarm_changes", ()):
                if self.history.by_id.get(alarm.event_id) is event:
                    event.alarms[alarm.id] = alarm.code if alarm.state == "open" else "closed"
            self._standing(event, now)
            self._clearing(event)

    def _grounds(self, event: Earthquake, said: Said) -> None:
        if said.meaning == "no tsunami" and said.notice.status == "issued":
            self._check("grounds", '"no tsunami"', not event.has_no_grounds and not event.highest)
            covered = any(not v.outgrows(said.quake, basis) for v in event.views for basis in v.modelled[NATIONAL])
            self._check("grounds", '"no tsunami" with figures in need', covered, oracle.needs_forecast(said.quake))
            if event.twin_of:
                self._check("twin", '"no tsunami" of a twin', not event.twin_of.is_dangerous)
        elif said.meaning == "no threat" and said.notice.status == "issued":
            modelled = any(view.modelled[REGIONAL] for view in event.views)
            far = any(map(oracle.is_great_and_far, event.quakes))
            far &= not (said.claims_model or event.views[0].has_threat(REGIONAL) or event.told.get("tsp") in THREATS)
            self._check("grounds", '"no threat"', (modelled or far) and event.told.get("tsp") != "confirmed threat")

    def _standing(self, event: Earthquake, now: datetime) -> None:
        national, regional = event.told.get("ntwc"), event.told.get("tsp")
        self._check("standing", "no national grounds", national != "no tsunami", event.has_no_grounds)
        if not any(view.modelled[REGIONAL] for view in event.views):
            inside = all(map(oracle.in_source_zone, event.quakes))
            self._check("standing", "no regional grounds", regional != "no threat", inside)
        capable = all(any(map(oracle.may_be_capable, view.quakes)) for view in event.views)
        self._check("standing", "a capable earthquake", regional != "is not capable", capable)
        for draft in event.drafts.values():
            if draft.meaning == "no tsunami":
                self._check("standing", 'a held "no tsunami"', not event.has_no_grounds)
            elif draft.meaning == "ended":
                self._check("lowering", "a proposed end", self._may_end(event, now))
        if HAS_ALARMS and national == "evaluating":
            self._check("alarm", "an evaluation", "no_forecast" in event.alarms.values(), event.has_no_grounds)

    def _threats(self, event: Earthquake, step: Step, bulletins: list[Said]) -> None:
        report, issued = step.report, [said for said in bulletins if said.notice.status == "issued"]
        if event.is_newest(report, REGIONAL) and oracle.threatened(report[REGIONAL]):
            told = [event.told.get("tsp"), *(said.meaning for said in issued if said.notice.product == "tsp")]
            self._check("raising", "a regional threat", told[-1] in THREATS, told[0] != "final")
        if not event.is_newest(report, NATIONAL):
            return
        for name, level in oracle.threatened(report[NATIONAL]).items():
            if level <= event.levels.get(name, 0):
                continue
            if event.told.get("ntwc") == "ended":
                if level <= event.highest.get(name, 0):  # an ended zone again may be held
                    continue
                situation = "a new threat after the end"
            elif event.levels:
                situation = "a raised zone" if name in event.levels else "a new zone"
                situation += " after a reading" if event.readings else ""
            else:
                situation = "a first threat"
            sent = any(PROVINCES[name] in said.provinces and said.levels.get(name, 0) >= level for said in issued)
            self._check("raising", situation, sent)

    def _lowering(self, event: Earthquake, said: Said, now: datetime) -> None:
        if said.meaning != "warning" or said.notice.status == "held":
            return
        current = [view.forecasts[NATIONAL][NATIONAL] for view in event.views if view.current.get(NATIONAL)]
        for name, before in event.levels.items():
            after = said.levels.get(name, 0)
            situation = "a lowered zone" if after else "a dropped zone"
            is_forecast = any(after >= oracle.threatened(zones).get(name, 0) for zones in current)
            self._check("lowering", situation, is_forecast, after < before)

    def _may_end(self, event: Earthquake, now: datetime) -> bool:
        if event.last_wave and now < event.last_wave + QUIET:
            return False
        newest = min(view.forecasts[NATIONAL]["created"] for view in event.views)
        return now >= newest + QUIET or any(view.modelled[NATIONAL] for view in event.views)

    def _clearing(self, event: Earthquake) -> None:
        national, first = event.told.get("ntwc"), event.twin_of
        is_due = event.has_clear_grounds and not event.highest and not event.had_wave
        if is_due and (national or all(map(oracle.is_announced, event.quakes))):
            grounds = event.views[-1].national_grounds()
            self._check("clearing", f"grounds of {grounds}", national == "no tsunami", not event.may_be_held)
            if first and first.is_dangerous and national != "no tsunami":
                held = any(draft.meaning == "no tsunami" for draft in event.drafts.values())
                self._check("twin", f"a twin of {'a warning' if first.levels else 'an evaluation'}", held)
        if all(view.modelled[REGIONAL] for view in event.views) and not (event.had_wave or event.may_be_held):
            waiting = event.told.get("tsp") in ("may be capable", "potential threat")
            self._check("clearing", "regional grounds", not waiting, "tsp" in event.told)

    def _waits(self, now: datetime) -> None:
        for event in self.history.earthquakes:
            is_over = event.unjudged_since and now > event.unjudged_since + WAIT
            self._check("waiting", "a wait that runs out", "ntwc" in event.told, is_over)
