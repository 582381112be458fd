"""`migrate`: creates a site's topics and brings its tables up to date, without starting its services."""

import asyncio
from pathlib import Path

from kentongan.services import running_in
from kentongan.wiring import wire
from kentongan_domain.errors import Refusal
from kentongan_runtime import logs
from kentongan_runtime.config import Config
from kentongan_runtime.faults import Unavailable


async def migrate(config: Config, data: Path | None) -> None:
    logs.configure("critical")
    async with wire(config, running_in(config), data=data).host as host:
        try:
            await host.bus.ping()
            await asyncio.gather(*(runtime.migrate() for runtime in host.services.values()))
        except Unavailable as fault:
            raise Refusal(str(fault)) from None
    print("The topics exist, and the tables are up to date.")
