"""Bulletins in, WMO messages out."""

from kentongan_channel_gts import register
from kentongan_channel_gts.provider import Gts
from kentongan_channel_gts.settings import Settings
from kentongan_channel_gts.tables import SCHEMA
from kentongan_runtime.delivery.engine import Engine
from kentongan_runtime.service import Runtime


def wire(runtime: Runtime, settings: Settings) -> Engine:
    database = runtime.database(SCHEMA)
    runtime.every(3600, lambda: database.write(register.prune))
    provider = Gts(settings, database)
    runtime.spawn(provider.note_start)  # before the engine's first link check
    runtime.report(provider.destination_checks)
    return Engine(runtime, settings, [provider])
