"""Bulletins to a switch on a socket, which reads at 64 kbit/s and serves one connection at a time."""

import asyncio
import contextlib
import ctypes
import select
import socket
import struct
import subprocess
import sys
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import pytest

from harness.bulletins import bulletin
from harness.site import configuration, running, write_config
from harness.waiting import eventually
from kentongan.services import named
from kentongan.wiring import wire

LOOPBACK = "127.0.0.1"
BYTES_A_SECOND = 8000
TICK_SECONDS = 0.04  # by the line's clock
SO_ATTACH_FILTER = 26

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="only Linux counts unacknowledged bytes")


class Switch:
    """A new connection closes the old one, with whatever is unread, as WMO-No. 386 has it.

    With `refuses_second` it stops listening while it has a connection, as Sundew does.
    With `closes_after` it reads one whole message from each connection, and closes that many seconds later.

    It keeps the line's clock, which moves only as it reads, so a busy machine stops both ends alike.
    """

    def __init__(self):
        self.messages, self.cuts, self.connections, self.partial = [], 0, 0, b""
        self.refuses_second = self.cuts_next = False
        self.closes_after = self.closes_at = None
        self.port, self.connection, self.listener = 0, None, None
        self.now = 0
        self.listen()

    def monotonic(self):
        return self.now

    def listen(self):
        self.listener = socket.create_server((LOOPBACK, self.port))
        self.listener.setblocking(False)
        self.port = self.listener.getsockname()[1]

    def has(self, sent):
        return any(sent.event_id.upper().encode() in message for message in self.messages)

    def numbers(self):
        return [int(message[4:7]) for message in self.messages]

    def go_silent(self):
        """The kernel drops this connection's packets, as a firewall that has forgotten it would."""
        drop_all = ctypes.create_string_buffer(struct.pack("HBBI", 0x06, 0, 0, 0))
        self.connection.setsockopt(
            socket.SOL_SOCKET, SO_ATTACH_FILTER, struct.pack("HP", 1, ctypes.addressof(drop_all))
        )

    def hang_up(self):
        if self.connection:
            self.connection.close()
        self.cuts += bool(self.partial)
        self.connection, self.partial, self.closes_at = None, b"", None
        if not self.listener:
            self.listen()

    async def run(self):
        while True:
            await asyncio.sleep(0.02)
            self.now += TICK_SECONDS
            with contextlib.suppress(BlockingIOError):
                self._read(int(TICK_SECONDS * BYTES_A_SECOND) + 1)
            with contextlib.suppress(BlockingIOError):
                self._accept()

    def _accept(self):
        if self.listener:
            new, _ = self.listener.accept()
            new.setblocking(False)
            self.hang_up()
            self.connection, self.connections = new, self.connections + 1
            if self.refuses_second:
                self.listener.close()
                self.listener = None

    def _read(self, most):
        if not self.connection:
            return
        if self.closes_at:
            if self.now >= self.closes_at:
                self.hang_up()
            return
        if self.closes_after is not None:
            most = min(most, 10 + (int(self.partial[:8]) if len(self.partial) >= 10 else 0) - len(self.partial))
        try:
            data = self.connection.recv(most)
        except ConnectionError:
            data = b""
        if not data:
            self.hang_up()
        self.partial += data
        if self.cuts_next and data:
            if self.cuts_next == "after a shutdown":
                self.connection.shutdown(socket.SHUT_WR)
            if self.cuts_next == "from a buffer":  # with nothing unread, the close sends no reset
                with contextlib.suppress(BlockingIOError):
                    self.connection.recv(1 << 20)
            self.cuts_next = False
            self.hang_up()
        while len(self.partial) >= 10 and len(self.partial) >= (end := 10 + int(self.partial[:8])):
            assert (self.partial[8:11], self.partial[end - 1]) == (b"AN\x01", 3)
            self.messages.append(self.partial[10:end])
            self.partial = self.partial[end:]
            if self.closes_after is not None:
                self.closes_at = self.now + self.closes_after


@pytest.fixture
async def switch(monkeypatch):
    reading = asyncio.create_task((made := Switch()).run())
    if find_spec("kentongan_channel_gts.connection"):  # `against-commit` may run a commit that has none
        monkeypatch.setattr("kentongan_channel_gts.connection.time", made)
    yield made
    assert not reading.done(), reading.exception()
    reading.cancel()
    made.hang_up()
    made.listener.close()


def config_for(switch, destination=None, **settings):
    line = {"type": "socket", "host": LOOPBACK, "port": switch.port} | (destination or {})
    return {"channels": {"gts": {"heading": "WEIO22 WIIX", "destinations": {"line": line}} | settings}}


def site(folder, switch, destination=None, **settings):
    config = config_for(switch, destination, **settings)
    return running(folder, ["channel-gts"], config, [{"channel": "gts", "address": "line"}])


@pytest.fixture
def absent_postgres():
    with socket.socket() as unheard:
        unheard.bind((LOOPBACK, 0))
        yield f"postgresql://kentongan@{LOOPBACK}:{unheard.getsockname()[1]}/kentongan"


async def probe(config):
    """`kentongan probe gts`, with no address and no `--data`."""
    command = [Path(sys.executable).with_name("kentongan"), "probe", "gts", "--config", config]
    return await asyncio.to_thread(
        subprocess.run, command, cwd=config.parent, capture_output=True, text=True, timeout=60
    )


def lasting(seconds, **changes):
    """A bulletin that takes this long on the line, and ends with its event's id."""
    sample = bulletin(**changes)
    text = "\n".join(["TEST " * 13] * int(seconds * BYTES_A_SECOND / 67) + [sample.event_id])
    return sample.but(texts=sample.texts | {name: text for name in sample.texts if name.startswith("long")})


@contextlib.asynccontextmanager
async def second_process(folder):
    """The channel on the same database, wired as `kentongan probe` does it."""
    wired = wire(configuration(folder / "kentongan.yaml"), [named("channel-gts")])
    async with wired.host:
        yield wired.engines["gts"]


async def test_a_slow_switch_that_closes_the_old_connection_on_a_new_one_gets_each_bulletin_whole(tmp_path, switch):
    warnings = [lasting(1.5), lasting(0.1)]
    async with site(tmp_path, switch, check_seconds=0.2) as started:
        await started.publish(*warnings)
        for warning in warnings:
            await started.reaches("accepted", warning)
        await eventually(lambda: switch.cuts or len(switch.messages) == 2)

        assert switch.cuts == 0, "a bulletin was cut, and recorded as accepted"
        assert all(map(switch.has, warnings))
        assert switch.connections == 1


async def test_a_switch_that_closes_after_each_whole_message_gets_each_once(tmp_path, switch):
    switch.closes_after = 0
    async with site(tmp_path, switch) as started:
        for warning in (lasting(0), lasting(0.5), lasting(0)):
            await started.publish(warning)
            receipt = await started.reaches(("accepted", "retrying"), warning)
            assert (receipt.state, receipt.attempts) == ("accepted", 1), receipt.detail
            await eventually(partial(switch.has, warning))

    assert (switch.numbers(), switch.cuts) == ([1, 2, 3], 0)


@pytest.mark.parametrize(("closes_after", "numbers"), [(0, [1, 2]), (60, [1, 1, 2])], ids=["at_once", "late"])
async def test_a_switch_that_takes_one_message_a_connection_gets_both_parts(tmp_path, switch, closes_after, numbers):
    switch.closes_after = closes_after
    async with site(tmp_path, switch) as started:
        await started.publish(warning := lasting(2.2))
        if closes_after:
            await eventually(lambda: switch.messages and select.select([switch.connection], [], [], 0)[0])
            switch.closes_after = 1.5
            switch.hang_up()
        await started.reaches("accepted", warning)
        await eventually(lambda: switch.has(warning))

    assert switch.numbers() == numbers


async def test_an_orderly_close_by_a_switch_that_kept_the_connection_before_is_taken_for_a_cut(tmp_path, switch):
    async with site(tmp_path, switch) as started:
        await started.publish(first := lasting(0))
        await started.reaches("accepted", first)
        switch.cuts_next = "from a buffer"
        await started.publish(warning := lasting(1))
        receipt = await started.reaches("accepted", warning)

        assert (switch.has(warning), receipt.attempts, switch.cuts) == (True, 2, 1)


@pytest.mark.parametrize("how", ["at once", "after a shutdown"])
async def test_a_bulletin_that_is_cut_after_its_host_took_it_is_sent_again_with_its_number(tmp_path, switch, how):
    async with site(tmp_path, switch) as started:
        switch.cuts_next = how
        await started.publish(warning := lasting(1.5))
        receipt = await started.reaches("accepted", warning)

        assert (switch.has(warning), receipt.attempts) == (True, 2)
        assert (switch.messages[0][4:7], switch.cuts) == (b"001", 1)


@linux_only
async def test_a_bulletin_for_a_connection_that_died_in_silence_goes_by_a_new_one(tmp_path, switch):
    async with site(tmp_path, switch, timeout_seconds=1.5) as started:
        await started.publish(first := lasting(0))
        await started.reaches("accepted", first)
        switch.go_silent()
        await started.publish(warning := lasting(0))
        assert "stopped taking" in (await started.reaches("retrying", warning)).detail
        await started.reaches("accepted", warning)

        assert switch.has(warning)


@linux_only
async def test_a_bulletin_longer_than_the_timeout_passes_on_a_line_slower_than_configured(tmp_path, switch):
    switch.listener.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1)  # so the rest waits in the sender's kernel
    async with site(tmp_path, switch, {"bits_per_second": 10**9}, timeout_seconds=1.5) as started:
        await started.publish(warning := lasting(2.5))
        await started.reaches("accepted", warning)

        assert switch.messages, "accepted before even the first of its two parts had left"
        await eventually(lambda: switch.has(warning))
        assert switch.cuts == 0


@pytest.mark.parametrize("refuses_second", [False, True])
async def test_another_process_checks_without_connecting_and_sends_once_it_has_the_lease(
    tmp_path, switch, refuses_second
):
    switch.refuses_second = refuses_second
    async with site(tmp_path, switch, check_seconds=0.2) as started, second_process(tmp_path) as other:
        await started.publish(warning := lasting(1))
        await eventually(lambda: switch.partial or switch.messages)
        assert [check.ok for check in await other.check_links()] == [True]
        assert switch.connections == 1

        (probed,) = await other.probe("line", test := lasting(0.5, test=True))
        assert probed.ok, probed.detail
        await started.publish(later := lasting(0))
        await started.reaches("accepted", later)

        assert all(map(switch.has, (warning, test, later)))
        assert ([message[4:7] for message in switch.messages], switch.cuts) == ([b"001", b"002", b"003"], 0)


async def test_a_restart_cuts_no_bulletin(tmp_path, switch):
    async with site(tmp_path, switch) as started:
        await started.publish(warning := lasting(1))
        await eventually(lambda: switch.partial or switch.messages)
    async with site(tmp_path, switch) as started:
        await started.publish(later := lasting(0))
        await started.reaches("accepted", later)

        assert (switch.has(warning), switch.has(later), switch.cuts) == (True, True, 0)


async def test_a_switch_that_hung_up_while_idle_costs_the_next_bulletin_no_attempt(tmp_path, switch):
    async with site(tmp_path, switch) as started:
        await started.publish(first := lasting(0))
        await started.reaches("accepted", first)
        switch.hang_up()
        await started.publish(warning := lasting(0))

        assert ((await started.reaches("accepted", warning)).attempts, switch.has(warning)) == (1, True)


@pytest.mark.parametrize("database", ["embedded", "postgres"])
async def test_probe_checks_the_switch_of_a_site_that_has_never_run(tmp_path, switch, absent_postgres, database):
    storage = {"database": absent_postgres} if database == "postgres" else {}
    config = write_config(tmp_path, config_for(switch) | storage)
    files = set(tmp_path.iterdir())
    probed = await probe(config)
    assert (probed.returncode, probed.stdout, probed.stderr) == (0, "gts-1: ok\n", "")
    assert (switch.connections, switch.messages, set(tmp_path.iterdir())) == (1, [], files)

    switch.hang_up()
    switch.listener.close()
    switch.listener = None
    probed = await probe(config)
    assert probed.returncode == 1
    assert "gts-1: FAILED  line: " in probed.stdout
    assert "Connect" in probed.stdout


async def test_probe_finds_a_running_sites_connection_without_data_and_leaves_it_alone(tmp_path, switch):
    async with site(tmp_path, switch) as started:
        await started.publish(warning := lasting(0))
        await started.reaches("accepted", warning)
        probed = await probe(tmp_path / "kentongan.yaml")

        assert (probed.returncode, probed.stdout, switch.connections) == (0, "gts-1: ok\n", 1)


async def test_a_replica_without_its_database_leaves_the_switch_to_the_others(tmp_path, switch, absent_postgres):
    async with running(tmp_path, ["channel-gts"], config_for(switch) | {"database": absent_postgres}) as started:

        async def fault():
            return (await started.engines["gts"].check_links())[0].detail

        assert "another replica may be connected" in await eventually(fault)
        assert switch.connections == 0


async def test_a_switch_that_closes_late_after_each_message_gets_every_part_of_a_long_text(tmp_path, switch):
    switch.closes_after = 0.6
    async with site(tmp_path, switch) as started:
        await started.publish(warning := lasting(4))
        await eventually(lambda: switch.has(warning), timeout=90)
    assert set(switch.numbers()) == {1, 2, 3}
