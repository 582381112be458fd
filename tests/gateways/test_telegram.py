"""Telegram's refusals, in the words of its Bot API server."""

from collections import defaultdict

import pytest
from aiohttp import web

from harness.bulletins import bulletin
from harness.site import running
from harness.waiting import eventually
from kentongan_runtime.sandbox import Inbox
from kentongan_runtime.sandbox_http import HttpReceiver


class BotApi(HttpReceiver):
    """Takes every text, except for the chats in `refusals`."""

    settings = address = None

    def __init__(self, folder):
        super().__init__(Inbox(), folder)
        self.refusals, self.calls, self.got = {}, defaultdict(int), defaultdict(list)

    async def answer(self, request):
        fields = await request.post()
        self.calls[chat := fields.get("chat_id")] += 1
        if refusal := self.refusals.get(chat):
            return web.json_response({"ok": False} | refusal, status=refusal["error_code"])
        self.got[chat].append(fields.get("text"))
        return web.json_response({"ok": True, "result": {"message_id": 1}})

    def site(self, rows):
        config = {"channels": {"telegram": {"token": "1:the-token", "url": self.url, "pictures": False}}}
        return running(self.folder, ["channel-telegram"], config, [{"channel": "telegram"} | row for row in rows])


@pytest.fixture
async def telegram(tmp_path):
    telegram = BotApi(tmp_path)
    await telegram.start()
    yield telegram
    await telegram.stop()


@pytest.mark.parametrize("waiting", [("-1001", "-1002", "-1003"), ("11", "12", "13")], ids=["groups", "people"])
async def test_three_chats_told_to_wait_do_not_delay_the_next_warning_to_others(telegram, waiting):
    wait = {"error_code": 429, "description": "Too Many Requests: retry after 300", "parameters": {"retry_after": 300}}
    telegram.refusals = dict.fromkeys(waiting, wait)
    others = ("21", "-1004")
    rows = [{"address": chat, "tests": "yes"} for chat in waiting] + [{"address": chat} for chat in others]
    async with telegram.site(rows) as site:
        await site.publish(earlier := bulletin(test=True))
        for chat in waiting:
            await site.reaches("retrying", earlier, chat)

        await site.publish(warning := bulletin())
        await eventually(lambda: all(telegram.got[chat] for chat in others), what="the warning in the other chats")
        for chat in waiting:
            await site.reaches("retrying", warning, chat)
    assert [telegram.calls[chat] for chat in waiting] == [1, 1, 1]


@pytest.mark.parametrize(
    ("status", "description"),
    [(400, "Logged out"), (400, "Bad Request: PEER_FLOOD"), (403, "Forbidden")],
    ids=["logged_out", "peer_flood", "forbidden"],
)
async def test_a_refusal_that_is_not_about_the_chat_costs_no_warning(telegram, status, description):
    telegram.refusals = {"21": {"error_code": status, "description": description}}
    async with telegram.site([{"address": "21"}]) as site:
        await site.publish(warning := bulletin())
        assert (await site.reaches(("retrying", "failed"), warning)).state == "retrying"

        telegram.refusals = {}
        await site.reaches("accepted", warning)
    assert len(telegram.got["21"]) == 1


async def test_logged_out_turns_the_check_red_until_a_message_passes(telegram):
    async def faults():
        checks = (await site.client.get("/v1/status/channel-telegram")).json()["checks"]
        return [each["detail"] for each in checks if each["name"] == "telegram-1" and not each["ok"]]

    telegram.refusals = {"21": {"error_code": 400, "description": "Logged out"}}
    async with telegram.site([{"address": "21"}]) as site:
        await site.publish(warning := bulletin())
        await site.reaches(("retrying", "failed"), warning)
        await site.engines["telegram"].check_links()  # getMe passes, and must not hide the refusal
        assert await faults() == ["400 Logged out"]

        telegram.refusals = {}
        await site.reaches("accepted", warning)
        assert await faults() == []
