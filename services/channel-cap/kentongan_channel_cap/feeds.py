"""Writes the Atom and RSS feeds. The same entries give the same bytes on every replica."""

import html
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import format_datetime
from functools import lru_cache

from lxml import etree

from kentongan_channel_cap.alert import MEDIA_TYPE, child, fill, serialised
from kentongan_channel_cap.archive import StoredMessage
from kentongan_channel_cap.urls import Urls
from kentongan_domain.printing import TEST_MARK
from kentongan_domain.values import Language
from kentongan_wording.loading import BUILT_IN
from kentongan_wording.phrases import Phrases

ATOM_TYPE, RSS_TYPE = "application/atom+xml", "application/rss+xml"
MOST_BYTES = 880_000  # Google reads no feed over 900 KB

_ATOM = "http://www.w3.org/2005/Atom"
_ENTRIES_KEPT = 512  # each bulletin makes new feeds, of entries that were nearly all in the last


@dataclass(frozen=True)
class Feeds:
    """Writes the live or the test feeds in one language."""

    urls: Urls
    agency: str
    language: Language
    phrases: Phrases = BUILT_IN

    def atom(self, entries: Sequence[StoredMessage]) -> bytes:
        return _fitted(self._atom, entries)

    def rss(self, entries: Sequence[StoredMessage]) -> bytes:
        return _fitted(self._rss, entries)

    def _atom(self, entries: Sequence[StoredMessage]) -> etree._Element:
        url, updated = self.urls.feed("atom"), max((entry.sent for entry in entries), default=0)
        feed = etree.Element(f"{{{_ATOM}}}feed", nsmap={None: _ATOM})
        fill(feed, id=url, title=self._title, subtitle=self._subtitle, updated=_rfc3339(updated))
        fill(child(feed, "author"), name=self.agency)
        child(feed, "link", rel="self", type=ATOM_TYPE, href=url)
        feed.extend(copy(_atom_entry(self, entry)) for entry in entries)
        return feed

    def _rss(self, entries: Sequence[StoredMessage]) -> etree._Element:
        rss = etree.Element("rss", version="2.0", nsmap={"atom": _ATOM})
        channel = fill(child(rss, "channel"), title=self._title, link=f"{self.urls.site}/")
        fill(channel, description=self._subtitle, language=self.language)
        etree.SubElement(channel, f"{{{_ATOM}}}link", rel="self", type=RSS_TYPE, href=self.urls.feed("rss"))
        channel.extend(copy(_rss_item(self, entry)) for entry in entries)
        return rss

    @property
    def _title(self) -> str:
        mark = f"{TEST_MARK[self.language]} " if self.urls.test else ""
        return mark + self.phrases.say("cap.feed_title", self.language, agency=self.agency)

    @property
    def _subtitle(self) -> str:
        return self.phrases.say("cap.feed_subtitle", self.language)


@lru_cache(_ENTRIES_KEPT)
def _atom_entry(feeds: Feeds, entry: StoredMessage) -> etree._Element:
    # IFRC's alert hub fetches the `id`, so it is the message's URL too.
    url, item = feeds.urls.alert(entry.identifier), etree.Element(f"{{{_ATOM}}}entry", nsmap={None: _ATOM})
    title, summary = _words(entry, feeds)
    fill(item, id=url, title=title, updated=_rfc3339(entry.sent), summary=summary)
    child(item, "link", rel="alternate", type=MEDIA_TYPE, href=url)
    return item


@lru_cache(_ENTRIES_KEPT)
def _rss_item(feeds: Feeds, entry: StoredMessage) -> etree._Element:
    url, sent = feeds.urls.alert(entry.identifier), datetime.fromtimestamp(entry.sent, UTC)
    title, summary = _words(entry, feeds)
    # Readers take a description for HTML, and many a title too, in which they would then show an entity.
    title, description = title.replace("<", "(").replace(">", ")"), html.escape(summary, quote=False)
    item = fill(etree.Element("item"), title=title, link=url, description=description)
    return fill(item, category="Geo", guid=url, pubDate=format_datetime(sent, usegmt=True))


def _words(entry: StoredMessage, feeds: Feeds) -> tuple[str, str]:
    """Return an entry's title and summary. A replaced one keeps no reassurance and no reading.

    A person's feed reader knows nothing of references, and would show a "no tsunami" that has been taken back.
    """
    if not entry.superseded:
        return entry.title, entry.summary
    mark = f"{entry.title.partition(' ')[0]} " if entry.test else ""
    say = feeds.phrases.in_language(feeds.language)
    opening = mark + say("cap.superseded")
    title = entry.title.removeprefix(mark) if entry.warning else entry.identifier
    return f"{opening} {title}", f"{opening} {say('cap.read_the_latest')}"


def _fitted(build: Callable[[Sequence[StoredMessage]], etree._Element], entries: Sequence[StoredMessage]) -> bytes:
    """Build a feed within the size limit.

    The oldest entries go first, and then the summaries. A warning in force never does.
    """
    warnings, rest = [each for each in entries if each.in_force], [each for each in entries if not each.in_force]
    while len(feed := serialised(build([*warnings, *rest]))) > MOST_BYTES:
        if not rest:
            return serialised(build([each._replace(summary="") for each in warnings]))
        rest = rest[: len(rest) * 3 // 4]
    return feed


def _rfc3339(time: float) -> str:
    return f"{datetime.fromtimestamp(time, UTC):%Y-%m-%dT%H:%M:%SZ}"
