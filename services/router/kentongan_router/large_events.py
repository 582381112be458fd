"""Caches the latest large events decoded, since decoding one while the router's lock is held would delay others."""

from kentongan_router.event import Event
from kentongan_runtime.consuming import decode

_LARGE_BYTES = 100_000
_KEPT = 2


class LargeEvents:
    """Keeps the latest large events decoded.

    An event is found by its whole JSON, so what another replica has changed, or a rollback undone, never matches.
    """

    def __init__(self) -> None:
        self._kept: list[tuple[str, Event]] = []  # replaced whole, since threads share it

    def decoded(self, state: str) -> Event:
        """Return the event, which the caller must copy before it changes anything."""
        event = next((event for known, event in self._kept if known == state), None) or decode(Event, state)
        self.keep(event, state)
        return event

    def keep(self, event: Event, state: str) -> None:
        if len(state) > _LARGE_BYTES:
            others = [each for each in self._kept if (each[1].id, each[1].test) != (event.id, event.test)]
            self._kept = [*others, (state, event)][-_KEPT:]
