"""A value that is built from the site's files, and built again when they change. A bad file keeps the old value."""

import asyncio
import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Generic, Protocol, TypeVar

import structlog

from kentongan_domain.errors import Refusal
from kentongan_runtime.config import Config
from kentongan_runtime.metrics import RELOAD_FAILED, RELOADS
from kentongan_runtime.redaction import cause_of

T = TypeVar("T")
log = structlog.get_logger()


class Watched(Generic[T]):
    """Holds a value, and builds it again when its files change."""

    def __init__(
        self,
        what: str,
        config: Config,
        build: Callable[[Config], T],
        files: Callable[[Config], Iterable[Path | None]] = lambda _: (),
        vet: Callable[[T, T], None] = lambda old, new: None,
    ) -> None:
        """Build the first value.

        `files` names what `build` reads besides the configuration. `vet` may refuse a successor.
        """
        self.what = what
        self.fault: str | None = None
        self._config, self._build, self._files, self._vet = config, build, files, vet
        self._paths = [config.path, *files(config)]
        self._built = self._seen = self._stamps()
        self.value = build(config)
        RELOAD_FAILED.labels(what).set(0)

    async def refresh(self, force: bool = False) -> None:
        """Rebuild once the files have changed and then stood still for one call: a file being saved is not read."""
        before, self._seen = self._seen, self._stamps()
        if not force and (self._seen == self._built or self._seen != before):
            return
        self._built = self._seen
        try:
            self.value, self.fault = await asyncio.to_thread(self._rebuild), None
            log.info("reloaded", what=self.what)
        except Exception as error:
            self.fault = str(error) if isinstance(error, Refusal) else cause_of(error)
            log.error("not reloaded; the old one stays in force", what=self.what, cause=self.fault)
        RELOADS.labels(self.what, "failed" if self.fault else "ok").inc()
        RELOAD_FAILED.labels(self.what).set(bool(self.fault))

    def _rebuild(self) -> T:
        config = self._config.reloaded()
        self._paths = [config.path, *self._files(config)]
        value = self._build(config)
        self._vet(self.value, value)
        return value

    def _stamps(self) -> list[object]:
        paths = [path for path in self._paths if path]
        paths += [inner for path in paths if path.is_dir() for inner in sorted(path.rglob("*"))]
        return [(path, _stamp(path)) for path in paths]


class PartlyUsable(Protocol):
    """A value whose faulty parts were passed over, with built-in ones in their place."""

    @property
    def faults(self) -> Sequence[str]: ...


P = TypeVar("P", bound=PartlyUsable)


def watched_despite_faults(
    what: str,
    config: Config,
    build: Callable[[Config], P],
    files: Callable[[Config], Iterable[Path | None]],
    event: str,
) -> Watched[P]:
    """Watch a value whose faults must not keep a replica from starting. They are logged as `event`.

    A later file with faults is refused, as any other is.
    """

    def refuse_faults(_old: P, new: P) -> None:
        if new.faults:
            raise Refusal("; ".join(new.faults[:5]))

    watched = Watched(what, config, build, files, refuse_faults)
    if faults := watched.value.faults:
        watched.fault = "; ".join(faults[:5])
        RELOAD_FAILED.labels(what).set(1)
        log.error(event, cause=watched.fault)
    return watched


def _stamp(path: Path) -> object:
    try:
        status: os.stat_result = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns
