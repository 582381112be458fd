"""Keeps every page and feed in memory, and rebuilds them when the bulletins, their freshness or the phrases change."""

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
from kentongan_publishing.following import follow_database
from kentongan_publishing.omissions import Omissions, all_extras, bare
from kentongan_publishing.prebuilt import Prebuilt
from kentongan_publishing.single_flight import SingleFlight
from kentongan_runtime import heavy
from kentongan_runtime.faults import Unavailable
from kentongan_runtime.service import Check, Runtime

T = TypeVar("T")

_REFRESH_SECONDS = 4
_REST_SECONDS = 0.1  # a burst of bulletins must not keep a core busy with editions that nobody reads

log = structlog.get_logger()


@dataclass(frozen=True)
class Edition:
    """The pages, feeds and screens that are built from one state of the bulletins and the phrases."""

    position: int
    current: CurrentBulletins
    fresh: bool  # false while a new warning might not get here
    pages: Pages  # with the phrases that this edition has
    homes_and_feeds: dict[str, Prebuilt]  # by path
    # A bulletin's page names the warnings in force, so it lasts only as long as the edition.
    bulletin_pages: SingleFlight[Prebuilt] = field(default_factory=lambda: SingleFlight(200))
    screens: SingleFlight[bytes] = field(default_factory=lambda: SingleFlight(8))


class SiteCache:
    """Follows the database, builds an `Edition` at each change, and tells its listeners."""

    def __init__(self, runtime: Runtime) -> None:
        self._runtime, self._database = runtime, runtime.database(SCHEMA)
        self._phrases, self.wakeup = runtime.phrases, self._database.wakeup()
        self._pages = Pages(runtime.site, self._phrases.value)
        self.omissions = Omissions(runtime, "web")
        self._reader = Reader(self._database, self.omissions.note)
        self._offered: dict[str, Bulletin] = {}
        self._unreadable: list[str] = []
        self.listeners: list[Callable[[], None]] = []
        self.edition: Edition | None = None
        self._checked, self._started, self._edition_lock = asyncio.Event(), asyncio.Event(), asyncio.Lock()
        self._stale_reason: str | None = None
        self._check_lock = asyncio.Lock()  # or a slow check's old answer could replace a newer one
        self._refreshed_at = time.monotonic()
        runtime.spawn(self._follow)
        runtime.every(_REFRESH_SECONDS, self._check)
        runtime.before_ready(self._check_if_stale)
        runtime.report(lambda: [Check(name="pages", ok=not self._fault, detail=self._fault or "")])

    @property
    def pages(self) -> Pages:
        """The templates, with the phrases that are in force now."""
        if self._pages.phrases is not (phrases := self._phrases.value):
            self._pages = Pages(self._runtime.site, phrases)
        return self._pages

    @property
    def _fault(self) -> str | None:
        """The reason why the pages may lack a warning, or None."""
        return f"{self._unreadable[0]} is stored, but cannot be read" if self._unreadable else self._stale_reason

    def ready(self, path: str) -> Prebuilt | None:
        edition = self.edition
        return (edition.homes_and_feeds.get(path) or edition.bulletin_pages.ready(path)) if edition else None

    async def latest_edition(self) -> Edition:
        """Return the newest edition. Before the first, fail: an empty page would say that no warning is in force."""
        if not self.edition:
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(self._started.wait(), 10)
        if not self.edition:
            raise Unavailable("the bulletins have not been read yet")
        return self.edition

    async def find(self, key: str | int, tests: bool = False) -> ShownBulletin:
        """Find a bulletin by its id or its stamp. A test exists only for those who take tests."""
        cached = (await self.latest_edition()).current.by_id.values()
        shown = next((each for each in cached if key in (each.bulletin.id, each.stamp)), None)
        shown = shown or await self._reader.find(key)
        if not shown or (shown.bulletin.test and not tests):
            raise HTTPException(404, "There is no such bulletin.")
        return shown

    async def bulletin_page(self, path: str, bulletin_id: str, language: Language) -> Prebuilt:
        edition = await self.latest_edition()

        async def make() -> Prebuilt:
            bulletin = (await self.find(bulletin_id)).bulletin
            after = Afterwards(bulletin)
            if bulletin_id not in edition.current.by_id:
                after = await self._reader.afterwards(bulletin)
            return await heavy.compute(bulletin.weight, self._bulletin_page, edition, language, bulletin, after)

        return await edition.bulletin_pages.get(path, make)

    def with_fallback(self, build: Callable[[CurrentBulletins], T], current: CurrentBulletins) -> T:
        return fallback.with_fallback(build, current, self.omissions.note)

    def prerender(self, bulletin: Bulletin) -> str | None:
        """Render a new bulletin's own parts of the pages, so that no edition waits for them. Return what they lack."""

        def build(current: CurrentBulletins) -> None:
            pages = self.pages
            pages.prerender(current)
            feeds(current, self._runtime.site.agency, pages.phrases)

        omitted: dict[str, str] = {}
        alone = CurrentBulletins([ShownBulletin(bulletin, int(bulletin.issued_at.timestamp()))], bulletin.issued_at)
        fallback.with_fallback(build, alone, omitted.__setitem__)
        return omitted.get(bulletin.id)

    def offer(self, bulletin: Bulletin) -> None:
        """Keep a bulletin that has just been stored, so that the next edition need not read it back."""
        self._offered[bulletin.id] = bulletin

    def _bulletin_page(self, edition: Edition, language: Language, bulletin: Bulletin, after: Afterwards) -> Prebuilt:
        def page(current: CurrentBulletins) -> Prebuilt:
            return edition.pages.bulletin(current, edition.fresh, language, bulletin, after)

        with contextlib.suppress(Exception):
            return page(edition.current)
        try:
            page(edition.current.of([]))
        except Exception as error:
            # If this fails too, the page is an error, and the other bulletins are not blamed for it.
            bulletin = bare(bulletin)
            page(edition.current.of([]))
            self.omissions.note(bulletin.id, all_extras(error))
        return self.with_fallback(page, edition.current)

    async def _follow(self) -> None:
        await self._checked.wait()
        await follow_database(self._refresh, self.wakeup, _REFRESH_SECONDS)

    async def _refresh(self) -> None:
        position, now = await self._database.read(store.position), datetime.now(UTC)
        if not self.edition or position != self.edition.position or self.edition.current.has_changed_by(now):
            offered, self._offered = self._offered, {}
            known = {id: each.bulletin for id, each in self.edition.current.by_id.items()} if self.edition else {}
            current, self._unreadable = await self._reader.current(offered | known, now)
            async with self._edition_lock:
                await self._build_edition(position, current)
            await asyncio.sleep(_REST_SECONDS)
        self._refreshed_at = time.monotonic()

    async def _check(self) -> None:
        async with self._check_lock:
            await self._update_freshness()

    async def _check_if_stale(self) -> None:
        """Check again now, so that a new replica does not show the public a fault that ended with its start."""
        async with self._check_lock:
            if self._stale_reason or not self._checked.is_set():
                await self._update_freshness()

    async def _update_freshness(self) -> None:
        reason = await freshness.stale_reason(self._runtime)
        if self._runtime.host.stopping.is_set():
            return
        if not reason and self.edition and time.monotonic() - self._refreshed_at > 3 * _REFRESH_SECONDS:
            reason = "the pages are behind the database"
        if reason and not self._stale_reason:
            log.warning("the site and WRS say that they may be out of date", cause=reason)
        self._stale_reason = reason
        self._checked.set()
        async with self._edition_lock:
            # Here and not in `_refresh`, so that new phrases show even while the database is away.
            edition = self.edition
            if edition and (edition.fresh != (self._fault is None) or edition.pages is not self.pages):
                await self._build_edition(edition.position, edition.current)

    async def _build_edition(self, position: int, current: CurrentBulletins) -> None:
        fresh, pages = self._fault is None, self.pages
        built = await asyncio.to_thread(self._homes_and_feeds, current, fresh, pages)
        self.edition = Edition(position, current, fresh, pages, built)
        self._started.set()
        for listener in self.listeners:
            listener()

    def _homes_and_feeds(self, current: CurrentBulletins, fresh: bool, pages: Pages) -> dict[str, Prebuilt]:
        def home(language: Language) -> Prebuilt:
            return self.with_fallback(lambda each: pages.home(each, fresh, language), current)

        homes = {path: home(language) for language, path in HOMES.items()}
        return homes | self.with_fallback(
            partial(feeds, agency=self._runtime.site.agency, phrases=pages.phrases), current
        )
