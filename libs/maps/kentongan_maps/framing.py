"""Chooses what a bulletin's map shows: all the warned coast, as large as it can be."""

from collections.abc import Sequence
from itertools import chain

from kentongan_domain.bulletins import Bulletin
from kentongan_geography.distances import Box
from kentongan_geography.shore import Piece
from kentongan_maps.card_content import Mark
from kentongan_maps.view import Place, View

_REGION_DEGREES = 60
_CLOSEST_DEGREES = 3.2
_MARGIN = 1.22
_MOST_SHRINKING = 1.8  # to take in the epicentre; a further one gets an arrow


def view_of(bulletin: Bulletin, marks: Sequence[Mark], gauges: Sequence[Place], width: int, height: int) -> View:
    centre = bulletin.epicentre.longitude, bulletin.epicentre.latitude
    shores = {id(mark.shore): mark.shore for mark in marks if mark.shore}.values()
    warned = [*(place for mark in marks for place in mark.given_places), *chain.from_iterable(map(_corners, shores))]
    if bulletin.product == "tsp":
        return View.around([centre, *gauges, *warned], width, height, _REGION_DEGREES)
    if not warned:
        return View.around([centre, *gauges], width, height)

    def around(*more: Place) -> View:
        return View.around([*warned, *more], width, height, _CLOSEST_DEGREES, _MARGIN)

    coast = around()
    wider = (around(centre, *gauges), around(centre), around(*gauges))
    # A source that is near is shown even if that costs more, since it says why the coast is warned.
    least = min(coast.y_scale / _MOST_SHRINKING, height / 12)
    return next((each for each in wider if each.y_scale >= least), coast)


def _corners(shore: Sequence[Piece]) -> tuple[Place, Place]:
    box = Box.around(point for piece in shore for point in piece.points)
    return (box.west, box.south), (box.east, box.north)
