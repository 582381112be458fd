"""Sends a bulletin to one GTS destination. No picture goes by the GTS, so nothing here waits for one."""

import asyncio
from dataclasses import replace
from functools import partial

from prometheus_client import Gauge

from kentongan_channel_gts import numbering
from kentongan_channel_gts.destination import DestinationQueue
from kentongan_channel_gts.directory import Directory
from kentongan_channel_gts.envelope import Text, texts_of
from kentongan_channel_gts.kept_socket import KeptSocket
from kentongan_channel_gts.settings import Destination, Settings
from kentongan_channel_gts.transports import NameTaken, Transport
from kentongan_runtime.database import Database
from kentongan_runtime.delivery.provider import Failure, Parcel, Provider, Sent, TemporaryFailure
from kentongan_runtime.redaction import redacted
from kentongan_runtime.service import Check

DESTINATION_UP = Gauge(
    "kentongan_gts_destination_up", "1 while its deliveries and link checks succeed.", ["destination"]
)

_LONGEST_DELIVERY_SECONDS = 3600
_FEW_MESSAGES = 2  # a TSP notification stays with its bulletin


class Gts(Provider):
    """Numbers each delivery's messages, and sends them through its destination's queue and transport."""

    kind = "gts"
    direct = True

    def __init__(self, settings: Settings, database: Database) -> None:
        # Each destination has a share of the deliveries in hand, so that a slow one cannot take them all.
        share = max(settings.connections // len(settings.destinations), 2)
        super().__init__(settings.but(connections=share * len(settings.destinations)))
        self._settings, self._database = settings, database
        self._is_serving = False  # it never is in `kentongan probe`
        self._queues = {
            name: DestinationQueue(self._transport(each), share - 1) for name, each in settings.destinations.items()
        }
        for name in self._queues:
            DESTINATION_UP.labels(name).set_function(partial(self._is_up, name))

    async def note_start(self) -> None:
        self._is_serving = True

    async def send(self, parcel: Parcel) -> Sent:
        name = parcel.address.partition("/")[0]
        if name not in self._queues:
            # Another replica may have the destination, while a new configuration is rolled out.
            raise TemporaryFailure(f"{name} is not in channels.gts.destinations")
        destination = self._settings.destinations[name]
        texts = await parcel.letter.usual.written("gts", lambda letter: texts_of(letter, self._settings))
        if destination.type != "socket":
            batch = await self._send_batch(parcel, texts)
            return Sent(detail=f"{', '.join(batch.headings)} in {batch.file_name}")
        # Each message of a long text waits for the line and is numbered by itself, so another warning can pass.
        groups = [[text] for text in texts] if len(texts) > _FEW_MESSAGES else [texts]
        headings: list[str] = []
        for place, group in enumerate(groups):
            part = replace(parcel, id=f"{parcel.id}/{place}") if place else parcel
            try:
                headings += (await self._send_batch(part, group, is_last=group is groups[-1])).headings
            except Failure as failure:
                failure.uncertain |= place > 0
                raise
        return Sent(detail=", ".join(headings))

    def timeout_for(self, parcel: Parcel) -> float:
        """Return an outer bound only.

        The transports keep `timeout_seconds` themselves, and allow for a long bulletin on a slow line.
        """
        return _LONGEST_DELIVERY_SECONDS

    async def check(self) -> None:
        # Sooner than the engine gives up, so that the silent one can be named.
        await asyncio.gather(*(queue.check(0.9 * self.limits.timeout_seconds) for queue in self._queues.values()))
        if faults := [f"{name}: {queue.link_fault}" for name, queue in self._queues.items() if queue.link_fault]:
            raise TemporaryFailure("; ".join(faults))

    async def close(self) -> None:
        await asyncio.gather(*(queue.transport.close() for queue in self._queues.values()))

    def destination_checks(self) -> list[Check]:
        """Return a check for each destination, which a failed delivery turns red at once."""
        return [
            Check(name=f"destination {name}", ok=not queue.fault, detail=redacted(queue.fault or "")[:500])
            for name, queue in self._queues.items()
        ]

    async def _send_batch(self, parcel: Parcel, texts: list[Text], is_last: bool = True) -> numbering.Batch:
        name, _, folder = parcel.address.partition("/")
        digits = self._settings.destinations[name].sequence_digits
        # Numbered only once the line is open, so that an outage leaves no gap.
        async with self._queues[name].open(folder, parcel.letter.bulletin.priority) as put:
            batch = await self._database.write(partial(numbering.numbered_batch, parcel, name, texts, digits=digits))
            try:
                await put(batch._replace(is_last=is_last))
            except NameTaken:
                await self._database.write(partial(numbering.renumber, parcel.id))
                raise TemporaryFailure(
                    f"another file is there as {batch.file_name}; the next number is tried"
                ) from None
        return batch

    def _is_up(self, name: str) -> bool:
        return not self._queues[name].fault

    def _is_replica(self) -> bool:
        return self._is_serving and self._database.shared

    def _transport(self, destination: Destination) -> Transport:
        if destination.type == "socket":
            return KeptSocket(destination, self._settings.timeout_seconds, self._database, self._is_replica)
        if destination.type == "directory":
            return Directory(destination, self._settings.timeout_seconds)
        from kentongan_channel_gts.sftp import Sftp  # asyncssh is heavy

        return Sftp(destination, self._settings.timeout_seconds)
