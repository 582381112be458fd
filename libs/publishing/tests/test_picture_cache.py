import asyncio
from types import SimpleNamespace

from kentongan_publishing.picture_cache import PictureCache
from kentongan_publishing.prebuilt import Prebuilt
from kentongan_wording.loading import BUILT_IN
from kentongan_wording.phrases import Phrases


async def test_a_picture_is_drawn_once_for_a_crowd_and_again_when_the_phrases_change():
    watched, drawn = SimpleNamespace(value=BUILT_IN), []
    picture_cache = PictureCache(watched)

    async def draw(phrases):
        drawn.append(phrases)
        return Prebuilt(b"", "image/png")

    crowd = await asyncio.gather(*(picture_cache.picture("card", draw) for _ in range(5)))
    assert crowd == [picture_cache.ready("card")] * 5

    watched.value = Phrases(BUILT_IN.texts)
    assert picture_cache.ready("card") is None
    await picture_cache.picture("card", draw)
    assert drawn == [BUILT_IN, watched.value]


async def test_an_urgent_picture_does_not_queue_behind_a_visitors():
    picture_cache, order = PictureCache(SimpleNamespace(value=BUILT_IN)), []

    async def draw(name, urgent):
        async with picture_cache.drawing(urgent=urgent):
            order.append(name)

    async with picture_cache.drawing():
        visitor = asyncio.create_task(draw("visitor", urgent=False))
        await asyncio.create_task(draw("warning", urgent=True))
        assert order == ["warning"]
    await visitor
    assert order == ["warning", "visitor"]
