"""The SMS channel, and a real Kannel in front of an operator."""

import asyncio
import contextlib
from importlib.util import find_spec

import pytest

from harness.kannel import Kannel
from harness.phones import rows
from harness.site import running


@pytest.fixture
def texting(tmp_path, monkeypatch):
    # A busy machine must not pass for a silent status page or a silent SMSC. `against-commit` may have neither limit.
    for module, limit in (("kannel", "_STATUS_WAIT_SECONDS"), ("smpp_session", "_PATIENCE_SECONDS")):
        if find_spec(f"kentongan_channel_sms.{module}"):
            monkeypatch.setattr(f"kentongan_channel_sms.{module}.{limit}", 60, raising=False)

    def start(phones, **providers):
        config = {"channels": {"sms": {"providers": [each | {"name": name} for name, each in providers.items()]}}}
        return running(tmp_path / "site", ["channel-sms"], config, rows(phones))

    return start


@pytest.fixture
def kannel_to(tmp_path):
    @contextlib.asynccontextmanager
    async def start(operator):
        with contextlib.closing(Kannel(tmp_path / "kannel", operator)) as kannel:
            yield await asyncio.to_thread(kannel.start)

    return start
