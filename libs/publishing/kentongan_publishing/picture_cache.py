"""Caches the pictures that the public asks for. Each is drawn at its first request, so no text waits for one."""

import asyncio
import contextlib
from collections.abc import Awaitable, Callable, Hashable

from kentongan_publishing.prebuilt import Prebuilt
from kentongan_publishing.single_flight import SingleFlight
from kentongan_runtime.watched import Watched
from kentongan_wording.phrases import Phrases

_KEPT = 32


class PictureCache:
    """Keeps the pictures that were last asked for, and has visitors draw new ones one at a time."""

    def __init__(self, phrases: Watched[Phrases]) -> None:
        self._phrases = phrases
        self._kept: SingleFlight[Prebuilt] = SingleFlight(_KEPT)
        self._one_drawing = asyncio.Lock()

    def ready(self, key: Hashable) -> Prebuilt | None:
        return self._kept.ready((key, self._phrases.value))

    async def picture(self, key: Hashable, draw: Callable[[Phrases], Awaitable[Prebuilt]]) -> Prebuilt:
        """Return the kept picture, or draw it once for all who ask. It is drawn anew when the phrases change."""
        phrases = self._phrases.value
        return await self._kept.get((key, phrases), lambda: draw(phrases))

    def drawing(self, *, urgent: bool = False) -> contextlib.AbstractAsyncContextManager[None]:
        """Return the lock to draw under. Visitors queue for it, so that no crowd stands ahead of a warning's card."""
        return contextlib.nullcontext() if urgent else self._one_drawing
