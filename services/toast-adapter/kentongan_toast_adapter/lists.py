"""Checks a report's lists item by item, so that a bad zone, gauge or map never costs a valid one."""

import time
from collections.abc import Callable
from typing import Any

from kentongan_domain.documents import M, refuse_twins
from kentongan_domain.errors import Refusal, TooLarge, field_path
from kentongan_domain.reports import MOST_ZONES, Fault, ZoneList
from kentongan_domain.values import one_line
from kentongan_domain.zones import Coast
from kentongan_toast_adapter.fields import checked
from kentongan_toast_adapter.geometry import MOST_SECONDS, without_bad_geometry
from kentongan_toast_adapter.packing import unpacked
from kentongan_toast_adapter.reducing import Reducer

MOST_FAULTS = 20  # of each list
_MOST_IN_A_REFUSAL = 3


class Lists:
    """Keeps the valid items of a report's lists, and records a fault for each that it drops."""

    def __init__(self, given: dict[str, Any]) -> None:
        self._given, self._deadline = given, time.thread_time() + MOST_SECONDS
        self._unread: dict[str, Refusal] = {}
        self.kept: dict[str, list[Any]] = {}
        self.faults: list[Fault] = []

    def sift(
        self, name: str, model: type[M], check: Callable[[M], object] | None = None, zones: ZoneList | None = None
    ) -> None:
        """Keep the list's valid items. If all are bad it is left out: an empty list would mean "no threat"."""
        if self._given.get(name) is None:
            return
        items = self._given[name]
        try:
            _check_whole(name, items)
        except Refusal as refusal:
            self._unread[name] = refusal
            self.faults.append(Fault(cause=str(refusal), zones=zones))
            return
        if not isinstance(items, list):
            self.faults.append(Fault(cause=f"{name}: must be a list", zones=zones))
            return
        kept: list[Any] = []
        dropped, undrawn, is_coast = [], [], issubclass(model, Coast)
        reducer = Reducer(items, self._deadline - MOST_SECONDS / 2)  # so that time is left to check the later ones
        for index, given in enumerate(map(unpacked, items)):
            item, causes = without_bad_geometry(given, (name, index), self._deadline) if is_coast else (given, [])
            try:
                valid = _item(model, item, (name, index), check)
            except Refusal as refusal:
                dropped.append(f"{str(refusal)[:900]}{_called(item)}")
            else:
                kept.append(reducer.reduced(valid) if isinstance(valid, Coast) else valid)
                undrawn += [f"{cause}{_called(item)}" for cause in causes]
        self._tell(dropped, name, "cannot be used", zones)
        # No zone is missing, so the list still counts as whole.
        self._tell(undrawn, name, "positions or outlines cannot be used", None)
        if kept or not items:
            self.kept[name] = kept

    def need(self, *names: str) -> None:
        """Refuse the report if faults left it none of these lists."""
        causes = [fault.cause for fault in self.faults if fault.cause.startswith(names)]
        if causes and not any(name in self.kept for name in names):
            self.refuse_unread(*names)
            more = "; and more" if len(causes) > _MOST_IN_A_REFUSAL else ""
            raise Refusal("; ".join(causes[:_MOST_IN_A_REFUSAL]) + more)

    def refuse_unread(self, *names: str) -> None:
        """Refuse the report if one of these lists is too long or given twice."""
        for name in names:
            if name in self._unread:
                raise self._unread[name]

    def _tell(self, causes: list[str], name: str, rest: str, zones: ZoneList | None) -> None:
        if len(causes) > MOST_FAULTS:
            causes = [*causes[:MOST_FAULTS], f"{name}: {len(causes) - MOST_FAULTS} more {rest}"]
        self.faults += [Fault(cause=cause, zones=zones) for cause in causes]


def _check_whole(name: str, items: Any) -> None:
    refuse_twins({name: items})
    if isinstance(items, list) and len(items) > MOST_ZONES:
        raise TooLarge(f"{name}: has {len(items)} items, and the limit is {MOST_ZONES}")


def _item(model: type[M], given: Any, path: tuple[str, int], check: Callable[[M], object] | None) -> M:
    item = checked(model, given, path)
    if check:
        try:
            check(item)
        except Refusal as refusal:
            raise Refusal(f"{field_path(path)}.{refusal}") from None
    return item


def _called(item: Any) -> str:
    """Return the item's name in brackets, or "". An officer knows a zone or a gauge by name, not by its index."""
    name = (item.get("name") or item.get("station")) if isinstance(item, dict) else None
    return f" [{one_line(name[:60])}]" if isinstance(name, str) else ""
