"""Runs a mail relay on loopback that keeps what it is given."""

from email.message import EmailMessage
from typing import Any

from kentongan_runtime.delivery.mail.sandbox import SmtpReceiver, files_of
from kentongan_runtime.sandbox import Arrival


class Receiver(SmtpReceiver):
    """Stands in for the relay, and records an arrival for each recipient of a mail."""

    def settings(self) -> dict[str, Any]:
        return {"sender": "inatews@example.org", "providers": [self.relay_settings()]}

    def address(self, number: int) -> str:
        return f"desk{number}@example.org"

    def read(self, mail: EmailMessage, mailboxes: list[str]) -> list[Arrival]:
        body = mail.get_body(("plain",))
        text = body.get_content().replace("\r\n", "\n") if body else ""
        subject, files = str(mail.get("Subject", "")), files_of(mail)
        return [Arrival("email", mailbox, text, subject, files) for mailbox in mailboxes]
