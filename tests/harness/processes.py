"""Ports, programs and child processes that never outlive the run."""

import atexit
import contextlib
import os
import random
import shutil
import signal
import socket
import subprocess
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Self

from harness.waiting import wait_until

LOOPBACK = "127.0.0.1"
PORTS = range(20000, 32000)  # below the ephemeral range, so no outgoing connection takes a stopped server's port
PORTS_PER_BLOCK = 40

# Kills a process group once its input closes, which happens however the launching process ends.
WATCHDOG = 'read -r _; kill -s KILL -- "-$0"'


class Missing(Exception):
    """A part of the test bench is not on this machine."""

    def __init__(self, part: str, remedy: str = "run `make system-deps`") -> None:
        super().__init__(f"{part} is missing: {remedy}")


def find_program(name: str, package: str, *folders: Path | str) -> str:
    """The path of a program in `folders` or on PATH; `package` is the Debian package that has it."""
    search = os.pathsep.join([*map(str, folders), os.environ.get("PATH", os.defpath)])
    if found := shutil.which(name, path=search):
        return found
    raise Missing(name, f"run `make system-deps`, or install the package {package}")


def free_port() -> int:
    """A loopback port that nobody listens on and that no other caller, in any process, is given."""
    with _ports_lock:
        return next(_ports)


def _unused_ports() -> Iterator[int]:
    blocks = list(PORTS[::PORTS_PER_BLOCK])
    random.SystemRandom().shuffle(blocks)
    for first in blocks:
        # Holding a block's first UDP port claims the block until this process ends.
        claim = socket.socket(type=socket.SOCK_DGRAM)
        atexit.register(claim.close)
        if not _binds(claim, first):
            continue
        for port in range(first + 1, first + PORTS_PER_BLOCK):
            with socket.socket() as probe:
                unused = _binds(probe, port)
            if unused:
                yield port
    raise RuntimeError(f"no free port is left in {PORTS}")


def _binds(sock: socket.socket, port: int) -> bool:
    try:
        sock.bind((LOOPBACK, port))
    except OSError:
        return False
    return True


_ports = _unused_ports()
_ports_lock = threading.Lock()


def listening(port: int) -> bool:
    with socket.socket() as probe:
        probe.settimeout(1)
        return probe.connect_ex((LOOPBACK, port)) == 0


class Server(ABC):
    """Runs for the length of a `with` block, and leaves nothing running if it fails to start."""

    @abstractmethod
    def start(self) -> Self: ...

    @abstractmethod
    def stop(self) -> None: ...

    def restart(self) -> None:
        self.stop()
        self.start()

    def close(self) -> None:
        self.stop()

    def __enter__(self) -> Self:
        try:
            return self.start()
        except BaseException:
            self.close()
            raise

    def __exit__(self, *_: object) -> None:
        self.close()


class Process(Server):
    """A child in a process group of its own. Its output is appended to `log`; `env` adds to the environment.

    A change to `env` or to `gid`, the group id under which it runs, has effect at the next start.
    """

    def __init__(
        self,
        command: Sequence[str | Path],
        log: Path,
        *,
        env: Mapping[str, str] | None = None,
        cwd: Path | None = None,
        user: str | None = None,
    ) -> None:
        self.command, self.log = [str(word) for word in command], log
        self.env, self._cwd, self._user = dict(env or {}), cwd, user
        self.gid: int | None = None
        self._child: subprocess.Popen[bytes] | None = None
        self._watchdog: subprocess.Popen[bytes] | None = None
        self._log_size_at_start = 0

    @property
    def running(self) -> bool:
        return self._child is not None and self._child.poll() is None

    @property
    def pid(self) -> int | None:
        return self._child.pid if self._child else None

    @property
    def returncode(self) -> int | None:
        return self._child.poll() if self._child else None

    def output(self) -> str:
        return self.log.read_text(errors="replace") if self.log.exists() else ""

    def latest_output(self) -> str:
        """The output since the last start."""
        return self.log.read_bytes()[self._log_size_at_start :].decode(errors="replace") if self._child else ""

    def start(self) -> Self:
        """Start the program, unless it is running."""
        if self.running:
            return self
        self.kill()
        self.log.parent.mkdir(parents=True, exist_ok=True)
        with self.log.open("ab") as log:
            self._log_size_at_start = log.tell()
            self._child = subprocess.Popen(
                self.command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env=os.environ | self.env,
                cwd=self._cwd,
                user=self._user,
                group=self.gid,
                start_new_session=True,
            )
        self._watchdog = subprocess.Popen(
            ["/bin/sh", "-c", WATCHDOG, str(self._child.pid)],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        return self

    def wait_ready(self, ready: Callable[[], object], timeout: float = 120) -> None:
        """Wait for `ready`. If the program ends first or takes too long, fail with the end of its log."""
        try:
            wait_until(lambda: not self.running or ready(), timeout, f"{self.log.stem} to be ready")
            if not self.running:
                raise AssertionError(f"{self.log.stem} ended with status {self.returncode}")
        except AssertionError as failure:
            raise RuntimeError(f"{failure}\n--- {self.log}\n{self.output()[-3000:]}") from None

    def ask_to_stop(self) -> None:
        """SIGTERM, without waiting."""
        if self._child and self.running:
            self._child.terminate()

    def stop(self, how: signal.Signals = signal.SIGTERM, timeout: float = 45) -> None:
        """Ask the program to end, and kill whatever is left of it after `timeout`."""
        if self._child and self.running:
            self._child.send_signal(how)
            self.thaw()
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._child.wait(timeout)
        self.kill()

    def kill(self) -> None:
        """kill -9 the program and its children."""
        if self._child and self._watchdog:
            self._watchdog.communicate()
            self._watchdog = None
            self._child.wait()

    def freeze(self) -> None:
        """Suspend the program: its connections stay open and it answers nothing."""
        self._signal_group(signal.SIGSTOP)
        # The other threads stop only once the one that got the signal has had a core, and till then they answer.
        if child := self._child:
            wait_until(lambda: _thread_states(child.pid) <= set("TZX"), what="every thread to stop")

    def thaw(self) -> None:
        self._signal_group(signal.SIGCONT)

    def _signal_group(self, number: signal.Signals) -> None:
        if self._child and self.running:
            os.killpg(self._child.pid, number)


def _thread_states(pid: int) -> set[str]:
    """Return the kernel's letter for the state of each thread. Without /proc, there are none."""
    states = set()
    for thread in Path(f"/proc/{pid}/task").glob("*"):
        with contextlib.suppress(OSError):  # it has just ended
            states.add((thread / "stat").read_text().rpartition(")")[2].split()[0])
    return states
