import asyncio
import json
import os

from harness.site import running
from harness.waiting import eventually
from kentongan_domain.messages import Topic
from kentongan_ingest_seiscomp.examples import FDSN_TEXT, ORIGIN, SCML
from kentongan_intake import intake


def spooling(folder, **settings):
    (folder / "spool").mkdir(exist_ok=True)
    return running(
        folder, ["ingest-seiscomp"], {"seiscomp": {"spool": "spool", "spool_patience_seconds": 600} | settings}
    )


def events(site):
    return [each.report.event_id for each in site.seen[Topic.REPORTS]]


def named(event_id):
    return json.dumps(ORIGIN | {"event_id": event_id})


async def scanned(site, spool, event_id):
    """Once a newer file is done, all that were there before it have been looked at."""
    (spool / event_id).write_text(named(event_id))
    await eventually(lambda: event_id in events(site) and not (spool / event_id).exists())


async def test_half_written_files_are_left_alone_until_they_are_whole(tmp_path):
    spool, whole = tmp_path / "spool", named("json")
    async with spooling(tmp_path, spool_settle_seconds=600) as site:
        halves = {"a.xml": SCML[: SCML.index("</origin>")], "b.json": whole[:-1], "c.txt": FDSN_TEXT[:-9], "d": ""}
        for name, text in (halves | {"e.tmp": SCML, ".f": SCML, "g.part": SCML}).items():
            (spool / name).write_text(text)
        await scanned(site, spool, "marker")
        assert events(site) == ["marker"] and len([path for path in spool.iterdir() if path.is_file()]) == 7

        (spool / "a.xml").write_text(SCML)
        (spool / "b.json").write_text(whole)
        await eventually(lambda: sorted(events(site)) == ["json", "marker", "mindanao"])
        await eventually(lambda: len(list(spool.glob("done/*"))) == 3)
        assert not (spool / "refused").exists()


async def test_files_that_came_while_it_was_down_are_taken_oldest_first(tmp_path):
    spool = tmp_path / "spool"
    spool.mkdir()
    for age, name in enumerate("abc"):
        (spool / name).write_text(named(name))
        os.utime(spool / name, (0, 1000 - age))
    (spool / "catalogue.txt").write_text(FDSN_TEXT + FDSN_TEXT.replace("7.34", "97"))
    async with spooling(tmp_path, spool_settle_seconds=0.1) as site:
        await eventually(lambda: events(site) == ["c", "b", "a", "mindanao"])
        [reason] = await eventually(
            lambda: [text for path in spool.glob("done/*.reason.txt") if (text := path.read_text())]
        )
        assert reason.startswith("line 2: earthquake.latitude")


async def test_a_refused_file_is_kept_with_its_reason_and_the_officer_hears_of_it(tmp_path):
    spool = tmp_path / "spool"
    async with spooling(tmp_path, spool_settle_seconds=0.1, spool_patience_seconds=0.3) as site:
        for name, content in {"cut.xml": SCML[:100].encode(), "huge.xml": b"<" * 20_000_001}.items():
            (tmp_path / name).write_bytes(content)
            (tmp_path / name).rename(spool / name)  # whole, or a slow write would outlast the spool's wait
        await eventually(lambda: len(site.seen[Topic.REJECTS]) == 2 and len(list(spool.glob("refused/*"))) == 4)
        cut, cut_reason, huge, huge_reason = sorted(spool.glob("refused/*"), key=lambda path: path.name.split("-")[1])
        assert cut.read_text() == SCML[:100] and "not well-formed XML" in cut_reason.read_text()
        assert huge.stat().st_size == 20_000_001 and "over 20 MB" in huge_reason.read_text()


async def test_whole_json_that_is_wrong_is_refused_without_waiting(tmp_path):
    async with spooling(tmp_path) as site:
        (tmp_path / "spool/typo.json").write_text(json.dumps(ORIGIN | {"tset": True}))
        [reject] = await eventually(lambda: site.seen[Topic.REJECTS])
        assert reject.cause.startswith("typo.json: tset: unknown field")


async def test_any_file_name_will_do(tmp_path):
    spool = tmp_path / "spool"
    names = ["-rf", "two\nlines", "$(id) *", "é" * 127, os.fsdecode(b"caf\xe9"), "x.reason.txt", "{0} %s"]
    async with spooling(tmp_path) as site:
        (spool / "folder").mkdir()
        (spool / "link").symlink_to(tmp_path / "kentongan.yaml")
        for number, name in enumerate(names):
            (spool / name).write_text(named(f"e{number}"))
        await eventually(lambda: len(list(spool.glob("done/*"))) == len(events(site)) == len(names))
        for name in names:
            (spool / name).write_text("{}")
        await eventually(
            lambda: len(list(spool.glob("refused/*"))) == 2 * len(site.seen[Topic.REJECTS]) == 2 * len(names)
        )
        assert all(each.cause.isprintable() for each in site.seen[Topic.REJECTS])
        assert {path.name for path in spool.iterdir()} == {"done", "refused", "folder", "link"}


async def test_a_file_that_cannot_be_moved_is_a_fault_but_one_hand_over_and_blocks_no_other(tmp_path):
    async def fault():
        checks = (await site.client.get("/v1/status/ingest-seiscomp")).json()["checks"]
        return next(each["detail"] for each in checks if each["name"] == "spool folder")

    spool = tmp_path / "spool"
    async with spooling(tmp_path) as site:
        (spool / "done").symlink_to("nowhere")
        for name in "ab":
            (spool / name).write_text(named(name))
        assert "done" in await eventually(fault)
        await eventually(lambda: set(events(site)) == {"a", "b"})
        (spool / "done").unlink()
        await eventually(lambda: len(list(spool.glob("done/*"))) == 2 and len(events(site)) >= 4)
        assert len({each.id for each in site.seen[Topic.REPORTS]}) == 2


async def test_old_files_are_cleared_from_done_and_refused(tmp_path):
    old = [tmp_path / "spool" / folder / "old.xml" for folder in ("done", "refused")]
    for path in old:
        path.parent.mkdir(parents=True)
        path.touch()
    async with spooling(tmp_path, spool_keep_days="0.000000001"):
        await eventually(lambda: not any(path.exists() for path in old))


async def test_a_small_file_passes_a_large_one_which_keeps_the_earlier_time(tmp_path, monkeypatch):
    spool, reading, go_on = tmp_path / "spool", asyncio.Event(), asyncio.Event()

    async def held(work):
        reading.set()
        await go_on.wait()
        return work()

    monkeypatch.setattr(intake, "in_worker", held)
    async with spooling(tmp_path) as site:
        (spool / "large").write_text(named("large") + " " * intake.LARGE_BYTES)
        await asyncio.wait_for(reading.wait(), 30)
        await scanned(site, spool, "small")
        go_on.set()
        await eventually(lambda: events(site) == ["small", "large"])

        small, large = site.seen[Topic.REPORTS]
        assert large.received_at < small.received_at
