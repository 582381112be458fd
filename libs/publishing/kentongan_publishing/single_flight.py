"""A cache that makes each value once, however many ask for it at the same moment."""

import asyncio
from collections import OrderedDict
from collections.abc import Awaitable, Callable, Hashable
from typing import Generic, TypeVar

T = TypeVar("T")


class SingleFlight(Generic[T]):
    """Makes each value once, and keeps the `most` that were last used. A failure is not kept."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._made: OrderedDict[Hashable, T] = OrderedDict()
        self._making: dict[Hashable, asyncio.Task[T]] = {}

    def ready(self, key: Hashable) -> T | None:
        if key in self._made:
            self._made.move_to_end(key)
        return self._made.get(key)

    async def get(self, key: Hashable, make: Callable[[], Awaitable[T]]) -> T:
        if (made := self.ready(key)) is not None:
            return made
        if key not in self._making:
            self._making[key] = asyncio.create_task(self._make(key, make))
        # One caller who leaves must not cancel it for the rest.
        return await asyncio.shield(self._making[key])

    async def _make(self, key: Hashable, make: Callable[[], Awaitable[T]]) -> T:
        try:
            self._made[key] = made = await make()
        finally:
            del self._making[key]
        if len(self._made) > self._most:
            self._made.popitem(last=False)
        return made
