"""The bus: durable topics, read in order and at least once. It is either a log in SQLite or Apache Kafka."""

import time
from collections.abc import AsyncGenerator, Awaitable, Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from pydantic import BaseModel

from kentongan_domain.messages import Topic
from kentongan_runtime import tracing

CANARY = "kentongan-canary"  # a canary's key, and a header that it carries


@dataclass(frozen=True)
class Record:
    """One message on a topic, with its key, its headers and its place there."""

    topic: Topic
    key: str
    value: bytes
    headers: Mapping[str, str] = field(default_factory=tracing.headers)
    at: float = field(default_factory=time.time)
    partition: int | None = None  # by the key, unless given
    position: int = 0

    @classmethod
    def of(cls, topic: Topic, key: str, message: BaseModel) -> "Record":
        return cls(topic, key, message.model_dump_json().encode())

    @property
    def id(self) -> str:
        """An id that is the same each time that it is read.

        The time tells it from a record of a topic that was made anew.
        """
        return f"{self.topic.removeprefix('kentongan.')}-{self.partition}-{self.position}-{self.at * 1000:.0f}"


Handler = Callable[[Record], Awaitable[None]]
# Given the last record handled in each partition, before the bus stores their positions. It may be `Unavailable`.
Checkpoint = Callable[[Sequence[Record]], Awaitable[None]]


class Bus(Protocol):
    """What services need of a bus, whichever it is."""

    async def publish(self, records: Sequence[Record]) -> None:
        """Return once all are durable. After `Unavailable` or `TooLarge`, any of them may or may not be."""

    async def consume(self, service: str, topic: Topic, handle: Handler, checkpoint: Checkpoint | None = None) -> None:
        """Hand over each record that `service` has not finished, until cancelled. Its replicas share them out.

        They come one at a time, except that records with other keys pass one whose handler does heavy work.
        """

    async def checkpoints(self, service: str, topics: Sequence[Topic]) -> dict[tuple[Topic, int], int]:
        """Return, by topic and partition, the last position that was stored after a `Checkpoint` of `service`."""

    def replay(self, topic: Topic, since: float, after: Mapping[int, int] | None = None) -> AsyncGenerator[Record]:
        """Yield the records from a time to the present end, without canaries, and moving no reader's position.

        A partition that is in `after` begins after that position instead.
        """

    def follow(self, topic: Topic, since: float) -> AsyncGenerator[Record]:
        """Yield what `replay` does, and then each new record. It may end or be `Unavailable` at any time."""

    async def wait_until_handled(self, service: str, topic: Topic) -> None:
        """Return once `service`, in any replica, has finished every record that is in the topic now."""

    async def partitions(self, topic: Topic) -> int: ...

    async def ping(self) -> None: ...

    async def close(self) -> None: ...
