"""Bad recipients told from a provider that refuses everything."""

import time

import pytest

from kentongan_runtime.delivery.health import Health
from kentongan_runtime.delivery.provider import AmbiguousFailure, PermanentFailure, TemporaryFailure

UNCLEAR, UNKNOWN = AmbiguousFailure("system error"), PermanentFailure("no such number")


def refuse(health, count, failure=UNCLEAR, issued_at=0):
    return [health.note_refusal(f"a{number}", failure, issued_at, known_bad=False) for number in range(count)]


@pytest.mark.parametrize(
    ("failure", "served_others", "run"), [(UNCLEAR, False, 3), (UNKNOWN, False, 15), (UNCLEAR, True, 30)]
)
def test_a_run_of_refusals_turns_the_check_red_and_never_makes_the_provider_rest(failure, served_others, run):
    health, issued_at = Health("smsc"), time.time()
    if served_others:
        health.note_success("good")
    refuse(health, run - 1, failure, issued_at)
    assert not health.fault

    refuse(health, run, failure, issued_at)
    assert health.fault == f"the last {run} recipients were all refused: {failure}"
    assert not (health.is_down or health.rest_until)

    health.note_success("good")
    assert not health.fault


def test_one_who_is_refused_before_and_after_another_was_served_is_at_fault():
    health = Health("smsc")
    assert refuse(health, 1) == [False]
    health.note_success("good")
    assert refuse(health, 2) == [True, False]


@pytest.mark.parametrize(("kind", "stays_red"), [(PermanentFailure, True), (TemporaryFailure, False)])
def test_a_link_check_does_not_clear_a_refused_account(kind, stays_red):
    health = Health("relay")
    health.note_fault(kind("refused", provider=True))
    health.note_check("")
    assert bool(health.fault) == stays_red
