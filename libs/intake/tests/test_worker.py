"""A worker process gives an answer or a refusal, whatever becomes of it."""

import os
import time
from functools import partial

import pytest

from kentongan_domain.documents import check_size
from kentongan_domain.errors import Refusal, TooLarge
from kentongan_intake import worker


async def test_the_work_is_done_in_another_process_which_then_ends():
    process = await worker.in_worker(os.getpid)

    assert process != os.getpid()
    with pytest.raises(ProcessLookupError):
        os.kill(process, 0)


async def test_a_refusal_keeps_its_kind_and_its_words():
    with pytest.raises(TooLarge, match="over 20 MB"):
        await worker.in_worker(partial(check_size, 10**9))


async def test_work_that_ends_its_process_is_refused():
    with pytest.raises(Refusal, match="failed twice"):
        await worker.in_worker(partial(os._exit, 9))


async def test_work_that_does_not_end_is_refused(monkeypatch):
    monkeypatch.setattr(worker, "MOST_SECONDS", 0.5)
    with pytest.raises(Refusal, match="could not be read in"):
        await worker.in_worker(partial(time.sleep, 600))


async def test_where_no_process_can_be_started_the_work_is_still_done(monkeypatch):
    monkeypatch.setattr(worker.sys, "executable", "/nowhere/python")

    assert await worker.in_worker(os.getpid) == os.getpid()
