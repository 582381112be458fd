import socket
import threading

import pytest

from harness.waiting import eventually
from kentongan_channel_webhook import resolver as resolving
from kentongan_channel_webhook.resolver import Resolver, Unresolved


class NameServer:
    """Stands in for `getaddrinfo`. `answer` is an address or an error's number."""

    def __init__(self):
        self.answer, self.asked, self.awake = "127.0.0.1", 0, threading.Event()
        self.awake.set()

    def __call__(self, host, port, **_):
        self.asked += 1
        self.awake.wait()
        if isinstance(self.answer, int):
            raise socket.gaierror(self.answer, "no address")
        return [(socket.AF_INET, socket.SOCK_STREAM, 6, "", (self.answer, 0))]


@pytest.fixture
def name_server(monkeypatch):
    monkeypatch.setattr(socket, "getaddrinfo", server := NameServer())
    monkeypatch.setattr(resolving, "_PATIENCE_SECONDS", 20)
    monkeypatch.setattr(resolving, "_FRESH_SECONDS", 0)
    yield server
    server.awake.set()


async def addresses(resolver, host="hooks.test"):
    return [(each["host"], each["port"]) for each in await resolver.resolve(host, 443)]


async def test_a_late_answer_serves_the_next_attempt_even_if_the_name_stays_slow(name_server, monkeypatch):
    monkeypatch.setattr(resolving, "_PATIENCE_SECONDS", 0.01)
    resolver = Resolver()
    name_server.awake.clear()
    for _ in range(3):
        with pytest.raises(Unresolved):
            await addresses(resolver)
    name_server.awake.set()
    await resolver.wait_for("hooks.test")
    assert name_server.asked == 1

    name_server.awake.clear()
    assert await addresses(resolver) == [("127.0.0.1", 443)]
    await eventually(lambda: name_server.asked == 2)


async def test_the_last_address_outlasts_a_failing_name_server_but_not_a_move_or_a_removal(name_server):
    resolver = Resolver()
    for answer, used in (("127.0.0.1", "127.0.0.1"), (socket.EAI_AGAIN, "127.0.0.1"), ("127.0.0.2", "127.0.0.2")):
        name_server.answer = answer
        assert await addresses(resolver) == [(used, 443)]

    name_server.answer = socket.EAI_NONAME
    with pytest.raises(socket.gaierror):
        await addresses(resolver)


async def test_look_ups_that_never_end_take_a_limited_number_of_threads(name_server, monkeypatch):
    monkeypatch.setattr(resolving, "_PATIENCE_SECONDS", 0)
    monkeypatch.setattr(resolving, "_MOST_THREADS", 4)
    resolver, before = Resolver(), set(threading.enumerate())
    name_server.awake.clear()
    for number in range(10):
        with pytest.raises(Unresolved):
            await addresses(resolver, f"host{number}.test")
    assert len(set(threading.enumerate()) - before) == 4
