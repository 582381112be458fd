"""Sends one mail to many recipients, and gives the result for each."""

import time
from collections.abc import Sequence

from kentongan_runtime.delivery.mail.connection import Connection
from kentongan_runtime.delivery.mail.message import Mail
from kentongan_runtime.delivery.mail.refusals import Oversize, of_a_recipient, of_the_mail
from kentongan_runtime.delivery.provider import Failure, Sent, TemporaryFailure

__all__ = ["Oversize", "Results", "transact"]

Results = dict[str, Sent | Failure]

_GO_AHEAD = 354
_TOO_MANY = (452, 552)  # RFC 5321, 4.5.3.1.10: old servers say 552


async def transact(
    connection: Connection, sender: str, recipients: Sequence[str], mail: Mail, results: Results, hurry_at: float
) -> list[str]:
    """Run one SMTP transaction. `results` is kept true at every step, so that it stands if this is cut short.

    A recipient for whom there was no room or no time gets no result. At least one gets one. Returns those whom the
    relay took, if it then refused the mail.
    """
    size = f" SIZE={mail.size}" if "size" in connection.extensions else ""
    if not (reply := await connection.ask(f"MAIL FROM:<{sender}>{size}")).ok:
        results |= dict.fromkeys(recipients, of_the_mail(reply))
        return []
    if not (taken := await _name_recipients(connection, recipients, results, hurry_at)):
        return []
    if (reply := await connection.ask("DATA")).code == _GO_AHEAD:
        connection.write(mail.heading)
        connection.write(mail.data)
        unanswered = TemporaryFailure("the relay was sent the mail and gave no answer", provider=True, uncertain=True)
        results |= dict.fromkeys(taken, unanswered)
        if (reply := await connection.reply()).ok:
            results |= dict.fromkeys(taken, Sent(detail=str(reply)))
            connection.note_delivery()
            return []
    results |= dict.fromkeys(taken, of_the_mail(reply))
    return taken


async def _name_recipients(
    connection: Connection, recipients: Sequence[str], results: Results, hurry_at: float
) -> list[str]:
    taken: list[str] = []
    left, is_full, of_all = recipients, False, None
    while left:
        step = max(connection.errors_left, 1) if "pipelining" in connection.extensions else 1
        group, left = left[:step], left[step:]
        connection.say(*(f"RCPT TO:<{address}>" for address in group))
        for address in group:
            if (reply := await connection.reply()).ok:
                taken.append(address)
            elif reply.code in _TOO_MANY and taken:
                is_full = True  # or only that mailbox is, which shows when it comes first in the next transaction
            else:
                failure = results[address] = of_a_recipient(reply)
                of_all = failure if failure.provider else of_all
        if of_all:
            results |= dict.fromkeys(left, of_all)
        if of_all or is_full or connection.is_near_error_limit or time.monotonic() >= hurry_at:
            break
    return taken
