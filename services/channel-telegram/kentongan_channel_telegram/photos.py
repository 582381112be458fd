"""Pictures follow their text when no text is waiting. They are not durable: the text is the warning."""

import asyncio
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import structlog
from prometheus_client import Counter

from kentongan_channel_telegram.bot import Bot
from kentongan_channel_telegram.pieces import caption_of
from kentongan_channel_telegram.rate_limits import PICTURE, RateLimiter
from kentongan_maps.pictures import Picture, pictures
from kentongan_runtime.delivery.enqueue import is_overtaken
from kentongan_runtime.delivery.provider import AmbiguousFailure, Letter, TemporaryFailure
from kentongan_runtime.redaction import cause_of
from kentongan_runtime.service import Runtime

PHOTOS = Counter("kentongan_telegram_photos", "Pictures that were to follow a text.", ["outcome"])

_AT_ONCE = 24
_MOST_WAITING = 20_000
_DRAWING_SECONDS = 60
_CALL_SECONDS = 30
_TRIES = 3

log = structlog.get_logger()


@dataclass
class _Photo:
    source: Picture | str  # Telegram's file_id, once it has the picture
    uploading: asyncio.Lock = field(default_factory=asyncio.Lock)


class _Due(NamedTuple):
    letter: Letter
    chat: str
    message_id: int
    place: int = 0  # of the next picture, among the letter's
    tries: int = 0


class Photos:
    def __init__(self, runtime: Runtime, bot: Bot, pace: RateLimiter) -> None:
        self._bot, self._pace = bot, pace
        self._database, self._agency = runtime.database(), runtime.site.agency
        self._due: asyncio.Queue[_Due] = asyncio.Queue(_MOST_WAITING)

    def follow(self, letter: Letter, chat: str, message_id: int) -> None:
        self._queue(_Due(letter, chat, message_id))

    async def run(self) -> None:
        async with asyncio.TaskGroup() as workers:
            for _ in range(_AT_ONCE):
                workers.create_task(self._work())

    def _queue(self, due: _Due) -> None:
        if self._due.full():
            self._due.get_nowait()
            PHOTOS.labels("dropped").inc()
        self._due.put_nowait(due)

    async def _work(self) -> None:
        while True:
            due = await self._due.get()
            photos = await due.letter.once("telegram photos", partial(self._drawn, due.letter))
            while due.place < len(photos) and await self._settle(photos[due.place], due):
                due = due._replace(place=due.place + 1, tries=0)

    async def _settle(self, photo: _Photo, due: _Due) -> bool:
        """False if the picture is put off. It then waits outside the queue, where it holds up no other chat."""
        try:
            PHOTOS.labels(await self._send(photo, due)).inc()
        except TemporaryFailure as failure:
            wait, again = failure.retry_after or 1, due._replace(tries=due.tries + 1)
            is_refused = isinstance(failure, AmbiguousFailure) and not failure.retry_after  # most likely for the file
            if put_off := again.tries < _TRIES and not (failure.uncertain or is_refused):
                asyncio.get_running_loop().call_later(wait, self._queue, again)
            else:
                _give_up(due, failure)
            if failure.provider:
                await asyncio.sleep(wait)
            return not put_off
        except Exception as error:
            _give_up(due, error)
        return True

    async def _drawn(self, letter: Letter) -> list[_Photo]:
        drawn = await pictures(letter.bulletin, letter.language, self._agency, wait=_DRAWING_SECONDS)
        return [_Photo(picture) for picture in drawn]

    async def _send(self, photo: _Photo, due: _Due) -> str:
        async with photo.uploading:
            if isinstance(photo.source, Picture):
                if message := await self._post(photo, due):
                    photo.source = message["photo"][-1]["file_id"]
                return "uploaded" if message else "outdated"
        return "sent" if await self._post(photo, due) else "outdated"

    async def _post(self, photo: _Photo, due: _Due) -> dict[str, Any] | None:
        """Asked before the wait and after it: a warning's card must not come after the warning's end."""
        if await self._is_outdated(due.letter):
            return None
        with self._pace.ticket(due.chat, PICTURE) as ticket:
            async with self._pace.turn(ticket), asyncio.timeout(_CALL_SECONDS):
                if await self._is_outdated(due.letter):
                    return None
                return await self._bot.call(
                    "sendPhoto",
                    chat_id=due.chat,
                    photo=photo.source,
                    caption=caption_of(due.letter),
                    reply_parameters={"message_id": due.message_id, "allow_sending_without_reply": True},
                    disable_notification="true",
                )

    async def _is_outdated(self, letter: Letter) -> bool:
        bulletin = letter.bulletin
        return await self._database.read(partial(is_overtaken, series=bulletin.series, number=bulletin.number or 0))


def _give_up(due: _Due, error: Exception) -> None:
    PHOTOS.labels("failed").inc()
    log.warning("a picture did not follow its text", to=due.chat, cause=cause_of(error))
