"""The SMS receiver of the chaos run: real Kannel, and behind it an operator whose phones are the evidence."""

import asyncio
from pathlib import Path

from harness.kannel import Kannel
from harness.mobile_operator import Operator
from kentongan_runtime.sandbox import Arrival, Inbox, Mood, Receiver

PARTS_PER_SECOND = 100

# Kannel keeps a throttled message and tries it again by itself. One that failed it reports to us as rejected.
_STATUSES = {"busy": "ESME_RTHROTTLED", "deny": "ESME_RSUBMITFAIL"}


class SmsNetwork(Receiver):
    """Its moods are the operator's. Kannel answers 202 through all of them."""

    moods = ("accept", "busy", "deny", "hang")

    def __init__(self, inbox: Inbox, folder: Path) -> None:
        self.operator = Operator(PARTS_PER_SECOND, lambda *_: _STATUSES.get(self.mood))
        self.operator.listeners.append(lambda phone, text: inbox.add(Arrival("sms", phone, text)))
        super().__init__(inbox, folder)

    @property
    def mood(self) -> Mood:
        return self._mood

    @mood.setter
    def mood(self, mood: Mood) -> None:
        self._mood = mood
        (self.operator.answering.clear if mood == "hang" else self.operator.answering.set)()

    async def start(self) -> None:
        await self.operator.start()
        self._kannel = Kannel(self.folder / "kannel", self.operator)
        await asyncio.to_thread(self._kannel.start)

    async def stop(self) -> None:
        await asyncio.to_thread(self._kannel.close)
        await self.operator.stop()

    def settings(self) -> dict:
        return {"providers": [self._kannel.settings()]}

    def address(self, number: int) -> str:
        return f"+62812{number:08}"
