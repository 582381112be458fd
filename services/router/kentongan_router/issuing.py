"""Turns what is due into what goes out: drafts, numbers, and what a product remembers of each bulletin."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

from kentongan_domain.bulletins import Content, Notice
from kentongan_domain.messages import ClosedDraft, Ruling
from kentongan_domain.reasons import Reason, because, wording
from kentongan_domain.values import Product
from kentongan_router.alarms import awaits_officer, some
from kentongan_router.approval import Approval
from kentongan_router.case import Case
from kentongan_router.due import PROPOSAL, Answer, Due, NotDue
from kentongan_router.notices import notice_of
from kentongan_router.products import aeic, ntwc, retraction, tnt, tsp
from kentongan_router.track import Draft, Track
from kentongan_router.zones import severities, zone_key

_RULES: dict[Product, Callable[[Case], Iterator[Answer]]] = {
    "ntwc": ntwc.due,
    "aeic": aeic.due,
    "tsp": tsp.due,
    "tnt": tnt.due,
}
_MOST_AT_ONCE = 4  # the rules need three at most; a fault in one must not flood the channels


@dataclass
class Issuer:
    """Asks each product's rules until nothing more is due, and keeps what came of it."""

    case: Case
    approval: Approval
    received_at: datetime
    reported_by: str
    serial: int  # the last one used this year
    rulings: list[Ruling] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)

    def settle(self, product: Product) -> None:
        track = self.case.event.tracks[product]
        for issued in range(_MOST_AT_ONCE):
            answer = self._next_answer(product, track)
            if isinstance(answer, NotDue):
                self._close_draft(track, "outdated")
                if answer.waiting or not issued:
                    self._rule(product, "waiting" if answer.waiting else "not_due", *answer.reasons)
                return
            if self.approval.is_needed(product, track, answer) and not self._is_approved(product, track, answer):
                return
            self._issue(product, track, answer)

    def _next_answer(self, product: Product, track: Track) -> Answer:
        """Return the most pressing answer.

        An ending or a "no threat" that is held keeps back no warning and no doubt.
        """
        held: Due | None = None
        for answer in retraction.due(self.case, track, _RULES[product]):
            if isinstance(answer, NotDue):
                return held or answer
            if track.was_discarded(answer.content):
                continue
            needs_officer = self.approval.is_needed(product, track, answer)
            if not held and (not needs_officer or _tells_of_danger(answer.content)):
                return answer
            if held and not needs_officer and _tells_of_danger(answer.content):
                return answer
            held = held or answer
        return held or NotDue(because("due_but_discarded"))

    def _is_approved(self, product: Product, track: Track, due: Due) -> bool:
        """Return whether enough officers have approved exactly this content. If not, it is held as a draft."""
        if track.draft and track.draft.content != due.content:
            self._close_draft(track, "outdated")
        is_new, notice = not track.draft, self._notice(product, due.content, None)
        draft = track.draft or Draft(id=notice.id, content=due.content, held_since=self.case.now)
        hold = due.hold or PROPOSAL
        draft.label, draft.reasons, draft.alarm, draft.held_because = notice.label, due.reasons, hold.alarm, hold.why
        draft.approvals.update(filter(None, [self.approval.given_by(due, draft, is_new)]))
        if self.approval.is_enough(draft):
            return True
        if is_new:
            track.draft, track.drafts_made = draft, track.drafts_made + 1
            self.notices.append(notice)
        self._rule(product, "held", *due.reasons, *awaits_officer(draft))
        return False

    def _issue(self, product: Product, track: Track, due: Due) -> None:
        content, draft = due.content, track.draft
        # Any other draft is looked at again when the rules are asked next.
        if draft and draft.content == content:
            self._close_draft(track, "released")
            if draft.reason and content.is_closing:
                content = content.but(reason=draft.reason)
        notice = self._notice(product, content, (track.last.number or 0) + 1 if track.last else 1)
        if product in ("ntwc", "tnt"):
            self.serial += 1
            notice = notice.but(serial=self.serial)
        self.notices.append(notice)
        self._rule(product, "issued", because("issued", label=notice.label), *due.reasons)

        if not track.in_force and track.new_forecast and not notice.is_closing:
            self._reopen(notice)
        if track.warning and not notice.is_warning:
            self._end_warning(product, track, track.warning, notice)
        _remember(track, notice)

    def _reopen(self, notice: Notice) -> None:
        """Reopen a retracted event and tell the duty list, since a new threat goes out."""
        event = self.case.event
        event.retraction = None
        event.alarms.end_incidents("warning")
        if notice.is_warning:
            code = "new_regional_threat" if notice.product == "tsp" else "new_warning"
            reason = because(code, label=notice.label, provinces=some(notice.provinces))
            self.case.note_incident("new_warning", notice.product, reason, until="officer")

    def _end_warning(self, product: Product, track: Track, warning: Notice, end: Notice) -> None:
        """Close a warning's alarms and forget its zones.

        The zones that were ended must not return with some later forecast under another id.
        """
        event = self.case.event
        event.alarms.incidents.pop(f"new_warning/{product}", None)
        event.alarms.end_incidents("ending", "retraction")
        track.new_forecast = track.observed = False
        if end.is_closing and product in ("ntwc", "tsp"):
            lists = event.lists("ntwc" if product == "ntwc" else "tsp")
            zones: list[Any] = [*warning.zones, *warning.dropped_zones, *warning.regional_zones]
            track.ended = severities([*zones, *(zone for each in lists for zone in each.zones)], self.case.scheme)
            for each in lists:
                each.forget()

    def _notice(self, product: Product, content: Content, number: int | None) -> Notice:
        return notice_of(self.case, product, content, number, self.received_at, self.reported_by)

    def _close_draft(self, track: Track, outcome: Literal["released", "outdated"]) -> None:
        if track.draft:
            self.case.closed_drafts.append(ClosedDraft(id=track.draft.id, outcome=outcome))
            track.draft = None

    def _rule(self, product: Product, outcome: Literal["issued", "held", "waiting", "not_due"], *why: Reason) -> None:
        self.rulings.append(Ruling(product=product, outcome=outcome, reason=wording(why), reasons=why))


def _tells_of_danger(content: Content) -> bool:
    return content.is_warning or content.verdict in ("evaluating", "may_be_capable")


def _remember(track: Track, notice: Notice) -> None:
    kind = notice.kind
    track.last = notice.but(maps=())
    track.previous = [] if kind == "retraction" else [*track.previous, notice.reference()]
    track.updates += kind == "pd3"
    track.warned |= notice.is_warning
    track.evaluated = notice.verdict == "evaluating" or (track.evaluated and kind == "info")
    ever_warned = {zone_key(area): area for area in (*track.areas_warned, *notice.areas)}
    track.areas_warned = tuple(ever_warned.values()) if notice.is_warning else ()
    track.ended = {} if notice.is_warning else track.ended
    track.ending = track.ending if notice.is_warning else None
    track.started_at = track.wait_until = None
    track.corrected, track.merged_zones = False, ()
    track.discarded.clear()
    # TSP's earthquake bulletin only goes ahead of its threat, and PD-1 lists no gauges: those are still to come.
    track.new_forecast &= kind == "earthquake"
    track.new_readings &= kind in ("earthquake", "pd1")
    track.urgent_readings &= track.new_readings
