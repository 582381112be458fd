"""HylaFAX on loopback, with a spool of its own and no modem, so that its jobs wait and nobody is dialled."""

import contextlib
import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple, Self

from harness.processes import LOOPBACK, Missing, Process, Server, find_program, free_port, listening

OWNER = "uucp"
FOLDERS = ("archive", "client", "dev", "docq", "doneq", "etc", "info", "log", "recvq", "sendq", "status", "tmp")


class Job(NamedTuple):
    id: int
    number: str
    pdf: Path


class Hylafax(Server):
    """The server `hfaxd` and the scheduler `faxq`. Stop either by itself; `start` brings back what is not running.

    The spool has no scripts, so HylaFAX mails no notices.
    """

    def __init__(self, folder: Path) -> None:
        hfaxd, faxq = (find_program(name, "hylafax-server", "/usr/sbin") for name in ("hfaxd", "faxq"))
        if os.geteuid() != 0:
            raise Missing("Root, without which HylaFAX does not start,", "run this test as root")
        # hfaxd opens its data connections from the port below its own, and waits if that is taken.
        below, self.port = free_port(), free_port()
        while self.port != below + 1:
            below, self.port = self.port, free_port()
        self.address = f"{LOOPBACK}:{self.port}"
        # HylaFAX's own user cannot reach into root's `folder`, so only the logs go there.
        self.spool = spool = Path(tempfile.mkdtemp(prefix="kentongan-hylafax-"))
        spool.chmod(0o755)
        for name in FOLDERS:
            (spool / name).mkdir()
        os.mkfifo(spool / "FIFO", 0o600)
        for name, text in {"hosts.hfaxd": f"{LOOPBACK}\nlocalhost\n", "config": "", "setup.cache": ""}.items():
            (spool / "etc" / name).touch(0o600)
            (spool / "etc" / name).write_text(text)
        for path in (spool, *spool.rglob("*")):
            shutil.chown(path, OWNER, OWNER)
        self.scheduler = Process([faxq, "-D", "-q", spool], folder / "faxq.log")
        self.server = Process([hfaxd, "-d", "-q", spool, "-l", LOOPBACK, "-i", str(self.port)], folder / "hfaxd.log")

    def start(self) -> Self:
        self.server.start().wait_ready(lambda: listening(self.port))
        self.scheduler.start().wait_ready(lambda: ": Running" in self._status())
        return self

    def stop(self) -> None:
        self.server.kill()
        self.scheduler.kill()

    def close(self) -> None:
        """Stop, and delete the spool."""
        self.stop()
        shutil.rmtree(self.spool, ignore_errors=True)

    def waiting(self) -> list[Job]:
        """The jobs in the send queue, oldest first, read from the spool's own files."""
        jobs = []
        for path in (self.spool / "sendq").glob("q*"):
            with contextlib.suppress(FileNotFoundError, KeyError):  # it is being written or removed
                fields = dict(line.partition(":")[::2] for line in path.read_text().splitlines())
                jobs.append(Job(int(fields["jobid"]), fields["number"], self.spool / fields["pdf"].rpartition(":")[2]))
        return sorted(jobs)

    def _status(self) -> str:
        return subprocess.run(["faxstat", "-h", self.address], capture_output=True, text=True, timeout=30).stdout
