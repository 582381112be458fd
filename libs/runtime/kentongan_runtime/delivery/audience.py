"""Whom a channel serves. By default, its rows of the subscriber list."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

from kentongan_domain.bulletins import Notice
from kentongan_runtime.delivery.subscribers.listing import Recipient, Subscribers
from kentongan_runtime.watched import Watched


class Audience(Protocol):
    """Says who gets a bulletin, who takes tests, and who is a national centre."""

    def recipients(self, notice: Notice) -> Iterator[Recipient]:
        """Yield each address once. The engine adds whoever got an earlier bulletin of the series."""

    def takes_tests(self, address: str) -> bool: ...

    def is_centre(self, address: str, test: bool) -> bool:
        """Return whether it may see the exchange bulletins."""


@dataclass(frozen=True)
class Listed:
    """The audience that the subscriber list gives a channel."""

    channel: str
    subscribers: Watched[Subscribers]

    def recipients(self, notice: Notice) -> Iterator[Recipient]:
        return self.subscribers.value.recipients(self.channel, notice)

    def takes_tests(self, address: str) -> bool:
        return self.subscribers.value.takes_tests(self.channel, address)

    def is_centre(self, address: str, test: bool) -> bool:
        return self.subscribers.value.is_centre(self.channel, address, test)
