import asyncio
import ssl
from datetime import UTC, datetime, timedelta

import pytest

from harness.bulletins import bulletin
from kentongan_channel_email.sandbox import Receiver
from kentongan_channel_email.settings import SmtpSettings
from kentongan_channel_email.smtp import Smtp
from kentongan_domain.agency import Agency
from kentongan_maps.pictures import pictures
from kentongan_runtime.delivery.mail.message import Sender
from kentongan_runtime.delivery.provider import Letter, Parcel
from kentongan_runtime.sandbox import LOOPBACK, Inbox
from kentongan_wording.loading import BUILT_IN


class Relay(Receiver):
    """The sandbox's relay, with a record of what it saw and ways to misbehave."""

    def __init__(self, folder):
        super().__init__(Inbox(), folder)
        self.mails, self.sessions, self.clients = [], [], []
        self.replies = {}  # by mailbox, or to "DATA"
        self.options, self.pipelines, self.deaf = {}, True, False
        self.on_recipient, self.got_data = lambda: None, asyncio.Event()

    def session(self):
        self.sessions.append(super().session(**self.options))
        return self.sessions[-1]

    async def secure(self, mode, server_file):
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(server_file)
        if mode == "starttls":
            self.options = {"tls_context": context, "require_starttls": True}
        else:
            await self.stop()
            self._server = await asyncio.get_running_loop().create_server(
                self.session, LOOPBACK, self.port, ssl=context
            )

    async def handle_EHLO(self, server, session, envelope, name, lines):
        lines = await super().handle_EHLO(server, session, envelope, name, lines)
        return [line for line in lines if self.pipelines or "PIPELINING" not in line]

    async def handle_RSET(self, *_):
        if self.deaf:
            await asyncio.Event().wait()
        return "250 OK"

    async def handle_RCPT(self, server, session, envelope, mailbox, options):
        self.on_recipient()
        return self.replies.get(mailbox) or await super().handle_RCPT(server, session, envelope, mailbox, options)

    async def handle_DATA(self, *request):
        self.got_data.set()
        return self.replies.get("DATA") or await super().handle_DATA(*request)

    def read(self, mail, mailboxes):
        self.mails.append(mail)
        return super().read(mail, mailboxes)

    def client(self, **changes):
        settings = SmtpSettings(**self.relay_settings() | {"timeout_seconds": 120} | changes)
        self.clients.append(Smtp(settings, Sender("inatews@example.org", "InaTEWS BMKG"), Agency()))
        return self.clients[-1]

    def parcels(self, letter, count=1):
        expiry = datetime.now(UTC) + timedelta(hours=1)
        return [Parcel(f"id{number}", self.address(number), "", letter, expiry) for number in range(count)]

    @property
    def served(self):
        return [arrival.address for arrival in self.inbox.arrivals]


@pytest.fixture
async def relay(tmp_path, monkeypatch):
    # A busy machine must not pass for a connection that fell silent.
    monkeypatch.setattr("kentongan_runtime.delivery.mail.pool._PULSE_SECONDS", 30)
    relay = Relay(tmp_path)
    await relay.start()
    yield relay
    for client in relay.clients:
        await client.close()
    await relay.stop()


@pytest.fixture
def drawn():
    """A letter whose pictures are ready, however busy the machine is."""

    async def letter(bulletin, language="id", phrases=BUILT_IN):
        await pictures(bulletin, language, Agency(), wait=None, phrases=phrases)
        return Letter(bulletin, bulletin.language_for(language), phrases=phrases)

    return letter


@pytest.fixture(scope="session")
def warning():
    return bulletin()


@pytest.fixture
async def letter(drawn, warning):
    return await drawn(warning)
