"""A mail as it goes over the wire. The large part is prepared once, however many transactions carry it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from email import policy
from email.header import Header
from email.message import EmailMessage
from email.utils import format_datetime, formataddr
from typing import NamedTuple, Self

from kentongan_domain.values import one_line
from kentongan_runtime.delivery.provider import Letter

AUTOMATIC: Mapping[str, str] = {"Auto-Submitted": "auto-generated"}  # holds back out-of-office replies

_SEVEN_BIT = policy.SMTP.clone(cte_type="7bit")
_LONGEST_WORD = 70


class Sender(NamedTuple):
    """The address and the name that a mail comes from."""

    address: str
    name: str = ""

    @property
    def domain(self) -> str:
        return self.address.rpartition("@")[2]


def blank_message() -> EmailMessage:
    """Return an empty mail that encodes whatever is put in it so that any relay can carry it."""
    return EmailMessage(_SEVEN_BIT)


@dataclass(frozen=True)
class Mail:
    """A mail's bytes, ready for SMTP's DATA."""

    data: bytes = field(repr=False)  # dot-stuffed, and with the final dot
    heading: bytes = b""  # the headers that differ between transactions

    @classmethod
    def of(cls, letter: Letter, sender: Sender, content: EmailMessage, more: Mapping[str, str] = AUTOMATIC) -> Self:
        """Build the mail for a letter. `more` has further headers, in ASCII."""
        bulletin = letter.bulletin
        headers = {
            "From": formataddr((sender.name, sender.address)),
            "Subject": _as_header(letter.subject),
            "Date": format_datetime(bulletin.issued_at),
            **more,
        }
        if bulletin.is_warning and not bulletin.test:
            headers["Importance"] = "high"
        whole = _lines(headers) + content.as_bytes().removesuffix(b"\r\n")
        return cls(whole.replace(b"\n.", b"\n..") + b"\r\n.\r\n")

    def addressed(self, to: str, message_id: str) -> "Mail":
        return Mail(self.data, _lines({"To": to, "Message-ID": f"<{message_id}>"}))

    @property
    def size(self) -> int:
        return len(self.heading) + len(self.data)


def _lines(headers: dict[str, str]) -> bytes:
    return "".join(f"{name}: {value}\r\n" for name, value in headers.items()).encode("ascii")


def _as_header(text: str) -> str:
    """Encode a text as a header's value.

    Not through `EmailMessage`: it would decode a place name like =?utf-8?q?=0A?= into a new line.
    """
    text = one_line(text)
    is_plain = text.isascii() and "=?" not in text and all(len(word) <= _LONGEST_WORD for word in text.split())
    return Header(text, "us-ascii" if is_plain else "utf-8", header_name="Subject").encode(linesep="\r\n")
