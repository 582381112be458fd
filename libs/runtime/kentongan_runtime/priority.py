"""Makes work that can wait give way while a bulletin is going out, since a process has one interpreter."""

import asyncio
import time
from collections.abc import Callable

_MOST_CREDIT_SECONDS = 0.5
_SHARE = 0.5  # of the time, in the long run: a long fan-out must not starve the audit log


class Priority:
    """Tracks how long urgent work will last, for other work to wait out."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._until = self._extended_at = clock()
        self._credit = _MOST_CREDIT_SECONDS

    @property
    def seconds_left(self) -> float:
        return max(self._until - self._clock(), 0)

    def extend(self, seconds: float) -> None:
        """Record that urgent work is under way, and will be for about this long."""
        now = self._clock()
        credit = min(self._credit + (now - self._extended_at) * _SHARE, _MOST_CREDIT_SECONDS)
        start = max(self._until, now)
        added = min(max(now + seconds - start, 0), credit)
        self._until, self._credit, self._extended_at = start + added, credit - added, now

    async def give_way(self) -> None:
        """Wait until the urgent work has ended, for about a second at most."""
        while (left := self.seconds_left) > 0.002:  # noqa: ASYNC110 - it ends by the clock, on no event
            await asyncio.sleep(left)
