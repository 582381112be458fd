import asyncio
import base64
import io
import threading

from PIL import Image

from harness.bulletins import bulletin
from kentongan_domain.agency import Agency
from kentongan_domain.reports import ForecastMap
from kentongan_maps import pictures


def toast_map(content=None):
    file = io.BytesIO()
    Image.new("RGB", (800, 600), "white").save(file, "PNG")
    return ForecastMap(kind="travel_time", data=base64.b64encode(content or file.getvalue()).decode())


async def test_a_card_is_drawn_once_and_a_centres_is_never_the_publics():
    threat = bulletin("potential_threat", "tsp")
    centres, again, publics = [
        await pictures.card(each, "en", Agency(), wait=None) for each in (threat, threat, threat.for_public())
    ]

    assert centres is again
    assert centres.content != publics.content


async def test_a_text_goes_without_a_picture_that_is_late_and_the_next_one_has_it():
    warning, stuck = bulletin(), threading.Event()
    pictures._render_queue.submit(lambda: stuck.wait(30))
    try:
        assert await pictures.pictures(warning, "id", Agency()) == []
    finally:
        stuck.set()
    await pictures.warm()

    assert await pictures.card(warning, "id", Agency())


async def test_a_warnings_card_overtakes_those_of_information_and_tests():
    asked, stuck = [bulletin(test=True), bulletin("info"), bulletin()], threading.Event()
    pictures._render_queue.submit(lambda: stuck.wait(30))
    for each in asked:
        assert await pictures.card(each, "id", Agency(), wait=0) is None
    cards = [asyncio.create_task(pictures.card(each, "id", Agency(), wait=None)) for each in asked]
    asyncio.get_running_loop().call_soon(stuck.set)  # after all three have begun to wait

    drawn = [(await card).name for card in asyncio.as_completed(cards)]
    assert drawn == [f"{each.id}-id.png" for each in reversed(asked)]


async def test_toasts_maps_are_passed_on_as_they_are_and_marked_in_a_test():
    given = toast_map()
    _, live = await pictures.pictures(bulletin(maps=(given,)), "id", Agency(), wait=None)
    _, test = await pictures.pictures(bulletin(maps=(given,), test=True), "id", Agency(), wait=None)

    assert live.content == given.content
    assert Image.open(io.BytesIO(test.content)).getpixel((2, 2)) == (0x7B, 0x1F, 0xA2)


async def test_a_picture_that_cannot_be_marked_is_left_out_of_a_test():
    test = bulletin(maps=(toast_map(b"\x89PNG\r\n\x1a\nbroken"),), test=True)

    assert [each.name for each in await pictures.pictures(test, "id", Agency(), wait=None)] == [f"{test.id}-id.png"]
