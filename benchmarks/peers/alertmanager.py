"""Runs Prometheus Alertmanager at its quickest: no wait for a group, no cluster, and every recipient at once."""

import asyncio
import itertools
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

import aiohttp
import yaml

from benchmarks.arrivals import Arrivals, Audience, Receivers
from benchmarks.peers.mail import batches
from benchmarks.sites import SENDER
from harness.processes import LOOPBACK, Process, Server, find_program, free_port, listening

Route = dict[str, list[dict[str, Any]]]


def mails(audience: Audience, batch: int) -> Route:
    # It cannot attach a file, so the map is part of the HTML. As an annotation, that is not parsed as a template.
    same = {
        "html": "{{ .CommonAnnotations.body | safeHtml }}",
        "headers": {"Subject": "{{ .CommonAnnotations.subject }}"},
        "send_resolved": False,
    }
    return {"email_configs": [same | {"to": ", ".join(group)} for group in batches(audience.addresses, batch)]}


def webhooks(audience: Audience, url: str) -> Route:
    return {"webhook_configs": [{"url": url + path, "send_resolved": False} for path in audience.addresses]}


class Alertmanager(Server):
    """Runs Alertmanager with a route for each way of sending, and times an alert through one."""

    def __init__(self, folder: Path, receivers: Receivers, routes: Mapping[str, Route]) -> None:
        self._receivers, self._port, self._rounds = receivers, free_port(), itertools.count()
        relay = f"{LOOPBACK}:{receivers.relay_port}"
        config = {
            "global": {"smtp_smarthost": relay, "smtp_from": SENDER, "smtp_require_tls": False},
            "route": {
                "receiver": "nobody",
                "group_by": ["..."],
                "group_wait": "0s",
                "routes": [{"receiver": name, "matchers": [f'route="{name}"']} for name in routes],
            },
            "receivers": [{"name": "nobody"}, *({"name": name, **route} for name, route in routes.items())],
        }
        folder.mkdir()
        (folder / "alertmanager.yml").write_text(yaml.safe_dump(config))
        command = [
            find_program("prometheus-alertmanager", "prometheus-alertmanager"),
            f"--config.file={folder / 'alertmanager.yml'}",
            f"--storage.path={folder}",
            f"--web.listen-address={LOOPBACK}:{self._port}",
            "--cluster.listen-address=",
        ]
        self._process = Process(command, folder / "alertmanager.log")

    def start(self) -> Self:
        self._process.start().wait_ready(lambda: listening(self._port))
        return self

    def stop(self) -> None:
        self._process.stop()

    async def alert(self, route: str, audience: Audience, body: str, subject: str = "") -> Arrivals:
        labels = {"alertname": f"warning {next(self._rounds)}", "route": route}
        alerts = [{"labels": labels, "annotations": {"subject": subject, "body": body}}]
        url = f"http://{LOOPBACK}:{self._port}/api/v2/alerts"
        async with aiohttp.ClientSession(raise_for_status=True) as client:
            arrivals = await self._receivers.time(audience, lambda: client.post(url, json=alerts))
        await asyncio.sleep(0.25)  # it has yet to read the last answers and close its connections
        return arrivals
