"""Draws the epicentre, a gauge, and the arrow to an epicentre that is off the map."""

import math

from kentongan_maps.canvas import Canvas, Theme
from kentongan_maps.card_content import BLUE, RED

At = tuple[float, float]


def draw_gauge(canvas: Canvas, at: At, theme: Theme) -> None:
    for radius, fill in ((9, "#ffffff"), (7, theme.colour(BLUE))):
        canvas.draw.regular_polygon((at[0] * canvas.scale, at[1] * canvas.scale, radius * canvas.scale), 4, 45, fill)


def draw_epicentre(canvas: Canvas, at: At, theme: Theme, radius: float, rings: int = 2) -> None:
    x, y, r = at[0] * canvas.scale, at[1] * canvas.scale, radius * canvas.scale
    for ring in range(rings):
        canvas.draw.circle((x, y), r * (1.9 + ring), None, theme.colour(RED), round(canvas.scale * (2.5 - ring)))
    for size, fill in ((1.45, "#ffffff"), (1.1, theme.colour(RED))):
        reaches = (r * size * (0.42 if corner % 2 else 1) for corner in range(10))
        star = [
            (x + far * math.sin(n * math.pi / 5), y - far * math.cos(n * math.pi / 5)) for n, far in enumerate(reaches)
        ]
        canvas.draw.polygon(star, fill)


def draw_arrow(canvas: Canvas, tip: At, angle: float, theme: Theme) -> None:
    """Draw an arrow that ends at `tip`. Its angle runs clockwise from the east."""
    shape = ((0, 0), (-20, 13), (-20, 5), (-42, 5), (-42, -5), (-20, -5), (-20, -13))
    cos, sin = math.cos(angle), math.sin(angle)
    corners = [
        ((tip[0] + x * cos - y * sin) * canvas.scale, (tip[1] + x * sin + y * cos) * canvas.scale) for x, y in shape
    ]
    canvas.draw.polygon(corners, theme.colour(RED), "#ffffff")
