"""Heavy work lets a light report go first."""

import asyncio
from datetime import UTC, datetime

import pytest

from harness.heavy import light, real_size
from kentongan_runtime import heavy
from kentongan_runtime.priority import Priority


@pytest.mark.parametrize(("report", "order"), [(light, ["light", "heavy"]), (real_size, ["heavy", "light"])])
async def test_heavy_work_starts_only_after_a_light_reports_head_start(monkeypatch, report, order):
    now, done = [0.0], []
    monkeypatch.setattr(heavy, "_light_work", Priority(lambda: now[0]))
    heavy.make_way_for(report("behind", datetime.now(UTC)))

    work = asyncio.create_task(heavy.compute(600, done.append, "heavy"))
    await asyncio.sleep(0)  # lets it come to its thread, or to its wait
    await asyncio.wrap_future(heavy._real.submit(done.append, "light"))
    now[0] = 1
    await work

    assert done == order
