"""`up --public-port`, as a user runs it."""

import http.client
import json
import re
import socket
from contextlib import closing, contextmanager

import httpx
import pytest

from harness.bulletins import reports
from harness.deployment import KENTONGAN
from harness.processes import LOOPBACK, Process, free_port, listening
from harness.site import bearer, write_config
from harness.waiting import wait_until
from kentongan_domain.reports import ROUTES

INTERNAL = ("/metrics", "/healthz", "/readyz", "/openapi.json", "/v1/events", "/v1/status/router", "/console/login")


def client(port, **options):
    return httpx.Client(base_url=f"http://{LOOPBACK}:{port}", timeout=30, **options)


@contextmanager
def up(folder, *options, ready='"started"'):
    ports = free_port(), free_port()
    command = [KENTONGAN, "up", "--port", ports[0], "--public-port", ports[1], *options]
    with Process(command, folder / "up.log") as process, client(ports[0]) as main, client(ports[1]) as public:
        process.wait_ready(lambda: ready in process.output())
        yield process, main, public


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """With a warning in force."""
    folder = tmp_path_factory.mktemp("public")
    with up(folder, "--config", write_config(folder)) as (process, main, public):
        for report in reports("national/mindanao-warning")[:2]:
            main.post(ROUTES[report["type"]], json=report, headers=bearer("report")).raise_for_status()
        wait_until(lambda: all("mindanao-ntwc" in public.get(path).text for path in ("/", "/cap/atom.xml")))
        yield process, main, public


def test_both_ports_have_the_pages_the_feeds_and_cap(site):
    _, main, public = site
    feeds = ("/datagempa.json", "/DataMKG/TEWS/autogempa.xml", "/DataMKG/TEWS/gempaterkini.json", "/cap/test/rss.xml")
    for path in ("/", "/en", "/wrs", "/wrs/media", "/cap/atom.xml", *feeds):
        assert (public.get(path).status_code, main.get(path).status_code) == (200, 200), path
    assert public.head("/").status_code == 200


def test_every_link_of_the_site_and_of_cap_works_on_the_public_port(site):
    _, _, public = site
    paths = re.findall(r'(?:href|src)="(/[^"]*)"', public.get("/").text + public.get("/wrs").text)
    urls = re.findall(rf'http://{LOOPBACK}[^"<]+', public.get("/cap/atom.xml").text)

    assert any(path.startswith("/assets/") for path in paths) and any("/cap/alerts/" in url for url in urls)
    assert {httpx.URL(url).port for url in urls} == {public.base_url.port}
    assert [link for link in {*paths, *urls} if public.get(link).status_code != 200] == []


def test_the_other_routes_are_only_on_the_main_port_whatever_the_token(site):
    _, main, public = site
    for path in INTERNAL:
        assert [each.get(path, headers=bearer("all")).status_code for each in (main, public)] == [200, 404], path
    for path in ("/v1/forecasts", "/v1/orders", "/console/login"):
        assert public.post(path, json={}, headers=bearer("all")).status_code == 404, path


@pytest.mark.parametrize("path", ["/console", "//metrics", "/metrics/", "/%6detrics", "/cap/../metrics"])
def test_another_spelling_of_a_path_finds_nothing(site, path):
    # httpx would tidy the path before sending it.
    with closing(http.client.HTTPConnection(LOOPBACK, site[2].base_url.port, timeout=30)) as connection:
        connection.request("GET", path)
        assert connection.getresponse().status == 404


def test_it_says_that_the_duty_lists_link_needs_setting(site):
    assert "set duty.console_url" in site[0].output()


def test_a_display_gets_a_warning_on_its_stream_and_does_not_hold_up_the_stop(tmp_path):
    config = write_config(tmp_path, {"public_url": "https://warnings.invalid"})
    with up(tmp_path, "--config", config) as (process, main, public), public.stream("GET", "/wrs/stream") as stream:
        assert "https://warnings.invalid/cap/" in public.get("/cap/atom.xml").text
        events = (json.loads(line[6:]) for line in stream.iter_lines() if line.startswith("data: "))
        assert "PD-1" not in next(events)["html"]
        forecast = reports("national/mindanao-warning")[1]
        main.post(ROUTES["forecast"], json=forecast, headers=bearer("report")).raise_for_status()
        wait_until(lambda: "PD-1" in next(events).get("html", ""))

        process.stop()
        list(events)  # it would raise if the stream were cut off rather than ended
        assert (process.returncode, "Traceback" in process.output()) == (0, False)
        assert not listening(public.base_url.port)


def test_the_sandbox_names_each_port_for_its_own_routes(tmp_path):
    with up(tmp_path, "--public-host", LOOPBACK, ready="kentongan send") as (process, main, public):
        assert str(public.base_url.join("/cap/atom.xml")) in process.output()
        assert str(main.base_url.join("/console")) in process.output()
        assert [public.get(path).status_code for path in ("/", "/console")] == [200, 404]


async def test_a_port_in_use_or_a_host_without_a_port_is_refused_in_one_line(kentongan):
    with socket.create_server((LOOPBACK, 0)) as taken:
        used, free = taken.getsockname()[1], free_port()
        for options, cause in (
            (["--port", 0, "--public-port", used], rf"listen on {LOOPBACK}:{used} .*in use.* another --public-port"),
            (["--port", free, "--public-port", free], "choose another --public-port"),
            (["--port", used, "--public-port", 0], "choose another --port"),
            (["--port", 0, "--public-host", LOOPBACK], "--public-host: needs --public-port"),
        ):
            status, _, errors = await kentongan("up", *options)
            assert (status, errors.count("\n")) == (1, 1), errors
            assert re.search(cause, errors), errors
