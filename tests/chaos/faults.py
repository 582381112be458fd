"""What a fault is. Its `strike` is a context: it strikes on entering, and what it broke is put back on leaving."""

import asyncio
import contextlib
from collections.abc import AsyncIterator, Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

from chaos.rig import Rig
from chaos.witness import Witness

IN_FLIGHT = 64  # of one replica of one channel
OUTAGE_SECONDS = 12  # past every lease, session and provider timeout
HELD_SECONDS = 45

# It gives a function that waits until the time from which resumption is counted, and returns that time.
Struck = AsyncIterator[Callable]


@dataclass(frozen=True)
class Fault:
    kind: str
    target: str
    strike: Callable[[Rig], contextlib.AbstractAsyncContextManager]
    in_flight: Mapping[str, int] = field(default_factory=dict)
    channel: str | None = None  # whose fan-out it interrupts
    outage: bool = False  # the channel's provider is away, and the other channels must not wait for it
    prepare: Callable[[Witness], object] | None = None  # awaited before the first wave
    at_rest: bool = False  # it strikes once the first wave is delivered
    held: bool = False  # it lasts until the wave is delivered. After HELD_SECONDS it is mended, and the run fails
    lasts: float = 0  # seconds that the round needs beyond the usual

    def __str__(self) -> str:
        return f"{self.kind}: {self.target}"


def of_service(rig: Rig, kind: str, service: str, strike: Callable, replicas: int = 1, **more) -> Fault:
    """If the service is a channel, the fault strikes in its fan-out and can catch each replica's window."""
    channel = service.removeprefix("channel-")
    caught = {channel: IN_FLIGHT * replicas} if channel in rig.receivers else {}
    return Fault(kind, more.pop("target", service), strike, caught, next(iter(caught), None), **more)


def since(moment: float) -> Callable:
    return partial(asyncio.sleep, 0, moment)
