"""Runs one Kafka consumer until it fails or stalls. The bus then starts another."""

import asyncio
import contextlib
import time
from collections.abc import Awaitable
from typing import Any, TypeVar

import structlog
from aiokafka import (
    AIOKafkaClient,
    AIOKafkaConsumer,
    AIOKafkaProducer,
    ConsumerRebalanceListener,
    ConsumerRecord,
    TopicPartition,
)
from aiokafka.errors import CommitFailedError, IllegalStateError, KafkaError

from kentongan_domain.messages import Topic
from kentongan_runtime.bus import Checkpoint, Handler, Record
from kentongan_runtime.bus.lanes import Lanes
from kentongan_runtime.faults import Unavailable
from kentongan_runtime.metrics import CONSUMER_RESTARTS, LAG
from kentongan_runtime.redaction import cause_of

T = TypeVar("T")

DEADLINE_SECONDS = 4
CHECK_SECONDS = 3
CHECKPOINTED = "checkpointed"  # as the metadata of an offset: the service's database has it too
_JOIN_SECONDS = 15  # above the session timeout, for which a join waits on a dead member
_COMMIT_SECONDS = 2  # each is a replicated write; after a crash the handlers see a few records again
_UNHURRIED = (Topic.BACKLOG, Topic.DUTY, Topic.RESENDS, Topic.REJECTS)

log = structlog.get_logger()
_abandoned: set[asyncio.Task[None]] = set()


class Stalled(Exception):
    """A consumer has stopped making progress, and must be replaced."""


def as_record(topic: Topic, fetched: ConsumerRecord) -> Record:
    headers = {name: (value or b"").decode(errors="replace") for name, value in fetched.headers}
    key, at = (fetched.key or b"").decode(errors="replace"), fetched.timestamp / 1000
    return Record(topic, key, fetched.value or b"", headers, at, fetched.partition, fetched.offset)


def abandon(client: AIOKafkaConsumer | AIOKafkaProducer) -> asyncio.Task[None]:
    """Stop a client in the background. If it hangs, cut its connections, so that it cannot send late."""

    async def stop() -> None:
        stopping = asyncio.ensure_future(client.stop())
        await asyncio.wait([stopping], timeout=2)
        if not stopping.done() or stopping.cancelled() or stopping.exception():
            stopping.cancel()
            with contextlib.suppress(Exception):
                await asyncio.wait_for(_cut(client), 2)

    task = asyncio.create_task(stop())
    _abandoned.add(task)
    task.add_done_callback(_abandoned.discard)
    return task


async def _cut(client: AIOKafkaConsumer | AIOKafkaProducer) -> None:
    """Cancel a client's tasks and close its connections.

    There is no abort in aiokafka, and a `stop` that is cancelled leaves these tasks reconnecting for ever.
    """
    names = ("_sender", "_message_accumulator", "_coordinator", "_fetcher")
    parts = {id(part) for name in names if (part := getattr(client, name, None))}
    # Some are held only by local variables, so they are found by whose method they run.
    for task in asyncio.all_tasks():
        if (frame := getattr(task.get_coro(), "cr_frame", None)) and id(frame.f_locals.get("self")) in parts:
            task.cancel()
    await (client.client if isinstance(client, AIOKafkaProducer) else client._client).close()


async def _within(seconds: float, call: Awaitable[T]) -> T:
    """Await a call with a deadline.

    Unlike `asyncio.wait_for`, it does not wait for the cancellation, which aiokafka can swallow.
    """
    task = asyncio.ensure_future(call)
    try:
        if not (await asyncio.wait([task], timeout=seconds))[0]:
            raise TimeoutError
        return task.result()
    finally:
        if task.cancel():
            task.add_done_callback(lambda task: task.cancelled() or task.exception())


class Consumer(ConsumerRebalanceListener):  # type: ignore[misc]
    """One member of a consumer group, which commits what its handler has finished."""

    def __init__(
        self,
        service: str,
        topic: Topic,
        name: str,
        group: str,
        connection: dict[str, Any],
        checkpoint: Checkpoint | None = None,
    ) -> None:
        self._service, self._topic, self._name, self._checkpoint = service, topic, name, checkpoint
        CONSUMER_RESTARTS.labels(service, topic)
        self._client = AIOKafkaConsumer(
            **connection,
            group_id=group,
            enable_auto_commit=False,
            auto_offset_reset="earliest",
            session_timeout_ms=6000,
            heartbeat_interval_ms=1000,
            # A partition that was just drained can wait this long to rejoin the fetch.
            fetch_max_wait_ms=2000 if topic in _UNHURRIED else 250,
        )
        self._client.subscribe([name], listener=self)
        self._joining_since: float | None = time.monotonic()
        self._behind: dict[TopicPartition, int] = {}
        self._handled: dict[TopicPartition, Record] = {}  # the last of each, if it is not yet committed
        self._news = asyncio.Event()
        self._polls = 0  # since the last check

    @property
    def client(self) -> AIOKafkaClient:
        """The part of the consumer that holds its connections."""
        return self._client._client

    def on_partitions_revoked(self, revoked: object) -> None:
        self._joining_since = self._joining_since or time.monotonic()

    def on_partitions_assigned(self, assigned: object) -> None:
        self._joining_since, self._behind = None, {}

    async def run(self, handle: Handler) -> None:
        """Hand records to the handler until the consumer fails or stalls.

        Commits and checks go on beside the handler, so a dead broker holds up only the partitions that it leads.
        """
        chores: list[asyncio.Task[None]] = []
        try:
            await _within(_JOIN_SECONDS, self._client.start())
            chores = [asyncio.create_task(self._keep_committing()), asyncio.create_task(self._keep_checking())]
            async with Lanes(handle, self._finished) as lanes:
                while True:
                    batches = await _within(_JOIN_SECONDS, self._client.getmany(timeout_ms=1000))
                    await self._hand_over(batches, lanes)
                    self._polls += 1
                    for chore in filter(asyncio.Task.done, chores):
                        chore.result()
        except (KafkaError, OSError, Stalled) as error:
            CONSUMER_RESTARTS.labels(self._service, self._topic).inc()
            log.warning("restarting a consumer", topic=self._topic, cause=cause_of(error))
        finally:
            await asyncio.shield(self._end(chores))

    async def _end(self, chores: list[asyncio.Task[None]]) -> None:
        while running := [chore for chore in chores if chore.cancel()]:
            await asyncio.wait(running, timeout=1)
        with contextlib.suppress(KafkaError, OSError, Unavailable):
            await asyncio.wait_for(self._commit(), 0.5)
        await abandon(self._client)

    async def _hand_over(self, batches: dict[TopicPartition, list[ConsumerRecord]], lanes: Lanes) -> None:
        lag = LAG.labels(self._service, self._topic)
        lag.inc(sum(map(len, batches.values())))
        for batch in batches.values():
            for each in batch:
                await lanes.take(as_record(self._topic, each))
                lag.dec()

    def _finished(self, record: Record) -> None:
        self._handled[TopicPartition(self._name, record.partition)] = record
        self._news.set()

    async def _keep_committing(self) -> None:
        while await self._news.wait():
            self._news.clear()
            try:
                await self._commit()
            except Unavailable:  # the database's fault, which a new consumer would not mend
                self._news.set()
            await asyncio.sleep(_COMMIT_SECONDS)

    async def _commit(self) -> None:
        # After a rebalance the partition's next owner reads these again, which the handlers allow for.
        handled, assigned = dict(self._handled), self._client.assignment()
        if own := {partition: record for partition, record in handled.items() if partition in assigned}:
            if self._checkpoint:
                await self._checkpoint(list(own.values()))
            note = CHECKPOINTED if self._checkpoint else ""
            offsets = {partition: (record.position + 1, note) for partition, record in own.items()}
            with contextlib.suppress(CommitFailedError, IllegalStateError):
                await _within(_JOIN_SECONDS, self._client.commit(offsets))
        self._handled = {each: last for each, last in self._handled.items() if last is not handled.get(each)}

    async def _keep_checking(self) -> None:
        """Check the consumer until no broker has answered for too long.

        It sits out an election, since a new consumer would have to wait until the group gave up on this one.
        """
        answered = time.monotonic()
        while time.monotonic() - answered < _JOIN_SECONDS:
            await asyncio.sleep(CHECK_SECONDS)
            with contextlib.suppress(KafkaError, OSError):
                await _within(DEADLINE_SECONDS, self._check())
                answered = time.monotonic()
        raise Stalled("no broker tells it where its partitions end")

    async def _check(self) -> None:
        """Raise `Stalled` if records wait and do not arrive.

        A dead fetcher looks like a quiet topic. The canary keeps every partition moving, so ask the broker.
        """
        if self._joining_since:
            if time.monotonic() - self._joining_since > _JOIN_SECONDS:
                raise Stalled("it cannot join its group")
            return
        ends = await self._client.end_offsets(list(self._client.assignment()))
        # While a handler waits, nothing is fetched, and nothing is wrong with the consumer.
        if self._polls < 2:
            return
        with contextlib.suppress(IllegalStateError):
            positions = {partition: await self._client.position(partition) for partition in ends}
            behind = {partition: at for partition, at in positions.items() if at < ends[partition]}
            LAG.labels(self._service, self._topic).set(sum(ends[partition] - at for partition, at in behind.items()))
            if behind.items() & self._behind.items():
                raise Stalled("the broker has records that do not arrive")
            self._behind, self._polls = behind, 0
