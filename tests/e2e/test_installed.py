"""Kentongan as a user installs it: outside the checkout, from a wheel and from a git URL."""

import re
import shutil
import subprocess
import sys
import sysconfig
from dataclasses import dataclass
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


@dataclass
class Installed:
    """A virtual environment of its own, with Kentongan in it."""

    folder: Path

    @property
    def command(self):
        return self.folder / "bin/kentongan"

    @property
    def packages(self):
        (found,) = self.folder.glob("lib/python*/site-packages")
        return found

    def python(self, *words):
        return run(self.folder / "bin/python", *words, cwd=self.folder)

    def files(self):
        """Return the content of each file of Kentongan's packages, by its path."""
        found = (path for path in self.packages.glob("kentongan*/**/*") if path.is_file())
        kept = (path for path in found if path.suffix != ".pyc" and ".dist-info" not in str(path))
        return {str(path.relative_to(self.packages)): path.read_bytes() for path in kept}


def install(source, folder):
    run(sys.executable, "-m", "venv", "--without-pip", folder)
    installed = Installed(folder)
    # It borrows the dependencies. A folder named in a .pth file does not bring the checkout with it.
    (installed.packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    options = ["--no-deps", "--no-build-isolation", "--ignore-installed", "--no-compile"]
    installed.python("-m", "pip", "install", *options, source)
    assert installed.python("-c", "import kentongan_router as r; print(r.__file__)").startswith(str(installed.packages))
    return installed


@pytest.fixture(scope="module")
def from_wheel(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder, repository)
    (wheel,) = folder.glob("*.whl")
    return install(wheel, folder / "venv")


def test_the_wheel_has_every_file_of_every_package(from_wheel, repository):
    packages = [*repository.glob("libs/*/kentongan_*"), *repository.glob("services/*/kentongan_*")]
    packages = [each for each in (*packages, repository / "cli/kentongan") if (each / "__init__.py").exists()]
    files = {str(path.relative_to(each.parent)) for each in packages for path in each.rglob("*") if path.is_file()}

    assert "kentongan_wording/catalogue/phrases.yaml" in files
    assert files - from_wheel.files().keys() == set()


def test_a_git_url_installs_the_same_files_as_the_wheel_and_a_command_that_runs(from_wheel, repository, tmp_path):
    from_git = install(f"git+{repository.as_uri()}", tmp_path / "venv")
    ours, theirs = from_git.files(), from_wheel.files()

    assert [name for name in ours | theirs if ours.get(name) != theirs.get(name)] == []
    assert "drill" in run(from_git.command, "--help", cwd=tmp_path)


def test_the_catalogue_is_read_from_the_wheel(from_wheel):
    script = """
from kentongan_wording.loading import BUILT_IN, BUILT_IN_FOLDER
print(BUILT_IN_FOLDER)
print(BUILT_IN.say("title.tsunami_warning", "id"))
"""
    folder, title = from_wheel.python("-c", script).splitlines()

    assert Path(folder).is_relative_to(from_wheel.packages)
    assert title == "Peringatan Dini Tsunami"


def test_old_names_import_from_the_wheel(from_wheel):
    script = """
from kentongan_runtime.delivery.pump import Pump
from kentongan_runtime.delivery.dispatcher import Dispatcher
import kentongan_runtime.spool as old, kentongan_intake.spool as new
print(Pump is Dispatcher, old.Spool is new.Spool)
"""
    assert from_wheel.python("-c", script).split() == ["True", "True"]


def test_the_sandbox_delivers_the_bulletins_of_a_seiscomp_file(from_wheel, tmp_path):
    check_sandbox(from_wheel.command, Path(__file__).with_name("molucca-sea.xml"), "molucca", tmp_path)


def test_the_sandbox_delivers_the_bulletins_of_a_file_that_bmkg_wrote(shared, from_wheel, tmp_path):
    check_sandbox(from_wheel.command, shared / "data/events/scml_0.13_bmkg_molucca_sea.xml", "bmg2026gkek", tmp_path)


def check_sandbox(kentongan, file, event_id, tmp_path):
    """Start the sandbox, send it the file, and see an SMS, a mail, the pages and a map come of it."""
    url = f"http://{LOOPBACK}:{(port := free_port())}"
    with Process([kentongan, "up", "--port", str(port)], tmp_path / "up.log", cwd=tmp_path) as up:
        up.wait_ready(lambda: "Token" in up.output())
        token = re.search(r"Token +(\w+)", up.output())[1]
        assert "accepted" in run(kentongan, "send", file, "--url", url, "--token", token)

        with httpx.Client(base_url=url, headers={"Authorization": f"Bearer {token}"}, timeout=60) as client:

            def delivered():
                items = client.get("/v1/bulletins").json()["items"]
                return [each for each in items if "delivered" in each["deliveries"].get("sms", {}).get("states", ())]

            first, *_ = wait_until(delivered, 120)
            wait_until(
                lambda: first["texts"]["short_en"] in up.output() or first["texts"].get("short_id", "-") in up.output()
            )
            for page in ("/", "/wrs", "/console/login", "/cap/atom.xml", "/openapi.json"):
                assert client.get(page).status_code == 200, page
            wait_until(lambda: re.search(r"\bemail ", up.output()), what="a mail")
            # Mail leaves without its map when drawing is slow, so the site shows that its files were installed.
            card = f"/pictures/{event_id}-tsp-1/en/card.png"
            wait_until(lambda: client.get(card).content.startswith(b"\x89PNG"), 60, what="the map")

    assert up.returncode == 0
    assert "Traceback" not in up.output()
