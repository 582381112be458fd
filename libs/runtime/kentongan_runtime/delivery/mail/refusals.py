"""Whose fault a relay's refusal is, by its code, its enhanced status (RFC 3463) and its words."""

import re

from kentongan_runtime.delivery.mail.connection import Reply
from kentongan_runtime.delivery.provider import AmbiguousFailure, Failure, PermanentFailure, TemporaryFailure

_NO_LOGIN, _TOO_LARGE = 530, 552
_ADDRESS = re.compile(r"\S+@\S+")
_STATUS = re.compile(r"[45]\.(\d{1,3}\.\d{1,3})\b")
_STATUS_OF_A_RECIPIENT = re.compile(r"1\.(1|2|3|6|10)|2\.\d+")
_STATUSES_OF_THE_ACCOUNT = ("1.7", "1.8", "4.5")  # a bad sender, twice, and Gmail's daily quota
# Postfix refuses a sender at each recipient, and says "User unknown" of it.
_WORDS_OF_THE_ACCOUNT = re.compile(r"\bsender (address rejected|verify failed)", re.IGNORECASE)
_WORDS_OF_A_RECIPIENT = re.compile(
    r"(unknown|no such|invalid) (user|recipient|mailbox)|(user|recipient) unknown|unrouteable address", re.IGNORECASE
)


class Oversize(PermanentFailure):
    """The relay takes no mail of this size."""


def of_the_mail(reply: Reply) -> Failure:
    kind = Oversize if reply.code == _TOO_LARGE else PermanentFailure if reply.code >= 500 else TemporaryFailure
    return kind(str(reply), provider=True)


def of_a_recipient(reply: Reply) -> Failure:
    """Return the failure that a reply to RCPT means.

    Only a reply that blames the address fails it for good. "Relaying denied" may be said to all, or to one.
    """
    kind = PermanentFailure if reply.code >= 500 else TemporaryFailure
    words = _ADDRESS.sub("", reply.text)
    status = found[1] if (found := _STATUS.match(words)) else ""
    if reply.code == _NO_LOGIN or status in _STATUSES_OF_THE_ACCOUNT or _WORDS_OF_THE_ACCOUNT.search(words):
        return kind(str(reply), provider=True)
    if _STATUS_OF_A_RECIPIENT.fullmatch(status) or _WORDS_OF_A_RECIPIENT.search(words):
        return kind(str(reply))
    return AmbiguousFailure(str(reply))
