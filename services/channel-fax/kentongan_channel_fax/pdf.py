"""Prints a letter as a black-and-white A4 PDF. The words come first, because a line can drop halfway through a fax."""

import io
import textwrap

from fpdf import FPDF
from PIL import Image

from kentongan_channel_fax.pages import COLUMNS, Page, paginate, printable, rows_of
from kentongan_domain.printing import TEST_MARK
from kentongan_domain.values import Language
from kentongan_runtime.delivery.abridging import abridged
from kentongan_runtime.delivery.provider import Letter

# In millimetres. The top margin leaves room for the line that a fax machine adds.
_LEFT, _WIDTH, _TOP, _BODY, _FOOT, _LINE = 16.5, 177, 18, 37, 286, 4.35
_ROWS = 56
_MOST_ROWS = 1400  # of one text, about 30 pages: 600 zones and as many dropped ones fit
_CARD_ROWS = 25  # 16:9 over the whole width, and a gap
_POINTS = 11  # at which COLUMNS of Courier fill the width
_PAGE_NUMBER_COLUMNS = COLUMNS // 2  # the rest of the foot is for the test mark and the bulletin's id


def print_letter(letter: Letter, card: bytes | None) -> bytes:
    pages = _pages(letter.long, letter.language, letter)
    if card and len(pages[-1]) + _CARD_ROWS > _ROWS:
        pages.append([])
    last_of_long = pages[-1]
    if letter.annex:
        pages += _pages(letter.annex, "en", letter)

    pdf = FPDF(format="A4")
    pdf.set_creation_date(letter.bulletin.issued_at)
    pdf.set_title(letter.subject)
    title = textwrap.wrap(printable(letter.subject[: 4 * COLUMNS]), COLUMNS, max_lines=2, placeholder=" ...")
    for page in pages:
        pdf.add_page()
        _head(pdf, letter, title)
        _body(pdf, page)
        if card and page is last_of_long:
            _card(pdf, card, _BODY + len(page) * _LINE)
        _foot(pdf, letter, len(pages))
    return bytes(pdf.output())


def _pages(text: str, language: Language, letter: Letter) -> list[Page]:
    return paginate(abridged(text, language, _MOST_ROWS, rows_of, letter.bulletin.id, letter.phrases), _ROWS)


def _head(pdf: FPDF, letter: Letter, title: list[str]) -> None:
    """Print the page's head, so that any one sheet says what it belongs to and whether that is a test."""
    if letter.bulletin.test:
        marks = "   ".join([TEST_MARK[letter.language]] * 5)
        pdf.set_font("Helvetica", "B", 20)
        pdf.text(_LEFT + (_WIDTH - pdf.get_string_width(marks)) / 2, _TOP, marks)
    pdf.set_font("Courier", "B", _POINTS)
    for row, line in enumerate(title, -len(title)):
        pdf.text(_LEFT, _BODY - 3 + row * _LINE, line)
    pdf.set_line_width(0.6)
    pdf.line(_LEFT, _BODY - 5.5, _LEFT + _WIDTH, _BODY - 5.5)


def _body(pdf: FPDF, page: Page) -> None:
    pdf.set_font("Courier", "B", _POINTS)  # thin strokes break up at a fax's resolution
    for row, line in enumerate(page):
        if line:
            pdf.text(_LEFT, _BODY + row * _LINE, line)


def _card(pdf: FPDF, card: bytes, top: float) -> None:
    picture = Image.open(io.BytesIO(card)).convert("1", dither=Image.Dither.NONE)
    pdf.image(picture, _LEFT, top, _WIDTH, (_CARD_ROWS - 2) * _LINE, keep_aspect_ratio=True)


def _foot(pdf: FPDF, letter: Letter, pages: int) -> None:
    count = _page_number(letter, pdf.page, pages)
    mark = f"{TEST_MARK[letter.language]} " if letter.bulletin.test else ""
    room = COLUMNS - len(count)
    pdf.text(_LEFT, _FOOT, printable(mark + letter.bulletin.id)[: room - 2].ljust(room) + count)


def _page_number(letter: Letter, page: int, pages: int) -> str:
    """Return the page's number in the catalogue's words, or in figures alone if a site's words are too wide."""
    words = printable(letter.phrases.say("message.page_number", letter.language, page=page, pages=pages))
    return words if len(words) <= _PAGE_NUMBER_COLUMNS else f"{page}/{pages}"
