"""Runs a mail-to-fax gateway on loopback. It dials nobody, and keeps each PDF with the words that are on it."""

import io
import re
from email.message import EmailMessage
from typing import Any

from kentongan_runtime.delivery.mail.sandbox import SmtpReceiver, files_of
from kentongan_runtime.sandbox import Arrival

_DOMAIN = "fax.example.org"
_MAILBOX = re.compile(rf"[1-9][0-9]{{7,14}}@{re.escape(_DOMAIN)}")


class Receiver(SmtpReceiver):
    """Stands in for the gateway, and records an arrival for each PDF that is mailed to a number."""

    def settings(self) -> dict[str, Any]:
        gateway = {"type": "mail", "sender": "inatews@example.org", "domain": _DOMAIN}
        return {"providers": [gateway | self.relay_settings()]}

    def address(self, number: int) -> str:
        return f"+62210{number:07}"  # no Jakarta number starts with 0

    def address_of(self, mailbox: str) -> str:
        return f"+{mailbox.partition('@')[0]}"

    def knows(self, mailbox: str) -> bool:
        return bool(_MAILBOX.fullmatch(mailbox))

    def read(self, mail: EmailMessage, mailboxes: list[str]) -> list[Arrival]:
        files = files_of(mail)
        if [file.media_type for file in files] != ["application/pdf"]:
            raise ValueError("A fax is one PDF")
        text, subject = "\n\f".join(words_on(files[0].content)), str(mail.get("Subject", ""))
        return [Arrival("fax", self.address_of(mailbox), text, subject, files) for mailbox in mailboxes]


def words_on(pdf: bytes) -> list[str]:
    """Return the text of each page of the PDF."""
    from pypdf import PdfReader
    from pypdf.errors import PyPdfError

    try:
        return [page.extract_text() for page in PdfReader(io.BytesIO(pdf), strict=True).pages]
    except PyPdfError:
        raise ValueError("The PDF cannot be read") from None
