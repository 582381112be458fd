"""The pictures that follow a bulletin's text."""

import asyncio
import base64
import io

import pytest
from PIL import Image

from harness.bulletins import bulletin
from harness.site import running
from harness.waiting import eventually
from kentongan_channel_telegram.photos import PHOTOS
from kentongan_channel_telegram.sandbox import Refused
from kentongan_domain.agency import Agency
from kentongan_domain.reports import ForecastMap
from kentongan_maps.pictures import card
from kentongan_wording.loading import site_phrases


def with_two_pictures(**changes):
    Image.new("RGB", (320, 200), "blue").save(png := io.BytesIO(), "PNG")
    return bulletin(maps=(ForecastMap(kind="travel_time", data=base64.b64encode(png.getvalue()).decode()),), **changes)


async def test_pictures_follow_the_text_and_each_is_uploaded_once(telegram):
    async with telegram.site(["1", "2", "3"], {"tests": "yes"}, pictures=True) as site:
        await site.publish(with_two_pictures(test=True))
        await eventually(lambda: [len(each.attachments) for each in telegram.inbox.arrivals] == [2, 2, 2])

    photos = telegram.made("sendPhoto")
    assert [isinstance(photo["photo"], str) for photo in photos].count(False) == 2
    assert all(photo["caption"].startswith("TES") for photo in photos)
    assert all(file.content.startswith(b"\x89PNG") for each in telegram.inbox.arrivals for file in each.attachments)


@pytest.mark.parametrize("refusal", [Refused(429, "Too Many Requests", retry_after=3), Refused(502, "Bad Gateway")])
@pytest.mark.parametrize("refused", [1, 2])
async def test_a_picture_refused_for_now_follows_later_and_none_is_repeated(telegram, refusal, refused):
    async def once(method, fields):
        if len(telegram.made("sendPhoto")) == refused:
            raise refusal

    telegram.before = once
    async with telegram.site(["1"], pictures=True) as site:
        await site.publish(with_two_pictures())
        await eventually(lambda: [len(each.attachments) for each in telegram.inbox.arrivals] == [2])

    names = [photo["photo"].filename for photo in telegram.made("sendPhoto")]
    assert names.pop(refused - 1) == names[refused - 1]
    assert names == [file.name for file in telegram.inbox.arrivals[0].attachments]
    assert len(set(names)) == 2


@pytest.mark.parametrize(("refusal", "tries"), [(Refused(429, "Wait", retry_after=1), 3), (Refused(400, "Bad"), 1)])
async def test_a_picture_that_is_always_refused_is_given_up_and_the_next_follows(telegram, refusal, tries):
    async def the_first(method, fields):
        if method == "sendPhoto" and fields["photo"].filename == telegram.made(method)[0]["photo"].filename:
            raise refusal

    telegram.before = the_first
    async with telegram.site(["1"], pictures=True) as site:
        await site.publish(with_two_pictures())
        await eventually(lambda: [len(each.attachments) for each in telegram.inbox.arrivals] == [1])
    assert len(telegram.refusals) == tries


async def test_a_stuck_upload_holds_up_no_text_and_no_card_comes_after_the_end(telegram):
    ended = asyncio.Event()

    async def stuck(method, fields):
        if method == "sendPhoto":
            await ended.wait()
            raise Refused(400, "Bad Request: IMAGE_PROCESS_FAILED")

    telegram.before, outdated = stuck, PHOTOS.labels("outdated")._value
    before = outdated.get()
    async with telegram.site(["1", "2"], pictures=True) as site:
        await site.publish(warning := bulletin(event_id="one"))
        await eventually(lambda: telegram.made("sendPhoto"))
        await site.publish(end := bulletin("pd4", event_id="one", number=2))
        for chat in ("1", "2"):
            await site.reaches("accepted", end, chat)
        ended.set()
        await eventually(lambda: outdated.get() > before)
        assert {each.state for each in site.deliveries(warning)} == {"accepted"}
    assert [photo["caption"] for photo in telegram.made("sendPhoto")].count(warning.subjects["id"]) == 1


async def test_the_card_has_the_sites_phrases(telegram, tmp_path):
    (folder := tmp_path / "wording").mkdir()
    (folder / "phrases.yaml").write_text('label.magnitude:\n  id: "Kekuatan"\n')
    config = {"wording": str(folder), "channels": {"telegram": telegram.settings()}}
    async with running(tmp_path, ["channel-telegram"], config, [{"channel": "telegram", "address": "1"}]) as site:
        await site.publish(warning := bulletin())
        (sent,) = await eventually(lambda: [file for each in telegram.inbox.arrivals for file in each.attachments])

    built_in, own = [
        await card(warning, "id", Agency(), wait=None, phrases=site_phrases(each)) for each in (None, folder)
    ]
    assert sent.content == own.content != built_in.content
