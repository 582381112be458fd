"""Defines the interface and the faults that the socket, directory and SFTP transports share."""

import contextlib
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable, Iterator
from typing import ClassVar

from kentongan_channel_gts.numbering import Batch
from kentongan_runtime.delivery.provider import TemporaryFailure
from kentongan_runtime.redaction import cause_of

Put = Callable[[Batch], Awaitable[None]]

TRIAL_FILE = "kentongan-check.tmp"  # a switch leaves `.tmp` files alone


class DestinationFault(TemporaryFailure):
    """Reports a fault of one destination. It is never the provider's, which would slow the other destinations."""


class NameTaken(Exception):
    """Reports that another's file has the batch's name."""


class Transport(ABC):
    """Carries batches to one destination, and checks that it can be reached."""

    is_exclusive: ClassVar[bool] = False  # a check must not run beside a delivery

    @abstractmethod
    def open(self, folder: str) -> contextlib.AbstractAsyncContextManager[Put]:
        """Reach the destination, and give the function that sends a batch to it. Both keep their own timeouts."""

    @abstractmethod
    async def check(self, folder: str = "", write: bool = False) -> None:
        """Raise `DestinationFault` unless it can be reached. With `write`, a folder must take a trial file too."""

    async def close(self) -> None:  # noqa: B027 - optional
        """Close what is kept open between deliveries."""


@contextlib.contextmanager
def as_destination_faults(uncertain: bool = False) -> Iterator[None]:
    """Turn network and file errors into `DestinationFault`. `uncertain`: the bulletin may have arrived."""
    try:
        yield
    except DestinationFault as fault:
        raise DestinationFault(str(fault), uncertain=uncertain) from None
    except TimeoutError:
        raise DestinationFault("no answer in time", uncertain=uncertain) from None
    except OSError as error:
        raise DestinationFault(cause_of(error), uncertain=uncertain) from None
