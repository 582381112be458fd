"""Gives a large warning a new serial, if another event took its own while it was being decided."""

from dataclasses import replace

from kentongan_domain.bulletins import Notice
from kentongan_domain.messages import Decision
from kentongan_router import twins
from kentongan_router.event import Event
from kentongan_router.routing import Question


def renumbered(asked: Question, after: Event, decision: Decision, again: Question) -> tuple[Event, Decision] | None:
    """Return the answer to `again`, given that to `asked`. None if it has to be decided anew."""
    # Only what could pass for an all-clear names other events' dangers.
    if not all(notice.is_warning for notice in decision.notices) or _basis(asked, after) != _basis(again, after):
        return None
    by = again.around.serial - asked.around.serial
    moved: dict[str, Notice] = {each.id: each.but(serial=each.serial + by) for each in decision.notices if each.serial}
    if not moved:
        return (again.event if after is asked.event else after), decision
    tracks = {
        product: track.model_copy(update={"last": track.last.but(serial=moved[track.last.id].serial)})
        for product, track in after.tracks.items()
        if track.last and track.last.id in moved
    }
    notices = tuple(moved.get(each.id, each) for each in decision.notices)
    return after.model_copy(update={"tracks": after.tracks | tracks}), decision.but(notices=notices)


def _basis(question: Question, after: Event) -> Question:
    """Return the question without what a warning does not depend on."""
    near = tuple(
        other
        for other in question.around.nearby
        if any(twins.are_twins(event, other, question.policy) for event in (question.event, after))
    )
    return replace(question, around=replace(question.around, warnings=(), evaluations=(), serial=0, nearby=near))
