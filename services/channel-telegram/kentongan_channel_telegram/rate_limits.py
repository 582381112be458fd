"""Keeps to Telegram's limits: so many messages a second in all, one a second to a chat, and 20 a minute to a group."""

import asyncio
import itertools
import math
import time
from collections import defaultdict, deque
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from kentongan_runtime.delivery.provider import TemporaryFailure

PICTURE = 9  # as a priority: after every bulletin's

_GAP_SECONDS = 1.02
_MINUTE = 60.5
_LONGEST_WAIT_SECONDS = 2  # a longer one is spent in the queue, where it holds no connection
_MOST_AHEAD = 3
_LULL_SECONDS = 0.2
_POLL_SECONDS = 0.05
_FLOOD = 3  # chats that are told to wait, with no success between


class Ticket(NamedTuple):
    """Holds a sender's place in a chat's queue. The lowest goes first."""

    priority: int
    number: int
    chat: str


@dataclass
class _Chat:
    free_at: float = 0
    free_for_pictures_at: float = 0
    recent: deque[float] = field(default_factory=lambda: deque(maxlen=20))  # only a group's
    tickets: list[Ticket] = field(default_factory=list)

    def ready_at(self, priority: int) -> float:
        """Return when the chat can take a message of this priority.

        Pictures and information leave part of a group's minute for a warning and its end.
        """
        allowed = 20 if priority <= 1 else 10 if priority == PICTURE else 15
        free_at = max(self.free_at, self.free_for_pictures_at) if priority == PICTURE else self.free_at
        return max(free_at, self.recent[-allowed] + _MINUTE if len(self.recent) >= allowed else 0)


class RateLimiter:
    """Spaces messages within the bot's and each chat's limits, and lets a chat's most urgent go first."""

    def __init__(self, per_second: float) -> None:
        self._spacing = 1 / per_second
        self._chats: defaultdict[str, _Chat] = defaultdict(_Chat)
        self._numbers = itertools.count()
        self._spacing_lock = asyncio.Lock()
        self._next_at = self._text_at = -math.inf
        self._told_to_wait: set[str] = set()

    @contextmanager
    def ticket(self, chat: str, priority: int) -> Iterator[Ticket]:
        """Hold a place in a chat's queue. It keeps a text's pieces together, unless something more urgent comes."""
        ticket, queue = Ticket(priority, next(self._numbers), chat), self._chats[chat].tickets
        if (ahead := sum(other < ticket for other in queue)) >= _MOST_AHEAD:
            raise TemporaryFailure("earlier messages to this chat go first", retry_after=ahead)
        queue.append(ticket)
        try:
            yield ticket
        finally:
            queue.remove(ticket)

    @asynccontextmanager
    async def send_slot(self, ticket: Ticket) -> AsyncIterator[None]:
        """Wait until one message may go, and record how its sending went."""
        chat = self._chats[ticket.chat]
        while wait := await self._try_slot(chat, ticket):  # noqa: ASYNC110 - it waits for the clock
            await asyncio.sleep(wait)
        try:
            yield
        except TemporaryFailure as failure:
            if failure.retry_after:
                self._hold(ticket.chat, failure.retry_after)
            raise
        self._told_to_wait.clear()
        # Telegram counted it at some moment before its answer. No text waits out a slow upload, though.
        chat.free_for_pictures_at = time.monotonic() + 1
        if ticket.priority != PICTURE:
            chat.free_at = max(chat.free_at, chat.free_for_pictures_at)

    async def forget_idle(self) -> None:
        long_ago = time.monotonic() - _MINUTE
        for name in [name for name, chat in self._chats.items() if not chat.tickets and chat.free_at < long_ago]:
            del self._chats[name]

    async def _try_slot(self, chat: _Chat, ticket: Ticket) -> float:
        """Take the slot and return 0, or return the seconds to wait."""
        if wait := self._wait(chat, ticket):
            return wait
        async with self._spacing_lock:
            await asyncio.sleep(max(self._next_at - time.monotonic(), 0))
            if wait := self._wait(chat, ticket):
                return wait
            now = time.monotonic()
            self._next_at, chat.free_at = now + self._gap(), now + _GAP_SECONDS
            if not ticket.chat.isdigit():
                chat.recent.append(now)
            if ticket.priority != PICTURE:
                self._text_at = now
            return 0

    def _wait(self, chat: _Chat, ticket: Ticket) -> float:
        now = time.monotonic()
        wait = chat.ready_at(ticket.priority) - now
        if wait > _LONGEST_WAIT_SECONDS:
            raise TemporaryFailure("this chat is at Telegram's limit", retry_after=wait)
        if ticket.priority == PICTURE:
            wait = max(wait, self._text_at + self._spacing + _LULL_SECONDS - now)
        return max(wait, 0 if ticket == min(chat.tickets) else _POLL_SECONDS)

    def _hold(self, name: str, seconds: float) -> None:
        """Make one chat wait after a 429. That does not say which limit was hit, so no other chat waits."""
        chat = self._chats[name]
        chat.free_at = max(chat.free_at, time.monotonic() + seconds)
        self._told_to_wait.add(name)

    def _gap(self) -> float:
        """Return the seconds between messages, doubled while several chats are told to wait.

        That may mean the bot's limit. It only slows down, since a stop would delay all the others.
        """
        return self._spacing * (2 if len(self._told_to_wait) >= _FLOOD else 1)
