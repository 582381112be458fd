"""Sends SMS through Kannel's `sendsms` interface.

It uses aiohttp, because httpx's pool slows with the square of its connections.
"""

import asyncio
import contextlib
import math
import time
from functools import cached_property
from urllib.parse import quote, urlencode

import aiohttp
from yarl import URL

from kentongan_channel_sms.gateway import Gateway
from kentongan_channel_sms.kannel_reports import ASKED_FOR, ReportLinks
from kentongan_channel_sms.kannel_status import offline_links
from kentongan_channel_sms.settings import KannelSettings
from kentongan_domain.sms import Sms
from kentongan_runtime.delivery.provider import (
    AmbiguousFailure,
    Failure,
    Parcel,
    PermanentFailure,
    Sent,
    TemporaryFailure,
)

_QUEUED = "Kannel has queued it: its link to the operator is down"
_HIGHEST_PRIORITY = 3
_STATUS_FRESH_SECONDS = 1
_STATUS_WAIT_SECONDS = 0.5


class Kannel(Gateway[str]):
    """Submits each part to Kannel over HTTP, and says whose fault a refusal is."""

    kind = "kannel"
    has_queue = True

    def __init__(self, settings: KannelSettings, links: ReportLinks) -> None:
        super().__init__(settings)
        self._settings, self._links = settings, links
        self._url = URL(settings.url)
        self._login = urlencode({"username": settings.username, "password": settings.password.get_secret_value()})
        self._accepted = Sent(awaits_report=settings.reports)
        self._queued = Sent(detail=_QUEUED, degraded=True, awaits_report=settings.reports)
        self._offline: asyncio.Task[str] | None = None
        self._status_asked_at = 0.0

    async def send(self, parcel: Parcel) -> Sent:
        if self._settings.status_url:
            if not self._offline or time.monotonic() - self._status_asked_at > _STATUS_FRESH_SECONDS:
                self._offline, self._status_asked_at = asyncio.create_task(self._known_offline()), time.monotonic()
            if offline := await asyncio.shield(self._offline):
                raise TemporaryFailure(offline, provider=True)
        return await super().send(parcel)

    def encode(self, sms: Sms, part: str, urgent: bool) -> str:
        fields: dict[str, object] = {"from": self._settings.sender, "priority": _HIGHEST_PRIORITY if urgent else 0}
        if sms.ucs2:
            fields |= {"coding": 2, "charset": "UTF-16BE", "text": sms.octets(part)}
        else:
            # Without `coding`, Kannel takes a text with a UDH for binary data, and cuts it to 134 octets.
            fields |= {"coding": 0, "charset": "UTF-8", "text": part}
        if self._settings.smsc:
            fields["smsc"] = self._settings.smsc
        return f"{self._login}&{urlencode(fields)}"

    async def submit(self, parcel: Parcel, encoded: str, header: bytes, part: int, parts: int) -> Sent:
        minutes = max(math.ceil((parcel.expires_at.timestamp() - time.time()) / 60), 1)
        query = f"{encoded}&to={quote(parcel.address)}&validity={minutes}"
        if header:
            query += f"&udh=%{header.hex('%')}"
        if self._settings.reports:
            query += f"&dlr-mask={ASKED_FOR}&dlr-url={self._links.quoted(parcel, part, parts, self.name)}"
        status, answer = await self._get(self._url, query)
        if status != 202:
            raise self._failure(status, answer)
        return self._queued if answer.startswith("3:") else self._accepted

    async def check(self) -> None:
        """Test the account without sending, and read the status page if there is one.

        Kannel checks the password before it misses the recipient, so a request without one proves the account.
        """
        status, answer = await self._get(self._url, self._login)
        if status != 400:
            raise self._failure(status, answer)
        if self._settings.status_url and (offline := await self._read_status()):
            raise TemporaryFailure(offline, provider=True)

    async def close(self) -> None:
        if session := vars(self).pop("_session", None):
            await session.close()

    @cached_property
    def _session(self) -> aiohttp.ClientSession:
        """The HTTP session. It has no limits, since the engine limits the connections and the time."""
        return aiohttp.ClientSession(
            connector=aiohttp.TCPConnector(limit=0),
            timeout=aiohttp.ClientTimeout(),
            cookie_jar=aiohttp.DummyCookieJar(),
            skip_auto_headers=("Accept", "Accept-Encoding", "User-Agent"),
        )

    async def _read_status(self) -> str:
        """Return what the status page says if no link is online, and else nothing."""
        password = self._settings.status_password
        query = urlencode({"password": password.get_secret_value()} if password else {})
        _, page = await self._get(URL(self._settings.status_url or ""), query)
        return offline_links(page, self._settings.smsc)

    async def _known_offline(self) -> str:
        """Return what the status page says if it soon shows that no link is online, and else nothing.

        A status page that cannot be read holds no message back. The link check reports it.
        """
        with contextlib.suppress(Failure, TimeoutError):
            return await asyncio.wait_for(self._read_status(), _STATUS_WAIT_SECONDS)
        return ""

    async def _get(self, at: URL, query: str) -> tuple[int, str]:
        url = URL.build(
            scheme=at.scheme, authority=at.raw_authority, path=at.raw_path, query_string=query, encoded=True
        )
        try:
            async with self._session.get(url, allow_redirects=False) as response:
                return response.status, (await response.read()).decode(errors="replace")
        except aiohttp.ClientConnectorError as error:
            raise TemporaryFailure(str(error), provider=True) from None
        except aiohttp.ClientError as error:
            # Not its own text, which may quote the URL and so the password.
            raise TemporaryFailure(f"no usable answer: {type(error).__name__}", provider=True, uncertain=True) from None

    def _failure(self, status: int, answer: str) -> Failure:
        # A proxy's error page may quote the request.
        detail = f"Kannel answered {status} {answer[:200].partition('password=')[0]}".rstrip()
        if status == 400 and "denied by white" in answer:
            return PermanentFailure(detail)
        # "Not routable" is the answer for a stopped link, and for one number that no link takes.
        if status == 400 or (status == 403 and "routable" in answer):
            return AmbiguousFailure(detail)
        if status == 403:
            return PermanentFailure(detail, provider=True)
        return TemporaryFailure(detail, provider=True, uncertain=status in (200, 502, 504))
