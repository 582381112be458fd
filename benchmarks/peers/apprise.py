"""Sends with Apprise at its quickest. It is a library, so its time starts at the call, with every URL parsed."""

import asyncio
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from apprise import Apprise

from benchmarks.arrivals import Arrivals, Audience, Receivers
from benchmarks.peers.mail import BATCH, Mail, batches
from benchmarks.sites import CONNECTIONS, SENDER
from harness.processes import LOOPBACK


async def mail_each(receivers: Receivers, audience: Audience, mail: Mail) -> Arrivals:
    """Send a mail to each recipient. One URL that lists them all uses one connection."""
    return await _mail(receivers, audience, mail, [f"to={','.join(audience.addresses)}"])


async def mail_batches(receivers: Receivers, audience: Audience, mail: Mail) -> Arrivals:
    groups = batches(audience.addresses, BATCH)
    return await _mail(receivers, audience, mail, [f"to={first}&bcc={','.join(rest)}" for first, *rest in groups])


async def webhooks(receivers: Receivers, audience: Audience, body: str) -> Arrivals:
    urls = [f"json://{LOOPBACK}:{receivers.web_port}{path}" for path in audience.addresses]
    return await _notify(receivers, audience, urls, body=body)


async def _mail(receivers: Receivers, audience: Audience, mail: Mail, queries: Sequence[str]) -> Arrivals:
    relay = f"mailto://{LOOPBACK}:{receivers.relay_port}?from={SENDER}&mode=insecure&format=text"
    urls = [f"{relay}&{query}" for query in queries]
    return await _notify(receivers, audience, urls, title=mail.subject, body=mail.text, attach=str(mail.map))


async def _notify(receivers: Receivers, audience: Audience, urls: Sequence[str], **message: Any) -> Arrivals:
    """Time a message to every URL, with a thread for each of Kentongan's connections.

    `Apprise.notify` itself has only four threads more than there are cores.
    """
    services: list[Any] = [Apprise.instantiate(url, suppress_exceptions=False) for url in urls]

    def send() -> None:
        with ThreadPoolExecutor(CONNECTIONS[audience.channel]) as threads:
            list(threads.map(lambda service: service.notify(**message), services))

    return await receivers.time(audience, lambda: asyncio.to_thread(send))
