"""The districts' seats, the larger towns, the towns on the coast, and the islands that people search for."""

from collections import defaultdict
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from kentongan_geography import tables
from kentongan_geography.districts import all_districts
from kentongan_geography.names import key_of

_WELL_KNOWN = 10_000  # people


class Town(NamedTuple):
    """A town, and the code of its district."""

    name: str
    district: str
    latitude: float
    longitude: float
    population: int  # 0 if it is not known
    is_seat: bool
    spellings: tuple[str, ...]

    @property
    def is_well_known(self) -> bool:
        """Whether its name can be taken to mean it. A village shares its name with others that are not listed."""
        return self.is_seat or self.population >= _WELL_KNOWN


@cache
def all_towns() -> tuple[Town, ...]:
    districts = all_districts()
    return tuple(
        Town(name, code, float(north), float(east), int(people), name == districts[code].seat, tables.listed(spellings))
        for name, code, north, east, people, spellings in tables.rows("towns")
    )


def well_known_towns_named(name: str) -> list[Town]:
    return _well_known().get(key_of(name), [])


@cache
def _well_known() -> Mapping[str, list[Town]]:
    index = defaultdict(list)
    for town in (each for each in all_towns() if each.is_well_known):
        for key in set(map(key_of, (town.name, *town.spellings))):
            index[key].append(town)
    return dict(index)
