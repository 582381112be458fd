"""Through the real Kannel, with its fakesmsc as the network."""

import asyncio

from harness.waiting import eventually

PHONE = "+6281200000001"
WARNING = (
    "Peringatan Dini Tsunami di SULUT, PAPUA, MALUT, Gempa Mag:7.6, 10-Okt-25 08:43:58 WIB, "
    "Lok:7.34 LU, 126.87 BT (371 km TimurLaut MELONGUANE-SULUT), Kdlmn:56 Km & naik 100% + @pantai ::BMKG"
)


async def test_long_texts_arrive_whole_and_are_reported_delivered(sms_site, kannel, saying):
    assert len(WARNING) == 187
    texts = [WARNING, "a" * 160, "a" * 152 + "[€]" * 30, "Gelombang 1.5° " + "a" * 51 + "🌊 tiba"]
    async with sms_site(kannel.settings(smsc="fake")) as site:
        assert [check.ok for check in await site.engines["sms"].check_links()] == [True]
        for text in texts:
            await site.publish(warning := saying(text))
            await site.reaches("delivered", warning)
        await eventually(lambda: len(kannel.texts(PHONE)) == len(texts))
        assert kannel.texts(PHONE) == texts
        assert [sms.sender for sms in kannel.messages()] == ["BMKG"] * 8

        await site.publish(saying(f"TES {WARNING}", test=True))
        parts = await eventually(lambda: len(messages := kannel.messages()) == 10 and messages[8:])
        assert all(sms.text.startswith("TES ") for sms in parts)


async def test_a_wrong_password_is_named_and_fails_over(sms_site, kannel, saying):
    wrong = kannel.settings(password="not-the-password")
    async with sms_site(wrong, folder="alone") as site:
        await site.publish(warning := saying(WARNING))
        assert "403 Authorization failed" in (await site.reaches("retrying", warning)).detail
        assert [check.ok for check in await site.engines["sms"].check_links()] == [False]

    async with sms_site(wrong, kannel.settings(name="spare")) as site:
        await site.publish(warning := saying(WARNING))
        await eventually(lambda: [(r.state, r.provider) for r in site.deliveries(warning)] == [("delivered", "spare")])
        assert await eventually(lambda: kannel.texts(PHONE)) == [WARNING]


async def test_a_gateway_without_its_network_reports_after_our_restart(sms_site, kannel, saying):
    kannel.fakesmsc.kill()
    await eventually(lambda: not kannel.is_online())
    async with sms_site(kannel.settings()) as site:
        await site.publish(queued := saying(WARNING))
        assert "queued" in (await site.reaches("accepted", queued)).detail

    async with sms_site(kannel.settings(), port=site.client.base_url.port) as site:
        await asyncio.to_thread(kannel.start)
        await site.reaches("delivered", queued)
        assert await eventually(lambda: kannel.texts(PHONE)) == [WARNING]


async def test_the_status_page_shows_a_link_that_is_down_before_a_message_is_left_behind_it(
    sms_site, kannel, receiver, saying
):
    watched = kannel.settings(status_url=kannel.status_url)
    async with sms_site(watched, *receiver.settings()["providers"]) as site:
        assert all(check.ok for check in await site.engines["sms"].check_links())
        kannel.fakesmsc.kill()
        await eventually(lambda: not kannel.is_online())

        await site.publish(warning := saying("Awas"))
        assert not (await site.reaches("delivered", warning)).possible_duplicate
        assert receiver.inbox.texts(PHONE) == ["Awas"]
        check, _ = await site.engines["sms"].check_links()
        assert (check.ok, check.detail) == (False, "Kannel has no link online: fake is re-connecting")


async def test_a_gateway_that_dies_fails_over_within_the_attempt(sms_site, kannel, receiver, saying):
    async with sms_site(*receiver.settings()["providers"], kannel.settings()) as site:
        await site.engines["sms"].check_links()
        await receiver.stop()
        await site.publish(warning := saying(WARNING))
        receipt = await eventually(lambda: next((r for r in site.deliveries(warning) if r.attempts), None))

        assert (receipt.provider, receipt.attempts) == ("kannel-2", 1)
        assert await eventually(lambda: kannel.texts(PHONE)) == [WARNING]
        await receiver.start()
