"""Duty messages in the delivery engine."""

from datetime import UTC, datetime

from harness.bulletins import bulletin
from harness.gateway import Gateway, delivering, rows
from harness.site import write_subscribers
from harness.waiting import eventually
from kentongan_domain.alarms import Alarm
from kentongan_domain.messages import Topic
from kentongan_domain.reasons import because
from kentongan_router.duty_texts import duty_message
from kentongan_runtime.bus import Record
from kentongan_runtime.delivery.provider import TemporaryFailure

OFFICER = {"channel": "sms", "address": "officer", "products": "duty"}


def message(number=1):
    now, reason = datetime.now(UTC), because("no_forecast", magnitude=8.6)
    alarm = Alarm(id="a", code="no_forecast", event_id="e", test=False, reasons=(reason,), text=reason.text(), at=now)
    return duty_message(number, now, [alarm], 1, is_reminder=False, link="https://centre.invalid/console")


async def tell(site, duty):
    await site.host.bus.publish([Record.of(Topic.DUTY, "duty", duty)])
    await site.reaches(("queued", "retrying", "accepted"), duty)


async def test_an_alarm_waits_for_every_warning_and_goes_before_information_to_the_duty_list_alone(tmp_path, storage):
    gateway = Gateway(connections=1)
    gateway.open.clear()
    async with delivering(tmp_path, [gateway], [*rows(10), OFFICER], storage) as site:
        await site.publish(bulletin("info", verdict="evaluating"))
        await eventually(lambda: gateway.offered)
        await tell(site, message())
        await site.publish(warning := bulletin("pd1"))
        await eventually(lambda: len(site.deliveries(warning)) == 10)
        gateway.open.set()
        await eventually(lambda: len(gateway.sent) == 21)

    assert [each.letter.bulletin.kind for each in gateway.sent] == ["info", *["pd1"] * 10, "alarm", *["info"] * 9]
    assert gateway.labels()["officer"] == ["Alarm"]


async def test_an_outage_and_a_restart_leave_only_the_newest_message_and_none_for_one_who_left_the_list(
    tmp_path, storage
):
    gateway, first, second, third = Gateway(), message(1), message(2), message(3)
    gateway.faults[None] = TemporaryFailure("down", provider=True)
    async with delivering(tmp_path, [gateway], [OFFICER], storage) as site:
        await tell(site, first)
        await tell(site, second)
        await site.reaches("superseded", first)
    gateway.faults.clear()
    async with delivering(tmp_path, [gateway], [OFFICER], storage) as site:
        await site.reaches("accepted", second)
        write_subscribers(tmp_path, [OFFICER | {"address": "relief"}])
        await site.host.subscribers.refresh(force=True)
        await tell(site, third)
        await site.reaches("accepted", third)

        assert [each.address for each in site.deliveries(third)] == ["relief"]
    assert [(each.address, each.letter.bulletin.number) for each in gateway.sent] == [("officer", 2), ("relief", 3)]
