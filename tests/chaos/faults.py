"""The faults. Each is a context: the fault strikes on entering it, and what it broke is put back on leaving."""

import asyncio
import contextlib
import random
import signal
import time
from collections.abc import AsyncIterator, Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

from aiokafka.admin import AIOKafkaAdminClient
from aiokafka.errors import KafkaError

from chaos.rig import Rig
from chaos.stream import PARTITIONS
from harness.waiting import eventually
from kentongan_domain.messages import Topic
from kentongan_runtime.bus import Record
from kentongan_runtime.bus.kafka import KafkaBus
from kentongan_runtime.config import Kafka
from kentongan_runtime.delivery.tables import LEASE_SECONDS
from kentongan_runtime.faults import patiently
from kentongan_runtime.sandbox import Arrival, Mood

IN_FLIGHT = 64  # of one replica of one channel
POISONED = [topic for topic in Topic if topic != Topic.REJECTS]
POISONS = (b"\xff\x00 not JSON", b'{"v": 2, "type": "from the future"}', b"[" * 100_000)

_OUTAGE_SECONDS = 12  # past every lease, session and provider timeout
_THROTTLED_PER_SECOND = 3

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

    def __str__(self) -> str:
        return f"{self.kind}: {self.target}"


def plan(rig: Rig, dice: random.Random, short: bool) -> list[Fault]:
    def of_service(kind: str, strike: Callable, service: str, *replicas: int) -> Fault:
        channel = service.removeprefix("channel-")
        caught = {channel: IN_FLIGHT * len(replicas)} if channel in rig.receivers else {}
        return Fault(kind, service, partial(strike, service, replicas), caught, next(iter(caught), None))

    def of_provider(kind: str, strike: Callable, channel: str) -> Fault:
        caught = {channel: IN_FLIGHT} if strike in (_hang, _cut_off) else {}
        return Fault(f"provider {kind}", channel, partial(strike, channel), caught, channel, outage=True)

    def of_database(target: str, how: signal.Signals, seconds: float) -> Fault:
        caught = dict.fromkeys(rig.receivers, IN_FLIGHT)
        return Fault("PostgreSQL restarted", target, partial(_restart_postgres, how, seconds), caught, "sms")

    kill, freeze = partial(of_service, "kill -9", _kill), partial(of_service, "frozen", _freeze)
    crash = of_database(f"a crash, away for {_OUTAGE_SECONDS} s", signal.SIGQUIT, _OUTAGE_SECONDS)
    brokers = [Fault("broker killed", f"broker {node}", partial(_kill_broker, node)) for node in range(3)]
    cluster, poison = Fault("all brokers restarted", "kill -9", _restart_kafka), Fault("poison", "every topic", _poison)
    if short:
        faults = [kill("router", dice.randrange(2)), kill("channel-sms", 0), freeze("channel-sms", 1), poison]
        faults += [dice.choice(brokers), of_database("a crash", signal.SIGQUIT, 0), of_provider("errs", _err, "sms")]
    else:
        faults = [kill(service, replica) for service in rig.deployment.replicas for replica in (0, 1)]
        faults += [of_service("kill -9 of both replicas", _kill, name, 0, 1) for name in ("router", "channel-sms")]
        frozen = (
            "toast-adapter",
            "router",
            "formatter",
            "channel-sms",
            "channel-email",
            "channel-webhook",
            "audit-log",
        )
        faults += [freeze(service, dice.randrange(2)) for service in frozen]
        faults += [*brokers, cluster, poison, crash]
        faults += [of_database("a shutdown", signal.SIGINT, 0), of_database("a crash", signal.SIGQUIT, 0)]
        for kind, strike in {"hangs": _hang, "errs": _err, "throttles": _throttle}.items():
            faults += [of_provider(kind, strike, channel) for channel in ("sms", "email", "webhook")]
        faults += [of_provider("refuses", _deny, "sms"), of_provider("is cut off", _cut_off, "sms")]
    dice.shuffle(faults)
    return faults


def _since(moment: float) -> Callable:
    return partial(asyncio.sleep, 0, moment)


@contextlib.asynccontextmanager
async def _kill(service: str, replicas: tuple[int, ...], rig: Rig) -> Struck:
    """A lone victim stays dead until the other replica has done its work. Of two, one is started again at once."""
    victims, died = [rig.deployment.replicas[service][each] for each in replicas], time.time()
    for victim in victims:
        victim.kill()
    for victim in victims[1:]:
        victim.start()
    yield _since(died)
    await asyncio.to_thread(rig.deployment.start)


@contextlib.asynccontextmanager
async def _freeze(service: str, replicas: tuple[int], rig: Rig) -> Struck:
    """It wakes after its lease, and after the other replica has sent the successors of what it held."""
    victim, froze = rig.deployment.replicas[service][replicas[0]], time.time()
    victim.freeze()
    yield _since(froze)
    await asyncio.sleep(froze + LEASE_SECONDS + 1 - time.time())
    await asyncio.to_thread(rig.deployment.thaw, service, replicas[0])


@contextlib.asynccontextmanager
async def _kill_broker(node: int, rig: Rig) -> Struck:
    """The broker stays dead. Kafka acknowledges no write until it has dropped it, as a leader and as a follower."""
    rig.kafka.brokers[node].kill()
    yield partial(_kafka_serves, rig, lambda partition: partition["leader"] != -1 and node not in partition["isr"])
    await asyncio.to_thread(rig.kafka.start)
    await _kafka_serves(rig, _is_in_sync)


@contextlib.asynccontextmanager
async def _restart_kafka(rig: Rig) -> Struck:
    async def back() -> float:
        await asyncio.to_thread(rig.kafka.start)
        return await _kafka_serves(rig, lambda partition: partition["leader"] != -1 and len(partition["isr"]) > 1)

    rig.kafka.stop()
    yield back
    await _kafka_serves(rig, _is_in_sync)


def _is_in_sync(partition: dict) -> bool:
    return len(partition["isr"]) == len(partition["replicas"])


async def _kafka_serves(rig: Rig, is_fit: Callable[[dict], bool]) -> float:
    async def all_are_fit() -> bool:
        admin = AIOKafkaAdminClient(bootstrap_servers=rig.kafka.bootstrap_servers, request_timeout_ms=2000)
        try:
            await admin.start()
            partitions = [each for topic in await admin.describe_topics() for each in topic["partitions"]]
            return bool(partitions) and all(map(is_fit, partitions))
        except (KafkaError, OSError):
            return False
        finally:
            await admin.close()

    await eventually(all_are_fit, 120, "Kafka's partitions")
    return time.time()


@contextlib.asynccontextmanager
async def _restart_postgres(how: signal.Signals, seconds: float, rig: Rig) -> Struck:
    async def back() -> float:
        await asyncio.sleep(seconds)
        await asyncio.to_thread(rig.postgres.start)
        return time.time()

    await asyncio.to_thread(rig.postgres.process.stop, how)
    yield back


@contextlib.asynccontextmanager
async def _in_a_mood(mood: Mood, channel: str, rig: Rig) -> Struck:
    async def back() -> float:
        await asyncio.sleep(_OUTAGE_SECONDS)
        rig.receivers[channel].mood = "accept"
        return time.time()

    rig.receivers[channel].mood = mood
    yield back


_hang, _err, _deny = (partial(_in_a_mood, mood) for mood in ("hang", "busy", "deny"))


@contextlib.asynccontextmanager
async def _cut_off(channel: str, rig: Rig) -> Struck:
    """Kannel's link to the operator drops, and Kannel goes on taking messages."""
    operator = rig.receivers[channel].operator

    async def back() -> float:
        await asyncio.sleep(_OUTAGE_SECONDS)
        await operator.start()
        return time.time()

    await operator.stop()
    yield back


@contextlib.asynccontextmanager
async def _throttle(channel: str, rig: Rig) -> Struck:
    """It takes a few messages a second, and tells the rest to come again."""
    receiver, taken = rig.receivers[channel], []

    def count(arrival: Arrival) -> None:
        taken.extend([arrival] * (arrival.channel == channel))
        if len(taken) >= _THROTTLED_PER_SECOND:
            receiver.mood = "busy"

    async def back() -> float:
        for _ in range(_OUTAGE_SECONDS):
            await asyncio.sleep(1)
            taken.clear()
            receiver.mood = "accept"
        rig.inbox.listeners.remove(count)
        return time.time()

    rig.inbox.listeners.append(count)
    yield back


@contextlib.asynccontextmanager
async def _poison(rig: Rig) -> Struck:
    """On every partition, so that the next wave lies behind it."""
    bus, started = KafkaBus(rig.kafka.url, Kafka()), time.time()
    records = [Record(topic, "poison", POISONS[n], partition=n) for topic in POISONED for n in range(PARTITIONS)]
    await patiently(partial(bus.publish, records))
    await bus.close()
    yield _since(started)
