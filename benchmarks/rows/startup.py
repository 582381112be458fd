"""Times `kentongan up` from its start until it is ready for a report."""

import asyncio
import contextlib
import time
from collections.abc import AsyncIterator
from pathlib import Path

import httpx

from benchmarks.arrivals import Invalid
from benchmarks.bench import Bench
from benchmarks.sites import channels
from benchmarks.table import Line, median
from harness.deployment import Deployment

_POLL_SECONDS = 0.01
_PATIENCE_SECONDS = 60


async def measure(bench: Bench) -> AsyncIterator[Line]:
    def once(folder: Path) -> float:
        deployment = Deployment(folder, {"data": "data", "channels": channels(bench.receivers)})
        (process,) = deployment.processes
        with contextlib.closing(deployment), httpx.Client(base_url=deployment.url(), trust_env=False) as client:
            started = time.monotonic()
            process.start()
            while process.running and time.monotonic() < started + _PATIENCE_SECONDS:
                with contextlib.suppress(httpx.TransportError):
                    if client.get("/readyz").is_success:
                        return 1000 * (time.monotonic() - started)
                time.sleep(_POLL_SECONDS)
        raise Invalid("`kentongan up` never became ready")

    times = [await asyncio.to_thread(once, bench.folder / f"startup-{each}") for each in range(bench.options.rounds)]
    yield median("`kentongan up`, until it is ready", times, "ms")
