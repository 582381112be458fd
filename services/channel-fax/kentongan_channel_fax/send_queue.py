"""Lists and removes HylaFAX's outgoing jobs, through `faxstat` and `faxrm`."""

import asyncio
import contextlib
import os
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from kentongan_channel_fax.programs import Completed, run
from kentongan_channel_fax.settings import HylafaxSettings
from kentongan_runtime.delivery.provider import TemporaryFailure

_STOPPED = re.compile(r"^HylaFAX scheduler on .*: Not running", re.MULTILINE)
_JOB_FORMAT = b'\nJobFmt: "%j|%a|%J"\n'
_OUR_JOB = re.compile(r"^([0-9]+)\|([^DF])\|kentongan:([0-9]{1,18}-\w+)\s*$", re.MULTILINE)
_OTHER_FORMAT = re.compile(r"^JID ", re.MULTILINE)


class Job(NamedTuple):
    """Describes one job of ours in HylaFAX's queue."""

    id: int
    delivery_id: str
    is_running: bool  # it is being converted, dialled or sent


class Listing(NamedTuple):
    """Holds what `faxstat` shows of the queue and the scheduler."""

    jobs: list[Job]  # ours only, oldest first
    is_stopped: bool
    lacks_tags: bool  # a wrapper kept our format from faxstat


class Removal(NamedTuple):
    """Says which jobs `faxrm` removed, and why it could not remove the others."""

    removed: list[Job]  # without those that had ended by themselves
    fault: str


def job_tag(delivery_id: str) -> str:
    """Return the tag by which any replica, at any time, knows a job's delivery."""
    return f"kentongan:{delivery_id}"


class SendQueue:
    """Reads one HylaFAX server's queue, and removes jobs from it."""

    def __init__(self, settings: HylafaxSettings) -> None:
        self._settings = settings

    async def is_stopped(self) -> bool:
        """Return whether the scheduler is stopped, which `faxstat` says only in words."""
        return bool(_STOPPED.search(await self._faxstat()))

    async def list_jobs(self) -> Listing:
        # Only ~/.hylarc can make faxstat show the tags, so it gets a home with a copy of that file.
        with tempfile.TemporaryDirectory(prefix="kentongan-") as home:
            await asyncio.to_thread(_write_hylarc, Path(home))
            async with asyncio.timeout(self._settings.timeout_seconds):
                output = await self._faxstat("-s", home=home)
        jobs = [Job(int(number), delivery_id, state == "R") for number, state, delivery_id in _OUR_JOB.findall(output)]
        return Listing(sorted(jobs), bool(_STOPPED.search(output)), bool(_OTHER_FORMAT.search(output)))

    async def remove(self, jobs: Sequence[Job]) -> Removal:
        async with asyncio.timeout(self._settings.timeout_seconds):
            ran = await run(*self._settings.faxrm, *self._settings.server_option, *(str(job.id) for job in jobs))
        # Its exit status is 0 whatever happened.
        removed = [job for job in jobs if f"Job {job.id} removed." in ran.output]
        is_done = all(job in removed or _had_ended(job, ran) for job in jobs)
        return Removal(removed, "" if is_done else f"faxrm: {ran.errors or ran.output or 'no answer'}"[:300])

    async def _faxstat(self, *options: str, home: str | None = None) -> str:
        ran = await run(*self._settings.faxstat, *self._settings.server_option, *options, home=home)
        if ran.status or ran.errors:
            raise TemporaryFailure(ran.complaint("faxstat"), provider=True)
        return ran.output


def _had_ended(job: Job, ran: Completed) -> bool:
    ended = rf"[Jj]ob {job.id}( removed \(from doneq\)| not killed; already done|; job does not exist)"
    return bool(re.search(ended, f"{ran.output}\n{ran.errors}"))


def _write_hylarc(home: Path) -> None:
    own = b""
    with contextlib.suppress(OSError):
        own = Path(os.path.expanduser("~/.hylarc")).read_bytes()  # noqa: PTH111 - Path's raises for a user with no home
    (home / ".hylarc").write_bytes(own + _JOB_FORMAT)
