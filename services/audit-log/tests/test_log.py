"""The Log table: its columns, filters and CSV, and the chain's head."""

import csv
import io
from datetime import timedelta

import pytest

from harness.bulletins import bulletin
from kentongan_audit_log.api import log, sheets
from kentongan_domain.messages import Topic
from kentongan_domain.printing import clock
from kentongan_runtime.delivery.receipts import single


async def test_the_log_has_the_procedures_columns_and_exports_every_page(audit, monkeypatch):
    monkeypatch.setattr(log, "_ROWS_EXPORTED_AT_ONCE", 2)
    first, *others = bulletin("info", reported_by="@scp3"), bulletin(), bulletin(test=True)
    end = first.issued_at + timedelta(seconds=13)
    await audit.site.host.bus.publish([single(mode, first, "feed", "delivered", at=end) for mode in ("web", "cap")])
    await audit.record(Topic.RECEIPTS)
    await audit.record(Topic.BULLETINS, first, *others)

    headings, *rows = csv.reader(io.StringIO((await audit.ask("/v1/log", format="csv")).text))
    assert headings[:7] == ["NO", "EVENTID", "SOURCE", "EQ EVENT", "TIME START", "TIME END", "MODA DISEMINASI"]
    assert [(row[0], row[headings.index("TEST")]) for row in rows] == [("3", "yes"), ("2", "no"), ("1", "no")]
    times = [clock(time, "id", "%Y-%m-%d %H:%M:%S") for time in (first.issued_at, end)]
    assert rows[2][1:7] == [first.event_id, "'@scp3", first.short("id"), *times, "CAP, WEB"]


async def test_the_log_is_searched_and_filtered_and_refuses_what_it_cannot_use(audit):
    info, warning, drill, regional = bulletin("info"), bulletin(), bulletin(test=True), bulletin("final", "tsp")
    await audit.record(Topic.BULLETINS, info, warning, drill, regional)

    async def numbers(**filters):
        return [row["no"] for row in await audit.items("/v1/log", limit=1, **filters)]

    assert await numbers(q="sumbar PD-1") == [3, 2]
    assert await numbers(q="%") == []
    assert await numbers(test=False) == [4, 2, 1]
    assert await numbers(product="tsp") == [4]
    assert await numbers(kind="info") == [1]
    assert await numbers(event_id=drill.event_id) == []
    assert await numbers(event_id=drill.event_id, test=True) == [3]
    assert await numbers(since=warning.issued_at.isoformat(), until=regional.issued_at.isoformat()) == [3, 2]

    too_large = "WzEsOTk5OTk5OTk5OTk5OTk5OTk5OTk5OTld"
    for name, value in [("cursor", "é"), ("cursor", "WzFd"), ("cursor", too_large), ("limit", 0), ("since", "today")]:
        answer = await audit.ask("/v1/log", format="csv", **{name: value})
        assert (answer.status_code, answer.json()["detail"].split(":")[0]) == (422, name)


async def test_the_head_moves_with_news_and_not_with_a_repeat(audit):
    warning = bulletin()
    assert (await audit.get("/v1/head"))["entry"] == 0
    await audit.record(Topic.BULLETINS, warning, warning)
    assert (await audit.get("/v1/head"))["entry"] == 1 + len(await audit.items("/v1/rejects"))


@pytest.mark.parametrize("cell", ["=1+1", "+1", "-1", "@A1", " =1", "\t=1", "\r=1", "a;=1", 'a;"=1', "\uff1d1"])
def test_no_cell_is_a_formula_whichever_separator_the_spreadsheet_uses(cell):
    for separator in ",;":
        rows = csv.reader(io.StringIO(sheets.lines([["first", cell]]), newline=""), delimiter=separator)
        assert not any(each.lstrip(' "\t\r').startswith(tuple("=+-@\uff1d")) for row in rows for each in row)
