"""The retraction, which all products share, and its place among a product's own rules."""

from collections.abc import Callable, Iterator

from kentongan_domain.bulletins import Content
from kentongan_domain.reasons import because
from kentongan_router.case import Case
from kentongan_router.due import PROPOSAL, Answer, Due, NotDue
from kentongan_router.track import Track


def due(case: Case, track: Track, own_rules: Callable[[Case], Iterator[Answer]]) -> Iterator[Answer]:
    event, said = case.event, track.said
    retraction = said and Content(kind="retraction", earthquake=said.earthquake, source=said.source)
    if retraction and event.retraction:
        yield Due(retraction.but(reason=event.retraction.reason), because("retracted"), request=event.retraction)
    elif case.is_retracted and not track.new_forecast:
        track.wait_until = None
        yield NotDue(because("stays_retracted"))
    for answer in own_rules(case):
        # A withdrawal is only a proposal, so it holds up no bulletin that is due.
        goes_out = isinstance(answer, Due) and not answer.hold
        if retraction and retraction.earthquake and event.is_withdrawn and not goes_out:
            yield Due(retraction, because("withdrawn_after_announcement"), hold=PROPOSAL)
        yield answer
