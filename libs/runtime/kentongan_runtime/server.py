"""Serving a host over HTTP until it is told to stop."""

import asyncio
import contextlib
import socket
from collections.abc import AsyncIterator, Iterator

import uvicorn

from kentongan_domain.errors import Refusal
from kentongan_runtime.host import Host


def listen(address: str, port: int) -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        return socket.create_server((address, port), family=family, backlog=2048)
    except (OSError, OverflowError) as error:
        raise Refusal(f"cannot listen on {address}:{port} ({error}); choose another --port") from None


def url_of(listener: socket.socket) -> str:
    address, port = listener.getsockname()[:2]
    address = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address, address)
    return f"http://[{address}]:{port}" if ":" in address else f"http://{address}:{port}"


class _Server(uvicorn.Server):
    @contextlib.contextmanager
    def capture_signals(self) -> Iterator[None]:
        """Signals are the command's: uvicorn would raise SIGTERM again before the services had stopped."""
        yield


@contextlib.asynccontextmanager
async def serving(host: Host, listener: socket.socket) -> AsyncIterator[Host]:
    """On leaving, requests in hand are answered first, and then the services stop."""
    async with host:
        host.start()
        async with answering(host, listener):
            yield host


@contextlib.asynccontextmanager
async def answering(host: Host, listener: socket.socket) -> AsyncIterator[None]:
    """Serve the host's routes, whether or not its services run."""
    server = _Server(
        uvicorn.Config(
            host.app,
            lifespan="off",
            log_config=None,
            access_log=False,
            server_header=False,
            timeout_graceful_shutdown=3,
        )
    )
    running = asyncio.create_task(server.serve([listener]))
    try:
        yield
    finally:
        host.stopping.set()
        server.should_exit = True
        await running
