"""Turns measurements into the table of results."""

import math
import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from benchmarks.arrivals import Arrivals


@dataclass(frozen=True)
class Line:
    """One line of the table: a figure, its spread, and whether it meets its targets."""

    work: str
    value: float
    figure: str
    spread: str = ""
    connections: str = ""
    target: str = ""
    met: bool | None = None

    def against(self, target: str, met: bool) -> "Line":
        """Add a target. A line with several meets them only if it meets all."""
        return replace(self, target="; ".join(filter(None, (self.target, target))), met=met and self.met is not False)

    def within(self, limit: float, unit: str) -> "Line":
        return self.against(f"within {limit:,g} {unit}", self.value <= limit)

    def noting(self, note: str) -> "Line":
        return replace(self, figure=f"{self.figure}, {note}")

    def beside(self, other: "Line", name: str, at_most: float | None = None, at_least: float | None = None) -> "Line":
        ratio = self.value / other.value
        line = self.noting(f"{ratio:.2f}x {name}")
        if at_most:
            return line.against(f"within {at_most:g}x", ratio <= at_most)
        return line.against(f"at least {at_least:g}x", ratio >= at_least) if at_least else line

    def faster_than(self, other: "Line", name: str, times: float = 1) -> "Line":
        ratio = other.value / self.value
        target = f"faster than {name}" if times == 1 else f"{times:g}x faster than {name}"
        return self.noting(f"{ratio:.1f}x as fast as {name}").against(target, ratio >= times)


def median(work: str, values: Sequence[float], unit: str, runs: Sequence[Arrivals] = ()) -> Line:
    middle = statistics.median(values)
    spread = f"{number(min(values))} to {number(max(values))}, n={len(values)}" if len(values) > 1 else "n=1"
    return Line(work, middle, f"{number(middle)} {unit}", spread, _connections(runs) if runs else "")


def to_last(work: str, runs: Sequence[Arrivals]) -> Line:
    return median(work, [1000 * run.last for run in runs], "ms", runs)


def to_first(work: str, runs: Sequence[Arrivals]) -> Line:
    return median(work, [1000 * run.first for run in runs], "ms", runs)


def p99(values: Sequence[float]) -> float:
    """Return the 99th percentile, by nearest rank."""
    return sorted(values)[math.ceil(0.99 * len(values)) - 1]


def number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.1f}"


def markdown(lines: Iterable[Line]) -> str:
    verdicts = {None: "", True: "met", False: "**missed**"}
    rows = [("Work", "Figure", "Spread", "Connections used (opened)", "Target", "Result"), ("---",) * 6]
    rows += [(each.work, each.figure, each.spread, each.connections, each.target, verdicts[each.met]) for each in lines]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def _connections(runs: Sequence[Arrivals]) -> str:
    return f"{max(run.connections for run in runs):,} ({max(run.opened for run in runs):,})"
