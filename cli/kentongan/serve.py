"""`up` and `serve`: run services until a signal stops them."""

import asyncio
import contextlib
import gc
import os
import signal
import socket
from collections.abc import AsyncIterator, Callable, Coroutine, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import structlog
import uvloop

from kentongan.sandbox import sandbox
from kentongan.services import Service, running_in
from kentongan.wiring import wire
from kentongan_runtime import logs
from kentongan_runtime.config import Config
from kentongan_runtime.host import Host
from kentongan_runtime.server import listen, serving, url_of

# libuv looks up host names on half of its threads, which are 4 by default: two dead names would stall every new
# connection of the process, even one to a numeric address.
_LIBUV_THREADS = 128

log = structlog.get_logger()


@dataclass(frozen=True)
class _Ports:
    """Holds the listening sockets: the main one, and one for the public routes if it was asked for."""

    main: socket.socket
    public: socket.socket | None

    @classmethod
    def open(cls, address: str, port: int, public: tuple[str, int] | None = None) -> Self:
        return cls(listen(address, port), listen(*public, "--public-port") if public else None)

    @property
    def urls(self) -> dict[str, str]:
        return {"url": url_of(self.main)} | ({"public_url": url_of(self.public)} if self.public else {})


def up(config: Config, data: Path | None, address: str, port: int, public: tuple[str, int] | None = None) -> None:
    """Run every service. `public` is the address and port of a second listener, for the public routes alone."""
    _run_services(config, running_in(config), "kentongan", data, _Ports.open(address, port, public), replicated=False)


def serve(service: Service, config: Config, data: Path | None, address: str, port: int) -> None:
    if not service.is_on(config):
        raise config.refusal(f"{service.section}: is not configured, so {service.name} is off")
    _run_services(config, [service], service.name, data, _Ports.open(address, port), replicated=True)


def up_sandbox(data: Path | None, address: str, port: int, demo: bool, public: tuple[str, int] | None = None) -> None:
    # The bulletins are the sandbox's output, and the log would bury them.
    logs.configure("warning")
    ports = _Ports.open(address, port, public)

    async def run(stop: asyncio.Event) -> None:
        async with sandbox(data, **ports.urls) as box:
            host = wire(box.config, running_in(box.config), data=box.data, inbox=box.inbox, **ports.urls).host
            async with _running(host, ports):
                guide = asyncio.create_task(box.guide(demo))
                await stop.wait()
                guide.cancel()

    _until_stopped(run)


def _run_services(
    config: Config, services: Sequence[Service], name: str, data: Path | None, ports: _Ports, replicated: bool
) -> None:
    logs.configure(config.site.log_level)
    if ports.public and not config.site.duty.console_url:
        log.warning(
            "duty messages link to /console at the public address, which does not serve it: set duty.console_url"
        )

    async def run(stop: asyncio.Event) -> None:
        host = wire(config, services, name=name, data=data, **ports.urls).host
        if replicated and not isinstance(host.storage, Path):
            host.watchdog.switch_on()
        async with _running(host, ports):
            log.info("started", **ports.urls, services=[service.name for service in services])
            await stop.wait()
        log.info("stopped")

    _until_stopped(run)


@contextlib.asynccontextmanager
async def _running(host: Host, ports: _Ports) -> AsyncIterator[None]:
    asyncio.get_running_loop().add_signal_handler(signal.SIGHUP, host.reload_soon)
    # What start-up made stays for good. Unfrozen, each full collection would walk it in the middle of a warning.
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000)  # at Python's 700, the collector walks every message of a fan-out several times
    async with serving(host, ports.main, ports.public):
        yield


def _until_stopped(run: Callable[[asyncio.Event], Coroutine[Any, Any, None]]) -> None:
    async def main() -> None:
        stop = asyncio.Event()
        for number in (signal.SIGTERM, signal.SIGINT):
            asyncio.get_running_loop().add_signal_handler(number, stop.set)
        await run(stop)

    os.environ.setdefault("UV_THREADPOOL_SIZE", str(_LIBUV_THREADS))
    uvloop.run(main())
