"""Wires the GTS channel."""

import contextlib
from collections.abc import AsyncIterator
from functools import partial

from kentongan_channel_gts import numbering
from kentongan_channel_gts.provider import Gts
from kentongan_channel_gts.settings import Settings
from kentongan_channel_gts.tables import SCHEMA
from kentongan_runtime.delivery.engine import Engine
from kentongan_runtime.recovery.catch_up import Gap
from kentongan_runtime.service import Runtime


def wire(runtime: Runtime, settings: Settings) -> Engine:
    database = runtime.database(SCHEMA)

    @contextlib.asynccontextmanager
    async def skip_lost(_: Gap) -> AsyncIterator[None]:
        await database.write(partial(numbering.skip_lost, settings.destinations))
        yield

    runtime.on_catch_up(skip_lost)
    runtime.every(3600, lambda: database.write(numbering.prune))
    provider = Gts(settings, database)
    runtime.spawn(provider.note_start)  # before the engine's first link check
    runtime.report(provider.destination_checks)
    return Engine(runtime, settings, [provider], extras=False)
