"""Draws a map's legend, and its notes on what the colours leave out or only approximate."""

from collections.abc import Callable, Sequence

from PIL import Image

from kentongan_maps.canvas import MAP_INK, Canvas, Theme
from kentongan_maps.card_content import RED, Mark
from kentongan_maps.free_space import FreeSpace
from kentongan_maps.symbols import draw_epicentre, draw_gauge
from kentongan_maps.warned_coast import band_colour, band_width

HEIGHT = 34
NOTE_HEIGHT = 20

_FINE = 2
_SWATCH = 50


def draw_legend(canvas: Canvas, source: str, marks: Sequence[Mark], gauge: str | None, theme: Theme) -> None:
    """Draw the strip at the foot. `source` and `gauge` are the words for those symbols."""
    width, height = (each / canvas.scale for each in canvas.image.size)
    grades = list(dict.fromkeys(mark.grade for mark in marks if mark.is_placed))
    names = [source, *(grade.name for grade in grades), *filter(None, [gauge])]
    symbols = 30 * len(names) + (_SWATCH - 20) * len(grades)
    size = max(min(16, 16 * (width - 24 - symbols - 10 * len(names)) / canvas.width("".join(names), 16, "Bold")), 8)

    pixels = canvas.image.width * _FINE, round(HEIGHT * canvas.scale) * _FINE
    strip, x, lefts = Canvas(Image.new("RGB", pixels, "#ffffff"), canvas.scale * _FINE), 10.0, []
    for index, name in enumerate(names):
        if index == 0:
            draw_epicentre(strip, (x + 12, 18), theme, 9, rings=0)
        elif index <= len(grades):
            grade = grades[index - 1]
            half = band_width(grade, 7)
            strip.box((x, 17 - half, x + 28, 17 + half), band_colour(grade, theme), "#000000")
            x += _SWATCH - 20
            strip.symbol((x + 12, 17), grade.rank, 7, band_colour(grade, theme))
        else:
            draw_gauge(strip, (x + 12, 17), theme)
        lefts.append(x + 27)
        x += 40 + canvas.width(name, size, "Bold")
    canvas.image.paste(strip.image.reduce(_FINE), (0, canvas.image.height - round(HEIGHT * canvas.scale)))
    for left, name in zip(lefts, names, strict=True):
        canvas.text((left, height - 17), name, size, theme.colour(MAP_INK), "Bold")


def draw_notes(canvas: Canvas, marks: Sequence[Mark], say: Callable[[str], str], theme: Theme, space: FreeSpace) -> int:
    """Say what the map approximates and what it cannot show, and return the height of its foot.

    A coast without a colour would otherwise read as safe.
    """
    foot = HEIGHT + NOTE_HEIGHT * any(mark.shore for mark in marks)
    if foot > HEIGHT:
        top = space.height - foot
        canvas.box((0, top, space.width, top + NOTE_HEIGHT), "#ffffff")
        canvas.text((10, top + 12), say("approximate"), 14, theme.colour(MAP_INK), room=space.width - 20)
    space.take((0, space.height - foot, space.width, space.height))
    warned = [mark for mark in marks if not mark.is_dropped]
    counts = {
        "not drawn": sum(not mark.is_placed for mark in warned),
        "whole province": sum(mark.is_whole_province for mark in warned),
    }
    for words in (f"{say(key)}: {count}" for key, count in counts.items() if count):
        corners = space.in_corners(min(canvas.width(words, 16, "Bold") + 20, space.width - 16), 28, foot)
        box = space.best(reversed(corners), most_warned=1) or corners[0]
        canvas.box(box, "#ffffff", theme.colour(RED))
        canvas.text((box[0] + 10, box[1] + 14), words, 16, theme.colour(RED), "Bold", room=box[2] - box[0] - 19)
        space.take(box)
    return foot
