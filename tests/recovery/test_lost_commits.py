"""A lagging standby is promoted, or an old backup is restored, while the bus has gone on."""

import asyncio
import base64
import os
import shutil
from datetime import UTC, datetime
from functools import partial

from harness.bulletins import bulletin
from harness.deployment import KENTONGAN
from harness.site import on_kafka, running, write_config
from harness.timeline import Timeline, zone
from harness.waiting import eventually
from kentongan_channel_gts.sandbox import messages_in
from kentongan_domain.messages import Topic
from kentongan_router import snapshots
from recovery.story import SERVICES, TO_PHONES, WITH_AUDIT, Quake, checks, items, passes


def national(site):
    """Each different national bulletin that was on the bus. A message may be there twice."""
    distinct = {each.model_dump_json(): each for each in site.seen[Topic.BULLETINS] if each.product == "ntwc"}
    return sorted((each.serial, each.id, each.kind) for each in distinct.values())


async def recorded(site, bulletin_id, count):
    rows = await items(site, f"/v1/bulletins/{bulletin_id}/deliveries?channel=sms") or []
    return rows if sum(row["state"] == "delivered" for row in rows) == count else None


async def lost_alarms(site):
    return [each["event_id"] for each in await items(site, "/v1/open-alarms") or () if each["code"] == "lost_commits"]


async def test_the_warning_stays_in_force_when_a_lagging_standby_is_promoted(tmp_path, own_postgres, centre, phones):
    quake, standby = Quake(), await asyncio.to_thread(own_postgres.add_standby)
    async with running(tmp_path, WITH_AUDIT, centre | phones.config, phones.subscribers) as site:
        await site.post(quake.origin())
        await phones.reach("5.4")
        await asyncio.to_thread(standby.fall_behind)
        await site.post(quake.forecast(8.6))
        await phones.reach("5.4", "8.6")
        deliveries = await eventually(partial(recorded, site, "sumatra-ntwc-2", 3))
        alert = await eventually(lambda: _body(site, "/cap/alerts/sumatra-ntwc-2.xml"))

        await asyncio.to_thread(own_postgres.fail_over, standby)

        # Whatever it answers, it never says that nothing is in force.
        warnings = await eventually(lambda: _answer(site, "/v1/warnings"))
        assert [each["bulletin_id"] for each in warnings.json()["items"]] == ["sumatra-ntwc-2"]
        assert await eventually(partial(lost_alarms, site)) == ["sumatra"]
        for service in ("router", "channel-sms", "channel-cap", "channel-web", "audit-log"):
            await eventually(partial(passes, site, service, "ready"))
        assert "catch-up" in await checks(site, "channel-sms")
        assert await site.shows('kentongan_lost_commits_timestamp_seconds{service="router"}')
        assert await eventually(partial(recorded, site, "sumatra-ntwc-2", 3)) == deliveries

    # From the database, and not from what the process remembers.
    async with running(tmp_path, WITH_AUDIT, centre | phones.config, phones.subscribers) as site:
        assert await eventually(lambda: _body(site, "/cap/alerts/sumatra-ntwc-2.xml")) == alert
        assert b"/bulletins/sumatra-ntwc-2" in await eventually(lambda: _body(site, "/"))
        await site.post(quake.forecast(8.8), quake.ending())
        await eventually(lambda: all("over" in each for each in phones.got()))

        assert all(each in (["5.4", "8.6", "8.8", "over"], ["5.4", "8.6", "over"]) for each in phones.got())
        kinds = ("info", "pd1", "pd2", "pd4")
        expected = [(number, f"sumatra-ntwc-{number}", kind) for number, kind in enumerate(kinds, 1)]
        await eventually(lambda: national(site) == expected)
        assert "catch-up" not in await checks(site, "router")
        duty = {each.model_dump_json(): each.id for each in site.seen[Topic.DUTY]}
        assert len(set(duty.values())) == len(duty)


async def test_a_standby_that_is_reached_before_its_promotion_is_not_read_and_nothing_is_sent_again(
    tmp_path, own_postgres, centre, phones
):
    """The all-clear of the first earthquake would be each phone's last word during the warning for the second."""
    ended, standby = Quake("ended", latitude=-6), await asyncio.to_thread(own_postgres.add_standby)
    async with running(tmp_path, [*TO_PHONES, "audit-log"], centre | phones.config, phones.subscribers) as site:
        await site.post(ended.origin())
        await phones.reach("5.4")
        await asyncio.to_thread(standby.fall_behind)
        for count, report in enumerate([ended.forecast(7.5), ended.ending(), Quake().forecast(8.6)], 2):
            await site.post(report)
            await phones.reach(*("5.4", "7.5", "over", "8.6")[:count])
        deliveries = await eventually(partial(recorded, site, "sumatra-ntwc-1", 3))

        await asyncio.to_thread(own_postgres.replace_by, standby)
        for service in ("router", "channel-sms"):
            await eventually(partial(finds_a_standby, site, service))
        assert (await site.client.get("/v1/warnings")).status_code == 503
        await asyncio.to_thread(own_postgres.promote)
        await site.post(Quake("later", latitude=-9).origin())

        await phones.reach("5.4", "7.5", "over", "8.6", "5.4")
        await eventually(partial(recorded, site, "later-ntwc-1", 3))
        assert await recorded(site, "sumatra-ntwc-1", 3) == deliveries


async def test_a_standby_that_lacks_even_the_tables_is_given_them_and_catches_up(tmp_path, own_postgres, phones):
    quake, config = Quake(), phones.config | {"database": own_postgres.create_database()}
    standby = await asyncio.to_thread(own_postgres.add_standby)
    await asyncio.to_thread(standby.fall_behind)
    async with running(tmp_path, WITH_AUDIT, config, phones.subscribers) as site:
        await site.post(quake.forecast())
        await eventually(partial(recorded, site, "sumatra-ntwc-1", 3))
        await asyncio.to_thread(own_postgres.fail_over, standby)

        assert await eventually(partial(lost_alarms, site)) == ["sumatra"]
        await site.post(quake.ending())
        await phones.reach("8.6", "over")


async def finds_a_standby(site, service):
    return "session is read-only" in (await checks(site, service))["database"]["detail"]


async def test_a_report_whose_decision_never_reached_the_bus_is_decided_with_the_next_number(
    tmp_path, own_postgres, kafka, phones, monkeypatch
):
    config = on_kafka(kafka, own_postgres.create_database()) | phones.config
    quake, standby = Quake(), await asyncio.to_thread(own_postgres.add_standby)
    async with running(tmp_path, TO_PHONES, config, phones.subscribers) as site:
        await site.post(quake.origin())
        await phones.reach("5.4")
        await asyncio.to_thread(standby.fall_behind)
        publish, is_cut = site.host.bus.publish, True

        async def without_decisions(records):
            await publish([each for each in records if not (is_cut and snapshots.HEADER in each.headers)])

        monkeypatch.setattr(site.host.bus, "publish", without_decisions)
        await site.post(quake.forecast())
        await eventually(partial(items, site, "/v1/warnings"))
        await asyncio.to_thread(own_postgres.stop)
        is_cut = False
        await asyncio.to_thread(own_postgres.fail_over, standby)

        await phones.reach("5.4", "8.6")
        await eventually(lambda: [id for _, id, _ in national(site)] == ["sumatra-ntwc-1", "sumatra-ntwc-2"])


async def test_a_promotion_that_loses_nothing_raises_no_alarm(tmp_path, own_postgres, phones):
    quake, config = Quake(), phones.config | {"database": own_postgres.create_database()}
    standby = await asyncio.to_thread(own_postgres.add_standby)
    async with running(tmp_path, SERVICES, config, phones.subscribers) as site:
        await site.post(quake.forecast())
        await phones.reach("8.6")
    await asyncio.to_thread(standby.fall_behind)
    await asyncio.to_thread(own_postgres.fail_over, standby)

    async with running(tmp_path, SERVICES, config, phones.subscribers) as site:
        await site.post(quake.ending())
        await phones.reach("8.6", "over")

        assert await lost_alarms(site) == []
        assert not any("catch-up" in each for each in [await checks(site, service) for service in SERVICES])


async def test_old_files_that_are_put_back_under_a_newer_bus_catch_up(tmp_path, phones):
    """No timeline tells of this: only the bus's positions do. The CAP archive is lost altogether."""
    quake, data, old = Quake(), tmp_path / "kentongan-data", tmp_path / "old"
    async with running(tmp_path, WITH_AUDIT, phones.config, phones.subscribers) as site:
        await site.post(quake.origin())
        await phones.reach("5.4")
    shutil.copytree(data, old, ignore=shutil.ignore_patterns("bus.db*", "channel-cap.db*"))
    async with running(tmp_path, WITH_AUDIT, phones.config, phones.subscribers) as site:
        await site.post(quake.forecast())
        await eventually(partial(recorded, site, "sumatra-ntwc-2", 3))
    for file in data.glob("*.db*"):
        if not file.name.startswith("bus."):
            file.unlink()
    shutil.copytree(old, data, dirs_exist_ok=True)

    async with running(tmp_path, WITH_AUDIT, phones.config, phones.subscribers) as site:
        assert await eventually(partial(lost_alarms, site)) == ["sumatra"]
        assert b"sumatra-ntwc-2" in await eventually(lambda: _body(site, "/cap/atom.xml"))
        await eventually(partial(recorded, site, "sumatra-ntwc-2", 3))
        await site.post(quake.ending())

        await phones.reach("5.4", "8.6", "over")
        await eventually(lambda: [kind for _, _, kind in national(site)] == ["info", "pd1", "pd4"])


async def test_a_backup_that_is_restored_under_kafka_catches_up(tmp_path, kafka, postgres, phones):
    quake, config = Quake(), on_kafka(kafka, postgres.create_database()) | phones.config

    async def kentongan(command):
        words = [command, tmp_path / "backup.zip", "--config", write_config(tmp_path, config, phones.subscribers)]
        assert await (await asyncio.create_subprocess_exec(KENTONGAN, *words)).wait() == 0

    async with running(tmp_path, WITH_AUDIT, config, phones.subscribers) as site:
        await site.post(quake.origin())
        await phones.reach("5.4")
        await kentongan("backup")
        await site.post(quake.forecast())
        await eventually(partial(recorded, site, "sumatra-ntwc-2", 3))
    config["database"] = postgres.create_database()
    await kentongan("restore")

    async with running(tmp_path, WITH_AUDIT, config, phones.subscribers) as site:
        assert await eventually(partial(lost_alarms, site)) == ["sumatra"]
        await site.post(quake.ending())

        await phones.reach("5.4", "8.6", "over")
        await eventually(partial(recorded, site, "sumatra-ntwc-3", 3))


async def test_a_message_whose_receipt_was_lost_too_is_repeated_with_a_mark(
    tmp_path, own_postgres, phones, monkeypatch
):
    config = phones.config | {"database": own_postgres.create_database()}
    standby = await asyncio.to_thread(own_postgres.add_standby)
    async with running(tmp_path, ["channel-sms"], config, phones.subscribers) as site:
        await eventually(partial(passes, site, "channel-sms", "ready"))
        await asyncio.to_thread(standby.fall_behind)
        publish = site.host.bus.publish

        async def without_receipts(records):
            await publish([each for each in records if each.topic != Topic.RECEIPTS])

        monkeypatch.setattr(site.host.bus, "publish", without_receipts)
        await site.publish(warning := bulletin())
        await eventually(lambda: len(phones.inbox.arrivals) == 3)
    await asyncio.to_thread(own_postgres.fail_over, standby)

    async with running(tmp_path, ["channel-sms"], config, phones.subscribers) as site:
        for number in phones.numbers:
            assert (await site.reaches(("accepted", "delivered"), warning, number)).possible_duplicate


async def test_the_gts_gives_no_heading_or_file_name_to_a_second_text(tmp_path, own_postgres):
    (folder := tmp_path / "switch").mkdir()
    gts = {"heading": "WEIO22 WIIX", "destinations": {"switch": {"type": "directory", "path": str(folder)}}}
    config = {"database": own_postgres.create_database(), "channels": {"gts": gts}}
    standby, now = await asyncio.to_thread(own_postgres.add_standby), datetime.now(UTC)
    taken = []

    async def send(site, event_id):
        await site.publish(sent := bulletin(event_id=event_id, issued_at=now))
        await site.reaches("accepted", sent)
        (file,) = folder.iterdir()
        taken.append((file.name, *next(messages_in(file.read_bytes(), b"00"))[:2]))
        file.unlink()

    async with running(tmp_path, ["channel-gts"], config, [{"channel": "gts", "address": "switch"}]) as site:
        await eventually(partial(passes, site, "channel-gts", "ready"))
        await asyncio.to_thread(standby.fall_behind)
        await send(site, "first")
        await asyncio.to_thread(own_postgres.fail_over, standby)
        await send(site, "second")

    assert all(before != after for before, after in zip(*taken, strict=True))


def test_a_large_event_travels_without_its_outlines_and_pictures():
    outline = [(100 + point % 2 / 10, -1 + point / 1e3) for point in range(200)]
    picture = {"kind": "travel_time", "data": base64.b64encode(b"\x89PNG\r\n\x1a\n" + os.urandom(900_000)).decode()}
    zones = [zone(f'"polygon":[[{number}]]') | {"polygon": [*outline, outline[0]]} for number in range(3)]
    (timeline := Timeline()).forecast(3, zones, maps=[picture])
    header = snapshots.packed(timeline.store.find("quake", False).model_dump_json())
    event = snapshots.unpacked(header)

    assert len(header) < 20_000
    assert [(each.name, each.polygon) for each in event.tracks["ntwc"].warning.zones] == [
        (each["name"], None) for each in zones
    ]


async def _answer(site, path):
    answer = await site.client.get(path)
    return answer if answer.is_success else None


async def _body(site, path):
    return (answer := await _answer(site, path)) and answer.content
