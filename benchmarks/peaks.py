"""Measures the most memory that each of a site's services takes, with its child processes."""

import asyncio
import contextlib
import re
from collections import defaultdict
from collections.abc import AsyncIterator, Sequence
from pathlib import Path

from harness.processes import Process

_POLL_SECONDS = 0.1  # a child's peak is lost when it ends


@contextlib.asynccontextmanager
async def watching_peaks(processes: Sequence[Process]) -> AsyncIterator[dict[Process, float]]:
    """Yield each process's peak in megabytes, which is complete once the block is left.

    A child's peak is added to what its parent holds while it runs.
    """
    peaks = dict.fromkeys(processes, 0.0)

    def look() -> None:
        for process, (parent, *children) in _families(processes).items():
            together = _megabytes(parent, b"VmRSS") + sum(_megabytes(child, b"VmHWM") for child in children)
            peaks[process] = max(peaks[process], _megabytes(parent, b"VmHWM"), together)

    async def watch() -> None:
        while True:
            await asyncio.to_thread(look)
            await asyncio.sleep(_POLL_SECONDS)

    for family in _families(processes).values():
        for pid in family:
            _forget_peak(pid)
    watcher = asyncio.create_task(watch())
    try:
        yield peaks
    finally:
        watcher.cancel()
        look()


def _families(processes: Sequence[Process]) -> dict[Process, list[int]]:
    """Return the pids of each running process and of its descendants."""
    children: dict[int, list[int]] = defaultdict(list)
    for folder in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):  # it has ended
            children[int((folder / "stat").read_bytes().rpartition(b")")[2].split()[1])].append(int(folder.name))

    def family(pid: int) -> list[int]:
        return [pid, *(member for child in children[pid] for member in family(child))]

    return {process: family(process.pid) for process in processes if process.pid and process.running}


def _megabytes(pid: int, field: bytes) -> float:
    with contextlib.suppress(OSError):
        if found := re.search(field + rb":\s*(\d+)", Path(f"/proc/{pid}/status").read_bytes()):
            return int(found[1]) * 1024 / 1e6
    return 0


def _forget_peak(pid: int) -> None:
    """Reset a process's peak. Where Linux does not allow it, the peak is that since the start, which is no lower."""
    with contextlib.suppress(OSError):
        Path(f"/proc/{pid}/clear_refs").write_text("5")
