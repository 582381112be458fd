"""Draws the pages' map, and converts a card to JPEG. Its imports are heavy, so it is loaded at the first request."""

import io

from PIL import Image

from kentongan_domain.bulletins import Bulletin
from kentongan_domain.values import Language
from kentongan_maps import card_content
from kentongan_maps.canvas import SCREEN
from kentongan_maps.cards import marked_as_test
from kentongan_maps.chart import draw_chart
from kentongan_wording.loading import BUILT_IN
from kentongan_wording.phrases import Phrases

_SIZE, _SCALE = (640, 560), 1.5


def bare_map(bulletin: Bulletin, language: Language, phrases: Phrases = BUILT_IN) -> bytes:
    """Draw the map as a PNG without the card's words. A page has its own, at a size that a phone can show."""
    marks = card_content.marks(bulletin, language, phrases)
    chart = draw_chart(bulletin, marks, language, SCREEN, _SIZE, _SCALE, phrases)
    png = _saved(chart.quantize(method=Image.Quantize.FASTOCTREE), "PNG")
    return marked_as_test(png, phrases) if bulletin.test else png


def as_jpeg(png: bytes) -> bytes:
    return _saved(Image.open(io.BytesIO(png)).convert("RGB"), "JPEG")


def _saved(image: Image.Image, kind: str) -> bytes:
    file = io.BytesIO()
    image.save(file, kind, quality=88)
    return file.getvalue()
