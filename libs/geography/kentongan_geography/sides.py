"""Narrows a coast to one of its sides, as in "Bagian Utara".

Where BMKG divides a district is not public. So only shore that is certainly on another side is left out, and the two
halves of one coast overlap.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from kentongan_geography.distances import KM_PER_DEGREE, Box, Point, km_between
from kentongan_geography.shore import Piece

Side = tuple[int, int]  # east and north
SIDES: dict[str, Side] = {"utara": (0, 1), "selatan": (0, -1), "timur": (1, 0), "barat": (-1, 0)}

_LEAST_COAST_KM = 5  # a shorter one faces wherever its bay does
_OFFSHORE_KM = 40  # a further island belongs to neither coast
_SECTION_KM = 20
_LEAST_DEPTH_KM = 20
_TURNED, _FACING = 0.1, 0.3  # cosines

Line = Sequence[Point]


def on_side(pieces: Sequence[Piece], side: Side) -> tuple[Piece, ...]:
    """Return the pieces that may be on this side. Shore that seems to be on neither of two sides is on both."""
    kept, opposite = _by_shape(pieces, side), _by_shape(pieces, (-side[0], -side[1]))
    covered = {point for piece in (*kept, *opposite) for point in piece.points}
    return *kept, *(each for piece in pieces for each in _sections(piece) if not covered.issuperset(each.points))


def _by_shape(pieces: Sequence[Piece], side: Side) -> tuple[Piece, ...]:
    kept = without_opposite_coast(pieces, side)
    return kept if len(kept) < len(pieces) else _without_far_end(pieces, side)


def without_opposite_coast(pieces: Sequence[Piece], side: Side) -> tuple[Piece, ...]:
    """Leave out the other coast of a district that lies across its island, with the islets off that coast."""
    main = _on_main_island(pieces)
    coasts = [line for line in _joined(main) if km_between(line[0], line[-1]) >= _LEAST_COAST_KM]
    fronts = [_extent([line], side)[1] for line in coasts if _facing(line, side) > _TURNED]
    # A shore that faces away is not the other coast if it reaches further to the side, as that of a bay may.
    opposite = {
        point
        for line in coasts
        if _facing(line, side) < -_TURNED and any(_extent([line], side)[1] < front for front in fronts)
        for point in line
    }
    if not opposite:
        return tuple(pieces)
    shore = [point for piece in main for point in piece.points]

    def is_opposite(piece: Piece) -> bool:
        ends = (piece.points[0], piece.points[len(piece.points) // 2], Box.around(piece.points).middle)
        if piece.ring == main[0].ring:
            return all(point in opposite for point in piece.points)
        nearest = [min(shore, key=lambda point: math.dist(point, end)) for end in ends]
        return all(
            near in opposite and km_between(near, end) <= _OFFSHORE_KM for near, end in zip(nearest, ends, strict=True)
        )

    return tuple(piece for piece in pieces if not is_opposite(piece))


def _without_far_end(pieces: Sequence[Piece], side: Side) -> tuple[Piece, ...]:
    """Leave out the third of a coast that is furthest from the side, except where it faces that way."""
    main = _on_main_island(pieces)
    shores = [piece.points for piece in main], [piece.points for piece in pieces]
    along, across = ([_extent(each, way) for each in shores] for way in (side, (side[1], side[0])))
    # An outlying island must not push the whole mainland into the far third.
    limit = min((2 * back + front) / 3 for back, front in along)
    has_side = any(_facing(each.points, side) > _FACING for piece in main for each in _sections(piece))
    runs_towards_side = any(b - a >= 0.7 * (d - c) for (a, b), (c, d) in zip(along, across, strict=True))
    if (along[0][1] - along[0][0]) * KM_PER_DEGREE < _LEAST_DEPTH_KM or not (runs_towards_side or has_side):
        return tuple(pieces)
    # Of a coast that runs across the side, only what faces the other way is certainly not meant.
    turned = _FACING if runs_towards_side else -_FACING
    return tuple(
        each
        for piece in pieces
        for each in _sections(piece)
        if _extent([each.points], side)[1] > limit or _facing(each.points, side) > turned
    )


def _on_main_island(pieces: Sequence[Piece]) -> list[Piece]:
    ring = max(pieces, key=lambda piece: piece.island_km2).ring
    return [piece for piece in pieces if piece.ring == ring]


def _joined(pieces: Sequence[Piece]) -> list[Line]:
    """Return the lines that the pieces form, where one begins at the end of another."""
    lines: list[Line] = []
    for line in (piece.points for piece in pieces):
        before = next((each for each in lines if km_between(each[-1], line[0]) < 1), ())
        after = next((each for each in lines if each is not before and km_between(line[-1], each[0]) < 1), ())
        lines = [*(each for each in lines if each is not before and each is not after), [*before, *line, *after]]
    return lines


def _sections(piece: Piece) -> Iterator[Piece]:
    start = 0
    for end, point in enumerate(piece.points):
        if end == len(piece.points) - 1 or km_between(piece.points[start], point) >= _SECTION_KM:
            yield piece._replace(points=piece.points[start : end + 1])
            start = end


def _facing(line: Line, side: Side) -> float:
    """Return the cosine between the side and where the sea lies, which is to the left. A closed line has 0."""
    east, north = line[-1][0] - line[0][0], line[-1][1] - line[0][1]
    return _ahead((-north, east), side) / (math.hypot(east, north) or 1)


def _extent(lines: Iterable[Line], side: Side) -> tuple[float, float]:
    along = [_ahead(point, side) for point in chain.from_iterable(lines)]
    return min(along), max(along)


def _ahead(point: Point, side: Side) -> float:
    return point[0] * side[0] + point[1] * side[1]
