"""Draws the map: coasts, zones, gauges and the epicentre, with a legend and a small map of where it is."""

import math
from collections.abc import Sequence

from PIL import Image, ImageDraw

from kentongan_domain.bulletins import Bulletin
from kentongan_domain.printing import latitude, longitude
from kentongan_domain.values import Language, wrap_longitude
from kentongan_maps import coasts, landmarks
from kentongan_maps.canvas import Canvas, Theme
from kentongan_maps.card_content import BLUE, RED, Mark, say
from kentongan_maps.view import Place, View
from kentongan_wording.loading import BUILT_IN
from kentongan_wording.phrases import Phrases

_FINE = 2  # Pillow draws shapes with hard edges, so they are drawn this much larger and then reduced
_REGION_DEGREES = 60
_MAP_INK = "#1d3349"


def draw_chart(
    bulletin: Bulletin,
    marks: Sequence[Mark],
    language: Language,
    theme: Theme,
    size: tuple[int, int],
    scale: float,
    phrases: Phrases = BUILT_IN,
) -> Image.Image:
    centre = bulletin.epicentre.longitude, bulletin.epicentre.latitude
    gauges = [(each.longitude, each.latitude) for each in bulletin.gauges if bulletin.is_warning]
    places = [centre, *gauges, *(place for mark in marks for place in _places(mark))]
    wide = {"least": _REGION_DEGREES} if bulletin.product == "tsp" else {}
    view = View.around(places, round(size[0] * scale), round(size[1] * scale), **wide)

    fine = view.times(_FINE)
    shapes = Canvas(_base(fine, theme, round(scale * 1.4)), scale * _FINE)
    for gauge in gauges:
        _draw_gauge(shapes, _at(shapes, fine, gauge), theme)
    for mark in reversed(marks):  # the worst on top
        _draw_zone(shapes, fine, mark, theme, radius=9 if len(marks) < 40 else 6)
    _draw_epicentre(shapes, _at(shapes, fine, centre), theme, 13)

    canvas = Canvas(shapes.image.reduce(_FINE), scale)
    taken = [_at(canvas, view, place) for place in places]
    corner_is_free = not any(x < 160 and y > size[1] - 135 for x, y in taken)
    rings = [(taken[0][0] + x, taken[0][1] + y) for x in (-24, 24) for y in (-20, 20)]
    locator = [(x, size[1] - y) for x in (40, 130) for y in (60, 100)]
    _name_places(canvas, view, language, phrases, theme, [*taken, *rings, *locator])
    _note_unplaced(canvas, marks, language, phrases, theme, taken)
    _draw_legend(canvas, bulletin, marks, bool(gauges), language, phrases, theme)
    if corner_is_free and view.north - view.south < _REGION_DEGREES:
        _draw_locator(canvas, view, theme)
    return canvas.image


def _places(mark: Mark) -> Sequence[Place]:
    coast = mark.coast
    if coast.longitude is not None and coast.latitude is not None:
        return [(coast.longitude, coast.latitude)]
    return coast.polygon[:: len(coast.polygon) // 8 + 1] if coast.polygon else ()


def _at(canvas: Canvas, view: View, place: Place) -> tuple[float, float]:
    x, y = view.pixel(place)
    return x / canvas.scale, y / canvas.scale


def _base(view: View, theme: Theme, line: int) -> Image.Image:
    image = Image.new("RGB", (view.width, view.height), theme.sea)
    draw = ImageDraw.Draw(image)
    if line:
        meridians, parallels = _graticule(view)
        for x in ((each - view.west) * view.x_scale for each in meridians):
            draw.line((x, 0, x, view.height), theme.grid, 2)
        for y in ((view.north - each) * view.y_scale for each in parallels):
            draw.line((0, y, view.width, y), theme.grid, 2)
    for is_land, ring in coasts.outlines(view):
        draw.polygon(ring, (theme.land if line else theme.shore) if is_land else theme.sea)
        if line:
            draw.line(ring, theme.shore, line + 1)
    return image


def _graticule(view: View) -> tuple[range, range]:
    def lines(first: float, last: float) -> range:
        step = next((step for step in (5, 10, 20, 30) if last - first < step * 6), 60)
        return range(math.ceil(first / step) * step, math.floor(last) + 1, step)

    return lines(view.west, view.east), lines(max(view.south, -89), min(view.north, 89))


def _draw_zone(canvas: Canvas, view: View, mark: Mark, theme: Theme, radius: float) -> None:
    colour, places = _fill(mark.grade.colour, mark.grade.rank, theme), _places(mark)
    if mark.coast.polygon:
        ring = view.outline(mark.coast.polygon)
        canvas.draw.polygon(ring, "#909090" if theme.plain else colour, "#000000")
        xs, ys = zip(*ring, strict=True)
        # A small polygon would be lost at this scale, and on a fax its grey says nothing of its level.
        if max(max(xs) - min(xs), max(ys) - min(ys)) > 2 * radius * canvas.scale and not theme.plain:
            return
    if places:
        canvas.symbol(_at(canvas, view, places[0]), mark.grade.rank, radius, colour)


def _fill(colour: str, rank: int, theme: Theme) -> str:
    return theme.paper if theme.plain and rank > 2 else theme.colour(colour)


def _draw_gauge(canvas: Canvas, at: tuple[float, float], theme: Theme) -> None:
    for radius, fill in ((9, "#ffffff"), (7, theme.colour(BLUE))):
        canvas.draw.regular_polygon((at[0] * canvas.scale, at[1] * canvas.scale, radius * canvas.scale), 4, 45, fill)


def _draw_epicentre(canvas: Canvas, at: tuple[float, float], theme: Theme, radius: float, rings: int = 2) -> None:
    x, y, r = at[0] * canvas.scale, at[1] * canvas.scale, radius * canvas.scale
    for ring in range(rings):
        canvas.draw.circle((x, y), r * (1.9 + ring), None, theme.colour(RED), round(canvas.scale * (2.5 - ring)))
    for size, fill in ((1.45, "#ffffff"), (1.1, theme.colour(RED))):
        reaches = (r * size * (0.42 if corner % 2 else 1) for corner in range(10))
        star = [
            (x + far * math.sin(n * math.pi / 5), y - far * math.cos(n * math.pi / 5)) for n, far in enumerate(reaches)
        ]
        canvas.draw.polygon(star, fill)


def _name_places(
    canvas: Canvas, view: View, language: Language, phrases: Phrases, theme: Theme, taken: list[tuple[float, float]]
) -> None:
    width, height = view.width / canvas.scale, view.height / canvas.scale
    close = view.north - view.south < 45
    named = set()
    for landmark in (*(landmarks.ISLANDS if close else ()), *landmarks.LANDS, *landmarks.SEAS):
        name = phrases.say(landmark.phrase, language)
        is_sea = landmark in landmarks.SEAS
        x, y = _at(canvas, view, (landmark.longitude, landmark.latitude))
        reach = len(name) * 5 + 14
        in_view = reach < x < width - reach and 30 < y < height - 50 and (close or not landmark.is_minor_sea)
        if in_view and name not in named and not any(abs(x - u) < reach and abs(y - v) < 22 for u, v in taken):
            canvas.text((x, y), name, 16 if is_sea else 14, theme.colour("#4a667d"), "It" if is_sea else "Bold", "mm")
            named.add(name)
            taken += [(x - reach / 2, y), (x + reach / 2, y)]

    meridians, parallels = _graticule(view)
    for each in meridians:
        words = longitude(wrap_longitude(each), language).replace(".00 ", "°")
        if 30 < (x := (each - view.west) * view.x_scale / canvas.scale) < width - 30:
            canvas.text((x, 11), words, 12, theme.colour(_MAP_INK), anchor="mm")
    for each in parallels:
        words = latitude(each, language).replace(".00 ", "°") if each else "0°"
        if 30 < (y := (view.north - each) * view.y_scale / canvas.scale) < height - 50:
            canvas.text((5, y), words, 12, theme.colour(_MAP_INK))


def _draw_legend(
    canvas: Canvas,
    bulletin: Bulletin,
    marks: Sequence[Mark],
    gauges: bool,
    language: Language,
    phrases: Phrases,
    theme: Theme,
) -> None:
    width, height = (each / canvas.scale for each in canvas.image.size)
    grades = list(dict.fromkeys(mark.grade for mark in marks if mark.is_placed))
    names = [
        say("epicentre" if bulletin.earthquake else "source", language, phrases),
        *(grade.name for grade in grades),
    ]
    names += [say("gauge", language, phrases)] * gauges
    size = min(16, 16 * (width - 20 - 40 * len(names)) / canvas.width("".join(names), 16, "Bold"))

    strip = Canvas(
        Image.new("RGB", (canvas.image.width * _FINE, round(34 * canvas.scale) * _FINE), "#ffffff"),
        canvas.scale * _FINE,
    )
    x, lefts = 22.0, []
    for index, name in enumerate(names):
        if index == 0:
            _draw_epicentre(strip, (x, 18), theme, 9, rings=0)
        elif index <= len(grades):
            _, colour, rank = grades[index - 1]
            strip.symbol((x, 17), rank, 8, _fill(colour, rank, theme))
        else:
            _draw_gauge(strip, (x, 17), theme)
        lefts.append(x + 15)
        x += 40 + canvas.width(name, max(size, 8), "Bold")
    canvas.image.paste(strip.image.reduce(_FINE), (0, canvas.image.height - round(34 * canvas.scale)))
    for left, name in zip(lefts, names, strict=True):
        canvas.text((left, height - 17), name, max(size, 8), theme.colour(_MAP_INK), "Bold")


def _note_unplaced(
    canvas: Canvas,
    marks: Sequence[Mark],
    language: Language,
    phrases: Phrases,
    theme: Theme,
    taken: Sequence[tuple[float, float]],
) -> None:
    """Say on the map how many zones it cannot show. A coast without a mark would otherwise read as safe."""
    if unplaced := sum(not mark.is_placed for mark in marks):
        words = f"{say('not drawn', language, phrases)}: {unplaced}"
        right = canvas.image.width / canvas.scale - 8
        left = right - canvas.width(words, 16, "Bold") - 20
        corners = 52, canvas.image.height / canvas.scale - 42
        bottom = min(corners, key=lambda edge: sum(x > left - 9 and edge - 37 < y < edge + 9 for x, y in taken))
        canvas.box((left, bottom - 28, right, bottom), "#ffffff", theme.colour(RED))
        canvas.text((left + 10, bottom - 14), words, 16, theme.colour(RED), "Bold")


def _draw_locator(canvas: Canvas, shown: View, theme: Theme) -> None:
    width, height = round(132 * canvas.scale), round(72 * canvas.scale)
    middle = (shown.west + shown.east) / 2, (shown.north + shown.south) / 2
    view = View.around([middle], width * _FINE, height * _FINE, least=80)
    image = _base(view, theme, line=0)
    corners = view.outline([(shown.west, shown.north), (shown.east, shown.south)])
    draw = ImageDraw.Draw(image)
    if corners[0][0] < corners[1][0]:
        draw.rectangle(corners, None, theme.colour(RED), round(3 * canvas.scale))
    draw.rectangle((0, 0, view.width - 1, view.height - 1), None, theme.colour(_MAP_INK), 2)
    canvas.image.paste(
        image.reduce(_FINE), (round(8 * canvas.scale), canvas.image.height - height - round(42 * canvas.scale))
    )
