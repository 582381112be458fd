"""Caches what is rendered from a bulletin for as long as the bulletin is in use, so that it is rendered once."""

import weakref
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from kentongan_domain.bulletins import Bulletin

T = TypeVar("T")

# By identity: a bulletin never changes, and comparing two would go through all their zones.
_made: dict[int, dict[Hashable, tuple[Hashable, Any]]] = {}


def cached_part(bulletin: Bulletin, name: Hashable, make: Callable[[], T], given: Hashable = None) -> T:
    """Return what `make` gave before under this name, unless `given`, the rest of its input, has changed."""
    if id(bulletin) not in _made:
        weakref.finalize(bulletin, _made.pop, id(bulletin), None)
    parts = _made.setdefault(id(bulletin), {})
    part = parts.get(name)
    if not part or part[0] != given:
        part = parts[name] = given, make()
    made: T = part[1]
    return made
