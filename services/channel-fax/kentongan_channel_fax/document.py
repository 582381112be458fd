"""Makes a letter's PDF, once and off the event loop."""

import asyncio
from importlib import import_module

import structlog

from kentongan_domain.agency import Agency
from kentongan_maps import pictures
from kentongan_runtime import heavy
from kentongan_runtime.delivery.provider import Letter

log = structlog.get_logger()


async def warm() -> None:
    """Load the PDF library and the maps, so that the first warning does not wait for them."""
    await asyncio.to_thread(import_module, "kentongan_channel_fax.pdf")
    await pictures.warm()


async def pdf_of(letter: Letter, agency: Agency, illustrated: bool = True) -> bytes:
    async def build() -> bytes:
        card = None
        if illustrated:
            card = await pictures.card(letter.bulletin, letter.language, agency, "fax", phrases=letter.phrases)
        return await heavy.compute(letter.bulletin.weight, _printed, letter, card.content if card else None)

    return await letter.once(("pdf", illustrated), build)


def _printed(letter: Letter, card: bytes | None) -> bytes:
    from kentongan_channel_fax.pdf import print_letter

    if card:
        try:
            return print_letter(letter, card)
        except Exception:
            pictures.MISSED.labels("failed").inc()
            log.exception("a fax goes without its card", event_id=letter.bulletin.event_id)
    return print_letter(letter, None)
