import asyncio
import gc
import itertools
import os
import sys
from types import SimpleNamespace

import pytest

from harness.site import secret
from harness.waiting import eventually
from kentongan import drill
from kentongan.main import main
from kentongan_channel_sms.sandbox import Receiver
from kentongan_domain.messages import Topic
from kentongan_drills.timetable import FASTEST
from kentongan_runtime.sandbox import Inbox


@pytest.fixture
async def phones(tmp_path):
    """A stand-in for Kannel and the phones behind it."""
    receiver = Receiver(Inbox(), tmp_path)
    await receiver.start()
    yield receiver
    await receiver.stop()


@pytest.fixture
def kentongan(capsys, monkeypatch):
    """Run a command in this process, one at a time, and return its exit status, output and errors.

    A process of its own would spend seconds of CPU on importing the services.
    """
    # `main` tunes its process, which here is every later test's too.
    monkeypatch.setattr(gc, "set_threshold", lambda *_: None)
    monkeypatch.setattr(sys, "setswitchinterval", lambda _: None)
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", os.environ.get("OPENBLAS_NUM_THREADS", "1"))

    def until_exit():
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code

    async def run(*words):
        monkeypatch.setattr(sys, "argv", ["kentongan", *map(str, words)])
        capsys.readouterr()
        code = await asyncio.to_thread(until_exit)  # the command has an event loop of its own
        output, errors = capsys.readouterr()
        assert "Traceback" not in errors
        # Python prints a message that is given to `sys.exit`, and exits with 1.
        return (1, output, f"{errors}{code}\n") if isinstance(code, str) else (code, output, errors)

    return run


@pytest.fixture
def drill_until(monkeypatch):
    """Play a drill whose wait runs out only once the audit log's record of its event meets a condition."""

    async def play(site, scenario, condition):
        clock = SimpleNamespace(monotonic=lambda: 0)
        monkeypatch.setattr(drill, "time", clock)

        async def is_on_record():
            event_id = site.seen[Topic.REPORTS][0].report.event_id
            answer = await site.client.get(f"/v1/events/{event_id}?test=true")
            return answer.is_success and condition(answer.json())

        playing = asyncio.create_task(drill.drill(scenario, site.url, secret("all"), FASTEST, wait=2))
        try:
            await eventually(lambda: site.seen[Topic.REPORTS])
            await eventually(is_on_record)
            # A second for each poll, so the last poll begins after the condition held.
            clock.monotonic = itertools.count(1).__next__
            await playing
        finally:
            playing.cancel()

    return play
