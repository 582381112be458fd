"""Draws what every map has: the sea with its graticule, and the land."""

import math

from PIL import Image, ImageDraw

from kentongan_maps import coasts
from kentongan_maps.canvas import Theme
from kentongan_maps.view import View


def sea(view: View, theme: Theme) -> Image.Image:
    image = Image.new("RGB", (view.width, view.height), theme.sea)
    draw = ImageDraw.Draw(image)
    meridians, parallels = graticule(view)
    for x in ((each - view.west) * view.x_scale for each in meridians):
        draw.line((x, 0, x, view.height), theme.grid, 2)
    for y in ((view.north - each) * view.y_scale for each in parallels):
        draw.line((0, y, view.width, y), theme.grid, 2)
    return image


def draw_land(image: Image.Image, view: View, theme: Theme, line: int) -> None:
    draw = ImageDraw.Draw(image)
    for is_land, ring in coasts.outlines(view):
        draw.polygon(ring, theme.land if is_land else theme.sea)
        draw.line(ring, theme.shore, line)


def silhouette(view: View, theme: Theme) -> Image.Image:
    """Return a map of two colours, for an inset."""
    image = Image.new("RGB", (view.width, view.height), theme.sea)
    draw = ImageDraw.Draw(image)
    for is_land, ring in coasts.outlines(view):
        draw.polygon(ring, theme.shore if is_land else theme.sea)
    return image


def graticule(view: View) -> tuple[range, range]:
    def lines(first: float, last: float) -> range:
        step = next((step for step in (1, 2, 5, 10, 20, 30) if last - first < step * 6), 60)
        return range(math.ceil(first / step) * step, math.floor(last) + 1, step)

    return lines(view.west, view.east), lines(max(view.south, -89), min(view.north, 89))
