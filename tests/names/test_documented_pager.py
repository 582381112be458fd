"""The pager of docs/adding-a-channel.md, built from the page as it is today and as each release had it."""

import re
import sys
from pathlib import Path

import pytest

from harness.bulletins import bulletin
from harness.site import running
from harness.waiting import eventually
from kentongan import services, wiring
from kentongan_runtime.sandbox import Inbox

PAGES = {
    "today": Path(__file__).parents[2] / "docs/adding-a-channel.md",
    **{path.stem.removeprefix("adding-a-channel-"): path for path in Path(__file__).parent.glob("adding-a-*.txt")},
}
PACKAGE = "kentongan_channel_pager"
FILE = re.compile(r"^`(\w+\.py)`.*?^```python\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.fixture(params=PAGES)
def pager(request, tmp_path, monkeypatch):
    """The service, with its files as the page prints them and its line in `SERVICES`."""
    files = dict(FILE.findall(PAGES[request.param].read_text()))
    assert sorted(files) == ["provider.py", "sandbox.py", "service.py", "settings.py"]
    (tmp_path / PACKAGE).mkdir()
    for name, source in (files | {"__init__.py": ""}).items():
        (tmp_path / PACKAGE / name).write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    service, before = services.Service("channel-pager", "channels.pager", optional=True), services.SERVICES
    for name, module in list(sys.modules.items()):
        if name.startswith("kentongan.") and vars(module).get("SERVICES") is before:
            monkeypatch.setattr(module, "SERVICES", (*before, service))
    assert service in wiring.SERVICES
    yield service
    for name in [name for name in sys.modules if name.startswith(PACKAGE)]:
        del sys.modules[name]


async def test_a_warning_reaches_a_pager(pager, tmp_path):
    gateway = pager.module("sandbox").Receiver(Inbox(), tmp_path)
    await gateway.start()
    config, rows = {"channels": {"pager": gateway.settings()}}, [{"channel": "pager", "address": "42"}]
    try:
        async with running(tmp_path / "site", [pager.name], config, rows) as site:
            await site.publish(warning := bulletin("pd1"))
            await site.reaches("accepted", warning, "0000042")
            assert await eventually(lambda: gateway.inbox.texts("0000042")) == [warning.long("id")]
    finally:
        await gateway.stop()
