"""Keeps track of what lies where on a map, so that no lettering or inset hides a warned coast or another name."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from kentongan_maps.canvas import Box

_CELL = 4
_BAND_CELLS = 1  # to either side of the shore


class FreeSpace:
    """The parts of a map that are still empty, in the card's units."""

    def __init__(self, width: float, height: float, warned: NDArray[np.float64]) -> None:
        self.width, self.height = width, height
        self._taken = np.zeros((int(height / _CELL) + 1, int(width / _CELL) + 1), bool)
        self._warned = np.zeros_like(self._taken)
        columns, rows = (warned // _CELL).astype(int).T
        for down, across in np.ndindex(2 * _BAND_CELLS + 1, 2 * _BAND_CELLS + 1):
            near = rows + down - _BAND_CELLS, columns + across - _BAND_CELLS
            self._warned[tuple(np.clip(at, 0, size - 1) for at, size in zip(near, self._taken.shape, strict=True))] = (
                True
            )

    def take(self, box: Box) -> None:
        self._taken[_cells(box)] = True

    def take_around(self, at: tuple[float, float], radius: float) -> None:
        self.take((at[0] - radius, at[1] - radius, at[0] + radius, at[1] + radius))

    def take_line(self, start: tuple[float, float], end: tuple[float, float]) -> bool:
        """Take a line's way, and return True, unless it crosses something."""
        columns, rows = (np.linspace(start, end, 24) // _CELL).astype(int).T
        if is_free := not self._taken[rows, columns].any():
            self._taken[rows, columns] = True
        return is_free

    def best(self, boxes: Iterable[Box], most_warned: float = 0) -> Box | None:
        """Return the free box that hides least of the warned coast, if that is no more than this part of it."""
        inside = (box for box in boxes if min(box) >= 0 and box[2] <= self.width and box[3] <= self.height)
        hidden = {box: self._warned[_cells(box)].mean() for box in inside if not self._taken[_cells(box)].any()}
        box = min(hidden, key=hidden.__getitem__, default=None)
        return box if box and hidden[box] <= most_warned else None

    def in_corners(self, width: float, height: float, foot: float) -> list[Box]:
        """Return a box of this size in each corner, above the foot."""
        lefts, tops = (8, self.width - width - 8), (self.height - foot - height - 8, 24)
        return [(left, top, left + width, top + height) for top in tops for left in lefts]


def _cells(box: Box) -> tuple[slice, slice]:
    left, top, right, bottom = (max(int(each / _CELL), 0) for each in box)
    return slice(top, bottom + 1), slice(left, right + 1)
