"""Names the towns on a map, so that people find their own coast. Those on a warned coast come first."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from kentongan_geography.distances import KM_PER_DEGREE, Box
from kentongan_geography.districts import all_districts
from kentongan_geography.shore import pieces_of
from kentongan_geography.towns import Town, all_towns
from kentongan_maps.canvas import MAP_INK, Canvas, Theme, Weight
from kentongan_maps.card_content import Grade, Mark
from kentongan_maps.free_space import FreeSpace
from kentongan_maps.view import Place, View
from kentongan_maps.warned_coast import band_colour

_MOST_WARNED, _MOST_OTHERS = 26, 9
_MOST_DISTRICTS = 60  # of those that are looked at for their towns
_ON_THE_COAST_KM = 7
_LARGEST_ISLAND_KM2 = 6000  # people say that they live on such an island, and on a larger one name their town
_CITY = 100_000  # people
_SEAT = 30_000  # what being a district's seat counts for, in people
_CLOSE_DEGREES = 45
_NEAR = 14


class _Style(NamedTuple):
    size: int
    weight: Weight
    gaps: tuple[int, ...]  # from the point, in the order to try them
    most_hidden: float  # the part of the name that may lie on a warned coast


_WARNED = _Style(17, "Bold", (9, _NEAR, 26, 40, 56), 0.15)
_DISTRICT = _Style(16, "It", (_NEAR, 24), 0.02)
_CITY_NAME = _Style(14, "Regular", (7,), 0.02)


class Label(NamedTuple):
    """A name, and where it belongs."""

    words: str
    place: Place
    grade: Grade | None = None  # of a town on a warned coast
    is_town: bool = True


def load() -> None:
    _towns_in()
    _cities()


def name_warned_places(canvas: Canvas, view: View, marks: Sequence[Mark], theme: Theme, space: FreeSpace) -> set[str]:
    """Name each zone's main town, then the islands, then more towns as there is room. Returns the names."""
    placed = [mark for mark in marks if mark.districts and not mark.is_whole_province]
    found = {(mark.districts, id(mark.shore), mark.grade): mark for mark in placed}.values()
    # Of many zones, the best-known towns are the ones to name, whatever their level. Zones that share a district
    # are all looked at or none is, so that a town is never given the lower of two levels.
    best = sorted({code for mark in found for code in mark.districts}, key=_fame_of_district, reverse=True)
    chosen = set(best[:_MOST_DISTRICTS])
    towns = [(mark, _towns_of(mark, chosen)) for mark in found if not chosen.isdisjoint(mark.districts)]
    towns.sort(key=lambda each: -_fame(each[1][0]) if each[1] else 0)

    def labelled(rank: int) -> Iterator[Label]:
        for mark, some in towns:
            for town in some[rank : rank + 1]:
                if not rank or town.is_well_known:
                    yield Label(town.name, (town.longitude, town.latitude), _grade(mark, town, towns))

    known = {town.district for _, some in towns for town in some}
    islands = (label for mark, _ in towns for label in _districts_of(mark, not known.isdisjoint(mark.districts)))
    labels = chain(labelled(0), islands, labelled(1), labelled(2))
    return _write_all(canvas, view, labels, theme, space, _MOST_WARNED, set())


def name_cities(canvas: Canvas, view: View, theme: Theme, space: FreeSpace, named: set[str]) -> None:
    """Name the largest other towns in view. They have no symbol, since that would say something of their coast."""
    if view.north - view.south < _CLOSE_DEGREES:
        labels = [Label(town.name, (town.longitude, town.latitude)) for town in _cities()]
        _write_all(canvas, view, labels, theme, space, min(_MOST_OTHERS, _MOST_WARNED + 3 - len(named)), named)


def _write_all(
    canvas: Canvas, view: View, labels: Iterable[Label], theme: Theme, space: FreeSpace, most: int, named: set[str]
) -> set[str]:
    written: set[str] = set()
    for label in labels:
        if len(written) >= most:
            break
        x, y = (each / canvas.scale for each in view.pixel(label.place))
        is_new = label.words not in named and label.words not in written
        if is_new and 0 < x < space.width and _write(canvas, label, (x, y), theme, space):
            written.add(label.words)
    return written


def _write(canvas: Canvas, label: Label, at: tuple[float, float], theme: Theme, space: FreeSpace) -> bool:
    """Write a name where it hides nothing. One that has to stand off from its town gets a line to it."""
    style = _WARNED if label.grade else _CITY_NAME if label.is_town else _DISTRICT
    (x, y), ink = at, theme.colour(MAP_INK)
    if label.is_town and not space.best([(x - 5, y - 5, x + 5, y + 5)], most_warned=1 if label.grade else 0):
        return False
    width, half = canvas.width(label.words, style.size, style.weight) + 4, style.size / 2 + 1
    for gap in style.gaps:
        has_line = bool(label.grade) and gap > _NEAR
        box = space.best(_around(at, gap, width, half), style.most_hidden)
        if box and (not has_line or space.take_line(at, _nearest_in(box, at))):
            break
    else:
        return False
    if has_line:
        canvas.draw.line([each * canvas.scale for each in (*at, *_nearest_in(box, at))], ink, round(1.4 * canvas.scale))
    if label.grade:
        canvas.symbol(at, label.grade.rank, 5.5, band_colour(label.grade, theme))
    elif label.is_town:
        canvas.box((x - 2, y - 2, x + 2, y + 2), ink)
    canvas.text((box[0] + 2, box[1] + half), label.words, style.size, ink, style.weight, halo="#ffffff")
    space.take(box)
    space.take_around(at, 6 * label.is_town)
    return True


def _around(
    at: tuple[float, float], gap: float, width: float, half: float
) -> Iterator[tuple[float, float, float, float]]:
    """Yield the places for a name at this gap: beside the point, at its corners, and above and below it."""
    x, y = at
    beside = ((left, y + down) for down in (0, -gap, gap) for left in (x + gap, x - gap - width))
    for left, middle in (*beside, *((x - width / 2, y + down) for down in (-gap - half, gap + half))):
        yield left, middle - half, left + width, middle + half


def _nearest_in(box: tuple[float, float, float, float], at: tuple[float, float]) -> tuple[float, float]:
    return min(max(at[0], box[0]), box[2]), min(max(at[1], box[1] + 3), box[3] - 3)


def _towns_of(mark: Mark, districts: set[str]) -> list[Town]:
    """Return the towns on a mark's coast, the best known first."""
    towns = [town for code in mark.districts if code in districts for town in _towns_in()[code]]
    lines = [piece.points for piece in mark.shore] or mark.outlines
    if not (towns and lines):
        return []
    points = np.array([point for line in lines for point in line])
    points = np.concatenate([points, (points[1:] + points[:-1])[np.hypot(*np.diff(points, axis=0).T) < 0.3] / 2])
    apart = np.array([(town.longitude, town.latitude) for town in towns])[:, None] - points
    is_near = (apart**2).sum(axis=2).min(axis=1) <= (_ON_THE_COAST_KM / KM_PER_DEGREE) ** 2
    return sorted((town for town, near in zip(towns, is_near, strict=True) if near), key=_fame, reverse=True)


def _grade(mark: Mark, town: Town, towns: Sequence[tuple[Mark, list[Town]]]) -> Grade:
    """Return the worst level at a town, which may lie where two zones overlap."""
    others = (other.grade for other, some in towns if town.district in other.districts and town in some)
    return min((mark.grade, *others), key=lambda grade: grade.rank)


def _districts_of(mark: Mark, has_town: bool) -> Iterator[Label]:
    """Yield the name of a district of islands, and of one that has no town to be known by."""
    if mark.shore:
        main = max(mark.shore, key=lambda piece: (piece.island_km2, len(piece.points)))
        is_islands = max(piece.island_km2 for piece in pieces_of(main.district)) <= _LARGEST_ISLAND_KM2
        if is_islands or not has_town:
            name = all_districts()[main.district].name.removeprefix("Kota ").replace("Kepulauan ", "Kep. ")
            middle = Box.around(main.points).middle if is_islands else main.points[len(main.points) // 2]
            yield Label(name, middle, is_town=False)


def _fame(town: Town) -> int:
    return town.population + _SEAT * town.is_seat


def _fame_of_district(code: str) -> tuple[int, str]:
    return _fame(_towns_in()[code][0]), code


@cache
def _towns_in() -> dict[str, list[Town]]:
    """Return each district's best-known towns."""
    found: dict[str, list[Town]] = {}
    for town in sorted(all_towns(), key=_fame, reverse=True):
        found.setdefault(town.district, []).append(town)
    return {
        code: [town for at, town in enumerate(towns) if at < 4 or town.is_well_known] for code, towns in found.items()
    }


@cache
def _cities() -> list[Town]:
    cities = (town for town in all_towns() if town.is_seat and town.population >= _CITY)
    return sorted(cities, key=_fame, reverse=True)
