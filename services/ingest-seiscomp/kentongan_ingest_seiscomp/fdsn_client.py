"""Queries an FDSN event service for all events since a time. SeisComP refuses `updatedafter`, so it is not used."""

import asyncio
from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

import httpx

from kentongan_domain.documents import MOST_BYTES
from kentongan_domain.values import one_line
from kentongan_ingest_seiscomp.settings import Feed
from kentongan_runtime.redaction import cause_of, redacted

MOST_ASKED = 2000  # the newest; SCML of as many stays well within a document's size
_ERROR_BYTES = 300
_BAD_QUERY = (400, 422, 501)


class NoAnswer(Exception):
    """The service is down, or refuses the query."""


class BadQuery(NoAnswer):
    """The service refuses a parameter or its value."""


class TooMuch(NoAnswer):
    """The answer is too large, for us or for the service."""


class Dialect(NamedTuple):
    """Says which format a query asks for, and whether it has `limit`."""

    format: str
    has_limit: bool = True


class FdsnClient:
    """Queries one service in the dialect that it takes. GeoNet's refuses both `limit` and `sc3ml`."""

    def __init__(self, feed: Feed) -> None:
        self._feed = feed
        formats = (feed.format,) if "format" in feed.model_fields_set else (feed.format, "xml")
        self._dialects = [Dialect(format, has_limit) for format in formats for has_limit in (True, False)]
        self._taken = self._dialects[0]

    async def events_since(self, client: httpx.AsyncClient, start: datetime) -> bytes:
        """Return the service's answer, trying the other dialects straight away if it refuses the last that worked.

        The refusal's words are no guide, since each service has its own.
        """
        *earlier, last = dict.fromkeys([self._taken, *self._dialects])
        for dialect in earlier:
            with suppress(BadQuery):
                return await self._ask(client, start, dialect)
        return await self._ask(client, start, last)

    async def _ask(self, client: httpx.AsyncClient, start: datetime, dialect: Dialect) -> bytes:
        body = await events_since(client, self._feed, start, dialect)
        self._taken = dialect
        return body


def new_client() -> httpx.AsyncClient:
    # Not compressed, so that the bytes that arrive bound the memory.
    return httpx.AsyncClient(headers={"User-Agent": "kentongan", "Accept-Encoding": "identity"}, timeout=None)


async def events_since(client: httpx.AsyncClient, feed: Feed, start: datetime, dialect: Dialect | None = None) -> bytes:
    """Send one query and return the whole answer, which is empty when there are no events."""
    format, has_limit = dialect or Dialect(feed.format)
    # No endtime: were our clock behind, it would hide the newest earthquake.
    query = {"starttime": f"{start:%Y-%m-%dT%H:%M:%S}", "format": format, "orderby": "time"}
    if has_limit:
        query["limit"] = str(MOST_ASKED)
    if feed.min_magnitude is not None:
        query["minmagnitude"] = str(feed.min_magnitude)
    try:
        async with asyncio.timeout(feed.timeout_seconds), client.stream("GET", feed.url, params=query) as answer:
            is_good = answer.status_code in (200, 204)
            body = await _head(answer, MOST_BYTES + 1 if is_good else _ERROR_BYTES)
    except TimeoutError:
        raise NoAnswer(f"no whole answer within {feed.timeout_seconds:g} s") from None
    except httpx.HTTPError as error:
        raise NoAnswer(cause_of(error)) from None
    if not is_good:
        said = "it has moved; give its new address as `url`" if answer.is_redirect else body.decode(errors="replace")
        fault = BadQuery if answer.status_code in _BAD_QUERY else TooMuch if answer.status_code == 413 else NoAnswer
        raise fault(one_line(redacted(f"HTTP {answer.status_code}: {said}")))
    if len(body) > MOST_BYTES:
        raise TooMuch(f"the answer is over {MOST_BYTES // 1_000_000} MB; set min_magnitude, or format: text")
    return body


async def _head(answer: httpx.Response, most: int) -> bytes:
    body = bytearray()
    async for chunk in answer.aiter_raw():
        body += chunk
        if len(body) >= most:
            break
    return bytes(body[:most])
