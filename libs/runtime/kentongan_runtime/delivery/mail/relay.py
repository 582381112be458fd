"""A provider that hands its letters to an SMTP relay."""

import asyncio
import time
import weakref
from abc import abstractmethod
from collections.abc import Sequence

from kentongan_runtime.delivery.mail.message import Mail, Sender
from kentongan_runtime.delivery.mail.pool import Pool
from kentongan_runtime.delivery.mail.refusals import Oversize
from kentongan_runtime.delivery.mail.settings import RelaySettings, tls_context
from kentongan_runtime.delivery.mail.transaction import Results, transact
from kentongan_runtime.delivery.provider import (
    Failure,
    Letter,
    Parcel,
    PermanentFailure,
    Provider,
    Sent,
    TemporaryFailure,
)

# Parts of the timeout. The engine's own would forget who was already served, so ours comes first.
_HURRY, _GIVE_UP = 0.4, 0.95


class Relay(Provider):
    """A provider that sends through an SMTP relay. A channel says what the mail holds."""

    def __init__(self, settings: RelaySettings, sender: Sender) -> None:
        super().__init__(settings)
        self.sender = sender
        self._pool = Pool(settings, sender.domain)
        self._text_only: weakref.WeakSet[Letter] = weakref.WeakSet()  # too large for the relay, or for the line to it
        self._most_recipients: weakref.WeakKeyDictionary[Letter, int] = weakref.WeakKeyDictionary()
        if settings.tls != "none":
            tls_context(settings.ca_file)  # now, and not while a warning waits

    @abstractmethod
    async def compose(self, parcels: Sequence[Parcel], illustrated: bool) -> Mail:
        """Return the mail for these parcels. Unless `illustrated`, it has no pictures."""

    def mailbox(self, parcel: Parcel) -> str:
        return parcel.address

    async def send(self, parcel: Parcel) -> Sent:
        (result,) = await self.send_many([parcel])
        if isinstance(result, Failure):
            raise result
        return result

    async def send_many(self, parcels: Sequence[Parcel]) -> Sequence[Sent | Failure]:
        mailboxes = [self.mailbox(parcel) for parcel in parcels]
        results: Results = {}
        the_rest: Failure = TemporaryFailure("the relay was too slow to take every recipient at once", provider=True)
        try:
            async with asyncio.timeout(self.limits.timeout_seconds * _GIVE_UP):
                await self._hand_over(parcels, mailboxes, results)
        except Failure as failure:
            the_rest = failure
        except OSError as error:
            the_rest = TemporaryFailure(str(error) or "no answer in time", provider=True)
            if any(isinstance(each, Failure) and each.uncertain for each in results.values()):
                self._text_only.add(parcels[0].letter.usual)
        return [results.get(mailbox, the_rest) for mailbox in mailboxes]

    async def check(self) -> None:
        await self._pool.renew()

    async def close(self) -> None:
        self._pool.close()

    async def _hand_over(self, parcels: Sequence[Parcel], mailboxes: list[str], results: Results) -> None:
        hurry_at = time.monotonic() + self.limits.timeout_seconds * _HURRY
        letter, left = parcels[0].letter.usual, mailboxes
        half = 0  # of the recipients of a mail that was refused, while it is being tried with one
        while left:
            illustrated = letter not in self._text_only
            mail = await self.compose(parcels, illustrated)
            group = left[: 1 if half else self._most_recipients.get(letter)]
            async with self._pool.connection() as connection:
                refused = await transact(connection, self.sender.address, group, mail, results, hurry_at)
            if illustrated and (oversize := [each for each in group if isinstance(results.get(each), Oversize)]):
                self._text_only.add(letter)
                _forget(results, oversize)
            elif len(refused) > 1 and isinstance(results[refused[0]], PermanentFailure):
                # Amazon SES says only at DATA that they were too many. A mail to one shows whether that is the cause.
                half = (len(refused) + 1) // 2
                _forget(results, refused)
            elif half and refused:
                results |= dict.fromkeys(left, results[refused[0]])
            elif half and isinstance(results[group[0]], Sent):
                self._most_recipients[letter], half = half, 0
            elif time.monotonic() >= hurry_at:
                return
            left = [mailbox for mailbox in left if mailbox not in results]


def _forget(results: Results, mailboxes: Sequence[str]) -> None:
    for mailbox in mailboxes:
        del results[mailbox]
