"""The canary: a synthetic message that the ingest services send along a warning's path, on every partition."""

import time
from datetime import UTC, datetime

from kentongan_domain.messages import Canary, Topic
from kentongan_runtime.bus import CANARY, Bus, Record
from kentongan_runtime.consuming import decode
from kentongan_runtime.metrics import CANARY_AGE, CANARY_SEEN

_WAY = {Topic.REPORTS: Topic.DECISIONS, Topic.DECISIONS: Topic.BULLETINS, Topic.BULLETINS: Topic.RECEIPTS}


class CanaryRelay:
    """Records each canary's age, and forwards it to the next topic."""

    def __init__(self, service: str, bus: Bus) -> None:
        self._service, self._bus = service, bus
        self._newest = time.time()
        self.on_the_way = False

    @property
    def age(self) -> float:
        return max(time.time() - self._newest, 0)

    def expect(self) -> None:
        self.on_the_way = True
        CANARY_AGE.labels(self._service).set_function(lambda: self.age)

    async def release(self) -> None:
        canary = Canary(started_at=datetime.now(UTC))
        for partition in range(await self._bus.partitions(Topic.REPORTS)):
            await self._send(Topic.REPORTS, partition, canary)
            self._saw(partition, canary)

    async def pass_on(self, record: Record, onward: bool) -> None:
        canary, partition = decode(Canary, record.value), record.partition or 0
        self._saw(partition, canary)
        # Those that piled up during an outage have nothing more to show, and must not slow the recovery.
        if onward and time.time() - canary.started_at.timestamp() < 30:
            topic = _WAY[record.topic]
            await self._send(topic, partition % await self._bus.partitions(topic), canary)

    def _saw(self, partition: int, canary: Canary) -> None:
        self._newest = max(self._newest, canary.started_at.timestamp())
        CANARY_SEEN.labels(self._service, partition).set(canary.started_at.timestamp())

    async def _send(self, topic: Topic, partition: int, canary: Canary) -> None:
        value = canary.model_dump_json().encode()
        await self._bus.publish([Record(topic, CANARY, value, {CANARY: "1"}, partition=partition)])
