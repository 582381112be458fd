"""The part that the sandbox's SMTP receivers share: a real server, with a login and a relay's usual limits."""

import asyncio
import logging
import secrets
import weakref
from abc import abstractmethod
from email import message_from_bytes, policy
from email.message import EmailMessage
from pathlib import Path
from typing import Any

from aiosmtpd.smtp import SMTP, AuthResult, Envelope, LoginPassword, Session

from kentongan_runtime.sandbox import LOOPBACK, Arrival, Attachment, Inbox, Receiver

_USER = "sandbox"

# aiosmtpd warns of its own use of this attribute, at every login.
logging.getLogger("mail.log").addFilter(lambda record: "login_data" not in str(record.msg))


class SmtpReceiver(Receiver):
    """An SMTP server on loopback that puts what it is given into the sandbox's inbox."""

    moods = (*Receiver.moods, "deny")
    most_recipients = 100
    most_bytes = 10_000_000

    def __init__(self, inbox: Inbox, folder: Path) -> None:
        super().__init__(inbox, folder)
        self._password = secrets.token_hex(12)
        self._sessions: weakref.WeakSet[SMTP] = weakref.WeakSet()

    @abstractmethod
    def read(self, mail: EmailMessage, mailboxes: list[str]) -> list[Arrival]:
        """Return what each recipient gets. It runs off the event loop, and a `ValueError` refuses the mail."""

    def address_of(self, mailbox: str) -> str:
        return mailbox

    def knows(self, mailbox: str) -> bool:
        return True

    def relay_settings(self) -> dict[str, Any]:
        return {"host": LOOPBACK, "port": self.port, "tls": "none", "username": _USER, "password": self._password}

    def session(self, **options: Any) -> SMTP:
        session = SMTP(
            self,
            hostname="sandbox.invalid",
            data_size_limit=self.most_bytes,
            authenticator=self._authenticate,
            auth_require_tls=False,
            loop=asyncio.get_running_loop(),
            **options,
        )
        self._sessions.add(session)
        return session

    async def start(self) -> None:
        self._server = await asyncio.get_running_loop().create_server(self.session, LOOPBACK, self.port)
        self.port = self._server.sockets[0].getsockname()[1]

    async def stop(self) -> None:
        self._server.close()
        for session in list(self._sessions):
            if session.transport:
                session.transport.close()
        await asyncio.sleep(0)  # for the sessions to end

    async def handle_EHLO(self, _: SMTP, session: Session, __: Envelope, name: str, lines: list[str]) -> list[str]:
        session.host_name = name
        return [lines[0], "250-PIPELINING", *lines[1:]]

    async def handle_RCPT(self, _: SMTP, session: Session, envelope: Envelope, mailbox: str, __: list[str]) -> str:
        if not session.authenticated:
            return "530 5.7.0 Authentication required"
        if self.mood == "busy":
            return "451 4.3.0 Try again later"
        if self.mood == "deny":
            return "550 5.4.5 Daily sending quota exceeded"
        if self.mood_for(self.address_of(mailbox)) == "refuse" or not self.knows(mailbox):
            return "550 5.1.1 No such recipient"
        if len(envelope.rcpt_tos) >= self.most_recipients:
            return "452 4.5.3 Too many recipients"
        envelope.rcpt_tos.append(mailbox)
        return "250 2.1.5 OK"

    async def handle_DATA(self, _: SMTP, __: Session, envelope: Envelope) -> str:
        def read() -> list[Arrival]:
            return self.read(
                message_from_bytes(envelope.original_content or b"", policy=policy.SMTP), envelope.rcpt_tos
            )

        await self.hang()
        try:
            arrivals = await asyncio.to_thread(read)
        except ValueError as error:
            return f"554 5.6.0 {error}"
        for arrival in arrivals:
            self.inbox.add(arrival)
        return "250 2.0.0 Queued"

    def _authenticate(self, _: SMTP, __: Session, ___: Envelope, _mechanism: str, login: LoginPassword) -> AuthResult:
        return AuthResult(success=login == (_USER.encode(), self._password.encode()), handled=False)


def files_of(mail: EmailMessage) -> tuple[Attachment, ...]:
    """Return a mail's attachments, with those that are shown inline."""
    named = [(name, part) for part in mail.walk() if (name := part.get_filename())]
    return tuple(Attachment(name, part.get_content_type(), part.get_content()) for name, part in named)
