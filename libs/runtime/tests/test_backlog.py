"""The rules for a gateway's own queue, at chosen moments."""

from kentongan_runtime.delivery.backlog import Backlog, Handed

TIMEOUT = 10


def holding(*times, known_bad=False, **more):
    return Backlog([Handed(number, at, known_bad=known_bad) for number, at in enumerate(times)], **more)


def test_the_window_counts_what_was_sent_since_the_backlog_was_read():
    backlog = holding(100, 100)
    assert [backlog.has_room(100.1, 4, uncounted, 100) for uncounted in (1, 2)] == [True, False]


def test_nothing_is_added_ahead_of_messages_that_wait_in_a_working_gateway():
    assert not holding(100, reported_at=101.9).has_room(now=102, most=16, uncounted=0, sent_at=100)


def test_a_quiet_gateway_gets_one_trial_at_a_time_and_ever_fewer():
    backlog = holding(100)
    assert backlog.has_room(now=101.1, most=16, uncounted=0, sent_at=100)
    assert not backlog.has_room(now=101.1, most=16, uncounted=1, sent_at=100)
    assert [backlog.has_room(now, 16, 0, sent_at=108) for now in (115, 116)] == [False, True]


def test_a_message_is_passed_over_only_once_a_later_one_has_left_promptly():
    assert holding(100, reported_at=103).passed_over(105, TIMEOUT) == []
    backlog = holding(100, 103, reported_at=103, prompt_at=103)
    assert [[each.at for each in backlog.passed_over(now, TIMEOUT)] for now in (104.9, 105)] == [[], [100]]


def test_overtaken_messages_leave_their_room_to_others():
    assert holding(100, 100, reported_at=101.2, prompt_at=101.1).has_room(101.3, most=2, uncounted=1, sent_at=101.1)


def test_a_gateway_that_still_sends_overtaken_messages_is_waited_for():
    backlog = holding(100, 100, reported_at=106, prompt_at=101.1, overtaken_left_at=106)
    assert not backlog.has_room(now=106.5, most=16, uncounted=0, sent_at=101.1)
    assert [len(backlog.passed_over(now, TIMEOUT)) for now in (110, 111)] == [0, 2]


def test_on_a_slow_link_an_overtaken_message_is_waited_for_longer_but_not_for_ever():
    def passed_over(now):
        return holding(100, reported_at=now - 1, slow_at=now - 1, prompt_at=101.1).passed_over(now, TIMEOUT)

    assert [len(passed_over(now)) for now in (129, 130)] == [0, 1]


def test_bad_recipients_alone_do_not_make_a_gateway_silent():
    assert holding(100).is_silent(110, TIMEOUT)
    assert not holding(100, known_bad=True).is_silent(110, TIMEOUT)


def test_reports_are_given_up_unless_the_gateway_has_said_that_its_link_is_down():
    assert [holding(100, passed_at=99).has_stopped_reporting(now, TIMEOUT) for now in (129, 130)] == [False, True]
    assert not holding(100, passed_at=99, down_since=100).has_stopped_reporting(1000, TIMEOUT)
