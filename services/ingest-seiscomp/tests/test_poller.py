import asyncio
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest
from aiohttp import web
from prometheus_client import REGISTRY

from harness.fdsnws import QUERY, Fdsnws, written
from harness.site import running
from harness.waiting import eventually
from kentongan_domain.documents import MOST_EVENTS
from kentongan_domain.errors import Refusal
from kentongan_domain.messages import Topic
from kentongan_ingest_seiscomp import poller
from kentongan_ingest_seiscomp.settings import Feed, Settings
from kentongan_runtime.config import Config


@pytest.fixture
async def start_fdsnws():
    runners = []

    async def start():
        server, app = Fdsnws(), web.Application()
        app.router.add_get(QUERY, server.answer)
        runners.append(runner := web.AppRunner(app, shutdown_timeout=0.1, handler_cancellation=True))
        await runner.setup()
        await web.TCPSite(runner, "127.0.0.1", 0).start()
        server.url, server.stop = f"http://127.0.0.1:{runner.addresses[0][1]}", runner.cleanup
        return server

    yield start
    for runner in runners:
        await runner.cleanup()


@pytest.fixture
async def fdsnws(start_fdsnws):
    return await start_fdsnws()


def feed(server, **settings):
    timing = {"every_seconds": 0.03, "longest_backoff_seconds": 0.1, "timeout_seconds": 120}
    return {"name": "bmkg", "url": server.url} | timing | settings


def polling(folder, *feeds, services=("ingest-seiscomp",), **config):
    return running(folder, services, {"seiscomp": {"feeds": list(feeds)}} | config)


def passed_on(*sites):
    # Replicas may both relay one message of the outbox. It keeps its id, and the router acts on an id once.
    submissions = {each.id: each for site in sites for each in site.seen[Topic.REPORTS]}
    in_order = sorted(submissions.values(), key=lambda each: each.received_at)
    return [(each.report.event_id, each.report.earthquake.magnitude) for each in in_order]


async def check(site, name="bmkg"):
    checks = (await site.client.get("/v1/status/ingest-seiscomp")).json()["checks"]
    return next(each for each in checks if each["name"] == f"feed {name}")


async def says(site, words, name="bmkg"):
    async def found():
        return words in (state := await check(site, name))["detail"] and state

    return await eventually(found, what=words)


@pytest.mark.parametrize("format", ["sc3ml", "xml", "text"])
async def test_each_revision_is_passed_on_once_and_reaches_a_bulletin(tmp_path, fdsnws, format):
    def issued():
        notices = (notice for decision in site.seen[Topic.DECISIONS] for notice in decision.notices)
        return [(each.kind, each.status, each.earthquake.magnitude) for each in notices]

    fdsnws.add("old", 6, minutes_ago=400)
    services, unpaced = ["ingest-seiscomp", "router"], {"update_gap_minutes": 0}
    async with polling(tmp_path, feed(fdsnws, format=format), services=services, rules=unpaced) as site:
        assert (await says(site, "last good poll"))["ok"]
        fdsnws.add("banda", 5.2)
        for count, change in enumerate([{}, {"mag": 5.9}, {"mag": 5.2}, {"type": "not existing"}], 1):
            fdsnws.events["banda"] |= change
            await eventually(lambda count=count: len(issued()) == count)
            await fdsnws.polled()
        await eventually(lambda: len(passed_on(site)) >= 4)
        assert passed_on(site) == [("banda", 5.2), ("banda", 5.9), ("banda", 5.2), ("banda", 5.2)]
        assert issued() == [*(("info", "issued", each) for each in (5.2, 5.9, 5.2)), ("retraction", "held", 5.2)]


async def test_neither_an_empty_answer_nor_a_restart_repeats_or_withdraws_an_event(tmp_path, fdsnws):
    fdsnws.add("first", 5.2)
    async with polling(tmp_path, feed(fdsnws)) as before:
        await eventually(lambda: passed_on(before))
        hidden, fdsnws.events = fdsnws.events, {}
        await fdsnws.polled()
        fdsnws.events = hidden
        await fdsnws.polled()
    fdsnws.add("meanwhile", 5.5)
    async with polling(tmp_path, feed(fdsnws)) as after:
        await eventually(lambda: ("meanwhile", 5.5) in passed_on(after))
    assert passed_on(before, after) == [("first", 5.2), ("meanwhile", 5.5)]


async def test_a_second_replica_repeats_nothing_and_its_slow_answer_undoes_nothing(tmp_path, fdsnws, postgres_url):
    held, release = asyncio.Event(), asyncio.Event()

    async def slow_once(request):
        answer, fdsnws.fault = fdsnws.catalogue(request.query), None
        held.set()
        await release.wait()
        return answer

    async with (
        polling(tmp_path / "one", feed(fdsnws, format="text"), database=postgres_url) as one,
        polling(tmp_path / "two", feed(fdsnws, format="text"), database=postgres_url) as two,
    ):
        for site in (one, two):
            await says(site, "last good poll")
        fdsnws.add("banda", 5.2)
        await eventually(lambda: passed_on(one, two))
        fdsnws.fault = slow_once
        await held.wait()
        fdsnws.events["banda"]["mag"] = 6.4
        await eventually(lambda: len(passed_on(one, two)) > 1)
        release.set()
        await fdsnws.polled(10)
        fdsnws.add("last", 5.0)
        await eventually(lambda: ("last", 5.0) in passed_on(one, two))
        assert passed_on(one, two) == [("banda", 5.2), ("banda", 6.4), ("last", 5.0)]


async def cut_off(request):
    answer = web.StreamResponse()
    await answer.prepare(request)
    await answer.write(f"half|{datetime.now(UTC).isoformat()}|-6.8|130.1|185||||||7||Ban".encode())
    request.transport.close()
    return answer


async def too_long(request):
    answer = web.StreamResponse()
    await answer.prepare(request)
    for _ in range(25):
        await answer.write(b" " * 1_000_000)
    await asyncio.Event().wait()


def answering(status, text="", **headers):
    async def fault(_):
        return web.Response(status=status, text=text, headers=headers)

    return fault


async def test_each_fault_of_a_service_is_named_and_what_came_meanwhile_is_not_lost(tmp_path, fdsnws):
    async with polling(tmp_path, feed(fdsnws)) as site:
        for fault, words in [
            (answering(503, "Error 503\n\ncould not connect to database"), "HTTP 503: Error 503 could not connect"),
            (answering(400, "output format 'sc3ml' not available"), "HTTP 400: output format"),
            (answering(301, Location=f"{fdsnws.url}/elsewhere"), "it has moved"),
            (answering(200, "<html>Log in</html>"), "its root is <html>"),
            (answering(200, "<seiscomp><EventPar"), "not well-formed XML"),
            (cut_off, "RemoteProtocolError"),
            (too_long, "over 20 MB"),
        ]:
            fdsnws.fault = fault
            assert not (await says(site, words))["ok"]
        fdsnws.add("meanwhile", 6.1)
        fdsnws.fault = None
        assert await eventually(lambda: passed_on(site)) == [("meanwhile", 6.1)]
        assert (await says(site, "last good poll"))["ok"]
        await fdsnws.stop()
        assert not (await says(site, "ConnectError"))["ok"]


async def test_a_failing_feed_is_asked_ever_more_rarely_and_its_age_grows(tmp_path, fdsnws, monkeypatch):
    pauses = []

    async def sleep(seconds):
        pauses.append(seconds)
        if len(pauses) == 6:
            await asyncio.Event().wait()

    monkeypatch.setattr(poller, "asyncio", SimpleNamespace(sleep=sleep, to_thread=asyncio.to_thread))
    fdsnws.fault = answering(500)
    async with polling(tmp_path, feed(fdsnws, longest_backoff_seconds=60)):
        await eventually(lambda: len(pauses) == len(fdsnws.asked) == 6)
        times = [at for at, _ in fdsnws.asked]
        assert all(0.03 * 2**n / 2 <= pause <= 0.03 * 2**n for n, pause in enumerate(pauses))
        assert REGISTRY.get_sample_value("kentongan_feed_poll_age_seconds", {"feed": "bmkg"}) >= times[5] - times[0]


async def test_a_silent_feed_holds_up_no_other(tmp_path, fdsnws, start_fdsnws):
    silent = await start_fdsnws()
    silent.fault = lambda _: asyncio.Event().wait()
    fdsnws.add("small", 3.1)
    fdsnws.add("banda", 5.2)
    feeds = feed(silent, name="silent", timeout_seconds=0.2), feed(fdsnws, min_magnitude=4)
    async with polling(tmp_path, *feeds) as site:
        assert await eventually(lambda: passed_on(site)) == [("banda", 5.2)]
        assert not (await says(site, "no whole answer within 0.2 s", "silent"))["ok"]
        assert site.seen[Topic.REPORTS][0].source == "bmkg"
    assert fdsnws.asked[-1][1].keys() == {"starttime", "format", "orderby", "limit", "minmagnitude"}


async def test_a_bad_event_and_one_in_the_future_are_raised_once_and_cost_no_other(tmp_path, fdsnws):
    fdsnws.add("swapped", 6, lat=130.1)
    fdsnws.add("ahead", 8.5, minutes_ago=-8 * 24 * 60)
    fdsnws.add("banda", 5.2)
    async with polling(tmp_path, feed(fdsnws)) as site:
        await eventually(lambda: passed_on(site) and len(site.seen[Topic.REJECTS]) >= 2)
        await fdsnws.polled()
        ahead, swapped = sorted(each.cause for each in site.seen[Topic.REJECTS])
        assert "ahead: earthquake.time" in ahead and "swapped: earthquake.latitude" in swapped
        assert passed_on(site) == [("banda", 5.2)]


@pytest.mark.parametrize("path", ["", "/", "/fdsnws", "/fdsnws/event/1/", QUERY])
def test_a_feed_may_be_given_by_its_server_or_by_its_path(path):
    assert Feed(name="a", url=f"http://127.0.0.1:1{path}").url == f"http://127.0.0.1:1{QUERY}"


def test_there_is_no_default_feed_and_a_bad_one_is_refused_by_its_key():
    assert Settings().feeds == ()
    good = {"name": "a", "url": "http://127.0.0.1:1"}
    for feeds, cause in [
        ([good | {"url": "http://127.0.0.1:1/query?updatedafter=1"}], r"feeds\[0\].url: .* no parameters"),
        ([good, good], "feeds: each needs a name of its own"),
    ]:
        with pytest.raises(Refusal, match=cause):
            Config({"seiscomp": {"feeds": feeds}}).section("seiscomp", Settings)


DELETED = {
    "xml": '<quakeml><eventParameters><event publicID="smi:org/banda"><type>not existing</type></event>'
    "</eventParameters></quakeml>",
    "sc3ml": '<seiscomp><EventParameters><event publicID="banda"><type>not existing</type>'
    "<preferredOriginID>obanda</preferredOriginID></event></EventParameters></seiscomp>",
    "text": "banda|||||||||||||not existing",
}


@pytest.mark.parametrize("format", DELETED)
async def test_an_event_that_is_deleted_with_its_origin_is_passed_on_once_as_a_withdrawal(tmp_path, fdsnws, format):
    deleted = answering(200, DELETED[format])

    def issued():
        return [(each.kind, each.status) for decision in site.seen[Topic.DECISIONS] for each in decision.notices]

    fdsnws.add("banda", 5.2)
    async with polling(tmp_path, feed(fdsnws, format=format), services=["ingest-seiscomp", "router"]) as site:
        await eventually(issued)
        fdsnws.fault = deleted
        await eventually(lambda: issued() == [("info", "issued"), ("retraction", "held")])
        await eventually(lambda: any(each.report.type == "withdrawal" for each in site.seen[Topic.REPORTS]))
        await fdsnws.polled()
        submissions = {each.id: each.report for each in site.seen[Topic.REPORTS]}
        assert [report.type for report in submissions.values()] == ["origin", "withdrawal"]


@pytest.mark.parametrize(("settings", "format", "refused"), [({}, "xml", 3), ({"format": "text"}, "text", 1)])
async def test_a_service_that_refuses_limit_is_polled_without_it(tmp_path, fdsnws, settings, format, refused):
    fdsnws.is_geonet = True
    fdsnws.add("banda", 5.2)
    async with polling(tmp_path, feed(fdsnws, **settings)) as site:
        assert await eventually(lambda: passed_on(site)) == [("banda", 5.2)]
        await fdsnws.polled()
        assert (await says(site, "last good poll"))["ok"]
    assert {(query["format"], "limit" in query) for _, query in fdsnws.asked[refused:]} == {(format, False)}


async def test_a_format_that_was_chosen_is_not_replaced(tmp_path, fdsnws):
    fdsnws.is_geonet = True
    async with polling(tmp_path, feed(fdsnws, format="sc3ml")) as site:
        assert not (await says(site, "invalid format"))["ok"]


@pytest.mark.parametrize(
    "too_much", [too_long, answering(413), answering(200, "a|b\n" * (MOST_EVENTS + 1))], ids=["bytes", "413", "events"]
)
async def test_a_swarm_narrows_the_window_loudly_and_only_while_it_lasts(tmp_path, fdsnws, too_much):
    async def swarm(request):
        is_wide = request.query["starttime"] < (datetime.now(UTC) - timedelta(minutes=100)).isoformat()
        return await too_much(request) if is_wide else fdsnws.catalogue(request.query)

    fdsnws.is_geonet, fdsnws.fault = True, swarm
    fdsnws.add("older", 5.0, minutes_ago=200)
    fdsnws.add("banda", 7.4)
    async with polling(tmp_path, feed(fdsnws)) as site:
        assert await eventually(lambda: passed_on(site)) == [("banda", 7.4)]
        assert not (await says(site, "only the last 90 are polled"))["ok"]
        assert "too large" in (await eventually(lambda: site.seen[Topic.REJECTS]))[0].cause
        fdsnws.fault = None
        await eventually(lambda: ("older", 5.0) in passed_on(site))
        assert (await says(site, "last good poll"))["ok"]


async def test_events_whose_ids_end_alike_keep_ids_of_their_own_across_polls_and_restarts(tmp_path, fdsnws, storage):
    def magnitudes(*sites):
        return [magnitude for _, magnitude in passed_on(*sites)]

    fdsnws.add("a/main", 5.1, minutes_ago=9)
    async with polling(tmp_path, feed(fdsnws, format="xml"), **storage) as before:
        await eventually(lambda: passed_on(before))
    first = fdsnws.events.pop("a/main")
    fdsnws.add("b/main", 7.4)
    async with polling(tmp_path, feed(fdsnws, format="xml"), **storage) as after:
        await eventually(lambda: 7.4 in magnitudes(after))
        fdsnws.events["a/main"] = first | {"mag": 5.3}
        await eventually(lambda: 5.3 in magnitudes(after))
        await fdsnws.polled()
    small, large, revised = passed_on(before, after)
    assert (small, revised) == (("main", 5.1), ("main", 5.3))
    assert large[0].startswith("org-b-main-")


async def test_a_withdrawal_that_is_dated_before_the_last_solution_still_withdraws(tmp_path, fdsnws):
    def made(minutes_ago):
        at = datetime.now(UTC) - timedelta(minutes=minutes_ago)
        return f"<creationInfo><creationTime>{at.isoformat()}</creationTime></creationInfo>"

    def issued():
        return [each.kind for decision in site.seen[Topic.DECISIONS] for each in decision.notices]

    fdsnws.add("banda", 5.2)
    fdsnws.fault = answering(200, written(fdsnws.events.values(), "xml").replace("</origin>", f"{made(1)}</origin>"))
    async with polling(tmp_path, feed(fdsnws), services=["ingest-seiscomp", "router"]) as site:
        await eventually(issued)
        fdsnws.fault = answering(200, DELETED["xml"].replace("</event>", f"{made(2)}</event>"))
        await eventually(lambda: issued() == ["info", "retraction"])
