"""`up` and `serve`: run services until a signal stops them."""

import asyncio
import contextlib
import gc
import os
import signal
import socket
from collections.abc import AsyncIterator, Callable, Coroutine, Sequence
from pathlib import Path
from typing import Any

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


def up(config: Config, data: Path | None, address: str, port: int) -> None:
    _run_services(config, running_in(config), "kentongan", data, address, port, replicated=False)


def serve(service: Service, config: Config, data: Path | None, address: str, port: int) -> None:
    if not service.is_on(config):
        raise config.refusal(f"{service.section}: is not configured, so {service.name} is off")
    _run_services(config, [service], service.name, data, address, port, replicated=True)


def up_sandbox(data: Path | None, address: str, port: int, demo: bool) -> None:
    # The bulletins are the sandbox's output, and the log would bury them.
    logs.configure("warning")
    listener = listen(address, port)

    async def run(stop: asyncio.Event) -> None:
        async with sandbox(data, url_of(listener)) as box:
            host = wire(box.config, running_in(box.config), data=box.data, url=box.url, inbox=box.inbox).host
            async with _running(host, listener):
                guide = asyncio.create_task(box.guide(demo))
                await stop.wait()
                guide.cancel()

    _until_stopped(run)


def _run_services(
    config: Config, services: Sequence[Service], name: str, data: Path | None, address: str, port: int, replicated: bool
) -> None:
    logs.configure(config.site.log_level)
    listener = listen(address, port)

    async def run(stop: asyncio.Event) -> None:
        host = wire(config, services, name=name, data=data, url=url_of(listener)).host
        if replicated and not isinstance(host.storage, Path):
            host.watchdog.switch_on()
        async with _running(host, listener):
            log.info("started", url=url_of(listener), services=[service.name for service in services])
            await stop.wait()
        log.info("stopped")

    _until_stopped(run)


@contextlib.asynccontextmanager
async def _running(host: Host, listener: socket.socket) -> AsyncIterator[None]:
    asyncio.get_running_loop().add_signal_handler(signal.SIGHUP, host.reload_soon)
    # What start-up made stays for good. Unfrozen, each full collection would walk it in the middle of a warning.
    gc.collect()
    gc.freeze()
    async with serving(host, listener):
        yield


def _until_stopped(run: Callable[[asyncio.Event], Coroutine[Any, Any, None]]) -> None:
    async def main() -> None:
        stop = asyncio.Event()
        for number in (signal.SIGTERM, signal.SIGINT):
            asyncio.get_running_loop().add_signal_handler(number, stop.set)
        await run(stop)

    os.environ.setdefault("UV_THREADPOOL_SIZE", str(_LIBUV_THREADS))
    uvloop.run(main())
