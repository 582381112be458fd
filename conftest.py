"""Fixtures for every test in the project."""

import gc
import logging
import os
import sys
from pathlib import Path

import pytest
import structlog

from harness import suites
from harness.browser import chromium
from harness.formatter_cache import checked_once
from harness.kafka import KafkaCluster
from harness.kannel import Kannel
from harness.postgres import Postgres
from harness.processes import Missing
from harness.site import on_kafka
from harness.template_cache import compiled_once


def pytest_configure():
    gc.set_threshold(20_000)  # as the command does
    # Container images often turn bytecode off. Each of the tests' many processes would then compile the source anew.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    sys.dont_write_bytecode = False


@pytest.hookimpl(tryfirst=True)  # before `-m` chooses by the mark
def pytest_collection_modifyitems(items):
    items.sort(key=suites.place)
    for test in filter(suites.is_slow, items):
        test.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def shared() -> Path:
    """The specification and its data, which lie outside the repository."""
    folder = Path(os.environ.get("KENTONGAN_SHARED") or Path(__file__).resolve().parent.parent / "shared")
    if not folder.is_dir():
        pytest.skip(f"{folder} is missing: put the shared folder there, or name it in KENTONGAN_SHARED")
    return folder


@pytest.fixture(scope="session")
def kafka(tmp_path_factory):
    """One broker that the tests share. A test that stops a broker starts a cluster of its own."""
    with KafkaCluster(tmp_path_factory.mktemp("kafka"), is_never_stopped=True) as cluster:
        yield cluster


@pytest.fixture(scope="session")
def postgres(tmp_path_factory):
    with Postgres(tmp_path_factory.mktemp("postgres")) as server:
        yield server


@pytest.fixture
def postgres_url(postgres) -> str:
    """A new, empty database."""
    return postgres.create_database()


@pytest.fixture(params=["embedded", "kafka"])
def backend(request) -> dict:
    """The configuration of each way to run."""
    if request.param == "embedded":
        return {}
    return on_kafka(request.getfixturevalue("kafka"), request.getfixturevalue("postgres_url"))


@pytest.fixture(params=["sqlite", "postgresql"])
def storage(request) -> dict:
    """The configuration of each database, on the embedded bus."""
    return {} if request.param == "sqlite" else {"database": request.getfixturevalue("postgres_url")}


@pytest.fixture
def kannel(tmp_path):
    with Kannel(tmp_path / "kannel") as gateway:
        yield gateway


@pytest.fixture
async def browser():
    async with chromium() as launched:
        yield launched


@pytest.fixture(autouse=True)
def own_log_settings():
    """`logs.configure` sets a level for the whole process, and binds to a captured stderr that closes with the test."""
    # By default structlog prints every local of a traceback, which for a large bulletin takes many seconds.
    *processors, _ = structlog.get_config()["processors"]
    plain = structlog.dev.ConsoleRenderer(colors=False, exception_formatter=structlog.dev.plain_traceback)
    structlog.configure(processors=[*processors, plain])
    yield
    structlog.reset_defaults()
    logging.root.handlers[:] = [each for each in logging.root.handlers if type(each) is not logging.StreamHandler]


@pytest.fixture(autouse=True, scope="session")
def quick_starts():
    """What every site would work out again as it starts is worked out once. Real processes still do it all."""
    with compiled_once(), checked_once():
        yield


@pytest.fixture(autouse=True, scope="module")
def short_collections():
    """Libraries' caches keep part of every site that a test ran. A collection that walked them all took seconds."""
    gc.collect()
    gc.freeze()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """A missing part skips the test that needs it."""
    report = yield
    if call.excinfo and call.excinfo.errisinstance(Missing):
        report.outcome = "skipped"
        report.longrepr = (str(item.path), (item.location[1] or 0) + 1, str(call.excinfo.value))
    return _no_skip_in_ci(report)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _no_skip_in_ci((yield))


def _no_skip_in_ci(report):
    if report.skipped and not hasattr(report, "wasxfail") and os.environ.get("CI") == "true":
        *_, reason = report.longrepr
        report.outcome, report.longrepr = "failed", f"With CI=true a skip is a failure. {reason}"
    return report
