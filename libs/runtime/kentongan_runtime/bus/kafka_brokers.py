"""Keeping Kafka's clients away from a broker that the cluster has dropped.

aiokafka learns of a new leader only from an error. A broker whose machine or network has failed gives none, and costs a
client 10 s for each attempt. One that is cut from the other brokers alone goes on answering, as the leader of
partitions that no longer grow.
"""

import asyncio
import contextlib
import functools
import statistics
from collections.abc import Callable
from typing import Any
from weakref import WeakSet

from aiokafka import AIOKafkaClient
from aiokafka.conn import AIOKafkaConnection, create_conn
from aiokafka.errors import KafkaError
from aiokafka.protocol.metadata import MetadataRequest
from aiokafka.structs import BrokerMetadata

_ASK_SECONDS = 1  # between two rounds of questions, and for an answer
_NOT_FOR_A_CONNECTION = ("bootstrap_servers", "retry_backoff_ms")


class Brokers:
    """Asks every broker who is in the cluster, and corrects the clients that still count on one that is not."""

    def __init__(self, options: Callable[[], dict[str, Any]]) -> None:
        self._options = functools.cache(options)
        self._clients: WeakSet[AIOKafkaClient] = WeakSet()
        self._connections: dict[BrokerMetadata, AIOKafkaConnection] = {}
        self._answering: list[BrokerMetadata] = []
        self._asking: asyncio.Task[None] | None = None

    @property
    def options(self) -> dict[str, Any]:
        """The options for a new client, which starts from the brokers that have just answered."""
        servers = list(map(_address, self._answering))
        return self._options() | ({"bootstrap_servers": servers} if servers else {})

    def keep_current(self, client: AIOKafkaClient) -> None:
        """Correct this client from now on, for as long as it exists."""
        self._clients.add(client)
        if not self._asking or self._asking.done():
            self._asking = asyncio.create_task(self._keep_asking())

    async def close(self) -> None:
        if asking := self._asking:
            self._asking = None
            while asking.cancel():
                await asyncio.wait([asking], timeout=_ASK_SECONDS)

    async def _keep_asking(self) -> None:
        try:
            while self._clients:
                await asyncio.sleep(_ASK_SECONDS)
                await self._compare()
        finally:
            self._forget_all_but(set())

    async def _compare(self) -> None:
        known = {broker for client in self._clients for broker in client.cluster.brokers() if _is_node(broker)}
        self._forget_all_but(known)
        asked = list(known) if len(known) > 1 else []
        answers = await asyncio.gather(*(self._metadata(broker, topics=[]) for broker in asked))
        lists = {broker: _nodes(answer) for broker, answer in zip(asked, answers, strict=True) if answer}
        # A broker that is cut off cannot know that it was dropped, so the list that most brokers give counts.
        members = min(statistics.multimode(lists.values()), key=len, default=frozenset())
        self._answering = [broker for broker, nodes in lists.items() if nodes == members]
        misled = [client for client in self._clients if _nodes_in_use(client) - members]
        if misled and self._answering and (metadata := await self._metadata(self._answering[0], topics=None)):
            for client in misled:
                _correct(client, metadata)

    async def _metadata(self, broker: BrokerMetadata, topics: list[str] | None) -> Any:
        """Return what a broker says of the cluster and of `topics` (None for all), or None if it does not answer."""
        with contextlib.suppress(KafkaError, OSError):
            if not (connection := self._connections.get(broker)):
                options = {name: value for name, value in self._options().items() if name not in _NOT_FOR_A_CONNECTION}
                options["request_timeout_ms"] = _ASK_SECONDS * 1000
                connection = self._connections[broker] = await create_conn(broker.host, broker.port, **options)
            if (answer := await connection.send(MetadataRequest(topics))).brokers:
                return answer
        self._forget_all_but(self._connections.keys() - {broker})
        return None

    def _forget_all_but(self, brokers: set[BrokerMetadata]) -> None:
        for broker in self._connections.keys() - brokers:
            self._connections.pop(broker).close()
        self._answering = [broker for broker in self._answering if broker in brokers]


def _address(broker: BrokerMetadata) -> str:
    return f"[{broker.host}]:{broker.port}" if ":" in broker.host else f"{broker.host}:{broker.port}"


def _is_node(broker: BrokerMetadata) -> bool:
    """Return whether a broker has a node id.

    Until a client has started, its brokers are the bootstrap addresses, which have no node id.
    """
    return isinstance(broker.nodeId, int)


def _nodes(metadata: Any) -> frozenset[int]:
    return frozenset(node for node, *_ in metadata.brokers)


def _nodes_in_use(client: AIOKafkaClient) -> set[int]:
    connected = {node for (node, _), connection in client._conns.items() if connection.connected()}
    return {node for node in connected | {each.nodeId for each in client.cluster.brokers()} if isinstance(node, int)}


def _correct(client: AIOKafkaClient, metadata: Any) -> None:
    """Give a client the present leaders, and fail what it waits for from a dropped broker, so that it asks them."""
    dropped = _nodes_in_use(client) - _nodes(metadata)
    client.cluster.update_metadata(metadata)
    for (node, _), connection in list(client._conns.items()):
        if node in dropped:
            connection.close()
