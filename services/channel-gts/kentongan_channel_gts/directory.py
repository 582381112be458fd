"""Writes GTS files into a folder, which is often a mounted share."""

import asyncio
import contextlib
import os
from collections.abc import AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache, partial
from pathlib import Path

from kentongan_channel_gts.envelope import framed
from kentongan_channel_gts.numbering import Batch
from kentongan_channel_gts.settings import DirectorySettings
from kentongan_channel_gts.transports import (
    TRIAL_FILE,
    DestinationFault,
    NameTaken,
    Put,
    Transport,
    as_destination_faults,
)


class Directory(Transport):
    """Writes each batch as a file, which gets its name only once it is whole."""

    def __init__(self, settings: DirectorySettings, timeout_seconds: float) -> None:
        self._settings, self._timeout_seconds = settings, timeout_seconds

    @contextlib.asynccontextmanager
    async def open(self, folder: str) -> AsyncIterator[Put]:
        await self.check(folder)
        yield partial(self._put, self._settings.path / folder)

    async def check(self, folder: str = "", write: bool = False) -> None:
        with as_destination_faults():
            await self._in_thread(partial(_check, self._settings.path / folder, write))

    async def _put(self, folder: Path, batch: Batch) -> None:
        content = framed(batch.messages, b"00")
        with as_destination_faults(uncertain=True):
            await self._in_thread(
                partial(_write, folder, batch.file_name, content), self._settings.seconds_for(content)
            )

    async def _in_thread(self, work: Callable[[], None], line_seconds: float = 0) -> None:
        async with asyncio.timeout(self._timeout_seconds + line_seconds):
            await asyncio.get_running_loop().run_in_executor(_thread_for(self._settings.path), work)


@cache
def _thread_for(_path: Path) -> ThreadPoolExecutor:
    """Return the folder's own thread.

    A share that hangs keeps the thread that touched it, and must not come to keep all of the process's.
    """
    return ThreadPoolExecutor(1, "gts-directory")


def _check(folder: Path, write: bool) -> None:
    # Never created: a share that is not mounted must not look like one that takes files.
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise DestinationFault(f"{folder} is not a folder that can be written")
    if write:
        (folder / TRIAL_FILE).write_bytes(b"\n")
        (folder / TRIAL_FILE).unlink(missing_ok=True)


def _write(folder: Path, name: str, content: bytes) -> None:
    final = folder / name
    with contextlib.suppress(FileNotFoundError):
        if final.read_bytes() != content:
            raise NameTaken
        return
    draft = folder / f"{name}.tmp"
    with draft.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
    draft.rename(final)
    entries = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(entries)
    finally:
        os.close(entries)
