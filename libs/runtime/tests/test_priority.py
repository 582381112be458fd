from types import SimpleNamespace

import pytest

from kentongan_runtime.priority import Priority


@pytest.fixture
def clock():
    return SimpleNamespace(now=100.0)


@pytest.fixture
def priority(clock):
    return Priority(lambda: clock.now)


def held_while_sending(priority, clock, seconds):
    """A send every 10 ms. For each gap between two, how long other work had to wait."""
    held = []
    for _ in range(round(seconds * 100)):
        priority.extend(0.05)
        held.append(min(priority.seconds_left, 0.01))
        clock.now += 0.01
    return held


def test_it_lasts_as_long_as_the_latest_urgent_work_asks(priority, clock):
    assert priority.seconds_left == 0
    priority.extend(0.1)
    priority.extend(0.05)
    assert priority.seconds_left == pytest.approx(0.1)
    clock.now += 0.2
    assert priority.seconds_left == 0


def test_a_long_fan_out_has_the_first_second_and_then_half_the_time(priority, clock):
    assert sum(held_while_sending(priority, clock, 0.95)) == pytest.approx(0.95)
    assert sum(held_while_sending(priority, clock, 60)) == pytest.approx(30, abs=0.1)


def test_the_next_warning_has_its_second_again_and_a_quiet_day_earns_no_more(priority, clock):
    held_while_sending(priority, clock, 60)
    clock.now += 86_400
    assert sum(held_while_sending(priority, clock, 3)) == pytest.approx(2, abs=0.05)
