"""Draws the map: the warned coast, towns, gauges and the epicentre, with a legend and a small map of where it is."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from PIL import Image

from kentongan_domain.bulletins import Bulletin
from kentongan_domain.earthquake import Epicentre
from kentongan_domain.printing import latitude, longitude
from kentongan_domain.values import Language, wrap_longitude
from kentongan_maps import base_map, landmarks, legend, town_labels, warned_coast
from kentongan_maps.canvas import MAP_INK, Canvas, Theme
from kentongan_maps.card_content import RED, Mark, dropped_marks, say
from kentongan_maps.framing import view_of
from kentongan_maps.free_space import FreeSpace
from kentongan_maps.symbols import At, draw_arrow, draw_epicentre, draw_gauge
from kentongan_maps.view import Place, View
from kentongan_wording.loading import BUILT_IN
from kentongan_wording.phrases import Phrases

_FINE = 2  # Pillow draws shapes with hard edges, so they are drawn this much larger and then reduced
_LOCATOR = 140, 76
_WIDEST_LOCATED = 42  # degrees; a wider map says by itself where it is
_INDONESIA = (118, -2)


def draw_chart(
    bulletin: Bulletin,
    marks: Sequence[Mark],
    language: Language,
    theme: Theme,
    size: tuple[int, int],
    scale: float,
    phrases: Phrases = BUILT_IN,
) -> Image.Image:
    words = partial(say, language=language, phrases=phrases)
    marks = [*marks, *dropped_marks(bulletin, language, phrases)]
    centre = bulletin.epicentre.longitude, bulletin.epicentre.latitude
    gauges = [(each.longitude, each.latitude) for each in bulletin.gauges if bulletin.is_warning]
    above_legend = size[1] - legend.HEIGHT - legend.NOTE_HEIGHT
    view = view_of(bulletin, marks, gauges, round(size[0] * scale), round(above_legend * scale))
    view = view.with_height(round(size[1] * scale))

    fine = view.times(_FINE)
    shapes = Canvas(base_map.sea(fine, theme), scale * _FINE)
    bands = warned_coast.draw_bands(shapes, fine, marks, theme)
    base_map.draw_land(shapes.image, fine, theme, round(scale * 1.4) + 1)
    warned_coast.draw_outlines(shapes, fine, marks, theme)
    given = [_at(shapes, fine, place) for mark in marks for place in mark.given_places]
    space = FreeSpace(*size, np.concatenate([bands, np.reshape(given, (-1, 2))]))
    for at in (_at(shapes, fine, gauge) for gauge in gauges):
        draw_gauge(shapes, at, theme)
    arrow_tail = _draw_source(shapes, _at(shapes, fine, centre), (size[0], above_legend), theme, space)

    canvas = Canvas(shapes.image.reduce(_FINE), scale)
    foot = legend.draw_notes(canvas, marks, words, theme, space)
    source = words("epicentre" if bulletin.earthquake else "source")
    if arrow_tail:
        _name_far_source(canvas, arrow_tail, f"{source} {_km_from_middle(bulletin.epicentre, view)} km", theme, space)
    if view.east - view.west < _WIDEST_LOCATED:
        _draw_locator(canvas, view, centre, theme, space, foot)
    named = town_labels.name_warned_places(canvas, view, marks, theme, space)
    _name_landmarks(canvas, view, language, phrases, theme, space)
    town_labels.name_cities(canvas, view, theme, space, named)
    _name_graticule(canvas, view, language, theme, space)
    legend.draw_legend(canvas, source, marks, words("gauge") if gauges else None, theme)
    return canvas.image


def _at(canvas: Canvas, view: View, place: Place) -> At:
    x, y = view.pixel(place)
    return x / canvas.scale, y / canvas.scale


def _draw_source(canvas: Canvas, at: At, size: tuple[int, int], theme: Theme, space: FreeSpace) -> At | None:
    """Draw the epicentre. If it is off the map, draw an arrow towards it, and return where that begins."""
    if 0 <= at[0] <= size[0] and 0 <= at[1] <= size[1]:
        draw_epicentre(canvas, at, theme, 13)
        space.take_around(at, 20)
        return None
    east, south = at[0] - size[0] / 2, at[1] - size[1] / 2
    inside = max(abs(east) / (size[0] / 2 - 24), abs(south) / (size[1] / 2 - 24))
    tip, angle = (size[0] / 2 + east / inside, size[1] / 2 + south / inside), math.atan2(south, east)
    draw_arrow(canvas, tip, angle, theme)
    space.take_around((tip[0] - 20 * math.cos(angle), tip[1] - 20 * math.sin(angle)), 22)
    return tip[0] - 42 * math.cos(angle), tip[1] - 42 * math.sin(angle)


def _km_from_middle(source: Epicentre, view: View) -> int:
    """Return the distance from the middle of the map, as roughly as such a distance means anything."""
    middle = source.but(latitude=(view.north + view.south) / 2, longitude=wrap_longitude((view.west + view.east) / 2))
    return round(source.km_from(middle) / 100) * 100


def _name_far_source(canvas: Canvas, at: At, words: str, theme: Theme, space: FreeSpace) -> None:
    width = canvas.width(words, 17, "Bold")
    lefts = (at[0] - width / 2, at[0] - width - 30, at[0] + 30, at[0] - width, at[0])
    boxes = (
        (left, at[1] + down - 10, left + width, at[1] + down + 10) for down in (20, -20, 40, -40) for left in lefts
    )
    if box := space.best(boxes, most_warned=0.2):
        canvas.text((box[0], box[1] + 10), words, 17, theme.colour(RED), "Bold", halo="#ffffff")
        space.take(box)


def _name_landmarks(
    canvas: Canvas, view: View, language: Language, phrases: Phrases, theme: Theme, space: FreeSpace
) -> None:
    close, named = view.north - view.south < 45, set()
    for landmark in (*(landmarks.ISLANDS if close else ()), *landmarks.LANDS, *landmarks.SEAS):
        name, is_sea = phrases.say(landmark.phrase, language), landmark in landmarks.SEAS
        x, y = _at(canvas, view, (landmark.longitude, landmark.latitude))
        reach = len(name) * 5 + 6
        if name in named or y < 30 or (landmark.is_minor_sea and not close):
            continue
        if box := space.best([(x - reach, y - 10, x + reach, y + 10)], most_warned=0.05):
            canvas.text((x, y), name, 16 if is_sea else 14, theme.colour("#4a667d"), "It" if is_sea else "Bold", "mm")
            named.add(name)
            space.take(box)


def _name_graticule(canvas: Canvas, view: View, language: Language, theme: Theme, space: FreeSpace) -> None:
    meridians, parallels = base_map.graticule(view)
    for each in meridians:
        words = longitude(wrap_longitude(each), language).replace(".00 ", "°")
        x = (each - view.west) * view.x_scale / canvas.scale
        if space.best([(x - 24, 3, x + 24, 18)]):
            canvas.text((x, 11), words, 12, theme.colour(MAP_INK), anchor="mm")
    for each in parallels:
        words = latitude(each, language).replace(".00 ", "°") if each else "0°"
        y = (view.north - each) * view.y_scale / canvas.scale
        if y > 30 and space.best([(3, y - 7, 40, y + 7)]):
            canvas.text((5, y), words, 12, theme.colour(MAP_INK))


def _draw_locator(canvas: Canvas, shown: View, source: Place, theme: Theme, space: FreeSpace, foot: int) -> None:
    """Draw a small map of where the large one is, in a corner that it can have to itself."""
    if not (box := space.best(space.in_corners(*_LOCATOR, foot))):
        return
    width, height = (round(each * canvas.scale) * _FINE for each in _LOCATOR)
    middle = (shown.west + shown.east) / 2, (shown.north + shown.south) / 2
    is_at_home = abs(middle[0] - _INDONESIA[0]) < 26 and abs(middle[1] - _INDONESIA[1]) < 12
    places = [(94, 7), (142, -12), source] if is_at_home else [middle, source]
    view = View.around(places, width, height, least=30 if is_at_home else 80, margin=1.15)
    inset = Canvas(base_map.silhouette(view, theme), canvas.scale * _FINE)
    corners = view.outline([(shown.west, shown.north), (shown.east, shown.south)])
    if corners[0][0] < corners[1][0]:
        inset.draw.rectangle(corners, None, theme.colour(RED), round(3 * canvas.scale))
    draw_epicentre(inset, _at(inset, view, source), theme, 4, rings=0)
    inset.draw.rectangle((0, 0, view.width - 1, view.height - 1), None, theme.colour(MAP_INK), 2)
    canvas.image.paste(inset.image.reduce(_FINE), (round(box[0] * canvas.scale), round(box[1] * canvas.scale)))
    space.take(box)
