"""The one thread that draws. A warning's card goes before those of the information that came with it."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import count
from queue import PriorityQueue
from typing import Any, TypeVar

T = TypeVar("T")


class RenderQueue:
    """Runs drawing jobs one at a time in a thread, by priority."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1, "maps")
        self._waiting: PriorityQueue[tuple[int, int, Callable[[], Any], Future[Any]]] = PriorityQueue()
        self._arrival = count()

    def submit(self, draw: Callable[[], T], priority: int = 0) -> Future[T]:
        """Queue a drawing. A lower priority goes first, and equals go in their order."""
        drawn: Future[T] = Future()
        self._waiting.put((priority, next(self._arrival), draw, drawn))
        self._thread.submit(self._draw_next)
        return drawn

    def _draw_next(self) -> None:
        *_, draw, drawn = self._waiting.get()
        if drawn.set_running_or_notify_cancel():
            try:
                drawn.set_result(draw())
            except Exception as fault:
                drawn.set_exception(fault)
