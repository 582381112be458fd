"""Serving a host over HTTP until it is told to stop."""

import asyncio
import contextlib
import socket
from collections.abc import AsyncIterator, Iterator

import uvicorn
from fastapi import FastAPI

from kentongan_domain.errors import Refusal
from kentongan_runtime.host import Host

# A request is lost if it meets the closing of an idle connection, so the client should be the one to close it. Clients
# and proxies reuse one for 5 s (httpx), 60 s (nginx) or 90 s (Go).
_IDLE_SECONDS = 100
_PUBLIC_IDLE_SECONDS = 10  # after an earthquake, a crowd's idle connections could use up the file handles


def listen(address: str, port: int, option: str = "--port") -> socket.socket:
    try:
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        return socket.create_server((address, port), family=family, backlog=2048)
    except (OSError, OverflowError) as error:
        raise Refusal(f"cannot listen on {address}:{port} ({error}); choose another {option}") from None


def url_of(listener: socket.socket) -> str:
    address, port = listener.getsockname()[:2]
    address = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address, address)
    return f"http://[{address}]:{port}" if ":" in address else f"http://{address}:{port}"


class _Server(uvicorn.Server):
    @contextlib.contextmanager
    def capture_signals(self) -> Iterator[None]:
        """Leave signals to the command: uvicorn would raise SIGTERM again before the services had stopped."""
        yield


@contextlib.asynccontextmanager
async def serving(host: Host, listener: socket.socket, public: socket.socket | None = None) -> AsyncIterator[Host]:
    """Start a host's services, and serve its routes.

    On leaving, requests in hand are answered first, and then the services stop.
    """
    async with host:
        host.start()
        async with answering(host, listener, public):
            yield host


@contextlib.asynccontextmanager
async def answering(host: Host, listener: socket.socket, public: socket.socket | None = None) -> AsyncIterator[None]:
    """Serve the host's routes, whether or not its services run. `public` gets only the public ones."""
    takes_the_public = bool(host.public_app.routes) and not public
    servers = {_server(host.app, _PUBLIC_IDLE_SECONDS if takes_the_public else _IDLE_SECONDS): listener}
    if public:
        servers[_server(host.public_app, _PUBLIC_IDLE_SECONDS)] = public
    running = [asyncio.create_task(server.serve([each])) for server, each in servers.items()]
    try:
        yield
    finally:
        host.stopping.set()
        for server in servers:
            server.should_exit = True
        await asyncio.gather(*running)


def _server(app: FastAPI, idle_seconds: int) -> _Server:
    return _Server(
        uvicorn.Config(
            app,
            lifespan="off",
            log_config=None,
            access_log=False,
            server_header=False,
            timeout_keep_alive=idle_seconds,
            timeout_graceful_shutdown=3,
        )
    )
