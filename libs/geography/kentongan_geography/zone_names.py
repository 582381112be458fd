"""Reads a zone's name as a stretch of coast.

BMKG names its zones after the districts of about 2003, often with a side or an island. A name that could mean two
things means both, and words that are not understood never narrow it.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from kentongan_domain.spelling import NearMisses
from kentongan_geography import sides
from kentongan_geography.districts import (
    District,
    all_districts,
    by_key,
    district_coded,
    districts_in,
    with_those_split_off,
)
from kentongan_geography.islands import island_with
from kentongan_geography.names import key_of, words_of
from kentongan_geography.provinces import province_named
from kentongan_geography.shore import Piece, pieces_in
from kentongan_geography.towns import well_known_towns_named

NAMED_IN = 2003  # BMKG has zones for the districts made in that year, and for none made later

_ISLAND = ("pulau", "kepulauan")
_BEFORE_A_NAME = (*_ISLAND, "pantai", "pesisir", "wilayah", "kabupaten", "kota")
_LEAST_LETTERS = 6  # a shorter name with one letter changed is another word: Bone, Zone
_MOST_WORDS = 6
_LARGEST_NAMESAKE_KM2 = 12_000  # Bangka. "Pulau Ende" is an islet, and not all of Flores
_REGIONS = "89"  # the first digit of their codes


class NamedCoast(NamedTuple):
    """The shore that a name means."""

    pieces: tuple[Piece, ...]
    narrowed_to: str = ""  # the side or the island, if that left any shore out

    @property
    def districts(self) -> tuple[str, ...]:
        return tuple(sorted({piece.district for piece in self.pieces}))


class _Match(NamedTuple):
    key: str
    districts: set[District]
    end: int  # the first word after it


@lru_cache(4096)
def coast_named(province: str, name: str) -> NamedCoast | None:
    """Return the coast that a zone's name means, or None if it names none."""
    if coded := district_coded(name):
        return NamedCoast(_shore([coded])) if coded.has_coast else None
    words, within = words_of(name), districts_in(province)
    if not within:
        return _by_district(words, tuple(all_districts()), exactly=True)
    codes = tuple(each.code for each in within)
    found = [_by_district(words, codes), _by_island(words, within), _by_province(words, province)]
    if readings := [each for each in found if each]:
        pieces = tuple(dict.fromkeys(piece for each in readings for piece in each.pieces))
        return NamedCoast(pieces) if readings[1:] else readings[0]
    # Maluku and Papua are also the names of regions, whose provinces have been divided more than once.
    region = tuple(code for code in all_districts() if code[0] == codes[0][0] and code[0] in _REGIONS)
    return _by_town(name, codes) or _after_province(province, words) or _whole(words, region)


def _by_district(words: Sequence[str], codes: tuple[str, ...], exactly: bool = False) -> NamedCoast | None:
    starts = range(min(_count_leading(words, _BEFORE_A_NAME) + 1, len(words)))
    start, match = next(((at, each) for at in starts if (each := _match(words, at, codes, exactly))), (0, None))
    if not match:
        return None
    pieces, rest = _shore(_as_in_2003(match.districts)), words[match.end :]
    others = {each for at in range(len(rest)) if (more := _match(rest, at, codes, True)) for each in more.districts}
    if pieces and rest and rest[0] in _ISLAND and (island := island_with("".join(rest[1:]))):
        return _narrowed(pieces, island.shore_among(pieces), f"Pulau {island.name}")
    if len(rest) > 1 and rest[0] == "bagian" and not others:
        return _by_side(pieces, "".join(rest[1:]), by_key(codes).get(match.key + "".join(rest[1:]), ()))
    if rest or set(words[:start]) & set(_ISLAND):
        # "Nias Sel" or "Pulau Halmahera" may mean any district whose name begins so.
        others |= {each for key, some in by_key(codes).items() if key.startswith(match.key) for each in some}
    return _unless_empty(_shore(_as_in_2003(match.districts | others)))


def _by_side(pieces: tuple[Piece, ...], side: str, namesakes: Sequence[District]) -> NamedCoast | None:
    """Return a side of a coast. "Luwu Bagian Timur" may also be the district Luwu Timur, which is its namesake."""
    theirs = _shore(_as_in_2003(namesakes))
    if side not in sides.SIDES:
        return _unless_empty(tuple(dict.fromkeys((*pieces, *theirs))))
    kept = sides.on_side(pieces, sides.SIDES[side]) if pieces else ()
    theirs = sides.without_opposite_coast(theirs, sides.SIDES[side]) if theirs else ()
    whole = {piece.district for piece in theirs}
    narrowed_to = f"Bagian {side.title()}" if _length(kept) < _length(pieces) else ""
    return _unless_empty((*(piece for piece in kept if piece.district not in whole), *theirs), narrowed_to)


def _by_island(words: Sequence[str], within: Sequence[District]) -> NamedCoast | None:
    """Return the shore of an island that is named alone, or with a side. Without Pulau, a district goes first."""
    start, index = _count_leading(words, _ISLAND), by_key(tuple(each.code for each in within))
    key, side = _without_side(words[start:])
    # BMKG's "Halmahera" is one district, but with a side it can only be the island.
    if not start and ("".join(words) in index or _is_a_regency(key, within)):
        return None
    island = island_with(key)
    if island:
        pieces = island.shore_among(_shore(within))
    else:
        # "Pulau Buton" is all of the island that the regency Buton lies on.
        rings = {each.ring for each in _shore(index.get(key, ())) if start and each.island_km2 <= _LARGEST_NAMESAKE_KM2}
        pieces = tuple(piece for piece in _shore(within) if piece.ring in rings) if rings else ()
    return _unless_empty(
        sides.on_side(pieces, side) if side and pieces else pieces, f"Pulau {island.name}" if island else ""
    )


def _by_province(words: Sequence[str], province: str) -> NamedCoast | None:
    """Return the coast of a province that is named alone, or with a side, unless a regency has its name."""
    (key, side), within = _without_side(words), districts_in(province)
    if province_named(key) is not province_named(province) or _is_a_regency(key, within):
        return None
    pieces = _shore(within)
    return _unless_empty(sides.on_side(pieces, side) if side and pieces else pieces)


def _without_side(words: Sequence[str]) -> tuple[str, sides.Side | None]:
    side = sides.SIDES.get(words[-1]) if tuple(words[-2:-1]) == ("bagian",) else None
    return "".join(words[: -2 if side else None]), side


def _is_a_regency(key: str, within: Sequence[District]) -> bool:
    same = by_key(tuple(each.code for each in within)).get(key, ())
    return any(key_of(each.name).removeprefix("kepulauan") == key for each in same)


def _by_town(name: str, codes: tuple[str, ...]) -> NamedCoast | None:
    towns = well_known_towns_named(name) or well_known_towns_named(key_of(name).removeprefix("kota"))
    return _unless_empty(pieces_in(sorted({town.district for town in towns if town.district in codes})))


def _after_province(province: str, words: Sequence[str]) -> NamedCoast | None:
    """Read a name that repeats its province, such as "Aceh-Banda Aceh"."""
    for end in range(1, min(len(words), _MOST_WORDS)):
        if province_named("".join(words[:end])) is province_named(province):
            return _by_district(words[end:], tuple(each.code for each in districts_in(province)))
    return None


def _whole(words: Sequence[str], codes: tuple[str, ...]) -> NamedCoast | None:
    """Read a name that is a district's and nothing more, but for a side."""
    end = words.index("bagian") if "bagian" in words else len(words)
    is_known = "".join(words[:end]) in by_key(codes) or "".join(words) in by_key(codes)
    return _by_district(words, codes, exactly=True) if is_known else None


def _match(words: Sequence[str], start: int, codes: tuple[str, ...], exactly: bool) -> _Match | None:
    """Return the longest run of words that names districts. With one wrong letter, a shorter exact run counts too."""
    index, near = by_key(codes), None
    for key, end in _runs(words, start):
        if key in index:
            return (
                _Match(near.key, near.districts | set(index[key]), near.end)
                if near
                else _Match(key, set(index[key]), end)
            )
        if not (near or exactly) and len(key) >= _LEAST_LETTERS and (meant := _near_misses(codes).meant(key)):
            near = _Match(meant, set(index[meant]), end)
    return near


def _runs(words: Sequence[str], start: int) -> Iterator[tuple[str, int]]:
    return (("".join(words[start:end]), end) for end in range(min(len(words), start + _MOST_WORDS), start, -1))


@cache
def _near_misses(codes: tuple[str, ...]) -> NearMisses:
    """Return the names that a slip may be in. Abbreviations and short names are too like each other."""
    index: Mapping[str, tuple[District, ...]] = by_key(codes)
    bare = {key: key.removeprefix("kota").removeprefix("kabupaten") for key in index}
    return NearMisses(
        key
        for key, districts in index.items()
        if len(bare[key]) >= _LEAST_LETTERS and any(key_of(each.name).endswith(bare[key]) for each in districts)
    )


def _as_in_2003(districts: Iterable[District]) -> set[District]:
    """Return today's districts that lie within these as they were. A name with no coast by then is older still."""
    found = set()
    for district in districts:
        then = with_those_split_off([district], after=NAMED_IN)
        found |= then if any(each.has_coast for each in then) else with_those_split_off([district])
    return found


def _shore(districts: Iterable[District]) -> tuple[Piece, ...]:
    return pieces_in(sorted(district.code for district in districts))


def _narrowed(pieces: tuple[Piece, ...], kept: tuple[Piece, ...], to: str) -> NamedCoast:
    return NamedCoast(kept, to) if 0 < len(kept) < len(pieces) else NamedCoast(pieces)


def _unless_empty(pieces: tuple[Piece, ...], narrowed_to: str = "") -> NamedCoast | None:
    return NamedCoast(pieces, narrowed_to) if pieces else None


def _length(pieces: Iterable[Piece]) -> int:
    return sum(len(piece.points) - 1 for piece in pieces)


def _count_leading(words: Sequence[str], among: Sequence[str]) -> int:
    return next((at for at, word in enumerate(words) if word not in among), len(words))
