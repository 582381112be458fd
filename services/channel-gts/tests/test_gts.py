import asyncio
import os
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from functools import partial
from types import SimpleNamespace

import asyncssh
import pytest

from harness.bulletins import bulletin
from harness.site import running
from harness.waiting import eventually
from kentongan_channel_gts import numbering
from kentongan_channel_gts.connection import SwitchConnection
from kentongan_channel_gts.destination import DestinationQueue
from kentongan_channel_gts.directory import Directory
from kentongan_channel_gts.envelope import Text
from kentongan_channel_gts.lease import SocketLease
from kentongan_channel_gts.sandbox import Receiver, messages_in
from kentongan_channel_gts.settings import DirectorySettings, SftpSettings
from kentongan_channel_gts.sftp import Sftp
from kentongan_channel_gts.tables import SCHEMA, numbers
from kentongan_channel_gts.transports import DestinationFault, NameTaken
from kentongan_runtime.database import Database
from kentongan_runtime.delivery.provider import Letter, Parcel
from kentongan_runtime.sandbox import LOOPBACK, Inbox

NOW = datetime.now(UTC).replace(second=0)
INITIAL = f"WEIO22 WIIX {NOW:%d%H%M}"
WARNING = bulletin(issued_at=NOW)


def site(folder, limits=None, **destinations):
    config = {"channels": {"gts": {"heading": "WEIO22 WIIX", "destinations": destinations} | (limits or {})}}
    return running(folder, ["channel-gts"], config, [{"channel": "gts", "address": name} for name in destinations])


def files_in(folder):
    return {file.name: [each[:2] for each in messages_in(file.read_bytes(), b"00")] for file in folder.iterdir()}


def directory(path):
    return Directory(DirectorySettings(type="directory", path=path), 30)


async def red_destinations(started):
    checks = (await started.client.get("/v1/status/channel-gts")).json()["checks"]
    return [each["name"] for each in checks if each["name"].startswith("destination") and not each["ok"]]


@pytest.fixture
async def switch(tmp_path):
    await (receiver := Receiver(Inbox(), tmp_path)).start()
    yield receiver
    await receiver.stop()


def database(where):
    opened = Database("channel-gts", where)
    opened.schemas.append(SCHEMA)
    return opened


@pytest.fixture
async def one(tmp_path):
    yield (opened := database(tmp_path))
    await opened.close()


async def numbered(database, name, destination="a", event=None, **changes):
    letter = Letter(WARNING.but(id=name, event_id=event or name, **changes), "id")
    parcel = Parcel(f"{name}-{destination}", destination, "", letter, NOW)
    return await database.write(
        partial(numbering.numbered_batch, parcel, destination, [Text("WEIO22 WIIX", [name.upper()])])
    )


async def test_numbers_and_headings_go_on_after_a_restart_on_a_socket_and_in_files(tmp_path):
    received = []

    async def switch(reader, writer):
        received.extend(messages_in(await reader.read(), b"AN"))
        writer.close()

    (out := tmp_path / "out").mkdir()
    async with await asyncio.start_server(switch, LOOPBACK, 0) as server:
        line = {"type": "socket", "host": LOOPBACK, "port": server.sockets[0].getsockname()[1]}
        for _ in range(2):
            async with site(tmp_path, line=line, out={"type": "directory", "path": "out"}) as started:
                await started.publish(warning := bulletin(issued_at=NOW))
                for address in ("line", "out"):
                    await started.reaches("accepted", warning, address)
        await eventually(lambda: len(received) == 2)

    assert [each[:2] for each in received] == [(1, INITIAL), (2, f"{INITIAL} RRA")]
    assert "KEPULAUAN MENTAWAI  AWAS" in received[0][2]
    assert files_in(out) == {"WIIX00000001.ua": [(1, INITIAL)], "WIIX00000002.ua": [(2, f"{INITIAL} RRA")]}


async def test_a_missing_folder_is_named_and_waited_for_and_anothers_file_is_never_overwritten(tmp_path):
    async with site(tmp_path, out={"type": "directory", "path": "out"}) as started:
        await started.publish(WARNING)
        await started.reaches("retrying", WARNING)
        assert (await started.engines["gts"].check_links())[0].detail.startswith("out: ")
        (out := tmp_path / "out").mkdir()
        (out / "WIIX00000001.ua").write_bytes(b"another's")
        assert (await started.reaches("accepted", WARNING)).detail == f"{INITIAL} in WIIX00000002.ua"
    assert (out / "WIIX00000001.ua").read_bytes() == b"another's"


async def test_sftp_logs_in_with_a_key_and_gives_nothing_to_a_server_with_another_host_key(tmp_path):
    host, other, client = (asyncssh.generate_private_key("ssh-ed25519") for _ in range(3))
    client.write_private_key(tmp_path / "key")
    for name in ("known", "unknown"):
        (tmp_path / name).mkdir()
    allowed = asyncssh.import_authorized_keys(client.export_public_key().decode())
    files = partial(asyncssh.SFTPServer, chroot=bytes(tmp_path))
    async with asyncssh.listen(
        LOOPBACK, 0, server_host_keys=[host], authorized_client_keys=allowed, sftp_factory=files
    ) as server:
        login = {"type": "sftp", "host": LOOPBACK, "port": server.get_port(), "username": "u", "key_file": "key"}
        destinations = {
            name: login | {"path": name, "host_keys": [key.export_public_key().decode()]}
            for name, key in (("known", host), ("unknown", other))
        }
        async with site(tmp_path, **destinations) as started:
            await started.publish(WARNING)
            await started.reaches("accepted", WARNING, "known")
            assert "host key" in (await started.reaches("retrying", WARNING, "unknown")).detail

    assert files_in(tmp_path / "known") == {"WIIX00000001.ua": [(1, INITIAL)]}
    assert not files_in(tmp_path / "unknown")


async def test_a_hanging_switch_holds_up_no_other_and_its_retry_has_the_same_heading_and_number(tmp_path, switch):
    switch.mood = "hang"
    (tmp_path / "out").mkdir()
    async with site(tmp_path, **switch.settings()["destinations"], out={"type": "directory", "path": "out"}) as started:
        await started.publish(WARNING)
        elsewhere = await started.reaches("accepted", WARNING, "out")
        switch.mood = "busy"
        await started.reaches("retrying", WARNING, "switch")
        switch.mood = "accept"
        assert (await started.reaches("accepted", WARNING, "switch")).detail == elsewhere.detail
    assert len(switch.inbox.texts("switch")) == 1


async def test_two_replicas_never_share_a_heading_or_a_number(postgres_url):
    replicas = [database(postgres_url), database(postgres_url)]
    both = await asyncio.gather(*(numbered(replica, f"b{number}") for number in range(27) for replica in replicas))
    for replica in replicas:
        await replica.close()

    batches = both[::2]
    assert batches == both[1::2]
    later = f"WEIO22 WIIX {NOW + timedelta(minutes=1):%d%H%M}"
    expected = {INITIAL, *(f"{INITIAL} RR{letter}" for letter in "ABCDEFGHIJKLMNOPQRSTUVWX"), later, f"{later} RRA"}
    assert {batch.headings[0] for batch in batches} == expected
    assert sorted(int(batch.messages[0][4:7]) for batch in batches) == list(range(1, 28))
    assert len({batch.file_name for batch in batches}) == 27


@pytest.mark.parametrize("shared_minute", [False, True])
async def test_a_retraction_corrects_its_bulletins_heading_unless_another_event_shares_it(one, shared_minute):
    if shared_minute:
        await numbered(one, "another")
    await numbered(one, "first", event="one")
    later, previous = NOW + timedelta(minutes=5), (WARNING.but(id="first").reference(),)
    batch = await numbered(one, "second", event="one", kind="retraction", issued_at=later, previous=previous)
    assert batch.headings == [f"WEIO22 WIIX {later:%d%H%M}" if shared_minute else f"{INITIAL} CCA"]


async def test_a_share_that_hangs_takes_no_thread_that_others_need(tmp_path):
    asyncio.get_running_loop().set_default_executor(ThreadPoolExecutor(1))
    os.mkfifo(stuck := tmp_path / "WIIX00000001.ua")  # reading it waits for a writer
    async with directory(tmp_path).open("") as put:
        writing = asyncio.ensure_future(put(numbering.Batch([INITIAL], [b"text"], stuck.name)))
        await asyncio.sleep(0)
        try:
            assert await asyncio.wait_for(asyncio.to_thread(stuck.is_fifo), 20)
        finally:
            stuck.write_bytes(b"another's")
        with pytest.raises(NameTaken):
            await writing


async def test_a_warning_is_next_on_a_busy_line_and_what_is_beyond_its_share_goes_back_to_the_queue(tmp_path):
    queue, order = DestinationQueue(directory(tmp_path), most_waiting=2), []

    async def send(name, priority):
        async with queue.exclusive_use(priority):
            order.append(name)
            await asyncio.sleep(0)
            await asyncio.sleep(0)

    sends = send("first", 2), send("information", 2), send("more", 2), send("warning", 0)
    results = await asyncio.gather(*sends, return_exceptions=True)
    assert order == ["first", "warning", "information"]
    assert "the line is busy" in str(results[2])


async def test_a_hanging_destination_with_many_bulletins_leaves_the_others_their_share(tmp_path, switch):
    switch.mood = "hang"
    (tmp_path / "out").mkdir()
    destinations = switch.settings()["destinations"] | {"out": {"type": "directory", "path": "out"}}
    async with site(tmp_path, {"connections": 4, "timeout_seconds": 600}, **destinations) as started:
        await started.publish(*(warnings := [bulletin() for _ in range(6)]))
        for warning in warnings:
            await started.reaches("accepted", warning, "out")
        switch.mood = "accept"


async def test_permission_denied_is_tried_again_and_turns_only_that_destination_red(tmp_path, switch):
    switch.mood = "deny"
    (tmp_path / "out").mkdir()
    async with site(tmp_path, **switch.settings()["destinations"], out={"type": "directory", "path": "out"}) as started:
        await started.publish(WARNING)
        assert "denies bmkg" in (await started.reaches("retrying", WARNING, "switch")).detail
        assert (await started.reaches("accepted", WARNING, "out")).attempts == 1
        await started.engines["gts"].check_links()  # logging in still works, and must not hide the refusal
        assert await red_destinations(started) == ["destination switch"]
        assert await started.shows('kentongan_gts_destination_up{destination="switch"} 0.0')

        switch.mood = "accept"
        await started.reaches("accepted", WARNING, "switch")
        assert not await red_destinations(started)
    assert len(switch.inbox.texts("switch")) == 1


async def test_a_refusal_clears_without_a_bulletin_once_a_trial_file_can_be_written(switch, monkeypatch):
    monkeypatch.setattr("kentongan_channel_gts.destination._RED_SECONDS", 0)
    queue = DestinationQueue(Sftp(SftpSettings(**switch.settings()["destinations"]["switch"]), 30), most_waiting=1)
    switch.bad = {switch.address(1)}
    with pytest.raises(DestinationFault):
        async with queue.open("centre-1", 0) as put:
            await put(numbering.Batch([INITIAL], [b"text"], "WIIX00000001.ua"))
    await queue.check(30)
    assert queue.fault.startswith("centre-1: ")

    switch.bad = set()
    await queue.check(30)
    assert queue.fault is None
    assert not list((switch.root / "centre-1").iterdir())


async def test_five_digit_numbers_are_one_destinations_choice(tmp_path):
    for name in ("five", "three"):
        (tmp_path / name).mkdir()
    five = {"type": "directory", "path": "five", "sequence_digits": 5}
    async with site(tmp_path, five=five, three={"type": "directory", "path": "three"}) as started:
        await started.publish(WARNING)
        for name in ("five", "three"):
            await started.reaches("accepted", WARNING, name)

    # Sundew finds the heading by cutting 12 bytes off the message.
    assert (tmp_path / "five/WIIX00000001.ua").read_bytes()[10:].startswith(b"\x01\r\r\n00001\r\r\nWEIO22")
    assert (tmp_path / "three/WIIX00000001.ua").read_bytes()[10:].startswith(b"\x01\r\r\n001\r\r\nWEIO22")


async def test_the_lease_of_a_process_that_crashed_runs_out_and_the_one_that_asked_is_next(postgres_url, monkeypatch):
    shared, clock = database(postgres_url), SimpleNamespace(time=lambda: 100, monotonic=lambda: 0)
    monkeypatch.setattr("kentongan_channel_gts.lease.time", clock)
    monkeypatch.setattr("kentongan_runtime.clock.now", lambda: clock.time())
    crashed, asker, other = (SocketLease(shared, "switch:1") for _ in range(3))
    assert await crashed.take(ask=False) == "taken"
    assert await other.take(ask=False) == "wait"
    assert await crashed.renew(connected=True)

    clock.time = lambda: 104.5
    assert await asker.take(ask=True) == "connected elsewhere"
    clock.time = lambda: 105.1
    assert [await each.take(ask=True) for each in (other, asker)] == ["wait", "taken"]
    assert not await crashed.renew(connected=False)
    await shared.close()


async def test_another_warning_passes_between_the_parts_of_a_long_text_on_a_socket(tmp_path, monkeypatch):
    long = WARNING.but(texts=WARNING.texts | {"long_id": "A LINE OF THE TABLE\n" * 2400})
    other, received, opened = bulletin(), [], []
    open_queue, send = DestinationQueue.open, SwitchConnection.send

    def counted_open(*arguments):
        opened.append(arguments)
        return open_queue(*arguments)

    async def send_once_the_other_waits(*arguments):
        await eventually(lambda: len(opened) > 1)
        await send(*arguments)

    monkeypatch.setattr(DestinationQueue, "open", counted_open)
    monkeypatch.setattr(SwitchConnection, "send", send_once_the_other_waits)

    async def switch(reader, writer):
        received.extend(messages_in(await reader.read(), b"AN"))
        writer.close()

    async with await asyncio.start_server(switch, LOOPBACK, 0) as server:
        line = {"type": "socket", "host": LOOPBACK, "port": server.sockets[0].getsockname()[1]}
        async with site(tmp_path, line=line | {"bits_per_second": 10**9}) as started:
            await started.publish(long)
            database = started.host.services["channel-gts"].database()
            await eventually(lambda: database.read(lambda connection: connection.execute(numbers.select()).first()))
            await started.publish(other)
            assert (await started.reaches("accepted", long)).attempts == 1
        await eventually(lambda: len(received) == 5)

    parts = [text[-15:] for _, _, text in received if "BAGIAN" in text]
    assert [number for number, _, _ in received] == [1, 2, 3, 4, 5]
    assert parts == [f"BAGIAN {number} DARI 4" for number in (1, 2, 3, 4)]
    assert "BAGIAN 1" in received[0][2]
    assert "BAGIAN" not in received[1][2]
    assert "BAGIAN 4" in received[-1][2]
