"""Strips a bulletin of the extras that a feed or a page cannot be built with, and makes that known."""

import time
from collections.abc import Iterator
from typing import TypeVar

import structlog

from kentongan_domain.bulletins import Bulletin
from kentongan_domain.zones import Area
from kentongan_runtime.delivery.metrics import WITHOUT_EXTRAS
from kentongan_runtime.redaction import cause_of
from kentongan_runtime.service import Check, Runtime

A = TypeVar("A", bound=Area)

_SHOWN_SECONDS = 3600

log = structlog.get_logger()


def bare(bulletin: Bulletin) -> Bulletin:
    """Return it without its zones' outlines and positions, and without the forecast's pictures."""

    def named(areas: tuple[A, ...]) -> tuple[A, ...]:
        return tuple(each.but(polygon=None, latitude=None, longitude=None) for each in areas)

    lists = {name: named(getattr(bulletin, name)) for name in ("zones", "areas", "dropped_zones", "dropped_areas")}
    return bulletin.but(maps=(), **lists)


def all_extras(error: Exception) -> str:
    """Word what a `bare` bulletin lacks, and why."""
    return f"no outlines, positions or pictures, after {cause_of(error)[:200]}"


def detail(omitted: str) -> str:
    """Word an omission for a receipt."""
    return f"WITHOUT EXTRAS ({omitted})"


class Omissions:
    """Tells the log, the metrics and, for an hour, the service's status what a bulletin went without."""

    def __init__(self, runtime: Runtime, channel: str) -> None:
        self._counter = WITHOUT_EXTRAS.labels(channel)
        self._noted: dict[tuple[str, str], float] = {}
        runtime.report(self._checks)

    def note(self, bulletin_id: str, omitted: str) -> None:
        """Report an omission. Each is told once an hour, however many pages it affects. Any thread may call this."""
        if (bulletin_id, omitted) not in (recent := self._recent()):
            self._noted = recent | {(bulletin_id, omitted): time.monotonic()}
            self._counter.inc()
            log.error("a bulletin is published without some of its extras", bulletin_id=bulletin_id, omitted=omitted)

    def _recent(self) -> dict[tuple[str, str], float]:
        return {key: at for key, at in self._noted.items() if time.monotonic() - at < _SHOWN_SECONDS}

    def _checks(self) -> Iterator[Check]:
        if recent := list(self._recent()):
            yield Check(name="extras", ok=False, detail="; ".join(f"{id}: {omitted}" for id, omitted in recent[-3:]))
