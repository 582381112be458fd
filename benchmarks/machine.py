"""Reads the hardware, and a process's CPU time and memory, from Linux."""

import os
import platform
import re
from pathlib import Path

from harness.processes import Process


def cpu_seconds(process: Process) -> float:
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def megabytes(process: Process, peak: bool = False) -> float:
    """Return the resident memory, now or at its most since the process started."""
    return int(_field(f"/proc/{process.pid}/status", "VmHWM" if peak else "VmRSS").split()[0]) * 1024 / 1e6


def hardware() -> str:
    cores = f"{len(os.sched_getaffinity(0))} cores of {_field('/proc/cpuinfo', 'model name') or platform.machine()}"
    memory = int(_field("/proc/meminfo", "MemTotal").split()[0]) / 2**20
    system = platform.freedesktop_os_release()["PRETTY_NAME"]
    return f"{cores}, {memory:.0f} GiB, {system}, Python {platform.python_version()}"


def _field(file: str, name: str) -> str:
    found = re.search(rf"^{name}\s*:\s*(.*)", Path(file).read_text(), re.MULTILINE)
    return found[1] if found else ""
