"""Takes in the documents that other programs drop into a folder.

Each ends up in `done` or `refused`, and none is deleted early.
"""

import asyncio
import contextlib
import hashlib
import os
import time
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

import structlog
from pydantic import Field

from kentongan_domain.documents import MOST_BYTES, load_json
from kentongan_domain.errors import Refusal
from kentongan_domain.reports import Document
from kentongan_domain.values import Model, one_line
from kentongan_intake.intake import LARGE_BYTES, Intake
from kentongan_runtime.config import SitePath
from kentongan_runtime.redaction import cause_of
from kentongan_runtime.service import Check, Runtime

_POLL_SECONDS = 0.2
_RETRY_SECONDS = 2  # for a file that cannot be opened or moved
_UNFINISHED = (".tmp", ".part", ".partial", ".filepart", "~")

log = structlog.get_logger()


class SpoolSettings(Model):
    """The settings of an ingest service's spool folder."""

    spool: SitePath | None = None
    spool_settle_seconds: float = Field(2, gt=0, description="How long FDSN text must stand still: it has no end mark.")
    spool_patience_seconds: float = Field(30, gt=0, description="How long an unreadable file may be half-written.")
    spool_keep_days: float = Field(30, gt=0, description="In `done` and `refused`.")


@dataclass
class _Sighting:
    """A file for as long as it does not change."""

    stamp: tuple[int, int, int]
    since: float
    left_until: float = 0
    found_at: datetime = field(default_factory=partial(datetime.now, UTC))
    fault: str = ""


class Spool:
    """Watches the folder, and hands each file to the intake once it has stopped changing."""

    def __init__(self, runtime: Runtime, intake: Intake, folder: Path, settings: SpoolSettings) -> None:
        self._intake, self._folder, self._settings = intake, folder, settings
        self._seen: dict[Path, _Sighting] = {}
        self._fault = ""
        runtime.every(_POLL_SECONDS, self._scan)
        runtime.every(_POLL_SECONDS, partial(self._offer_all, large=True))
        runtime.every(3600, lambda: asyncio.to_thread(self._prune))
        runtime.report(lambda: [Check(name="spool folder", ok=not self._fault, detail=self._fault)])

    async def _scan(self) -> None:
        """List the folder, oldest first, and note what has changed.

        A file that cannot be opened or moved holds up no other.
        """
        try:
            stamps, fault = await asyncio.to_thread(self._list), ""
        except OSError as error:
            stamps, fault = {}, cause_of(error)
        now, before = time.monotonic(), self._seen
        self._seen = {
            path: before[path] if path in before and before[path].stamp == stamp else _Sighting(stamp, now)
            for path, stamp in sorted(stamps.items(), key=lambda item: (item[1], item[0]))
        }
        await self._offer_all(large=False)
        fault = fault or next((each.fault for each in self._seen.values() if each.fault), "")
        if fault and fault != self._fault:
            log.error("the spool folder has a fault", cause=fault)
        self._fault = fault

    async def _offer_all(self, large: bool) -> None:
        """Hand the large or the small files to the intake.

        The large files are read beside the small ones, so that none of those waits for them.
        """
        for path, sighting in self._seen.items():
            now = time.monotonic()
            try:
                if (sighting.stamp[1] > LARGE_BYTES) == large and now >= sighting.left_until:
                    await self._offer(path, sighting, now - sighting.since)
            except FileNotFoundError:
                pass  # another replica was quicker
            except OSError as error:
                sighting.fault, sighting.left_until = cause_of(error), now + _RETRY_SECONDS

    async def _offer(self, path: Path, sighting: _Sighting, still: float) -> None:
        body, stamp = await asyncio.to_thread(_read, path)
        if stamp != sighting.stamp:
            return
        # JSON and XML are whole if they parse.
        if not body.rstrip(b" \t\r\n\0").endswith((b"}", b"]", b">")) and still < self._settings.spool_settle_seconds:
            sighting.left_until = sighting.since + self._settings.spool_settle_seconds
            return
        document: Document | None = None
        with contextlib.suppress(Refusal):
            document = await self._intake.read(body)
        may_grow = still < self._settings.spool_patience_seconds
        if may_grow and not (document and document.reports) and not await asyncio.to_thread(_is_json, body):
            sighting.left_until = sighting.since + self._settings.spool_patience_seconds
            return
        # The content counts too: a file system reuses inodes, and some keep times to the second.
        id = f"spool-{hashlib.sha256(repr(sighting.stamp).encode() + body).hexdigest()[:32]}"
        try:
            accepted = await self._intake.take(document or body, "spool", "spool", id=id, at=sighting.found_at)
        except Refusal as refusal:
            await self._intake.tell_officer(id, "spool", f"{one_line(path.name)}: {refusal}", body)
            self._put_away(path, sighting, "refused", str(refusal))
        else:
            self._put_away(path, sighting, "done", "\n".join(accepted.refused))

    def _put_away(self, path: Path, sighting: _Sighting, folder: str, reason: str) -> None:
        name = f"{datetime.now(UTC):%Y%m%dT%H%M%S.%f}-{os.fsdecode(os.fsencode(path.name)[-180:])}"
        target = self._folder / folder / name
        target.parent.mkdir(exist_ok=True)
        path.rename(target)
        if _stamp(target.stat()) != sighting.stamp:
            # It was written again while we read it, so it is a new document.
            target.rename(self._folder / name)
        elif reason:
            target.with_name(f"{name}.reason.txt").write_text(f"{reason}\n", encoding="utf-8", errors="replace")

    def _list(self) -> dict[Path, tuple[int, int, int]]:
        self._folder.mkdir(parents=True, exist_ok=True)
        stamps = {}
        for entry in os.scandir(self._folder):
            if not entry.name.startswith(".") and not entry.name.endswith(_UNFINISHED):
                with contextlib.suppress(FileNotFoundError):
                    if entry.is_file(follow_symlinks=False):
                        stamps[Path(entry.path)] = _stamp(entry.stat())
        return stamps

    def _prune(self) -> None:
        before = time.time() - self._settings.spool_keep_days * 86400
        for path in (*self._folder.glob("done/*"), *self._folder.glob("refused/*")):
            with contextlib.suppress(FileNotFoundError):
                if path.is_file() and path.stat().st_ctime < before:
                    path.unlink()


def _stamp(status: os.stat_result) -> tuple[int, int, int]:
    return status.st_mtime_ns, status.st_size, status.st_ino


def _is_json(body: bytes) -> bool:
    """Return whether a file is whole JSON. That will not get better, so the officer hears of a bad forecast at once."""
    try:
        return isinstance(load_json(body, piecemeal=True), dict | list)
    except Refusal:
        return False


def _read(path: Path) -> tuple[bytes, tuple[int, int, int]]:
    """Return a file's bytes and its stamp. One byte past the limit is enough for the reader to refuse it."""
    with path.open("rb") as file:
        return file.read(MOST_BYTES + 1), _stamp(os.fstat(file.fileno()))
