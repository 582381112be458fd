import asyncio
import shutil
import sqlite3
import zlib
from contextlib import closing

import psycopg
import pytest
from typer.testing import CliRunner

from harness.bulletins import reports
from harness.site import SPINE, running
from harness.waiting import eventually
from kentongan.main import app
from kentongan_audit_log.tables import SCHEMA
from kentongan_domain.errors import Refusal
from kentongan_domain.messages import Topic
from kentongan_runtime.delivery.receipts import single


def verify(*options):
    return CliRunner().invoke(app, ["audit", "verify", *map(str, options)], catch_exceptions=False).output


async def record_a_warning(folder, config=None):
    async with running(folder, [*SPINE, "audit-log"], config) as site:
        await site.post(*reports("national/mindanao-warning"))
        await eventually(lambda: any(each.kind == "pd4" for each in site.seen[Topic.BULLETINS]))
        await site.host.bus.publish([single("cap", site.seen[Topic.BULLETINS][-1], "feed", "delivered")])

        async def recorded():
            rows = (await site.client.get("/v1/log")).json()["items"]
            event = (await site.client.get("/v1/events/mindanao")).json()
            return rows and rows[0]["modes"] and event["decisions"] and event["reports"]

        await eventually(recorded)
        return site.host.data


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    return asyncio.run(record_a_warning(tmp_path_factory.mktemp("site")))


@pytest.fixture
def data(recorded, tmp_path):
    return shutil.copytree(recorded, tmp_path / "data")


def change(data, script):
    with closing(sqlite3.connect(data / "audit-log.db")) as database:
        database.executescript(script)


def test_an_untouched_log_verifies_against_its_head_and_any_earlier_one(data):
    head = verify("--data", data).split()[-1]
    with closing(sqlite3.connect(data / "audit-log.db")) as database:
        [(earlier,)] = database.execute("SELECT entry || ':' || hash FROM chain WHERE entry = 2")
    assert [verify("--data", data, "--head", kept).split()[-1] for kept in (head, earlier)] == [head, head]


@pytest.mark.parametrize(
    ("script", "fault"),
    [
        (f"UPDATE chain SET message = x'{zlib.compress(b'{}').hex()}' WHERE entry = 3", "entry 3 does not match"),
        ("UPDATE chain SET message = 'words' WHERE entry = 3", "entry 3 was edited"),
        ("UPDATE chain SET recorded_at = '2020' WHERE entry = 3", "entry 3 does not match"),
        ("DELETE FROM chain WHERE entry = 1", "entry 1 is missing"),
        (
            "UPDATE chain SET entry = entry - 5 WHERE entry IN (2, 3); UPDATE chain SET entry = -entry WHERE entry < 0",
            "entry 2 does not match",
        ),
        ("DELETE FROM chain WHERE entry = (SELECT max(entry) FROM chain)", "does not match the chain"),
        ("UPDATE bulletins SET text = 'No tsunami' WHERE id = 'mindanao-ntwc-1'", "'mindanao-ntwc-1' was edited"),
        ("UPDATE events SET test = 2", "table events"),
        ("UPDATE decisions SET at = at - 60", "table decisions"),
        ("UPDATE deliveries SET state = 'failed'", "table deliveries"),
        ("DELETE FROM totals", "table totals.* was removed"),
        ("INSERT INTO closed_drafts VALUES ('draft', 'released', 'decision')", "'draft' was edited or added"),
        ("UPDATE alarms SET state = 'open', code = 'no_forecast'", "table alarms"),
        ("INSERT INTO duty_messages VALUES ('duty', 1, 0, '{}')", "'duty' was edited or added"),
        ("DROP TABLE duty_messages", "no such table: duty_messages"),
        ("DROP TABLE reports", "no such table: reports"),
    ],
)
def test_a_change_to_the_chain_or_to_a_table_is_found(data, script, fault):
    change(data, script)
    with pytest.raises(Refusal, match=fault):
        verify("--data", data)


def test_a_cut_off_or_rewritten_chain_is_caught_by_a_head_that_was_kept(data):
    head = verify("--data", data).split()[-1]
    with pytest.raises(Refusal, match="rewritten"):
        verify("--data", data, "--head", f"2:{'a' * 64}")
    change(data, "".join(f"DELETE FROM {table};" for table in SCHEMA.tables.tables))
    assert "0 entries" in verify("--data", data)
    with pytest.raises(Refusal, match="tail is cut off"):
        verify("--data", data, "--head", head)


def test_an_entry_that_an_older_release_recorded_from_a_newer_one_is_pointed_out(data):
    assert "older release" not in verify("--data", data)
    first = "(SELECT min(entry) FROM decisions WHERE body ->> 'cause' = 'origin')"
    without_codes = "json_remove(value, '$.reasons')"
    rulings = f"json((SELECT json_group_array({without_codes}) FROM json_each(body, '$.rulings')))"
    body = f"json_set(json_remove(body, '$.reasons'), '$.rulings', {rulings})"
    change(data, f"UPDATE decisions SET body = {body} WHERE entry = {first}")
    with pytest.raises(Refusal, match="table decisions"):
        verify("--data", data)
    change(data, f"UPDATE chain SET filed_at_revision = NULL WHERE entry = {first}")
    assert "An older release recorded 1 of them" in verify("--data", data)


def test_a_wrong_folder_or_head_is_refused_and_nothing_is_made(tmp_path):
    with pytest.raises(Refusal, match="no audit log here"):
        verify("--data", tmp_path)
    with pytest.raises(Refusal, match="--head: must be ENTRY:HASH"):
        verify("--data", tmp_path, "--head", "")
    assert not list(tmp_path.iterdir())


def test_an_edit_in_postgresql_is_found(tmp_path, postgres_url):
    asyncio.run(record_a_warning(tmp_path, {"database": postgres_url}))
    assert "intact" in verify("--config", tmp_path / "kentongan.yaml")
    with psycopg.connect(postgres_url) as database:
        database.execute("UPDATE audit_log.reports SET body = replace(body, '7.6', '6.7')")
    with pytest.raises(Refusal, match="table reports"):
        verify("--config", tmp_path / "kentongan.yaml")
