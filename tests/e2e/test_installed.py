"""Kentongan as a user installs it: outside the checkout, from a wheel and from a git URL."""

import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import httpx
import pytest

from harness.processes import LOOPBACK, Process, free_port
from harness.waiting import wait_until

PROJECT = Path(__file__).resolve().parents[2]


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree, committed."""
    copy = tmp_path_factory.mktemp("repository")
    for name in run("git", "ls-files", "-co", "--exclude-standard", cwd=PROJECT).splitlines():
        if (PROJECT / name).is_file():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(PROJECT / name, copy / name)
    for words in (
        ["init"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-mA"],
    ):
        run("git", *words, cwd=copy)
    return copy


@pytest.fixture(params=["wheel", "git"])
def kentongan(request, repository, tmp_path):
    source = f"git+{repository.as_uri()}"
    if request.param == "wheel":
        run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, repository)
        (source,) = tmp_path.glob("*.whl")
    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv")
    # It borrows the dependencies. A folder named in a .pth file does not bring the checkout with it.
    (packages,) = (tmp_path / "venv").glob("lib/python*/site-packages")
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    python = tmp_path / "venv/bin/python"
    run(python, "-m", "pip", "install", "--no-deps", "--no-build-isolation", "--ignore-installed", source)
    assert run(python, "-c", "import kentongan_router as r; print(r.__file__)", cwd=tmp_path).startswith(str(packages))
    return tmp_path / "venv/bin/kentongan"


def test_the_sandbox_delivers_the_bulletins_of_a_real_seiscomp_file(kentongan, shared, tmp_path):
    url = f"http://{LOOPBACK}:{(port := free_port())}"
    with Process([kentongan, "up", "--port", str(port)], tmp_path / "up.log", cwd=tmp_path) as up:
        up.wait_ready(lambda: "Token" in up.output())
        token = re.search(r"Token +(\w+)", up.output())[1]
        file = shared / "data/events/scml_0.13_bmkg_molucca_sea.xml"
        assert "accepted" in run(kentongan, "send", file, "--url", url, "--token", token)

        with httpx.Client(base_url=url, headers={"Authorization": f"Bearer {token}"}) as client:

            def delivered():
                items = client.get("/v1/bulletins").json()["items"]
                return [each for each in items if "delivered" in each["deliveries"].get("sms", {}).get("states", ())]

            first, *_ = wait_until(delivered, 60)
            wait_until(
                lambda: first["texts"]["short_en"] in up.output() or first["texts"].get("short_id", "-") in up.output()
            )
            for page in ("/", "/wrs", "/console/login", "/cap/atom.xml", "/openapi.json"):
                assert client.get(page).status_code == 200, page
            wait_until(lambda: re.search(r"\bemail ", up.output()), what="a mail")
            # Mail leaves without its map when drawing is slow, so the site shows that its files were installed.
            card = "/pictures/bmg2026gkek-tsp-1/en/card.png"
            wait_until(lambda: client.get(card, timeout=60).content.startswith(b"\x89PNG"), 60, what="the map")

    assert up.returncode == 0
    assert "Traceback" not in up.output()
