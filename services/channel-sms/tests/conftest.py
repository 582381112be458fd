"""The site under test, and the gateways that it sends to."""

import pytest

from harness.bulletins import bulletin
from harness.site import running
from harness.smsc import Smsc
from kentongan_channel_sms.sandbox import Receiver
from kentongan_runtime.sandbox import Inbox


@pytest.fixture(autouse=True)
def patient_gateways(monkeypatch):
    """A busy machine must not pass for a silent SMSC or a silent status page."""
    monkeypatch.setattr("kentongan_channel_sms.smpp_session._PATIENCE_SECONDS", 60)
    monkeypatch.setattr("kentongan_channel_sms.kannel._STATUS_WAIT_SECONDS", 60)


@pytest.fixture
def sms_site(tmp_path):
    """Subscriber n has the number +62812 and n in eight digits, and takes tests."""

    def start(*providers, phones=1, folder="site", port=0, config=None, **settings):
        rows = [{"channel": "sms", "address": f"0812{n:08}", "tests": "yes"} for n in range(1, phones + 1)]
        channels = {"channels": {"sms": {"providers": list(providers), **settings}}}
        return running(tmp_path / folder, ["channel-sms"], channels | (config or {}), rows, port)

    return start


@pytest.fixture
def saying():
    def with_text(text, kind="pd1", **options):
        made = bulletin(kind, **options)
        return made.but(texts=made.texts | {"short_id": text})

    return with_text


@pytest.fixture
async def receiver(tmp_path):
    stand_in = Receiver(Inbox(), tmp_path)
    await stand_in.start()
    yield stand_in
    await stand_in.stop()


@pytest.fixture
async def smsc():
    async with Smsc() as centre:
        yield centre
