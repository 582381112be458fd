"""Follows the database, and keeps the present edition of every page and feed in memory."""

import asyncio
import contextlib
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import partial
from typing import TypeVar

import structlog
from fastapi import HTTPException

from kentongan_channel_web import fallback, freshness, store
from kentongan_channel_web.current import CurrentBulletins, ShownBulletin
from kentongan_channel_web.feeds import feeds
from kentongan_channel_web.pages import HOMES, Pages
from kentongan_channel_web.row_reader import Reader
from kentongan_channel_web.superseded import Afterwards
from kentongan_channel_web.tables import SCHEMA
from kentongan_domain.bulletins import Bulletin
from kentongan_domain.values import Language
from kentongan_publishing.omissions import Omissions, all_extras, bare
from kentongan_publishing.prebuilt import Prebuilt
from kentongan_publishing.single_flight import SingleFlight
from kentongan_runtime import heavy
from kentongan_runtime.faults import Unavailable, patiently
from kentongan_runtime.service import Check, Runtime

T = TypeVar("T")

_LOOK_SECONDS = 4
_REST_SECONDS = 0.1  # a catalogue of bulletins must not keep a core busy with editions that nobody reads

log = structlog.get_logger()


@dataclass(frozen=True)
class Edition:
    position: int
    board: CurrentBulletins
    current: bool  # false while a new warning might not get here
    front: dict[str, Prebuilt]  # by path
    # A bulletin's page names the warnings in force, so it lasts only as long as the edition.
    inner: SingleFlight[Prebuilt] = field(default_factory=lambda: SingleFlight(200))
    screens: SingleFlight[bytes] = field(default_factory=lambda: SingleFlight(8))


class SiteCache:
    def __init__(self, runtime: Runtime) -> None:
        self._runtime, self._database = runtime, runtime.database(SCHEMA)
        self.pages, self.wakeup = Pages(runtime.site), self._database.wakeup()
        self.omissions = Omissions(runtime, "web")
        self._reader = Reader(self._database, self.omissions.note)
        self._offered: dict[str, Bulletin] = {}
        self._unreadable: list[str] = []
        self.listeners: list[Callable[[], None]] = []
        self.edition: Edition | None = None
        self._checked, self._started, self._turn = asyncio.Event(), asyncio.Event(), asyncio.Lock()
        self._doubt: str | None = None
        self._one_check = asyncio.Lock()  # or a slow check's old answer could replace a newer one
        self._looked_at = time.monotonic()
        runtime.spawn(self._follow)
        runtime.every(_LOOK_SECONDS, self._check)
        runtime.before_ready(self._check_if_in_doubt)
        runtime.report(lambda: [Check(name="pages", ok=not self._fault, detail=self._fault or "")])

    @property
    def _fault(self) -> str | None:
        """Why the pages may lack a warning."""
        return f"{self._unreadable[0]} is stored, but cannot be read" if self._unreadable else self._doubt

    def ready(self, path: str) -> Prebuilt | None:
        return (self.edition.front.get(path) or self.edition.inner.ready(path)) if self.edition else None

    async def present(self) -> Edition:
        """Before the first there is no answer, for an empty page would say that no warning is in force."""
        if not self.edition:
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(self._started.wait(), 10)
        if not self.edition:
            raise Unavailable("the bulletins have not been read yet")
        return self.edition

    async def find(self, key: str | int, tests: bool = False) -> ShownBulletin:
        """By its id or its stamp. A test exists only for those who take tests."""
        at_hand = (await self.present()).board.entries.values()
        entry = next((each for each in at_hand if key in (each.bulletin.id, each.stamp)), None)
        entry = entry or await self._reader.find(key)
        if not entry or (entry.bulletin.test and not tests):
            raise HTTPException(404, "There is no such bulletin.")
        return entry

    async def bulletin_page(self, path: str, bulletin_id: str, language: Language) -> Prebuilt:
        edition = await self.present()

        async def make() -> Prebuilt:
            bulletin = (await self.find(bulletin_id)).bulletin
            after = Afterwards(bulletin)
            if bulletin_id not in edition.board.entries:
                after = await self._reader.afterwards(bulletin)
            return await heavy.compute(bulletin.weight, self._inner, edition, language, bulletin, after)

        return await edition.inner.get(path, make)

    def salvaged(self, build: Callable[[CurrentBulletins], T], board: CurrentBulletins) -> T:
        return fallback.salvaged(build, board, self.omissions.note)

    def rehearse(self, bulletin: Bulletin) -> str | None:
        """Make a new bulletin's own parts of the pages, so that no edition waits for them. Return what they lack."""

        def build(board: CurrentBulletins) -> None:
            self.pages.rehearse(board)
            feeds(board, self._runtime.site.agency)

        omitted: dict[str, str] = {}
        alone = CurrentBulletins([ShownBulletin(bulletin, int(bulletin.issued_at.timestamp()))], bulletin.issued_at)
        fallback.salvaged(build, alone, omitted.__setitem__)
        return omitted.get(bulletin.id)

    def offer(self, bulletin: Bulletin) -> None:
        """Spare the next edition the reading of a bulletin that has just been stored."""
        self._offered[bulletin.id] = bulletin

    def _inner(self, edition: Edition, language: Language, bulletin: Bulletin, after: Afterwards) -> Prebuilt:
        def page(board: CurrentBulletins) -> Prebuilt:
            return self.pages.bulletin(board, edition.current, language, bulletin, after)

        with contextlib.suppress(Exception):
            return page(edition.board)
        try:
            page(edition.board.of([]))
        except Exception as error:
            # If this fails too, the page is an error, and the other bulletins are not blamed for it.
            bulletin = bare(bulletin)
            page(edition.board.of([]))
            self.omissions.note(bulletin.id, all_extras(error))
        return self.salvaged(page, edition.board)

    async def _follow(self) -> None:
        await self._checked.wait()
        while True:
            await patiently(self._look)
            await self.wakeup.wait(_LOOK_SECONDS)

    async def _look(self) -> None:
        position, now = await self._database.read(store.position), datetime.now(UTC)
        if not self.edition or position != self.edition.position or self.edition.board.has_changed_by(now):
            offered, self._offered = self._offered, {}
            known = {id: each.bulletin for id, each in self.edition.board.entries.items()} if self.edition else {}
            board, self._unreadable = await self._reader.board(offered | known, now)
            async with self._turn:
                await self._issue(position, board)
            await asyncio.sleep(_REST_SECONDS)
        self._looked_at = time.monotonic()

    async def _check(self) -> None:
        async with self._one_check:
            await self._renew_doubt()

    async def _check_if_in_doubt(self) -> None:
        """Check ahead of time, so that a new replica does not show the public a fault that ended with its start."""
        async with self._one_check:
            if self._doubt or not self._checked.is_set():
                await self._renew_doubt()

    async def _renew_doubt(self) -> None:
        doubt = await freshness.doubt(self._runtime)
        if self._runtime.host.stopping.is_set():
            return
        if not doubt and self.edition and time.monotonic() - self._looked_at > 3 * _LOOK_SECONDS:
            doubt = "the pages are behind the database"
        if doubt and not self._doubt:
            log.warning("the site and WRS say that they may be out of date", cause=doubt)
        self._doubt = doubt
        self._checked.set()
        async with self._turn:
            if self.edition and self.edition.current != (self._fault is None):
                await self._issue(self.edition.position, self.edition.board)

    async def _issue(self, position: int, board: CurrentBulletins) -> None:
        current = self._fault is None
        self.edition = Edition(position, board, current, await asyncio.to_thread(self._front, board, current))
        self._started.set()
        for listener in self.listeners:
            listener()

    def _front(self, board: CurrentBulletins, current: bool) -> dict[str, Prebuilt]:
        def home(language: Language) -> Prebuilt:
            return self.salvaged(lambda each: self.pages.home(each, current, language), board)

        homes = {path: home(language) for language, path in HOMES.items()}
        return homes | self.salvaged(partial(feeds, agency=self._runtime.site.agency), board)
