"""Telegram's rate limits, on a clock that the test moves."""

import asyncio
from types import SimpleNamespace

import pytest

from kentongan_channel_telegram import rate_limits
from kentongan_channel_telegram.sandbox import Refused
from kentongan_runtime.delivery.provider import TemporaryFailure


@pytest.fixture
def clock(monkeypatch):
    """The clock of the rate limiter and the stand-in, which moves only when the limiter or the test sleeps."""

    async def sleep(seconds):
        until = clock.now + seconds + 1e-9
        await asyncio.sleep(0)
        clock.now = max(clock.now, until)

    clock = SimpleNamespace(now=1000, monotonic=lambda: clock.now, sleep=sleep)
    monkeypatch.setattr(rate_limits, "time", clock)
    monkeypatch.setattr(rate_limits, "asyncio", SimpleNamespace(Lock=asyncio.Lock, sleep=sleep))
    monkeypatch.setattr("kentongan_channel_telegram.sandbox.time", clock)
    return clock


async def test_a_groups_minute_keeps_room_for_warnings(clock):
    limits = rate_limits.RateLimiter(1000)

    async def sent_until_refused(priority):
        for count in range(30):
            try:
                with limits.ticket("-1", priority) as ticket:
                    async with limits.send_slot(ticket):
                        raise OSError  # a send that fails is counted too
            except OSError:
                continue
            except TemporaryFailure as failure:
                assert failure.retry_after > 2
                return count
        return None

    assert [await sent_until_refused(priority) for priority in (rate_limits.PICTURE, 2, 0)] == [10, 5, 5]


async def test_a_warning_overtakes_information_that_waits_for_the_same_chat(clock):
    limits, order = rate_limits.RateLimiter(1000), []

    async def send(name, priority):
        with limits.ticket("1", priority) as ticket:
            async with limits.send_slot(ticket):
                order.append(name)

    await send("first", 2)
    waiting = asyncio.create_task(send("information", 2))
    await asyncio.sleep(0)
    await send("warning", 0)
    waiting.cancel()
    assert order == ["first", "warning"]


async def test_a_picture_waits_a_second_from_the_answer_to_the_one_before(clock):
    limits = rate_limits.RateLimiter(1000)
    with limits.ticket("1", rate_limits.PICTURE) as ticket:
        async with limits.send_slot(ticket):
            await clock.sleep(0.3)  # the upload, which Telegram may count only at its end
            counted = clock.now
        async with limits.send_slot(ticket):
            assert clock.now - counted == pytest.approx(1)


async def test_several_chats_told_to_wait_halve_the_rate_and_do_not_stop_the_bot(clock):
    limits = rate_limits.RateLimiter(20)
    started = clock.now
    for chat in "123456":
        with pytest.raises(TemporaryFailure) as failure, limits.ticket(chat, 0) as ticket:
            async with limits.send_slot(ticket):
                raise TemporaryFailure("429", retry_after=300)
        assert (str(failure.value), failure.value.provider) == ("429", False)
    assert clock.now - started == pytest.approx(3 * 0.05 + 2 * 0.1)


async def test_the_stand_in_enforces_the_limits(telegram, clock):
    with pytest.raises(Refused):
        await telegram.call("sendMessage", {"chat_id": "1", "text": "x" * 4097})
    await telegram.call("sendMessage", {"chat_id": "2", "text": "x"})
    with pytest.raises(Refused):
        await telegram.call("sendMessage", {"chat_id": "2", "text": "x"})
    with pytest.raises(Refused):
        for chat in range(3, 40):
            await telegram.call("sendMessage", {"chat_id": str(chat), "text": "x"})
    assert telegram.refusals == [400, 429, 429]
