"""Narrows a coast to a named island or group of islands."""

import math
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

from kentongan_domain.spelling import NearMisses
from kentongan_geography import tables
from kentongan_geography.distances import km_between
from kentongan_geography.names import key_of
from kentongan_geography.shore import Piece

_LEAST_LETTERS = 8  # a shorter name with one letter changed may well be another island's


class Island(NamedTuple):
    """An island or a group, as a circle that reaches each island of it."""

    name: str
    latitude: float
    longitude: float
    radius_km: float
    km2: int | None = None  # as the shore's table has it, if its circle also reaches other large islands

    def shore_among(self, pieces: Sequence[Piece]) -> tuple[Piece, ...]:
        """Return the whole shore of each island that reaches into the circle, unless it is too large to be meant."""
        if self.km2:
            own = {piece.district for piece in pieces if piece.island_km2 == self.km2}
            return tuple(
                piece
                for piece in self._replace(km2=None).shore_among([each for each in pieces if each.district in own])
                if piece.island_km2 <= self.km2
            )
        middle, km2 = (self.longitude, self.latitude), math.pi * self.radius_km**2
        rings = {
            piece.ring
            for piece in pieces
            if piece.island_km2 <= km2 and any(km_between(middle, each) <= self.radius_km for each in piece.points)
        }
        return tuple(piece for piece in pieces if piece.ring in rings)


def island_with(key: str) -> Island | None:
    """Return the island whose name, without Pulau, has this key."""
    if key not in all_islands() and len(key) >= _LEAST_LETTERS:
        key = _near_misses().meant(key) or key
    return all_islands().get(key)


@cache
def all_islands() -> Mapping[str, Island]:
    """Return the islands under the key of each of their names."""
    return {
        key_of(each): Island(name, float(latitude), float(longitude), float(radius), int(km2) if km2 else None)
        for name, latitude, longitude, radius, km2, spellings in tables.rows("islands")
        for each in (name, *tables.listed(spellings))
    }


@cache
def _near_misses() -> NearMisses:
    return NearMisses(all_islands())
