"""What this replica serves, in memory. It follows the database, and stays as it is while that is away."""

import asyncio
import math
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from prometheus_client import Gauge
from sqlalchemy import Connection

from kentongan_channel_cap import archive
from kentongan_channel_cap.archive import StoredMessage
from kentongan_channel_cap.feeds import ATOM_TYPE, RSS_TYPE, Feeds
from kentongan_channel_cap.large_messages import LIGHT_BYTES, LargeMessages, packed
from kentongan_domain.reasons import because
from kentongan_publishing.prebuilt import Prebuilt
from kentongan_runtime.database import Database
from kentongan_runtime.faults import patiently
from kentongan_runtime.service import Check

CHECKED = Gauge("kentongan_cap_feed_checked_timestamp_seconds", "When the feeds were last known to be complete.")

_LOOK_SECONDS = 5  # with replicas, the database's bell looks far more often
_STALE_SECONDS = 3 * _LOOK_SECONDS
_MOST_BYTES = (
    16_000_000  # of each feed's light messages, and of its large ones; those further down come from the database
)


@dataclass(frozen=True)
class Edition:
    """The live or the test feeds, with the light messages that they list."""

    entries: list[StoredMessage]
    atom: Prebuilt
    rss: Prebuilt
    documents: Mapping[str, Prebuilt]
    large: list[str]  # the messages for the stock


class Listing(NamedTuple):
    """What an edition is made from."""

    entries: list[StoredMessage]
    light: Mapping[str, bytes | Prebuilt]
    large: list[str]


class FeedCache:
    def __init__(self, database: Database, live: Feeds, test: Feeds) -> None:
        self._database, self._feeds = database, {False: live, True: test}
        self._editions: dict[bool, Edition] = {}
        self._position, self._next_expiry, self._checked = -1, math.inf, time.time()
        self._turn = asyncio.Lock()
        self._stock, self._stock_changed = LargeMessages(database), asyncio.Event()

    async def edition(self, test: bool) -> Edition:
        """Before the first read this may be `Unavailable`: an empty feed would say that nothing is in force."""
        if not self._editions:
            await self.refresh()
        return self._editions[test]

    async def document(self, identifier: str, test: bool) -> Prebuilt | None:
        held = (await self.edition(test)).documents.get(identifier)
        return held or await self._stock.document((identifier, test))

    async def follow(self) -> None:
        wakeup = self._database.wakeup()
        while True:
            await patiently(self.refresh)
            await wakeup.wait(_LOOK_SECONDS)

    async def restock(self) -> None:
        """Fetch the large messages before a reader asks, so that they too outlast the database."""
        while await self._stock_changed.wait():
            self._stock_changed.clear()
            await patiently(self._stock.fill)

    async def refresh(self) -> None:
        async with self._turn:
            now = time.time()
            if news := await self._database.read(partial(self._news, now)):
                position, listings = news
                self._position, self._editions = position, await asyncio.to_thread(self._editions_of, listings)
                self._stock.keep([(each, test) for test in self._feeds for each in self._editions[test].large])
                self._stock_changed.set()
                entries = (entry for edition in self._editions.values() for entry in edition.entries)
                expiries = (at for entry in entries for at in (entry.expires, entry.awaited_until))
                self._next_expiry = min((expiry for expiry in expiries if expiry > now), default=math.inf)
            self._checked = now
            CHECKED.set(now)

    def checks(self) -> Iterator[Check]:
        now = time.time()
        age = now - self._checked
        yield Check.of("feeds", age < _STALE_SECONDS, because("checked_against_database", seconds=round(age)))
        live = self._editions[False].entries if self._editions else []
        if lapsed := [entry.identifier for entry in live if entry.in_force and entry.expires < now]:
            detail = f"{', '.join(lapsed[:5])}: in force but past `expires`, so readers may drop it; update or end it"
            yield Check(name="warnings", ok=False, detail=detail)

    def _news(self, now: float, connection: Connection) -> tuple[int, dict[bool, Listing | None]] | None:
        position = archive.position(connection)
        if position == self._position and now < self._next_expiry:
            return None
        return position, {test: self._listing(connection, test, now) for test in self._feeds}

    def _listing(self, connection: Connection, test: bool, now: float) -> Listing | None:
        """Return None if the edition stands."""
        entries, old = archive.listing(connection, test, now), self._editions.get(test)
        if old and old.entries == entries:
            return None
        held = old.documents if old else {}
        sizes = archive.sizes(connection, [each.identifier for each in entries if each.identifier not in held])
        light: dict[str, bytes | Prebuilt] = {}
        large, taken = [], {False: 0, True: 0}
        for identifier in (each.identifier for each in entries):
            size = len(held[identifier].body) if identifier in held else sizes.get(identifier, 0)
            if taken[is_large := size > LIGHT_BYTES] >= _MOST_BYTES:
                continue
            taken[is_large] += size
            if is_large:
                large.append(identifier)
            elif document := held.get(identifier) or archive.document_of(connection, identifier, test):
                light[identifier] = document
        return Listing(entries, light, large)

    def _editions_of(self, listings: Mapping[bool, Listing | None]) -> dict[bool, Edition]:
        return {test: self._edition(each, test) if each else self._editions[test] for test, each in listings.items()}

    def _edition(self, listing: Listing, test: bool) -> Edition:
        entries, light, large = listing
        documents = {name: packed(each) if isinstance(each, bytes) else each for name, each in light.items()}
        atom, rss = self._feeds[test].atom(entries), self._feeds[test].rss(entries)
        return Edition(entries, Prebuilt(atom, ATOM_TYPE), Prebuilt(rss, RSS_TYPE), documents, large)
