"""A channel of a standby site: it asks the main site about each held bulletin, and keeps back what that has sent."""

import asyncio
import itertools
from functools import partial
from typing import Any, Literal

import sqlalchemy as sa
import structlog
from pydantic import BaseModel

from kentongan_domain.alarms import DutyMessage
from kentongan_runtime import clock
from kentongan_runtime.config import Standby
from kentongan_runtime.consuming import decode
from kentongan_runtime.database import Wakeup
from kentongan_runtime.delivery import holds
from kentongan_runtime.delivery.progress import Progress, ProgressReader, Summary
from kentongan_runtime.delivery.store import DUTY_SERIES, Store
from kentongan_runtime.delivery.tables import bulletins
from kentongan_runtime.main_site import HELD, OUTCOMES, MainSite, NoAnswer
from kentongan_runtime.service import Runtime

Verdict = Literal["confirmed", "wait", "unconfirmed"]

_ASK_SECONDS = 0.4
_IDLE_SECONDS = 5
_AT_ONCE = 8
_NOT_FOUND = 404

log = structlog.get_logger()


class _Raised(BaseModel):
    """What matters here of one of the main site's alarms."""

    code: str | None = None


def judge(ours: list[Summary], main: Progress, before: Progress | None) -> Verdict:
    """Say whether the main site has sent the last of `ours`, a series up to the held bulletin.

    `before` is its previous answer. Only `unconfirmed` lets the hold run out.
    """
    held, theirs = ours[-1], main.series
    if not theirs:
        return "unconfirmed"
    # By count, since a series can say the same thing twice: an hourly repeat, or a level that is raised again.
    if theirs.digests.count(held.digest) < sum(each.digest == held.digest for each in ours):
        # Its officers may know more. While it works and warns, this site says nothing calmer.
        return "wait" if theirs.is_warning and not held.is_warning and not main.fault else "unconfirmed"
    if theirs.is_sent:
        return "confirmed"
    if not (before and before.series):
        return "wait" if theirs.sent else "unconfirmed"
    return "wait" if theirs.sent > before.series.sent or main.waiting < before.waiting else "unconfirmed"


class StandbyChannel:
    """Withholds each held bulletin that the main site confirms, and lets the others go out."""

    def __init__(self, runtime: Runtime, settings: Standby, store: Store, reader: ProgressReader) -> None:
        self._settings, self._store, self._reader = settings, store, reader
        first = settings.confirmed_by.get(store.channel, store.channel)
        self._channels_to_ask = list(dict.fromkeys((first, *runtime.host.channels)))
        self._main = MainSite(runtime, settings)
        self._answers: dict[str, Progress] = {}  # the last about each held bulletin
        self._wakeup, self._some_at_once = Wakeup(None), asyncio.Semaphore(_AT_ONCE)
        self._resuming, self._has_resumed = asyncio.Lock(), False
        for mode, outcome in itertools.product(("live", "test"), ("confirmed", "sent")):
            OUTCOMES.labels(store.channel, mode, outcome)

    def wake(self) -> None:
        self._wakeup.notify()

    async def resume(self) -> None:
        """Renew the holds that ran out while this site was stopped, before anything is sent."""
        async with self._resuming:
            if not self._has_resumed:
                for hold in await self._store.database.read(holds.held):
                    await self._extend(hold)
                self._has_resumed = True

    async def run(self) -> None:
        await self.resume()
        while True:
            held = await self._store.database.read(holds.held)
            HELD.labels(self._store.channel).set(len(held))
            await asyncio.gather(*map(self._review, held))
            await self._wakeup.wait(_ASK_SECONDS if held else _IDLE_SECONDS)

    async def watch(self) -> None:
        """Ask about no bulletin, so that a wrong address or token shows on a quiet day."""
        await self._ask()

    async def _review(self, hold: sa.Row[Any]) -> None:
        async with self._some_at_once:
            verdict = await self._verdict(hold) if clock.now() < hold.until else "unconfirmed"
        if verdict == "confirmed":
            self._note_outcome(hold, await self._store.write(partial(holds.confirm, self._store.channel, hold)))
        elif verdict == "wait":
            await self._extend(hold)
        elif clock.now() >= hold.until:
            self._note_outcome(hold, await self._store.write(partial(holds.run_out, hold)))

    async def _verdict(self, hold: sa.Row[Any]) -> Verdict:
        if hold.series.startswith(DUTY_SERIES):
            is_told = (main := await self._ask()) and not main.fault and await self._has_raised(hold.bulletin_id)
            return "confirmed" if is_told else "unconfirmed"
        series = await self._store.database.read(partial(self._reader.summaries, series=hold.series))
        ours = list(series.values())[: list(series).index(hold.bulletin_id) + 1]
        if not (main := await self._ask(series=hold.series, like=ours[0].digest)):
            return "unconfirmed"
        before, self._answers[hold.bulletin_id] = self._answers.get(hold.bulletin_id), main
        return judge(ours, main, before)

    async def _has_raised(self, duty_message_id: str) -> bool:
        """Return whether the main site has raised each of these alarms too, and so has told its own duty list."""
        body = sa.select(bulletins.c.body).filter_by(id=duty_message_id)
        message = decode(DutyMessage, await self._store.database.read(lambda connection: connection.scalar(body)))
        ours = {(each.event_id, each.code) for each in message.alarms}
        try:
            for event_id in {each.event_id for each in message.alarms}:
                theirs = await self._main.listed("audit-log", "/v1/alarms", _Raised, event_id=event_id)
                ours -= {(event_id, each.code) for each in theirs}
        except NoAnswer:
            return False
        return not ours

    async def _ask(self, **query: str) -> Progress | None:
        """Ask the main site how far it has come.

        If the main site has no such channel, take the word of the first that it has.
        """
        faults = []
        for channel in self._channels_to_ask:
            try:
                main = await self._main.get(_service_of(channel), f"/v1/channels/{channel}/progress", Progress, **query)
            except NoAnswer as silence:
                faults.append(str(silence))
                if silence.status != _NOT_FOUND:
                    break
            else:
                self._main.note(main.fault)
                return main
        self._main.note(faults[0])
        return None

    async def _extend(self, hold: sa.Row[Any]) -> None:
        if (until := clock.now() + self._settings.wait_seconds) > hold.until + _ASK_SECONDS:
            await self._store.write(partial(holds.extend, hold, until))

    def _note_outcome(self, hold: sa.Row[Any], state: holds.State) -> None:
        self._answers.pop(hold.bulletin_id, None)
        if state != "unneeded":
            OUTCOMES.labels(self._store.channel, hold.series.partition("/")[0], state).inc()
        if state == "sent":
            log.warning("the standby site sends a bulletin", bulletin=hold.bulletin_id)


def _service_of(channel: str) -> str:
    return "channel-cap" if channel == "wis2" else f"channel-{channel}"
