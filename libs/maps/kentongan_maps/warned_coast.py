"""Colours the warned coast.

The colour lies on the sea and under the land, so that the two coasts of a narrow island stay apart and an islet gets a
halo. A worse level is also darker and wider, which is how it reads on a fax and to colour-blind eyes.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from kentongan_geography.shore import Piece
from kentongan_maps.canvas import Canvas, Theme
from kentongan_maps.card_content import Grade, Mark
from kentongan_maps.view import View

Pixels = NDArray[np.float64]

_WIDTHS = (1.0, 0.78, 0.58, 0.45)  # by rank
_GREYS = ("#000000", "#585858", "#b0b0b0", "#ffffff")  # by rank, on a fax
_EDGE = "#20262e"


def band_colour(grade: Grade, theme: Theme) -> str:
    return _GREYS[grade.rank] if theme.plain else grade.colour


def band_width(grade: Grade, widest: float) -> float:
    return widest * _WIDTHS[grade.rank]


def draw_bands(canvas: Canvas, view: View, marks: Sequence[Mark], theme: Theme) -> Pixels:
    """Draw each mark's shore, the worst on top, and return where the bands run, in the card's units."""
    shores: dict[tuple[Grade, bool], dict[int, Piece]] = defaultdict(dict)
    drawn = set()
    for mark in reversed(marks):
        # Thousands of unplaced zones may have the same province's shore.
        if mark.shore and (key := (mark.grade, mark.is_whole_province, id(mark.shore))) not in drawn:
            drawn.add(key)
            shores[key[:2]] |= {id(piece): piece for piece in mark.shore}
    widest = min(3.5 + view.y_scale / canvas.scale / 10, 11)
    bands = [np.empty((0, 2))]
    for (grade, is_dotted), pieces in sorted(shores.items(), key=lambda each: -each[0][0].rank):
        radius = band_width(grade, widest) * canvas.scale
        dots = _along(pieces.values(), view, radius * (2.6 if is_dotted else 0.45))
        for reach, colour in ((radius + canvas.scale, _EDGE), (radius, band_colour(grade, theme))):
            for x, y in dots.tolist():
                canvas.draw.ellipse((x - reach, y - reach, x + reach, y + reach), colour)
        bands.append(dots / canvas.scale)
    return np.concatenate(bands)


def draw_outlines(canvas: Canvas, view: View, marks: Sequence[Mark], theme: Theme) -> None:
    """Draw the outlines and points that a forecast or a site gives, the worst on top."""
    radius = 9 if len(marks) < 40 else 6
    for mark in reversed(marks):
        place, is_seen = mark.point, bool(mark.shore) and not mark.is_whole_province
        for ring in map(view.outline, mark.outlines):
            canvas.draw.polygon(ring, band_colour(mark.grade, theme), _EDGE)
            xs, ys = zip(*ring, strict=True)
            # A small polygon would be lost at this scale.
            is_seen |= max(max(xs) - min(xs), max(ys) - min(ys)) > 2 * radius * canvas.scale
            place = place or mark.outlines[0][0]
        if place and not (is_seen and mark.outlines):
            x, y = view.pixel(place)
            at = x / canvas.scale, y / canvas.scale
            canvas.symbol(at, mark.grade.rank, radius, band_colour(mark.grade, theme))


def _along(pieces: Iterable[Piece], view: View, step: float) -> Pixels:
    """Return pixels on the shore, about a step apart. Dots make round corners, which Pillow's lines lack."""
    lines = [piece.points for piece in pieces]
    pixels = view.pixels(np.array([point for line in lines for point in line]))
    starts, strides = pixels[:-1], np.diff(pixels, axis=0)
    strides[np.cumsum([len(line) for line in lines])[:-1] - 1] = 0  # from one line's end to the next one's start
    counts = (np.hypot(*strides.T) * 2 / step).astype(int) + 1
    segment = np.repeat(np.arange(len(counts)), counts)
    fraction = (np.arange(len(segment)) - np.repeat(np.cumsum(counts) - counts, counts)) / counts[segment]
    dots = np.concatenate([starts[segment] + strides[segment] * fraction[:, None], pixels[-1:]])
    cells = (dots // step).astype(np.int64)
    kept: Pixels = dots[np.unique(cells[:, 0] << 32 | cells[:, 1] & 0xFFFFFFFF, return_index=True)[1]]
    return kept
