"""Looks up the subscribers' host names, so that a slow name delays only its own endpoints."""

import asyncio
import contextlib
import math
import socket
import threading
import time
from dataclasses import dataclass, field

from aiohttp.abc import AbstractResolver, ResolveResult

_PATIENCE_SECONDS = 1  # a longer wait is spent in the queue, where it holds no connection
_FRESH_SECONDS = 10
_USABLE_SECONDS = 24 * 3600
_MOST_THREADS = 512  # names that are known to be slow get half
_NUMERIC = socket.AI_NUMERICHOST | socket.AI_NUMERICSERV

_Address = tuple[socket.AddressFamily, str]


class Unresolved(OSError):
    """Reports that the look-up has not ended. A later attempt gets its answer."""


@dataclass
class _Name:
    addresses: list[_Address] = field(default_factory=list)
    found_at: float = -math.inf
    started_at: float = -math.inf
    was_slow: bool = False
    lookup: asyncio.Future[None] | None = None

    def age(self) -> float:
        return time.monotonic() - self.found_at


class Resolver(AbstractResolver):
    """Looks up each name on a thread of its own, one look-up at a time.

    `getaddrinfo` cannot be cancelled. In a shared pool it would keep other work waiting, and the process from ending.
    """

    def __init__(self) -> None:
        self._names: dict[str, _Name] = {}
        self._threads = 0

    async def resolve(
        self, host: str, port: int = 0, family: socket.AddressFamily = socket.AF_UNSPEC
    ) -> list[ResolveResult]:
        """Return the host's addresses. While the name server is slow or failing, those that it last gave are used."""
        name = self._refreshed(host)
        patience = name.started_at + _PATIENCE_SECONDS - time.monotonic()
        if name.lookup and not name.was_slow and patience > 0:
            await asyncio.wait([name.lookup], timeout=patience)
        if name.age() > _USABLE_SECONDS:
            raise Unresolved() if name.lookup or name.was_slow else socket.gaierror(socket.EAI_NONAME, "not found")
        return [
            ResolveResult(hostname=host, host=address, port=port, family=kind, proto=0, flags=_NUMERIC)
            for kind, address in name.addresses
        ]

    async def wait_for(self, host: str) -> None:
        """Wait until the look-up ends, however long it takes."""
        if lookup := self._refreshed(host).lookup:
            await asyncio.wait([lookup])

    async def forget_unused(self) -> None:
        long_ago = time.monotonic() - _USABLE_SECONDS
        self._names = {host: name for host, name in self._names.items() if name.started_at > long_ago}

    async def close(self) -> None:
        """Do nothing, since the threads end by themselves."""

    def _refreshed(self, host: str) -> _Name:
        name = self._names.setdefault(host, _Name())
        if name.lookup or name.age() < _FRESH_SECONDS:
            return name
        if self._threads < (_MOST_THREADS // 2 if name.was_slow else _MOST_THREADS):
            loop = asyncio.get_running_loop()
            threading.Thread(target=self._look_up, args=(loop, host, name), name="webhook look-up", daemon=True).start()
            name.lookup, name.started_at = loop.create_future(), time.monotonic()
            self._threads += 1
        elif name.age() > _USABLE_SECONDS:
            raise Unresolved
        return name

    def _look_up(self, loop: asyncio.AbstractEventLoop, host: str, name: _Name) -> None:
        started = time.monotonic()
        addresses = _addresses_of(host)
        with contextlib.suppress(RuntimeError):  # the loop has closed meanwhile
            loop.call_soon_threadsafe(self._note, name, addresses, time.monotonic() - started)

    def _note(self, name: _Name, addresses: list[_Address] | None, seconds: float) -> None:
        assert name.lookup
        name.lookup.set_result(None)
        name.lookup, name.was_slow = None, seconds > _PATIENCE_SECONDS
        self._threads -= 1
        if addresses is not None:
            name.addresses, name.found_at = addresses, time.monotonic() if addresses else -math.inf


def _addresses_of(host: str) -> list[_Address] | None:
    """Return the host's addresses: none if the name does not exist, and None if the name server did not say."""
    try:
        found = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM, flags=socket.AI_ADDRCONFIG)
        # Through getnameinfo, a link-local address keeps its interface.
        return [(family, socket.getnameinfo(at, socket.NI_NUMERICHOST)[0]) for family, *_, at in found]
    except OSError as error:
        return [] if error.errno == socket.EAI_NONAME else None
    except ValueError:  # a label is empty or too long
        return []
