"""Bulletins to send by SMS, and checks on what the operator's phones and the channel then show."""

import contextlib

from harness.bulletins import bulletin
from harness.waiting import DEADLINE_SECONDS, eventually
from kentongan_domain.messages import Topic

INFO, WARNING, ENDING = "Info Gempa", "Peringatan Dini Tsunami", "Peringatan dini tsunami berakhir"
_SERIES = {INFO: ("info", 1), WARNING: ("pd1", 2), ENDING: ("pd4", 3)}


def numbers(count):
    return [f"+62812{number:08}" for number in range(count)]


def saying(text, event_id="palu"):
    kind, number = _SERIES[text]
    made = bulletin(kind, event_id=event_id, number=number)
    return made.but(texts=made.texts | {"short_id": text})


def rows(phones):
    return [{"channel": "sms", "address": phone} for phone in phones]


async def all_show(text, phones, *operators, seconds=DEADLINE_SECONDS):
    def missing():
        return [phone for phone in phones if not any(text in each.phones[phone] for each in operators)]

    with contextlib.suppress(AssertionError):
        await eventually(lambda: not missing(), seconds)
    assert not missing(), f"{len(missing())} of {len(phones)} phones lack {text!r}"


def ever_failed(site):
    return [each.detail for batch in site.seen[Topic.RECEIPTS] for each in batch.items if each.state == "failed"]


async def check_of(site, provider):
    checks = (await site.client.get("/v1/status/channel-sms")).json()["checks"]
    return next(check for check in checks if check["name"] == provider)


async def turns_red(site, provider):
    async def is_red():
        return not (await check_of(site, provider))["ok"]

    await eventually(is_red, what=f"the check of {provider} to turn red")


def out_of_order(phones):
    return {phone: texts for phone, texts in phones.items() if texts != sorted(texts, key=list(_SERIES).index)}
