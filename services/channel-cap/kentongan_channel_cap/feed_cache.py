"""Keeps this replica's feeds and messages ready in memory.

They follow the database and the site's phrases, and stay as they are while the database is away.
"""

import asyncio
import math
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from prometheus_client import Gauge
from sqlalchemy import Connection

from kentongan_channel_cap import archive
from kentongan_channel_cap.archive import StoredMessage
from kentongan_channel_cap.feeds import ATOM_TYPE, RSS_TYPE, Feeds
from kentongan_channel_cap.large_messages import LIGHT_BYTES, LargeMessages, packed
from kentongan_domain.reasons import because
from kentongan_publishing.following import follow_database
from kentongan_publishing.prebuilt import Prebuilt
from kentongan_runtime.database import Database
from kentongan_runtime.faults import patiently
from kentongan_runtime.service import Check
from kentongan_runtime.watched import Watched
from kentongan_wording.phrases import Phrases

CHECKED = Gauge("kentongan_cap_feed_checked_timestamp_seconds", "When the feeds were last known to be complete.")

_LOOK_SECONDS = 5  # with replicas, the database's wakeup comes far more often
_STALE_SECONDS = 3 * _LOOK_SECONDS
# Of each feed's light messages, and of its large ones. Those further down come from the database.
_MOST_BYTES = 16_000_000


@dataclass(frozen=True)
class Edition:
    """One version of the live or the test feeds, with the light messages that they list."""

    entries: list[StoredMessage]
    atom: Prebuilt
    rss: Prebuilt
    documents: Mapping[str, Prebuilt]
    large: list[str]  # the identifiers of the rest, which `LargeMessages` holds


class Listing(NamedTuple):
    """The rows that an edition is built from."""

    entries: list[StoredMessage]
    light: Mapping[str, bytes | Prebuilt]
    large: list[str]


class FeedCache:
    """Serves the current edition of the feeds, and builds a new one when a message comes or expires."""

    def __init__(self, database: Database, live: Feeds, test: Feeds, phrases: Watched[Phrases]) -> None:
        self._database, self._feeds = database, {False: live, True: test}
        self._phrases, self._worded_with = phrases, phrases.value
        self._editions: dict[bool, Edition] = {}
        self._position, self._next_expiry, self._checked = -1, math.inf, time.time()
        self._refreshing = asyncio.Lock()
        self._large, self._large_changed = LargeMessages(database), asyncio.Event()

    async def edition(self, test: bool) -> Edition:
        """Return the current feeds.

        Before the first read this may raise `Unavailable`: an empty feed would say that nothing is in force.
        """
        if not self._editions:
            await self.refresh()
        return self._editions[test]

    async def document(self, identifier: str, test: bool) -> Prebuilt | None:
        held = (await self.edition(test)).documents.get(identifier)
        return held or await self._large.document((identifier, test))

    async def follow(self) -> None:
        await follow_database(self.refresh, self._database.wakeup(), _LOOK_SECONDS)

    async def prefetch_large(self) -> None:
        """Fetch the large messages before a reader asks, so that they too outlast the database."""
        while await self._large_changed.wait():
            self._large_changed.clear()
            await patiently(self._large.fill)

    async def refresh(self) -> None:
        async with self._refreshing:
            now, phrases = time.time(), self._phrases.value
            if news := await self._database.read(partial(self._news, now, phrases is not self._worded_with)):
                position, listings = news
                self._editions = await asyncio.to_thread(self._editions_of, listings, phrases)
                self._position, self._worded_with = position, phrases
                self._large.keep([(each, test) for test in self._feeds for each in self._editions[test].large])
                self._large_changed.set()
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

    def _news(
        self, now: float, reworded: bool, connection: Connection
    ) -> tuple[int, dict[bool, Listing | None]] | None:
        position = archive.position(connection)
        if position == self._position and now < self._next_expiry and not reworded:
            return None
        return position, {test: self._listing(connection, test, now, reworded) for test in self._feeds}

    def _listing(self, connection: Connection, test: bool, now: float, reworded: bool) -> Listing | None:
        """Read what the next edition lists, or return None if the current one stands."""
        entries, old = archive.listing(connection, test, now), self._editions.get(test)
        if old and old.entries == entries and not reworded:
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

    def _editions_of(self, listings: Mapping[bool, Listing | None], phrases: Phrases) -> dict[bool, Edition]:
        return {
            test: self._edition(each, test, phrases) if each else self._editions[test]
            for test, each in listings.items()
        }

    def _edition(self, listing: Listing, test: bool, phrases: Phrases) -> Edition:
        entries, light, large = listing
        documents = {name: packed(each) if isinstance(each, bytes) else each for name, each in light.items()}
        feeds = replace(self._feeds[test], phrases=phrases)
        atom, rss = feeds.atom(entries), feeds.rss(entries)
        return Edition(entries, Prebuilt(atom, ATOM_TYPE), Prebuilt(rss, RSS_TYPE), documents, large)
