"""The engine when providers fail, processes stop and reports come late."""

import time

import pytest
import sqlalchemy as sa

from harness.bulletins import bulletin
from harness.gateway import Gateway, delivering, rows
from harness.site import on_kafka
from harness.waiting import eventually
from kentongan_domain.messages import ResendOrder, Topic
from kentongan_runtime.bus import Record
from kentongan_runtime.delivery.confirmations import Confirmation
from kentongan_runtime.delivery.provider import PermanentFailure, TemporaryFailure
from kentongan_runtime.delivery.tables import LEASE_SECONDS, bulletins, deliveries

DOWN = TemporaryFailure("down", provider=True)


async def change(site, statement):
    return await site.host.services["channel-sms"].database().write(lambda connection: connection.execute(statement))


async def test_the_next_provider_is_tried_within_the_same_attempt(tmp_path):
    first, second = Gateway(), Gateway(name="backup")
    first.faults[None] = DOWN
    async with delivering(tmp_path, [first, second], rows(40)) as site:
        await site.publish(bulletin())
        await eventually(lambda: [each.state for each in site.deliveries()] == ["accepted"] * 40)

        assert {(each.provider, each.attempts) for each in site.deliveries()} == {("backup", 1)}
        status = (await site.client.get("/v1/status/channel-sms")).json()
    assert {"name": "fake-1", "ok": False, "detail": "down"} in status["checks"]
    assert len(first.offered) < 40, "a provider that is down is passed over"


async def test_a_bad_address_is_not_offered_to_the_next_provider_and_delays_nobody(tmp_path):
    first, second = Gateway(), Gateway()
    first.faults["a0"] = PermanentFailure("no such number")
    async with delivering(tmp_path, [first, second], rows(2)) as site:
        await site.publish(warning := bulletin())
        assert (await site.reaches("failed", warning, "a0")).detail == "no such number"
        await site.reaches("accepted", warning, "a1")

    assert not second.offered


async def test_one_providers_wrong_password_does_not_end_the_retries_of_another(tmp_path):
    busy, locked = Gateway(), Gateway()
    busy.faults[None], locked.faults[None] = DOWN, PermanentFailure("wrong password", provider=True)
    async with delivering(tmp_path, [busy, locked], rows(1)) as site:
        await site.publish(warning := bulletin())
        await site.reaches("retrying", warning)
        busy.faults.clear()
        await site.reaches("accepted", warning)


async def test_a_send_that_timed_out_is_marked_as_a_possible_duplicate(tmp_path):
    gateway = Gateway(timeout_seconds=0.1)
    gateway.open.clear()
    async with delivering(tmp_path, [gateway], rows(1)) as site:
        await site.publish(warning := bulletin())
        await site.reaches("retrying", warning)
        gateway.open.set()

        assert (await site.reaches("accepted", warning)).possible_duplicate
    assert len({parcel.id for parcel in gateway.offered}) == 1


async def test_the_rate_limit_lets_one_message_go_in_each_of_its_intervals(tmp_path):
    hour = 3600
    async with delivering(tmp_path, [gateway := Gateway(per_second=1 / hour)], rows(3)) as site:
        (link,) = site.engines["sms"]._links
        await site.publish(warning := bulletin())
        for number in range(3):
            await site.reaches("accepted", warning, f"a{number}")

            assert len(gateway.sent) == number + 1
            assert link.ready_in(link._moved_at) == pytest.approx(hour, abs=0.01)
            link._next_send_at -= hour  # as if it had passed


async def test_a_restart_goes_on_where_it_stopped(tmp_path, storage):
    before, after, warning = Gateway(), Gateway(), bulletin()
    before.faults["a1"] = TemporaryFailure("out of reach")
    async with delivering(tmp_path, [before], rows(2), storage) as site:
        await site.publish(warning)
        await site.reaches("retrying", warning, "a1")
        await site.reaches("accepted", warning, "a0")
    async with delivering(tmp_path, [after], rows(2), storage) as site:
        await site.publish(warning)
        assert not (await site.reaches("accepted", warning, "a1")).possible_duplicate

    assert (before.labels(), after.labels()) == ({"a0": ["PD-1"]}, {"a1": ["PD-1"]})


async def test_what_a_dead_replica_held_is_sent_and_marked_and_its_fan_out_is_finished(tmp_path, storage):
    before, after, warning = Gateway(), Gateway(), bulletin()
    before.faults[None] = DOWN
    async with delivering(tmp_path, [before], rows(2), storage) as site:
        await site.publish(warning)
        await site.reaches("retrying", warning, "a0")
        await site.engines["sms"].close()
        await change(site, deliveries.update().filter_by(address="a0").values(claimant="dead", due_at=time.time()))
        await change(site, deliveries.delete().filter_by(address="a1"))
        await change(site, bulletins.update().values(fanning_until=time.time()))
    async with delivering(tmp_path, [after], rows(2), storage) as site:
        assert (await site.reaches("accepted", warning, "a0")).possible_duplicate
        await eventually(lambda: len(after.sent) == 2)

    assert after.labels() == {"a0": ["PD-1"], "a1": ["PD-1"]}


async def test_a_send_that_was_under_way_goes_no_further_once_the_lease_has_lapsed(tmp_path):
    """As when a frozen process wakes: by then another replica may have sent this bulletin and the next."""
    gateway = Gateway()
    gateway.open.clear()
    async with delivering(tmp_path, [gateway], rows(1)) as site:
        await site.publish(warning := bulletin())
        await eventually(lambda: gateway.offered)
        dispatcher = site.engines["sms"]._dispatcher
        async with dispatcher._one_update:
            dispatcher._lease.renewed_at -= LEASE_SECONDS
            gateway.open.set()
            await eventually(lambda: not dispatcher._flying)
            assert not gateway.sent

        assert (await site.reaches("accepted", warning)).possible_duplicate


async def test_the_watchdog_has_the_end_of_the_lease_before_any_provider_is_called(tmp_path, monkeypatch):
    first, second, guarded = Gateway(), Gateway(name="backup"), {}
    first.faults[None] = DOWN
    async with delivering(tmp_path, [first, second], rows(1)) as site:

        def guard(deadline):
            assert deadline == site.engines["sms"]._dispatcher._lease.renewed_at + LEASE_SECONDS
            guarded[len(first.offered), len(second.offered)] = deadline

        monkeypatch.setattr(site.host.watchdog, "guard", guard)
        await site.publish(warning := bulletin())
        await site.reaches("accepted", warning)

    assert guarded.keys() >= {(0, 0), (1, 0)}


async def test_two_replicas_share_a_list_and_repeat_nobody(tmp_path, kafka, postgres_url):
    one, two, centre = Gateway(connections=2), Gateway(connections=2), on_kafka(kafka, postgres_url)
    one.open.clear()
    two.open.clear()
    async with (
        delivering(tmp_path / "1", [one], rows(200), centre) as site,
        delivering(tmp_path / "2", [two], rows(200), centre),
    ):
        await site.publish(bulletin())
        await eventually(lambda: one.offered and two.offered)
        one.open.set()
        two.open.set()
        await eventually(lambda: [each.state for each in site.deliveries()] == ["accepted"] * 200)

    assert len(one.sent + two.sent) == len({parcel.address for parcel in one.sent + two.sent}) == 200


async def test_accepted_becomes_delivered_only_when_every_part_is(tmp_path, storage):
    async with delivering(tmp_path, [Gateway()], rows(1), storage) as site:
        await site.publish(warning := bulletin())
        id, confirm = (await site.reaches("accepted", warning)).delivery_id, site.engines["sms"].confirm
        assert await confirm(Confirmation(id, "delivered", "first", part=1, parts=2))
        assert await confirm(Confirmation(id, "delivered", "first again", part=1, parts=2))
        assert await confirm(Confirmation(id, "delivered", "second", part=2, parts=2))

        assert (await site.reaches("delivered", warning)).detail == "second"
        assert not await confirm(Confirmation(f"{id}0", "delivered"))


async def test_a_report_that_overtakes_the_providers_answer_stands(tmp_path, storage):
    gateway = Gateway()
    gateway.open.clear()
    async with delivering(tmp_path, [gateway], rows(1), storage) as site:
        await site.publish(warning := bulletin())
        (parcel,) = await eventually(lambda: gateway.offered)
        await site.engines["sms"].confirm(Confirmation(parcel.id, "delivered"))
        gateway.open.set()
        await eventually(lambda: [each for each in site.deliveries(warning) if each.attempts])

        assert [each.state for each in site.deliveries(warning)] == ["delivered"]


async def test_a_resend_goes_only_to_those_who_were_not_reached(tmp_path, storage):
    gateway = Gateway()
    gateway.faults["a0"] = PermanentFailure("barred")
    async with delivering(tmp_path, [gateway], rows(2), storage) as site:
        await site.publish(warning := bulletin())
        await site.reaches("failed", warning, "a0")
        await site.reaches("accepted", warning, "a1")
        gateway.faults.clear()
        order = ResendOrder(event_id=warning.event_id, bulletin_id=warning.id)
        await site.host.bus.publish([Record.of(Topic.RESENDS, "", order)])
        await site.reaches("accepted", warning, "a0")

    assert gateway.labels() == {"a0": ["PD-1"], "a1": ["PD-1"]}


async def test_old_rows_are_dropped_unless_their_series_goes_on(tmp_path, storage):
    old, begun, current = bulletin(), bulletin(event_id="long"), bulletin("pd2", event_id="long", number=2)
    async with delivering(tmp_path, [Gateway()], rows(1), storage) as site:
        for each in (old, begun, current):
            await site.publish(each)
            await site.reaches("accepted", each)
        await change(site, bulletins.update().where(bulletins.c.id != current.id).values(created_at=0))
    async with delivering(tmp_path, [Gateway()], rows(1), storage) as site:

        async def only_the_series_is_left():
            database = site.host.services["channel-sms"].database()
            kept = await database.read(lambda connection: set(connection.scalars(sa.select(deliveries.c.bulletin_id))))
            return kept == {begun.id, current.id}

        await eventually(only_the_series_is_left)
