"""AEIC: earthquake information for the ASEAN states. It says nothing of tsunamis, so it waits for no forecast."""

from collections.abc import Iterator

from kentongan_router.case import Case
from kentongan_router.due import Answer, Due
from kentongan_router.products.information import UNSOLVED, hold_if_late, not_started, sized, update


def due(case: Case) -> Iterator[Answer]:
    track, quake = case.event.tracks["aeic"], case.earthquake
    if not quake:
        yield UNSOLVED
    elif track.said:
        yield update(case, track, track.said, case.content("info"))
    elif not_due := not_started(case, track, quake, case.policy.rules.aeic_magnitude):
        yield not_due
    else:
        yield Due(case.content("info"), sized("reaches_threshold", case, quake), hold=hold_if_late(case, track, quake))
