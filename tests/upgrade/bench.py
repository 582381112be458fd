"""A site with an SMS gateway and a mail relay, on which any release's code can be run with its clock set back."""

import asyncio
import contextlib
import subprocess
import sys
from collections.abc import AsyncIterator, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import cache
from pathlib import Path

import httpx

from harness.processes import LOOPBACK, Process, find_program, free_port
from harness.site import bearer, write_config
from harness.waiting import eventually
from kentongan.services import named
from kentongan_domain.reports import ROUTES
from kentongan_runtime.sandbox import Inbox, Receiver

CHANNELS = ("sms", "email")
# One subscriber is on the list from the start. The other is added after PD-1, and so lacks the zones.
EARLY, LATE = 1, 2

# -P keeps the working directory off the path, so that only PYTHONPATH chooses the code.
_KENTONGAN = (sys.executable, "-P", "-c", "from kentongan.main import main; main()")


@dataclass
class Running:
    """Questions to a process that is up."""

    client: httpx.AsyncClient

    async def get(self, path: str, **query: object) -> dict:
        answer = await self.client.get(path, params=query or None)
        assert answer.status_code == 200, f"{path}: {answer.text}"
        return answer.json()

    async def items(self, path: str, **query: object) -> list[dict]:
        return (await self.get(path, **query))["items"]

    async def post(self, *reports: dict) -> None:
        for report in reports:
            answer = await self.client.post(ROUTES[report["type"]], json=report)
            assert answer.status_code == 202, answer.text

    async def bulletin(self, id: str, *states: str) -> dict:
        """Wait until the audit log has the bulletin, and all of its SMS and mails are in these states."""

        async def found() -> dict | None:
            bulletin = (await self.client.get(f"/v1/bulletins/{id}")).json()
            totals = [bulletin.get("deliveries", {}).get(channel, {}).get("states") for channel in CHANNELS]
            is_settled = not states or all(each and set(each) <= set(states) for each in totals)
            return bulletin if "id" in bulletin and is_settled else None

        return await eventually(found, what=f"{id} to be {' or '.join(states) or 'on record'}")


@dataclass
class Bench:
    folder: Path
    database: str | None  # PostgreSQL's URL, or None for SQLite
    inbox: Inbox
    receivers: dict[str, Receiver]
    env: Mapping[str, str]
    port: int = field(default_factory=free_port)

    @property
    def data(self) -> Path:
        return self.folder / "data"

    def configure(self, *subscribers: int) -> None:
        config = {
            "channels": {channel: receiver.settings() for channel, receiver in self.receivers.items()},
            "public_url": "https://inatews.example.org",
            "canary_seconds": 3600,
        }
        rows = [
            {"channel": channel, "address": receiver.address(number), "products": "ntwc"}
            for channel, receiver in self.receivers.items()
            for number in subscribers
        ]
        write_config(self.folder, config | ({"database": self.database} if self.database else {}), rows)

    def texts(self, channel: str, subscriber: int) -> list[str]:
        return self.inbox.texts(self.receivers[channel].address(subscriber))

    @contextlib.asynccontextmanager
    async def running(self, now: datetime, *command: str) -> AsyncIterator[Running]:
        """Run `kentongan up`, or another command that serves, with a clock that starts at `now`."""
        words = [*_KENTONGAN, *(command or ["up"]), *self.options, "--port", str(self.port)]
        process = Process(words, self.folder / "kentongan.log", env={**self.env, **_clock_at(now)})
        url = f"http://{LOOPBACK}:{self.port}"

        def is_ready() -> bool:
            with contextlib.suppress(httpx.TransportError):
                return httpx.get(f"{url}/readyz", trust_env=False).is_success
            return False

        try:
            await asyncio.to_thread(process.start().wait_ready, is_ready, 120)
            async with httpx.AsyncClient(base_url=url, headers=bearer("all"), timeout=30, trust_env=False) as client:
                yield Running(client)
        finally:
            await asyncio.to_thread(process.stop)
        assert process.returncode == 0, process.output()[-3000:]

    async def head(self) -> str:
        """Run the release's `kentongan audit verify`, and return the head that it prints."""
        command = [*_KENTONGAN, "audit", "verify", *self.options]
        process = Process(command, self.folder / "verify.log", env=self.env).start()
        try:
            await eventually(lambda: not process.running, 120)
        finally:
            process.kill()
        assert process.returncode == 0, process.latest_output()
        return process.latest_output().split()[-1]

    @property
    def options(self) -> list[str]:
        return ["--config", str(self.folder / "kentongan.yaml"), "--data", str(self.data)]


@contextlib.asynccontextmanager
async def bench(folder: Path, database: str | None, env: Mapping[str, str] | None = None) -> AsyncIterator[Bench]:
    """Start the two receivers. `env` may choose other code than today's."""
    inbox = Inbox(None)
    receivers = {name: named(f"channel-{name}").module("sandbox").Receiver(inbox, folder) for name in CHANNELS}
    async with contextlib.AsyncExitStack() as exits:
        for receiver in receivers.values():
            await receiver.start()
            exits.push_async_callback(receiver.stop)
        yield Bench(folder, database, inbox, receivers, env or {})


def _clock_at(now: datetime) -> dict[str, str]:
    """Return the environment in which libfaketime moves the wall clock, and leaves durations and file times alone."""
    offset = round((now - datetime.now(UTC)).total_seconds())
    switches = dict.fromkeys(("FAKETIME_DONT_FAKE_MONOTONIC", "NO_FAKE_STAT", "FAKETIME_DISABLE_SHM"), "1")
    return switches | {"LD_PRELOAD": _library(), "FAKETIME": f"{offset:+}", "FAKETIME_FORCE_MONOTONIC_FIX": "0"}


@cache
def _library() -> str:
    """The `faketime` command would not pass a signal on to its child, so it is only asked where its library is."""
    command = [find_program("faketime", "faketime"), "-m", "-f", "+0", "printenv", "LD_PRELOAD"]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
