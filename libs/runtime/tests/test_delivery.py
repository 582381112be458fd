"""The engine's guarantees of order and audience, on both databases."""

from datetime import timedelta

import pytest

from harness.bulletins import bulletin, played
from harness.gateway import Gateway, delivering, rows
from harness.site import write_subscribers
from harness.waiting import eventually
from kentongan_domain.messages import Topic
from kentongan_runtime.delivery.provider import TemporaryFailure

DOWN = TemporaryFailure("down", provider=True)


def series(*kinds, **changes):
    return [bulletin(kind, event_id="one", number=number, **changes) for number, kind in enumerate(kinds, 1)]


def count(site, state, sent=None):
    return sum(each.state == state for each in site.deliveries(sent))


async def test_a_long_list_is_served_once_each_within_the_connection_limit(tmp_path, storage):
    gateway = Gateway(connections=5)
    async with delivering(tmp_path, [gateway], rows(700), storage) as site:
        warning = bulletin()
        await site.publish(warning, warning)
        await eventually(lambda: count(site, "accepted") == 700)

    assert sorted(parcel.address for parcel in gateway.sent) == sorted(row["address"] for row in rows(700))
    assert gateway.busiest == 5


async def test_a_warning_overtakes_queued_information(tmp_path, storage):
    gateway = Gateway(connections=1)
    gateway.open.clear()
    async with delivering(tmp_path, [gateway], rows(30), storage) as site:
        await site.publish(bulletin("info"))
        await eventually(lambda: gateway.offered)
        await site.publish(warning := bulletin("pd1"))
        await eventually(lambda: count(site, "queued", warning) == 30)
        gateway.open.set()
        await eventually(lambda: len(gateway.sent) == 60)

    assert [parcel.letter.bulletin.kind for parcel in gateway.sent] == ["info", *["pd1"] * 30, *["info"] * 29]


async def test_nobody_gets_pd1_after_pd4(tmp_path, storage):
    gateway, (warning, end) = Gateway(), series("pd1", "pd4")
    gateway.faults["a0"] = TemporaryFailure("out of reach")
    async with delivering(tmp_path, [gateway], rows(2), storage) as site:
        await site.publish(warning)
        await site.reaches("retrying", warning, "a0")
        await site.reaches("accepted", warning, "a1")
        await site.publish(end)
        await site.reaches("superseded", warning, "a0")
        gateway.faults.clear()
        await eventually(lambda: count(site, "accepted", end) == 2)

    assert gateway.labels() == {"a0": ["PD-4"], "a1": ["PD-1", "PD-4"]}


async def test_a_successor_waits_for_the_send_that_is_in_flight(tmp_path, storage):
    gateway, (warning, end) = Gateway(), series("pd1", "pd4")
    gateway.open.clear()
    async with delivering(tmp_path, [gateway], rows(1), storage) as site:
        await site.publish(warning)
        await eventually(lambda: gateway.offered)
        await site.publish(end, other := bulletin("info"))
        await eventually(lambda: other.id in [parcel.letter.bulletin.id for parcel in gateway.offered])
        assert end.id not in [parcel.letter.bulletin.id for parcel in gateway.offered]
        gateway.open.set()
        await site.reaches("accepted", end)


async def test_a_bulletin_that_arrives_after_its_successor_is_not_sent(tmp_path, storage):
    gateway, (warning, end) = Gateway(), series("pd1", "pd4")
    async with delivering(tmp_path, [gateway], rows(1), storage) as site:
        await site.publish(end, warning)
        await site.reaches("superseded", warning)
        await site.reaches("accepted", end)

    assert gateway.labels() == {"a0": ["PD-4"]}


async def test_a_gauge_text_never_replaces_a_warning_that_is_still_waiting(tmp_path, storage):
    gateway, (warning, gauges, _) = Gateway(), played("national/mindanao-warning", "ntwc")
    warning, gauges = (each.but(issued_at=_.issued_at) for each in (warning, gauges))
    gateway.faults[None] = DOWN
    async with delivering(tmp_path, [gateway], rows(1), storage, short=True) as site:
        await site.publish(warning, gauges)
        await site.reaches("queued", gauges)
        gateway.faults.clear()
        await site.reaches("accepted", gauges)

    assert gateway.labels() == {"a0": ["PD-1", "PD-3.1"]}


async def test_a_newcomer_is_told_the_provinces_before_the_gauges(tmp_path, storage):
    gateway, (warning, gauges) = Gateway(), series("pd1", "pd3")
    async with delivering(tmp_path, [gateway], rows(1), storage, short=True) as site:
        await site.publish(warning)
        await site.reaches("accepted", warning)
        write_subscribers(tmp_path, rows(2))
        await site.host.subscribers.refresh(force=True)
        await site.publish(gauges)
        await eventually(lambda: len(gateway.sent) == 4)

    assert gateway.labels() == {"a0": ["PD-1", "PD-3.1"], "a1": ["provinces", "PD-3.1"]}
    assert "SUMBAR" in next(parcel.letter.short for parcel in gateway.sent if parcel.letter.preface)


async def test_a_changed_level_goes_before_the_gauges_to_those_who_had_the_old_one(tmp_path):
    gateway, (warning, gauges) = Gateway(), series("pd1", "pd3")
    gauges = gauges.but(zones=tuple(zone.but(level="AWAS") for zone in gauges.zones))
    async with delivering(tmp_path, [gateway], rows(1), short=True) as site:
        await site.publish(warning)
        await site.reaches("accepted", warning)
        await site.publish(gauges)
        await eventually(lambda: len(gateway.sent) == 3)

    assert gateway.labels() == {"a0": ["PD-1", "provinces", "PD-3.1"]}


async def test_a_zone_raised_within_a_province_that_already_had_that_level_goes_before_the_gauges(tmp_path):
    gateway, (warning, gauges) = Gateway(), series("pd1", "pd3")
    worst, mild = warning.zones
    neighbours = [mild.but(province=worst.province, name=name) for name in ("PADANG", "AGAM")]
    warning = warning.but(zones=(worst, *neighbours))
    gauges = gauges.but(zones=(worst, neighbours[0].but(level=worst.level), neighbours[1]))
    async with delivering(tmp_path, [gateway], rows(1), short=True) as site:
        for each in (warning, gauges):
            await site.publish(each)
            await site.reaches("accepted", each)
        await eventually(lambda: len(gateway.sent) == 3)

    assert gateway.labels() == {"a0": ["PD-1", "provinces", "PD-3.1"]}


async def test_a_warning_that_overtakes_information_reaches_the_phones_outside_its_provinces(tmp_path, storage):
    gateway, listed = Gateway(connections=32), rows(1500, provinces="SULUT")
    gateway.open.clear()
    async with delivering(tmp_path, [gateway], listed, storage) as site:
        info, warning = series("info", "pd1")
        # Handed over back to back, so that most of the information's rows are entered after the warning's.
        for each in (info, warning):
            await site.engines["sms"].accept(each)
        gateway.open.set()
        await eventually(lambda: count(site, "accepted", warning) == len(listed), 60)

    assert {labels[-1] for labels in gateway.labels().values()} == {"PD-1"}


@pytest.mark.parametrize("twin_is_late", [False, True])
async def test_whoever_was_told_of_a_merged_event_gets_the_survivors_bulletin_and_nothing_after_it(
    tmp_path, storage, twin_is_late
):
    gateway, twin = Gateway(), bulletin("info", event_id="twin")
    survivor = bulletin("pd2", merged_events=("twin",))
    gateway.faults[None] = DOWN
    async with delivering(tmp_path, [gateway], rows(1, provinces="SULUT"), storage) as site:
        await site.publish(*([survivor, twin] if twin_is_late else [twin, survivor]))
        await site.reaches("superseded", twin)
        gateway.faults.clear()
        await site.reaches("accepted", survivor)

    assert gateway.labels() == {"a0": ["PD-2"]}


async def test_whoever_was_told_gets_the_successors_and_only_they_get_the_retraction(tmp_path, storage):
    gateway, (first, smaller, retraction) = Gateway(), series("info", "info", "retraction")
    smaller = smaller.but(earthquake=smaller.earthquake.but(magnitude=5.1))
    listed = [*rows(1, min_magnitude="7"), {"channel": "sms", "address": "giant", "min_magnitude": "9"}]
    async with delivering(tmp_path, [gateway], listed, storage) as site:
        for each in (first, smaller, retraction):
            await site.publish(each)
            await site.reaches("accepted", each)

    assert gateway.labels() == {"a0": ["Info", "Info", "Retraction"]}


async def test_provinces_narrow_a_warning_and_a_magnitude_never_does(tmp_path):
    listed = [
        {"channel": "sms", "address": "inside", "provinces": "Sumatera Barat", "min_magnitude": "9.5"},
        {"channel": "sms", "address": "outside", "provinces": "SULUT"},
    ]
    async with delivering(tmp_path, [gateway := Gateway()], listed) as site:
        await site.publish(warning := bulletin())
        await site.reaches("accepted", warning)

        assert [each.address for each in site.deliveries()] == ["inside"]
        assert (
            await site.client.post(
                "/v1/channels/sms/audience",
                content=warning.model_dump_json(),
                headers={"Content-Type": "application/json"},
            )
        ).json() == {"recipients": 1}
    assert gateway.labels() == {"inside": ["PD-1"]}


async def test_a_test_is_withheld_from_one_who_stopped_taking_tests_while_it_waited(tmp_path):
    gateway = Gateway()
    gateway.faults[None] = DOWN
    async with delivering(tmp_path, [gateway], rows(1, tests="yes")) as site:
        await site.publish(test := bulletin(test=True))
        await site.reaches("retrying", test)
        write_subscribers(tmp_path, rows(1, tests="no"))
        await site.host.subscribers.refresh(force=True)
        gateway.faults.clear()
        await site.reaches("withheld", test)

    assert not gateway.sent


async def test_a_test_without_its_mark_is_withheld_and_a_draft_is_rejected(tmp_path):
    async with delivering(tmp_path, [gateway := Gateway()], rows(1, tests="yes")) as site:
        await site.publish(bulletin().but(status="held", number=None), unmarked := bulletin().but(test=True))
        await site.reaches("withheld", unmarked)
        (reject,) = await eventually(lambda: site.seen[Topic.REJECTS])

    assert "is a draft" in reject.cause
    assert not gateway.offered


async def test_a_stale_bulletin_expires_unsent(tmp_path, storage):
    async with delivering(tmp_path, [gateway := Gateway()], rows(1), storage) as site:
        fresh = bulletin()
        await site.publish(stale := fresh.but(issued_at=fresh.issued_at - timedelta(minutes=181)))
        await site.reaches("expired", stale)

    assert not gateway.offered
