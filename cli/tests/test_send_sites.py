"""`send` with several sites, of which some are dead, hang or refuse."""

import asyncio
import contextlib
import json
import os
import socket
from types import SimpleNamespace

import pytest

from harness.bulletins import reports
from harness.deployment import KENTONGAN
from harness.processes import LOOPBACK, free_port
from harness.site import SPINE, running, secret
from harness.waiting import eventually
from kentongan import send
from kentongan.send import Site, send_to_all, sites
from kentongan_domain.errors import Refusal
from kentongan_domain.messages import Topic

INTAKE = ("ingest-seiscomp", "toast-adapter")
REPORTS = reports("national/mindanao-warning")
OWN_TOKEN = {"tokens": [{"name": "hooks", "secret": "the standby's own secret", "roles": ["report"]}]}


@pytest.fixture
def files(tmp_path):
    paths = [tmp_path / f"{number}.json" for number in range(len(REPORTS))]
    for path, report in zip(paths, REPORTS, strict=True):
        path.write_text(json.dumps(report))
    return paths


async def start(*words, **environment):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("KENTONGAN_")}
    pipes = {"stdin": -1, "stdout": -1, "stderr": -1}
    return await asyncio.create_subprocess_exec(KENTONGAN, "send", *words, env=inherited | environment, **pipes)


async def ended(process, given=None):
    output, errors = (each.decode() for each in await process.communicate(given))
    assert "Traceback" not in errors
    assert "secret" not in output + errors
    return process.returncode, output, errors


async def has_all_in_order(site):
    await eventually(lambda: len(site.seen[Topic.REPORTS]) == len(REPORTS))
    return [each.report.type for each in site.seen[Topic.REPORTS]] == [each["type"] for each in REPORTS]


async def test_each_site_gets_every_file_in_order_with_its_own_token_and_the_output_names_it(tmp_path, files):
    async with running(tmp_path / "main", SPINE) as main, running(tmp_path / "standby", SPINE, OWN_TOKEN) as standby:
        options = ["--url", main.url, "--url", standby.url]
        options += ["--token", secret("report"), "--token", "the standby's own secret"]
        status, output, errors = await ended(await start(*files, *options))
        assert await has_all_in_order(main)
        assert await has_all_in_order(standby)

    assert (status, errors) == (0, "")
    assert all(line.startswith((f"{main.url}: ", f"{standby.url}: ")) for line in output.splitlines())
    assert (output.count("accepted mindanao"), output.count("PD-4: Its end was asked for.") >= 2) == (10, True)


@pytest.fixture
def time_limits(monkeypatch):
    """The time limits that `send` is within, each with its seconds. None runs out unless the test reschedules it."""
    limits = {}

    @contextlib.asynccontextmanager
    async def timeout(seconds):
        async with asyncio.timeout(None) as limit:
            limits[limit] = seconds
            try:
                yield
            finally:
                del limits[limit]

    monkeypatch.setattr(send, "asyncio", SimpleNamespace(timeout=timeout, gather=asyncio.gather))
    return limits


async def test_a_site_that_hangs_is_dead_or_refuses_delays_no_other_and_the_message_says_which_took_all(
    tmp_path, files, time_limits, capsys
):
    with socket.create_server((LOOPBACK, 0)) as silent:
        hanging, dead = (f"http://{LOOPBACK}:{port}" for port in (silent.getsockname()[1], free_port()))
        async with running(tmp_path / "a", INTAKE, OWN_TOKEN) as refusing, running(tmp_path / "b", INTAKE) as well:
            urls = [hanging, dead.replace("//", "//user:secret@"), refusing.url, "standby", well.url]
            sending = asyncio.create_task(send_to_all(files, [Site(url, secret("report")) for url in urls], 0))
            assert await has_all_in_order(well)
            await eventually(lambda: list(time_limits.values()) == [15])
            assert not sending.done()  # it still waits for the one that hangs
            next(iter(time_limits)).reschedule(0)
            with pytest.raises(Refusal) as refusal:
                await sending

    output, errors = capsys.readouterr().out, str(refusal.value)
    assert f"{well.url}: {files[0]}: accepted mindanao\n" in output
    assert "secret" not in output + errors
    assert f"{hanging}: {files[0]}: no answer in 15 s, so it may or may not have arrived" in errors
    assert f"{hanging}: {files[1]}: not sent" in errors
    assert (errors.count("does not answer"), errors.count("(HTTP 401)")) == (5, 5)
    assert errors.endswith(f"taken by {well.url}, but not by {hanging}, {dead}, {refusing.url}, standby")


async def test_a_result_is_printed_while_another_site_hangs_and_the_status_tells_of_that_site(tmp_path, files):
    async with running(tmp_path, INTAKE) as well:
        with socket.create_server((LOOPBACK, 0)) as silent:
            options = ["--url", f"http://user:secret@{LOOPBACK}:{silent.getsockname()[1]}", "--url", well.url]
            process = await start(files[0], *options, KENTONGAN_TOKEN=secret("report"), PYTHONUNBUFFERED="")
            assert (await process.stdout.readline()).decode() == f"{well.url}: {files[0]}: accepted mindanao\n"
        status, _, errors = await ended(process)

    # Not "no answer in 15 s": the line came while it still waited, and then the socket was closed.
    assert (status, "does not answer" in errors) == (1, True)


async def test_the_environment_alone_names_both_sites_and_a_pipe_reaches_both(tmp_path):
    async with running(tmp_path / "main", INTAKE) as main, running(tmp_path / "standby", INTAKE, OWN_TOKEN) as standby:
        first = {"KENTONGAN_URL": main.url, "KENTONGAN_TOKEN": secret("report")}
        second = {"KENTONGAN_URL_2": standby.url, "KENTONGAN_TOKEN_2": "the standby's own secret"}
        alone = await ended(await start("/dev/stdin", **first), json.dumps(REPORTS[0]).encode())
        both = await ended(await start("/dev/stdin", **first, **second), json.dumps(REPORTS[1]).encode())

    assert alone == (0, "/dev/stdin: accepted mindanao\n", "")
    assert (both[0], both[1].count("accepted mindanao")) == (0, 2)


async def test_another_kind_of_server_at_one_address_costs_the_other_site_nothing(tmp_path, files):
    async def welcome(reader, writer):
        await reader.readuntil(b"\r\n\r\n")
        writer.write(b"HTTP/1.1 200 OK\r\nContent-Length: 7\r\nConnection: close\r\n\r\nWelcome")
        await reader.read()
        writer.close()

    async with await asyncio.start_server(welcome, LOOPBACK, 0) as server, running(tmp_path / "site", INTAKE) as site:
        urls = [f"http://{LOOPBACK}:{server.sockets[0].getsockname()[1]}", site.url]
        with pytest.raises(Refusal, match="the answer is not Kentongan's"):
            await send_to_all(files, [Site(url, secret("report")) for url in urls], 0)
        assert await has_all_in_order(site)


@pytest.mark.parametrize(
    ("urls", "tokens", "expected"),
    [
        ([], [], [("first", "one token"), ("third", "three")]),
        ([], ["t"], [("first", "t"), ("third", "t")]),
        (["a"], [], [("a", "one token")]),
        (["a", "b", "c"], [], [("a", "one token"), ("b", "one token"), ("c", "three")]),
        (["a", "b"], ["t", "u"], [("a", "t"), ("b", "u")]),
    ],
)
def test_options_come_before_the_environment(urls, tokens, expected):
    environment = {"KENTONGAN_URL": "first", "KENTONGAN_URL_2": "", "KENTONGAN_URL_3": "third"}
    environment |= {"KENTONGAN_TOKEN": "one token", "KENTONGAN_TOKEN_3": "three"}
    assert sites(urls, tokens, environment, "default") == expected


def test_for_one_site_the_last_token_counts():
    assert sites(["a"], ["t", "u"], {}, "default") == [("a", "u")]


def test_tokens_that_do_not_pair_with_the_sites_are_refused():
    with pytest.raises(Refusal, match=r"one for each --url \(got 2 for 3\)"):
        sites(["a", "b", "c"], ["t", "u"], {}, "default")
