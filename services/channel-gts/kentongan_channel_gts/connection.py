"""Sends messages over one TCP connection to a switch.

The protocol has no acknowledgement, so TCP's own are all the evidence.
"""

import asyncio
import contextlib
import fcntl
import os
import socket
import struct
import sys
import termios
import time
from typing import Self

from kentongan_channel_gts.transports import DestinationFault

_CLOSED = "the switch closed the connection"
_POLL_SECONDS = 0.02
_SETTLE_SECONDS = 0.3  # for a switch's reset to come back
# An idle connection that died in silence ends within 20 s, and a firewall does not forget a live one.
_KEEPALIVE = {"TCP_KEEPIDLE": 10, "TCP_KEEPINTVL": 3, "TCP_KEEPCNT": 3}


class SwitchConnection:
    """Writes messages to a switch, and tells whether each has passed or was cut.

    It uses a bare socket, so that no buffer of ours holds bytes that the kernel does not count.
    """

    def __init__(self, connected: socket.socket) -> None:
        self._socket = connected
        self._end: str | None = None
        self.has_carried = False  # a whole message
        connected.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        connected.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        for name, value in _KEEPALIVE.items():
            if hasattr(socket, name):
                connected.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)

    @classmethod
    async def open(cls, host: str, port: int) -> Self:
        """Connect to the first of the host's addresses that answers."""
        loop, failure = asyncio.get_running_loop(), OSError(f"{host} has no address")
        for family, kind, protocol, _, address in await loop.getaddrinfo(host, port, type=socket.SOCK_STREAM):
            try:
                with contextlib.ExitStack() as on_failure:
                    attempt = on_failure.enter_context(socket.socket(family, kind, protocol))
                    attempt.setblocking(False)
                    await loop.sock_connect(attempt, address)
                    connection = cls(attempt)
                    on_failure.pop_all()
                    return connection
            except OSError as error:
                failure = error
        raise failure

    def end_cause(self) -> str | None:
        """Return why the connection has ended, or None. Whatever the switch has sent is discarded."""
        if not self._end:
            try:
                if not self._socket.recv(1 << 20):
                    self._end = _CLOSED
            except BlockingIOError:
                pass
            except OSError as error:
                self._end = f"the connection was lost: {os.strerror(error.errno or 0)}"
        return self._end

    async def send(self, content: bytes, line_seconds: float, timeout_seconds: float) -> None:
        """Send one message. Return once every byte is acknowledged, and the line has had the time that it needs.

        Acknowledged bytes can still be in a buffer before a slow line, and a close of ours would cut them off.
        The switch may close after a connection's first message: with any of it unread, its host would send a reset.
        A switch that has kept the connection after one message has no such habit, so its close is taken for a cut.
        `timeout_seconds` counts from the last progress, so a text of any length can pass.
        """
        started = progress_at = time.monotonic()
        unsent, left = memoryview(content), len(content)
        try:
            while left:
                # Asked before the count, since a switch's close also acknowledges what it has read.
                if not (cause := self.end_cause()) and unsent:
                    with contextlib.suppress(BlockingIOError):
                        unsent = unsent[self._socket.send(unsent) :]
                if (remaining := len(unsent) + self._unacknowledged()) < left:
                    left, progress_at = remaining, time.monotonic()
                elif cause:
                    raise DestinationFault(cause)
                elif time.monotonic() - progress_at > timeout_seconds:
                    raise DestinationFault(f"the switch stopped taking the bulletin, with {left} bytes to go")
                await asyncio.sleep(_POLL_SECONDS)
            await self.stay_open(started + line_seconds - time.monotonic(), may_close=not self.has_carried)
        except BaseException:
            self.abort()
            raise
        self.has_carried = True

    async def stay_open(self, seconds: float = 0, may_close: bool = False) -> None:
        """Wait this long and a little more, and raise if the connection ends. `may_close` allows an orderly end."""
        until = time.monotonic() + max(seconds, 0) + _SETTLE_SECONDS
        while time.monotonic() < until:
            await asyncio.sleep(_POLL_SECONDS)
            if (cause := self.end_cause()) and not (may_close and self._has_closed_in_order()):
                raise DestinationFault(cause)

    async def finish(self, seconds: float) -> None:
        """Close once the switch has read to the end and closed its side, or after this long."""
        until = time.monotonic() + seconds
        try:
            with contextlib.suppress(OSError):
                self._socket.shutdown(socket.SHUT_WR)
            while not self.end_cause() and time.monotonic() < until:  # noqa: ASYNC110 - a bare socket is polled
                await asyncio.sleep(_POLL_SECONDS)
        finally:
            self.close()

    def close(self) -> None:
        self._end = self._end or "the connection was closed"
        self._socket.close()

    def abort(self) -> None:
        """Reset the connection, so that the rest of a cut message cannot arrive after a newer one."""
        with contextlib.suppress(OSError):
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        self.close()

    def _has_closed_in_order(self) -> bool:
        """Return whether the switch closed without a reset. A reset that follows its close does not show in `recv`."""
        return self._end == _CLOSED and not self._socket.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR)

    def _unacknowledged(self) -> int:
        """Return how many written bytes the switch's host has not acknowledged. Only Linux tells (SIOCOUTQ)."""
        if sys.platform != "linux":
            return 0
        count: int = struct.unpack("i", fcntl.ioctl(self._socket, termios.TIOCOUTQ, bytes(4)))[0]
        return count
