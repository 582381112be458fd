"""Measures what a site costs while nothing happens, and how soon `kentongan render` answers."""

import asyncio
import json
import subprocess
import time
from collections.abc import AsyncIterator

from benchmarks import reports
from benchmarks.arrivals import Invalid
from benchmarks.bench import Bench
from benchmarks.machine import cpu_seconds, megabytes
from benchmarks.table import Line, median
from harness.deployment import KENTONGAN

_WINDOW_SECONDS = 5  # each holds one canary and one sweep of every queue


async def at_rest(bench: Bench) -> AsyncIterator[Line]:
    def used() -> list[float]:
        return [sum(map(cpu_seconds, site.deployment.processes)) for site in bench.sites]

    windows = []
    for _ in range(bench.few()):
        before = used()
        await asyncio.sleep(_WINDOW_SECONDS)
        windows.append([100 * (now - then) / _WINDOW_SECONDS for now, then in zip(used(), before, strict=True)])
    for site, shares in zip(bench.sites, zip(*windows, strict=True), strict=True):
        processes = site.deployment.processes
        name = site.name if site.mode == "embedded" else f"{site.name}, {len(processes)} processes together"
        cpu = median(f"Idle, {name}: CPU", shares, "% of a core")
        memory = median(f"Idle, {name}: memory", [sum(map(megabytes, processes))], "MB")
        yield cpu.within(3, "%") if site.mode == "embedded" else cpu
        yield memory.within(250, "MB") if site.mode == "embedded" else memory


async def render(bench: Bench) -> AsyncIterator[Line]:
    file = bench.folder / "forecast.json"
    file.write_text(json.dumps(reports.forecast()))

    def once() -> float:
        started = time.monotonic()
        ran = subprocess.run([KENTONGAN, "render", file], capture_output=True, text=True)
        if ran.returncode or "PD-1" not in ran.stdout:
            raise Invalid(f"`kentongan render` printed no PD-1: {ran.stderr}")
        return 1000 * (time.monotonic() - started)

    times = [await asyncio.to_thread(once) for _ in range(bench.options.rounds)]
    yield median("`kentongan render` of a forecast", times, "ms").within(1000, "ms")
