"""Runs a stand-in for Kannel and the phones behind it, on loopback."""

import asyncio
import contextlib
import ipaddress
import secrets
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl

import aiohttp
from aiohttp import web
from yarl import URL

from kentongan_domain.sms import is_gsm, split
from kentongan_runtime.sandbox import Arrival, Inbox
from kentongan_runtime.sandbox_http import HttpReceiver

_PATH, _USERNAME = "/cgi-bin/sendsms", "sandbox"
_MOST_WAITING = 10_000  # texts that lack a part, and reports to be made


class Receiver(HttpReceiver):
    """Takes parts as Kannel does, joins them as a phone does, and reports each as delivered."""

    moods = ("accept", "busy", "refuse", "deny", "hang")

    def __init__(self, inbox: Inbox, folder: Path) -> None:
        super().__init__(inbox, folder)
        self._password = secrets.token_hex(12)
        self._incomplete: dict[tuple[str, bytes], dict[int, str]] = {}
        self._reports: asyncio.Queue[str] = asyncio.Queue(_MOST_WAITING)

    def settings(self) -> dict[str, Any]:
        login = {"username": _USERNAME, "password": self._password}
        return {"providers": [{"type": "kannel", "url": self.url + _PATH, **login, "sender": "BMKG"}]}

    def address(self, number: int) -> str:
        return f"+62812{number:08}"

    async def start(self) -> None:
        await super().start()
        self._reporting = asyncio.create_task(self._report())

    async def stop(self) -> None:
        self._reporting.cancel()
        await asyncio.wait([self._reporting])
        await super().stop()

    async def answer(self, request: web.Request) -> web.Response:
        # Latin-1 keeps the octets of a UDH and of UCS-2 as they are.
        query = dict(parse_qsl(request.rel_url.raw_query_string, encoding="latin-1"))
        if refusal := self._refusal(request.path, query):
            return web.Response(status=refusal[0], text=refusal[1])
        if self.mood == "hang":
            await self.hang()
            return web.Response(status=503, text="Temporal failure, try again later.")
        header = query.get("udh", "").encode("latin-1")
        self._receive(query["to"], header, _carried(query, header))
        if int(query.get("dlr-mask", 0)) & 1 and is_loopback(link := query.get("dlr-url", "")):
            with contextlib.suppress(asyncio.QueueFull):
                self._reports.put_nowait(link.replace("%d", "1"))
        return web.Response(status=202, text="0: Accepted for delivery")

    def _refusal(self, path: str, query: dict[str, str]) -> tuple[int, str] | None:
        if path != _PATH:
            return 404, "Unknown request."
        if (query.get("username"), query.get("password")) != (_USERNAME, self._password):
            return 403, "Authorization failed for sendsms"
        if not query.get("to"):
            return 400, "Missing receiver number, rejected"
        return {
            "busy": (503, "Temporal failure, try again later."),
            "refuse": (400, "Number(s) has/have been denied by white- and/or black-lists."),
            "deny": (403, "Not routable. Do not try again."),
        }.get(self.mood_for(query["to"]))

    def _receive(self, to: str, header: bytes, text: str) -> None:
        if header:
            key, (total, number) = (to, header[:-1]), header[-2:]
            parts = self._incomplete.pop(key, {}) | {number: text}
            if len(parts) < total:
                self._incomplete[key] = parts
                if len(self._incomplete) > _MOST_WAITING:
                    del self._incomplete[next(iter(self._incomplete))]
                return
            text = "".join(part for _, part in sorted(parts.items()))
        self.inbox.add(Arrival("sms", to, text))

    async def _report(self) -> None:
        async with aiohttp.ClientSession(timeout=aiohttp.ClientTimeout(5)) as session:
            while True:
                link = await self._reports.get()
                with contextlib.suppress(aiohttp.ClientError, TimeoutError):
                    async with session.get(link, allow_redirects=False) as response:
                        await response.read()


def is_loopback(link: str) -> bool:
    """Return whether the link has a loopback address. A name does not count, since it could resolve to anywhere."""
    try:
        return ipaddress.ip_address(URL(link).host or "").is_loopback
    except ValueError:
        return False


def _carried(query: dict[str, str], header: bytes) -> str:
    """Return the text that the phone would get.

    Like Kannel, it drops what does not fit one SMS without a word, and turns what GSM lacks into `?`.
    """
    octets, room = query.get("text", "").encode("latin-1"), 140 - len(header)
    coding = query.get("coding", "1" if header else "0")
    if coding != "0":
        return octets[:room].decode("utf-16-be" if coding == "2" else "utf-8", errors="replace")
    text = octets.decode(errors="replace")[:160]
    sms = split(text := "".join(character if is_gsm(character) else "?" for character in text))
    while len(sms.octets(text)) > room * 8 // 7:
        text = text[:-1]
    return text
