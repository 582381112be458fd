"""SMS behind real Kannel, judged by what the operator's phones show."""

import asyncio
import time

import pytest

from harness.mobile_operator import Operator
from harness.phones import (
    ENDING,
    INFO,
    WARNING,
    all_show,
    check_of,
    ever_failed,
    numbers,
    out_of_order,
    rows,
    saying,
    turns_red,
)
from harness.processes import LOOPBACK, free_port
from harness.site import configuration, running, write_config
from harness.waiting import eventually
from kentongan.probe import probe
from kentongan_domain.errors import Refusal


def refuses_priority(number, params):
    return None if str(params["priority_flag"]) == "LEVEL_0" else "ESME_RINVPRTFLG"


async def test_no_phone_gets_the_all_clear_before_the_warning_from_a_slow_link(texting, kannel_to):
    phones = numbers(60)
    async with (
        Operator(per_second=10) as operator,
        kannel_to(operator) as kannel,
        texting(phones, kannel=kannel.settings()) as site,
    ):
        for text, sent_before in ((INFO, 0), (WARNING, 20), (ENDING, 50)):
            await eventually(lambda most=sent_before: len(operator.accepted) >= most)
            await site.publish(saying(text))
        await all_show(ENDING, phones, operator, seconds=60)
        await eventually(lambda: all(each.state in ("delivered", "superseded") for each in site.deliveries()), 60)

        assert len(out_of_order(operator.phones)) == 0
        assert all(len(texts) == len(set(texts)) for texts in operator.phones.values())
        # The backlog waited where the ending could supersede it.
        assert any(each.state == "superseded" for each in site.deliveries())


@pytest.mark.parametrize("sees_status", [False, True])
async def test_the_second_provider_warns_everyone_while_kannels_link_is_down(texting, kannel_to, sees_status):
    phones, shown = numbers(40), {}
    async with Operator() as operator, Operator() as backup, kannel_to(operator) as kannel:
        for each in (operator, backup):
            each.listeners.append(lambda phone, text: shown.setdefault(phone, []).append(text))
        await operator.stop()
        await eventually(lambda: not kannel.is_online())
        first = kannel.settings(**{"status_url": kannel.status_url} if sees_status else {})
        async with texting(phones, kannel=first, backup=backup.settings()) as site:
            for text in (WARNING, ENDING):
                await site.publish(saying(text))
                await all_show(text, phones, backup)
            await turns_red(site, "kannel")

            await operator.start()
            await eventually(kannel.is_online)
            if sees_status:
                assert "queued 0 msgs" in kannel.administer("status")
                assert not out_of_order(shown)
            else:
                # Only a message can then show that the link is down. Its stale copy is followed by the newest.
                await eventually(lambda: operator.accepted)
                await eventually(lambda: all(texts[-1] == ENDING for texts in shown.values()))
                assert len(out_of_order(shown)) == 1


@pytest.mark.parametrize("has_backup", [True, False])
async def test_warnings_arrive_though_the_operator_refuses_priority(texting, kannel_to, has_backup):
    phones = numbers(20)
    async with Operator(refusal=refuses_priority) as operator, Operator() as backup, kannel_to(operator) as kannel:
        providers = {"kannel": kannel.settings()} | ({"backup": backup.settings()} if has_backup else {})
        async with texting(phones, **providers) as site:
            await site.publish(saying(WARNING))
            await all_show(WARNING, phones, operator, backup)

            assert not ever_failed(site)
            assert bool(backup.accepted) == has_backup
            assert len(operator.accepted) + len(backup.accepted) == len(phones)


async def test_probe_shows_that_the_operator_refuses_priority(kannel_to, tmp_path, capsys):
    async def probe_with(**settings):
        config = write_config(tmp_path / "site", {"channels": {"sms": {"providers": [kannel.settings(**settings)]}}})
        await probe(configuration(config), "sms", *numbers(1), None)

    async with Operator(refusal=refuses_priority) as operator, kannel_to(operator) as kannel:
        with pytest.raises(Refusal, match="kannel-1 failed"):
            await probe_with()
        assert "0x06: invalid priority" in capsys.readouterr().out

        await probe_with(priority=False)
        assert "kannel-1: ok  accepted by the operator" in capsys.readouterr().out


async def test_everyone_is_warned_once_a_stopped_link_is_routable_again(texting, kannel_to):
    phones = numbers(20)
    async with Operator() as operator, kannel_to(operator) as kannel, texting(phones, kannel=kannel.settings()) as site:
        await asyncio.to_thread(kannel.administer, "stop-smsc")
        await site.publish(warning := saying(WARNING))
        assert "routable" in (await site.reaches(("retrying", "failed"), warning)).detail
        assert not ever_failed(site)
        await turns_red(site, "kannel")

        await eventually(lambda: "(dead" in kannel.administer("status"))
        await asyncio.to_thread(kannel.administer, "start-smsc")
        await all_show(WARNING, phones, operator)
        assert not ever_failed(site)
        assert len(operator.accepted) == len(phones)


async def test_a_warning_waits_until_a_wrong_password_is_put_right(texting, kannel_to):
    phones = numbers(20)
    async with Operator() as operator, kannel_to(operator) as kannel:
        async with texting(phones, kannel=kannel.settings(password="mistaken")) as site:
            await site.publish(warning := saying(WARNING))
            assert "Authorization failed" in (await site.reaches(("retrying", "failed"), warning)).detail
            assert not ever_failed(site)
            await turns_red(site, "kannel")

        async with texting(phones, kannel=kannel.settings()):
            await all_show(WARNING, phones, operator)


async def test_order_holds_through_an_outage_of_the_only_link(texting, kannel_to):
    phones = numbers(30)
    async with Operator() as operator, kannel_to(operator) as kannel, texting(phones, kannel=kannel.settings()) as site:
        await operator.stop()
        await eventually(lambda: not kannel.is_online())
        await site.publish(warning := saying(WARNING))
        await site.reaches("accepted", warning)
        await site.publish(saying(ENDING))
        await site.reaches("superseded", warning)
        await turns_red(site, "kannel")

        await operator.start()
        await all_show(ENDING, phones, operator)
        await eventually(lambda: all(each.state in ("delivered", "superseded") for each in site.deliveries()))
        assert not out_of_order(operator.phones)


async def test_what_kannel_sends_again_by_itself_after_its_link_dropped_is_marked(texting, kannel_to):
    (phone,) = phones = numbers(1)
    async with Operator() as operator, kannel_to(operator) as kannel, texting(phones, kannel=kannel.settings()) as site:
        await site.publish(earlier := saying(WARNING, event_id="padang"))
        assert not (await site.reaches("delivered", earlier)).possible_duplicate

        operator.is_heard = False
        await site.publish(warning := saying(WARNING))
        await eventually(lambda: len(operator.phones[phone]) == 2)
        await operator.stop()
        await eventually(lambda: any(each.possible_duplicate for each in site.deliveries(warning)))
        operator.is_heard = True
        await operator.start()

        delivery = await site.reaches("delivered", warning)
        assert (operator.phones[phone], delivery.attempts, delivery.possible_duplicate) == ([WARNING] * 3, 1, True)


async def test_reports_that_stop_coming_hold_no_warning_back(tmp_path, kannel_to):
    phones = numbers(40)
    async with Operator() as operator, kannel_to(operator) as kannel:

        def site_with(timeout_seconds=10, **settings):
            config = {
                "channels": {"sms": {"providers": [kannel.settings(timeout_seconds=timeout_seconds)], **settings}}
            }
            return running(tmp_path / "site", ["channel-sms"], config, rows(phones))

        async with site_with() as site:
            await site.publish(saying(INFO))
            await eventually(lambda: [each.state for each in site.deliveries()] == ["delivered"] * len(phones))

        async with site_with(timeout_seconds=1, report_url=f"http://{LOOPBACK}:{free_port()}") as site:
            await site.publish(saying(WARNING))
            await all_show(WARNING, phones, operator)


async def test_an_operator_that_throttles_kannel_causes_no_repeat_and_no_disorder(texting, kannel_to):
    phones, taken = numbers(40), []

    def three_a_second(*_):
        if len(taken) >= 3 and time.monotonic() - taken[-3] < 1:
            return "ESME_RTHROTTLED"
        taken.append(time.monotonic())
        return None

    async with Operator() as operator, kannel_to(operator) as kannel, texting(phones, kannel=kannel.settings()) as site:
        await site.publish(saying(INFO))
        await all_show(INFO, phones, operator)

        operator.refusal = three_a_second
        await site.publish(saying(WARNING))
        await eventually(lambda: len(taken) >= 24, 60)
        await site.publish(saying(ENDING))
        await eventually(lambda: len(taken) >= 30, 60)
        operator.refusal = lambda *_: None
        await all_show(ENDING, phones, operator)
        await eventually(lambda: "queued 0 msgs" in kannel.administer("status"))

        assert not out_of_order(operator.phones)
        assert all(len(texts) == len(set(texts)) for texts in operator.phones.values())


async def test_numbers_that_kannel_keeps_trying_go_to_the_backup_and_hold_up_nobody(texting, kannel_to):
    # So many that some are still to be sent after the first half second. Were none, nothing would overtake the held
    # ones, and Kannel could not be told from a gateway that has gone silent.
    phones = numbers(200)
    bad = phones[:20]
    async with (
        Operator() as operator,
        Operator() as backup,
        kannel_to(operator) as kannel,
        texting(phones, kannel=kannel.settings(), backup=backup.settings()) as site,
    ):
        await site.publish(saying(INFO))
        await all_show(INFO, phones, operator)

        # Kannel takes a full queue for a passing fault, and reports nothing.
        operator.refusal = lambda number, _: "ESME_RMSGQFUL" if number in bad[::2] else None
        await site.publish(saying(WARNING))
        await all_show(WARNING, phones[len(bad) :], operator)
        await all_show(WARNING, bad[::2], backup, seconds=90)  # after slow reports it is patient for 30 s
        assert len(backup.accepted) == len(bad[::2])
        assert (await check_of(site, "kannel"))["ok"]


async def test_what_kannel_loses_in_a_restart_is_sent_again(texting, kannel_to):
    phones = numbers(40)
    async with Operator() as operator, kannel_to(operator) as kannel, texting(phones, kannel=kannel.settings()) as site:
        await site.publish(saying(INFO))
        await all_show(INFO, phones, operator)

        operator.answering.clear()
        await site.publish(warning := saying(WARNING))
        await site.reaches("accepted", warning)
        kannel.stop()
        await asyncio.to_thread(kannel.start)
        operator.answering.set()
        await all_show(WARNING, phones, operator)
