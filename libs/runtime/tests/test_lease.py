"""In real processes, since the watchdog ends them."""

import os
import signal
import subprocess
import sys
import time

import pytest

from harness.waiting import wait_until

LEASE = 2
REPLICA = """
import asyncio, os, signal, time, uvloop
from kentongan_runtime.delivery.lease import Watchdog

async def main():
    watchdog = Watchdog()
    {switch}
    watchdog.guard(time.monotonic() + {lease})
    {before}
    os.kill(os.getpid(), signal.SIGSTOP)
    os.write(1, b"a bulletin")

uvloop.run(main())
"""
UNTIL_WRITTEN = "while signal.getitimer(signal.ITIMER_REAL)[0]: await asyncio.sleep(0.01)"


def woken(after, switch="watchdog.switch_on()", before="", lease=LEASE):
    """The exit status and the output of a replica that was frozen for so many seconds."""
    program = REPLICA.format(switch=switch, before=before, lease=lease)
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as replica:
        assert os.WIFSTOPPED(os.waitpid(replica.pid, os.WUNTRACED)[1])
        due = time.monotonic() + after
        wait_until(lambda: time.monotonic() > due)
        replica.send_signal(signal.SIGCONT)
        output = replica.stdout.read()
    return replica.returncode, output


@pytest.mark.parametrize("before", ["", "watchdog.guard(time.monotonic() + 60)"], ids=["one lease", "a longer one too"])
def test_a_replica_that_was_frozen_before_its_write_and_past_its_lease_ends_without_writing(before):
    assert woken(LEASE + 0.5, before=before) == (14, b"")


def test_one_that_wakes_within_its_lease_goes_on():
    assert woken(0, lease=60) == (0, b"a bulletin")


def test_one_that_had_nothing_left_to_write_goes_on():
    assert woken(LEASE + 0.5, before=UNTIL_WRITTEN) == (0, b"a bulletin")


def test_it_ends_no_process_unless_it_was_switched_on():
    assert woken(LEASE + 0.5, switch="") == (0, b"a bulletin")
