"""Starts the servers that all rows share, and runs their contenders round by round."""

import asyncio
import contextlib
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import aiohttp

from benchmarks.arrivals import Audience, Receivers
from benchmarks.sites import Site
from harness.kafka import KafkaCluster
from harness.postgres import Postgres
from harness.processes import Process
from harness.site import bearer, on_kafka

K = TypeVar("K")
T = TypeVar("T")

MODES = ("embedded", "kafka")


@dataclass
class Options:
    """What the command line chose."""

    modes: Sequence[str]
    rounds: int
    scale: float
    keep: bool
    documents: Sequence[str]
    one_site: bool


class Bench:
    """Holds the receivers, the broker, the database and the running sites for the rows."""

    def __init__(self, options: Options, folder: Path, exits: contextlib.AsyncExitStack) -> None:
        self.options, self.folder, self._exits = options, folder, exits
        self.receivers = Receivers(folder)
        self.sites: list[Site] = []

    async def start(self, usual_sites: bool = True) -> None:
        self._exits.enter_context(self.receivers.process)
        await self.receivers.connect()
        connector = aiohttp.TCPConnector(keepalive_timeout=2)  # before a site closes an idle connection under a POST
        session = aiohttp.ClientSession(connector=connector, headers=bearer("all"))
        self._client = await self._exits.enter_async_context(session)
        if "kafka" in self.options.modes:
            self._kafka = self._exits.enter_context(KafkaCluster(self.folder / "broker"))
            self._postgres = self._exits.enter_context(Postgres(self.folder / "postgres"))
            self._show(*self._kafka.brokers, self._postgres.process)
        for mode in self.options.modes if usual_sites else ():
            self.sites.append(await self._exits.enter_async_context(self.new_site(mode, mode)))
            await self.sites[-1].warm_up()

    @contextlib.asynccontextmanager
    async def new_site(self, mode: str, name: str, channels: Mapping[str, Any] | None = None) -> AsyncIterator[Site]:
        """Start a further site. `channels` take the place of the usual settings of those channels."""
        backend: dict[str, Any] = on_kafka(self._kafka, self._postgres.create_database()) if mode == "kafka" else {}
        site = Site(mode, self.folder / name, backend, self.receivers, self._client, channels)
        with contextlib.closing(site.deployment):
            await asyncio.to_thread(site.deployment.start)
            self._show(*site.deployment.processes)
            yield site

    def scaled(self, count: int) -> int:
        return max(round(count * self.options.scale), 1)

    async def subscribe(self, *audiences: Audience) -> None:
        await asyncio.gather(*(site.subscribe(*audiences) for site in self.sites))

    async def interleave(
        self,
        contenders: Mapping[K, Callable[[], Awaitable[T]]],
        rounds: int | None = None,
        at_most: Mapping[K, int] | None = None,
    ) -> dict[K, list[T]]:
        """Run each contender once a round, so that a slow minute of the machine falls on all.

        The slow ones run only `at_most` times.
        """
        results: dict[K, list[T]] = {name: [] for name in contenders}
        for number in range(rounds or self.options.rounds):
            for name, run in contenders.items():
                if not at_most or name not in at_most or number < at_most[name]:
                    results[name].append(await run())
        return results

    def few(self, rounds: int = 3) -> int:
        """Return a smaller number of rounds, for work that takes long."""
        return min(rounds, self.options.rounds)

    def _show(self, *processes: Process) -> None:
        if self.options.keep:
            for process in processes:
                print(f"  pid {process.pid:<7} {process.log}", flush=True)
