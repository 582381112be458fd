"""The stand-in for Telegram's Bot API."""

import time

import pytest

from harness.site import running
from kentongan_channel_telegram.sandbox import Receiver, Refused
from kentongan_runtime.sandbox import Inbox


class Telegram(Receiver):
    """The stand-in, with a record of its calls and a hook that runs before each."""

    def __init__(self, folder):
        super().__init__(Inbox(), folder)
        self.calls, self.refusals, self.before = [], [], None

    async def call(self, method, fields):
        self.calls.append({"method": method, "at": time.monotonic(), **fields})
        try:
            if self.before and method != "getMe":
                await self.before(method, fields)
            return await super().call(method, fields)
        except Refused as refused:
            self.refusals.append(refused.status)
            raise

    def made(self, method, chat=None):
        return [each for each in self.calls if each["method"] == method and chat in (None, each["chat_id"])]

    def site(self, chats, row=None, **settings):
        rows = [{"channel": "telegram", "address": chat} | (row or {}) for chat in chats]
        config = {"channels": {"telegram": self.settings() | {"pictures": False} | settings}}
        return running(self.folder, ["channel-telegram"], config, rows)


@pytest.fixture
async def telegram(tmp_path):
    telegram = Telegram(tmp_path)
    await telegram.start()
    yield telegram
    await telegram.stop()
