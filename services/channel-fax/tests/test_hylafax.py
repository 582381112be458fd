"""The fax channel with the real HylaFAX. It has no modem, so every job waits."""

import asyncio
import contextlib
import subprocess

import pytest

from harness.bulletins import bulletin
from harness.hylafax import Hylafax
from harness.site import running
from harness.waiting import eventually
from kentongan_channel_fax.deliveries import Delivery, Successor
from kentongan_channel_fax.queue_monitor import jobs_to_remove
from kentongan_channel_fax.sandbox import Receiver, words_on
from kentongan_channel_fax.send_queue import Job, SendQueue
from kentongan_channel_fax.settings import HylafaxSettings
from kentongan_domain.messages import Topic
from kentongan_runtime.sandbox import Inbox

NUMBER, OTHER = "+622100000001", "+622100000002"


@pytest.fixture
def hylafax(tmp_path):
    with Hylafax(tmp_path / "hylafax") as server:
        yield server


@pytest.fixture
async def gateway(tmp_path):
    receiver = Receiver(Inbox(), tmp_path)
    await receiver.start()
    yield receiver
    await receiver.stop()


@pytest.fixture
def faxing(hylafax, tmp_path, monkeypatch):
    monkeypatch.setattr("kentongan_channel_fax.queue_monitor._POLL_SECONDS", 0.25)
    monkeypatch.setattr("kentongan_channel_fax.queue_monitor._RESTART_SECONDS", 0.5)

    @contextlib.asynccontextmanager
    async def start(numbers=(NUMBER,), backup=None, config=None, folder="site", **settings):
        providers = [{"type": "hylafax", "server": hylafax.address, "timeout_seconds": 60} | settings]
        providers += backup.settings()["providers"] if backup else []
        config = {"channels": {"fax": {"providers": providers, "check_seconds": 0.5}}} | (config or {})
        rows = [{"channel": "fax", "address": number} for number in numbers]
        async with running(tmp_path / folder, ["channel-fax"], config, rows) as site:
            yield site

    return start


def series(event_id="one"):
    return bulletin("pd1", event_id=event_id), bulletin("pd4", event_id=event_id, number=2)


def waiting(hylafax):
    """The number and the bulletin's id of each job. The id is in the foot of every page."""
    return [(job.number, words_on(job.pdf.read_bytes())[0].splitlines()[-1].split()[0]) for job in hylafax.waiting()]


async def hand_over(site, sent, numbers=(NUMBER,)):
    await site.publish(sent)
    return [await site.reaches("accepted", sent, number) for number in numbers]


async def check_becomes(site, name, ok):
    async def found():
        checks = (await site.client.get("/v1/status/channel-fax")).json()["checks"]
        return next((check for check in checks if (check["name"], check["ok"]) == (name, ok)), None)

    return (await eventually(found))["detail"]


def states(site, sent):
    batches = [batch for batch in site.seen[Topic.RECEIPTS] if batch.bulletin_id == sent.id]
    return {each.state for batch in batches for each in batch.items}


async def test_a_stopped_scheduler_turns_the_check_red_and_the_warning_waits_for_it(hylafax, faxing):
    async with faxing() as site:
        hylafax.scheduler.kill()
        assert "scheduler is not running" in await check_becomes(site, "hylafax-1", False)
        await site.publish(warning := bulletin())
        await site.reaches("retrying", warning)

        await asyncio.to_thread(hylafax.start)
        await site.reaches("accepted", warning)
        await check_becomes(site, "hylafax-1", True)
        assert waiting(hylafax) == [(NUMBER, warning.id)]


async def test_a_fax_that_waits_when_the_scheduler_stops_goes_to_the_next_provider(hylafax, faxing, gateway):
    async with faxing(backup=gateway) as site:
        (receipt,) = await hand_over(site, warning := bulletin())
        assert receipt.provider == "hylafax-1"

        hylafax.scheduler.kill()
        await eventually(
            lambda: [(each.state, each.provider) for each in site.deliveries()] == [("accepted", "mail-2")]
        )
        assert len(gateway.inbox.texts(NUMBER)) == 1
        assert "failed" not in states(site, warning)


async def test_a_fax_that_is_handed_over_again_after_the_scheduler_was_stopped_is_queued_once(hylafax, faxing):
    async with faxing() as site:
        await hand_over(site, warning := bulletin())
        hylafax.scheduler.kill()
        await site.reaches("retrying", warning)

        await asyncio.to_thread(hylafax.start)
        await site.reaches("accepted", warning)
        await eventually(lambda: [job.id for job in hylafax.waiting()] == [1])
        assert "superseded" not in states(site, warning)


async def test_a_newer_bulletin_takes_the_place_of_its_own_series_only(hylafax, faxing):
    (warning, end), elsewhere, both = series(), bulletin(), (NUMBER, OTHER)
    async with faxing(both) as site:
        for sent in (warning, elsewhere, end):
            await hand_over(site, sent, both)
        for number in both:
            assert end.id in (await site.reaches("superseded", warning, number)).detail

        assert sorted(waiting(hylafax)) == sorted((number, sent.id) for number in both for sent in (elsewhere, end))
        await check_becomes(site, "hylafax-1 queue", True)


async def test_the_older_job_is_removed_after_a_restart(hylafax, faxing, storage):
    warning, end = series()
    async with faxing(config=storage) as site:
        await hand_over(site, warning)
    async with faxing(config=storage) as site:
        await hand_over(site, end)
        await site.reaches("superseded", warning)
    assert waiting(hylafax) == [(NUMBER, end.id)]


async def test_a_merged_events_job_is_removed(hylafax, faxing):
    async with faxing() as site:
        await hand_over(site, merged := bulletin(event_id="twin"))
        await hand_over(site, kept := bulletin(event_id="one", merged_events=("twin",)))
        await site.reaches("superseded", merged)
    assert waiting(hylafax) == [(NUMBER, kept.id)]


async def test_the_older_job_is_removed_when_another_provider_took_the_newer(hylafax, faxing, gateway):
    warning, end = series()
    async with faxing() as site:
        await hand_over(site, warning)
    async with faxing(backup=gateway, sendfax=["false"]) as site:
        (receipt,) = await hand_over(site, end)
        await site.reaches("superseded", warning)
    assert (receipt.provider, waiting(hylafax)) == ("mail-2", [])


async def test_a_warning_stays_queued_while_no_provider_takes_its_successor(hylafax, faxing):
    (warning, end), (other_warning, other_end) = series(), series("two")
    async with faxing(faxrm=["false"]) as site:
        for sent in (warning, other_warning, other_end):
            await hand_over(site, sent)
    async with faxing(sendfax=["false"], faxrm=["false"]) as site:
        await site.publish(end)
        await site.reaches("retrying", end)
    async with faxing(sendfax=["false"]) as site:
        await site.reaches("superseded", other_warning)
    assert waiting(hylafax) == [(NUMBER, warning.id), (NUMBER, other_end.id)]


@pytest.mark.parametrize(
    ("faxrm", "cause"),
    [
        (["env", "FAXUSER=another", "faxrm"], "Operation not permitted"),
        (["/nonexistent/faxrm"], "cannot run"),
        (["sh", "-c", "sleep 60"], "no answer in time"),
    ],
)
async def test_a_job_that_cannot_be_removed_is_shown_and_costs_no_newer_fax(hylafax, faxing, monkeypatch, faxrm, cause):
    async def remove_in_a_hurry(queue, jobs):
        return await remove(SendQueue(queue._settings.but(timeout_seconds=0.5)), jobs)

    remove = SendQueue.remove
    if cause == "no answer in time":  # only faxrm gets a short timeout, and no sendfax
        monkeypatch.setattr(SendQueue, "remove", remove_in_a_hurry)
    warning, end = series()
    async with faxing(faxrm=faxrm) as site:
        for sent in (warning, end):
            await hand_over(site, sent)
        assert cause in await check_becomes(site, "hylafax-1 queue", False)
        await check_becomes(site, "hylafax-1", True)
        assert "superseded" not in states(site, warning)
    assert waiting(hylafax) == [(NUMBER, warning.id), (NUMBER, end.id)]


async def test_another_sites_jobs_are_left_alone(hylafax, faxing):
    async with faxing(folder="neighbour") as neighbour:
        await hand_over(neighbour, theirs := bulletin())
    warning, end = series()
    async with faxing() as site:
        for sent in (warning, end):
            await hand_over(site, sent)
        await site.reaches("superseded", warning)
    assert waiting(hylafax) == [(NUMBER, theirs.id), (NUMBER, end.id)]


async def test_a_job_that_the_scheduler_refuses_goes_to_the_next_provider(hylafax, faxing, gateway):
    async with faxing(backup=gateway, server=f"ttyS9@{hylafax.address}") as site:
        (receipt,) = await hand_over(site, bulletin())
    assert (receipt.provider, waiting(hylafax)) == ("mail-2", [])


async def test_a_job_that_ended_before_faxrm_came_does_not_count_as_removed(hylafax, faxing):
    async with faxing() as site:
        await hand_over(site, bulletin())
    queue = SendQueue(HylafaxSettings(type="hylafax", server=hylafax.address))
    jobs = (await queue.list_jobs()).jobs
    await asyncio.to_thread(subprocess.run, ["faxrm", "-h", hylafax.address, "1"], check=True)

    assert len(jobs) == 1
    for _ in ("it is among the finished jobs", "it is gone"):
        assert await queue.remove(jobs) == ([], "")


async def test_the_queue_is_listed_with_the_users_own_settings(hylafax, faxing, tmp_path, monkeypatch):
    async with faxing() as site:
        (receipt,) = await hand_over(site, bulletin())
    (tmp_path / ".hylarc").write_text('PassiveMode: yes\nJobFmt: "%-4j %s"')
    monkeypatch.setenv("HOME", str(tmp_path))
    faxstat = ("sh", "-c", 'grep -q PassiveMode "$HOME/.hylarc" && exec faxstat "$@"', "faxstat")
    listing = await SendQueue(HylafaxSettings(type="hylafax", server=hylafax.address, faxstat=faxstat)).list_jobs()
    assert listing.jobs == [Job(1, receipt.delivery_id, is_running=False)]


async def test_a_faxstat_that_hides_the_tags_is_shown(faxing):
    async with faxing(faxstat=["env", "HOME=/nonexistent", "faxstat"]) as site:
        await hand_over(site, bulletin())
        assert "no job tags" in await check_becomes(site, "hylafax-1 queue", False)


@pytest.mark.parametrize(("taken_by", "is_cut_off"), [("hylafax-1", False), ("mail-2", True)])
def test_a_call_in_progress_is_cut_off_only_if_the_newer_fax_could_come_before_it(taken_by, is_cut_off):
    jobs, deliveries = [Job(1, "1-a", is_running=True)], {"1-a": Delivery("hylafax-1", Successor("newer", taken_by))}
    assert jobs_to_remove(jobs, deliveries, "hylafax-1") == jobs * is_cut_off
