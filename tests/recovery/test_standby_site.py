"""Two sites are given the same reports, and each has its own phones."""

import asyncio
import contextlib
from dataclasses import dataclass
from functools import partial

import pytest
import yaml

from harness.processes import LOOPBACK, free_port
from harness.site import Site, running, secret
from harness.waiting import eventually
from kentongan_domain.messages import Topic
from recovery.story import SERVICES, TO_PHONES, Phones, Quake, checks, fails, items, passes

PATIENT = 60  # `wait_seconds` for a test in which no hold should run out, however slow the main site is
DUTY_PHONE = "+6281299990000"


@dataclass
class Sites:
    main: Site
    standby: Site
    phones: Phones  # the standby's

    async def post(self, *reports):
        await asyncio.gather(self.main.post(*reports), self.standby.post(*reports))

    async def is_sent_by_main_alone(self, report, bulletin_id):
        """Post to both sites, and wait until the standby has kept the bulletin back.

        The standby gets the report once the main site has sent, so a slow main site cannot let the hold run out.
        """

        def has_sent():
            sent = [each for each in self.main.seen[Topic.BULLETINS] if each.id == bulletin_id]
            states = {each.state for each in self.main.deliveries(sent[0], "sms")} if sent else set()
            return states and states <= {"accepted", "delivered", "failed"}

        await self.main.post(report)
        await eventually(has_sent, what=f"the main site to send {bulletin_id}")
        await self.standby.post(report)
        await self.keeps_back(bulletin_id)

    async def keeps_back(self, bulletin_id, numbers=None):
        """Wait until the standby has closed this bulletin's deliveries unsent."""

        def states():
            batches = [each for each in self.standby.seen[Topic.RECEIPTS] if each.channel == "sms"]
            found = [item for batch in batches if batch.bulletin_id == bulletin_id for item in batch.items]
            return {each.address: each.state for each in sorted(found, key=lambda each: each.revision)}

        await eventually(lambda: states() == dict.fromkeys(numbers or self.phones.numbers, "withheld"))


@pytest.fixture
def sites(tmp_path, phones):
    @contextlib.asynccontextmanager
    async def both(main=None, standby=None, main_subscribers=None, on_duty=None, with_feeds=False, **settings):
        chain = SERVICES if with_feeds else TO_PHONES
        listed = phones.subscribers if main_subscribers is None else main_subscribers
        main_config = phones.config | (main or {})
        services = [each for each in (*chain, "audit-log") if each != "channel-sms" or "sms" in main_config["channels"]]
        services += ["channel-webhook"] * ("webhook" in main_config["channels"])
        async with Phones(tmp_path) as own, running(tmp_path / "main", services, main_config, listed) as first:
            config = own.config | {"standby": {"main_url": first.url, "token": secret("read")} | settings}
            ours = own.subscribers + [{"channel": "sms", "address": on_duty, "products": "duty"}] * bool(on_duty)
            async with running(tmp_path / "standby", chain, config | (standby or {}), ours) as second:
                yield Sites(first, second, own)

    return both


async def test_it_sends_nothing_while_the_main_site_is_well_and_follows_its_ending(sites, phones):
    quake = Quake()
    async with sites(standby={"rules": {"two_person": True}}, with_feeds=True, wait_seconds=PATIENT) as both:
        for number, report in enumerate([quake.origin(), quake.forecast(8.6), quake.forecast(8.8)], 1):
            await both.post(report)
            await both.keeps_back(f"sumatra-ntwc-{number}")
        await both.main.post(quake.ending())
        await both.keeps_back("sumatra-ntwc-4")

        late = await both.standby.client.post("/v1/endings", json=quake.ending())
        decision = await both.standby.client.get(f"/v1/decisions/{late.json()['submissions'][0]}?wait=20")

        assert decision.json()["outcome"] == "ignored"
        await phones.reach("5.4", "8.6", "8.8", "over")
        assert await items(both.standby, "/v1/warnings") == []
        assert not both.phones.inbox.arrivals
        assert await passes(both.standby, "channel-sms", "main site")
        assert await passes(both.standby, "router", "main site")


async def test_it_sends_when_the_main_database_is_gone_and_then_finishes_the_warning(sites, phones, own_postgres):
    quake = Quake()
    async with sites(main={"database": own_postgres.create_database()}) as both:
        await eventually(partial(passes, both.standby, "channel-sms", "main site"))
        await asyncio.to_thread(own_postgres.stop)
        await both.post(quake.forecast())
        await eventually(lambda: both.phones.inbox.arrivals)
        await eventually(partial(fails, both.standby, "channel-sms", "main site"))

        await asyncio.to_thread(own_postgres.start)
        await phones.reach("8.6")
        await both.main.post(quake.retraction())
        await both.phones.reach("8.6", "withdrawn")

        await both.is_sent_by_main_alone(Quake("next", latitude=-6).origin(), "next-ntwc-1")


@pytest.mark.parametrize("mood", ["busy", "refuse"])
async def test_it_sends_when_the_main_site_has_decided_but_its_gateway_takes_nothing(sites, phones, mood):
    phones.gateway.mood = mood
    async with sites(wait_seconds=2) as both:
        await both.post(Quake().forecast())

        await both.phones.reach("8.6")
        sent = 'kentongan_standby_bulletins_total{channel="sms",mode="live",outcome="sent"}'
        await eventually(lambda: _is_above_zero(both.standby, sent))


async def test_it_sends_when_most_of_the_main_sites_numbers_are_refused_but_not_for_one(sites, phones):
    async with sites() as both:
        phones.gateway.bad = set(phones.numbers[:1])
        await both.is_sent_by_main_alone(Quake("first", latitude=-6).origin(), "first-ntwc-1")
        phones.gateway.bad = set(phones.numbers[:2])
        await both.post(Quake().forecast())

        await both.phones.reach("8.6")


async def test_it_sends_what_reached_it_alone_even_if_the_main_site_once_said_the_same(sites):
    quake = Quake()
    async with sites() as both:
        for number, height_m in enumerate([3.5, 1.0], 1):
            await both.is_sent_by_main_alone(quake.forecast(8.6 + number / 10, height_m), f"sumatra-ntwc-{number}")
        await both.standby.post(quake.forecast(8.7, 3.5))

        await both.phones.reach("8.7")


async def test_those_whom_the_main_site_warned_get_the_retraction_from_the_standby(sites, phones):
    quake = Quake()
    async with sites() as both:
        await both.is_sent_by_main_alone(quake.forecast(), "sumatra-ntwc-1")
        phones.gateway.mood = "busy"
        await both.main.post(quake.retraction())

        await both.phones.reach("withdrawn")


async def test_it_gives_no_all_clear_while_the_main_site_is_well_and_still_warns(sites):
    quake = Quake()
    # A main site that does not answer for a whole hold is not well, so the hold outlasts a few slow answers.
    async with sites(wait_seconds=12) as both:
        await both.is_sent_by_main_alone(quake.forecast(), "sumatra-ntwc-1")
        await both.standby.post(quake.ending())
        # Its hold would have run out before that of a later bulletin.
        await both.standby.post(Quake("later", latitude=-6).origin())
        await both.phones.reach("5.4")

        await both.main.post(quake.ending())
        await both.keeps_back("sumatra-ntwc-2")


async def test_an_old_ending_of_the_main_site_does_not_end_a_newer_warning(sites, phones):
    quake = Quake()
    async with sites(wait_seconds=PATIENT) as both:
        await both.main.post(quake.forecast(8.6, height_m=1.0))
        await phones.reach("8.6")
        ending, again = quake.ending(), quake.forecast(8.9, height_m=3.5)
        await both.main.post(ending, again)
        await eventually(partial(recorded_count, both.main, 3))
        await both.standby.post(again)
        # The follower has looked at that ending by the time that it follows a later retraction.
        await both.post((other := Quake("other", latitude=-6)).origin())
        await both.keeps_back("other-ntwc-1")
        await both.main.post(other.retraction())
        await both.keeps_back("other-ntwc-2")

        assert [each["bulletin_id"] for each in await items(both.standby, "/v1/warnings")] == ["sumatra-ntwc-1"]
        assert not any("sumatra" in each.id for each in both.standby.seen[Topic.REPORTS])


@pytest.mark.parametrize("closing", ["ending", "retraction"])
@pytest.mark.parametrize(("magnitude", "height_m"), [(8.6, 3.5), (8.9, 1.0)])
async def test_it_keeps_a_warning_that_is_worse_than_what_the_main_site_knew(sites, closing, magnitude, height_m):
    quake = Quake()
    async with sites(wait_seconds=1) as both:
        await both.post(quake.forecast(8.6, height_m=1.0))
        await both.standby.post(quake.forecast(magnitude, height_m))
        await eventually(lambda: len(both.standby.seen[Topic.BULLETINS]) >= 2)
        await both.main.post(getattr(quake, closing)())

        def refusals():
            changes = (alarm for each in both.standby.seen[Topic.DECISIONS] for alarm in each.alarm_changes)
            return [alarm.text for alarm in changes if alarm.code == "refused_report"]

        assert "more than the main site knew" in (await eventually(refusals))[0]
        assert "sumatra" in [each["event_id"] for each in await items(both.standby, "/v1/warnings")]


async def test_its_duty_list_hears_only_of_the_alarms_that_the_main_site_lacks(sites):
    async with sites(standby={"duty": {"gap_seconds": 1}}, on_duty=DUTY_PHONE) as both:
        await both.main.post(forecast := Quake().forecast())
        await eventually(partial(items, both.main, "/v1/alarms"))
        await both.standby.post(forecast)
        first = await eventually(lambda: both.standby.seen[Topic.DUTY])
        await both.keeps_back(first[0].id, [DUTY_PHONE])
        await both.standby.post(Quake("alone", latitude=-6).forecast(8.2))

        (text,) = await eventually(lambda: both.phones.inbox.texts(DUTY_PHONE))
        assert "M8.2" in text


@pytest.mark.parametrize(("closing", "gist"), [("ending", "over"), ("retraction", "withdrawn")])
async def test_a_main_site_whose_database_returns_as_the_manual_says_revives_no_closed_warning(
    sites, phones, own_postgres, closing, gist
):
    quake = Quake()
    async with sites(main={"database": own_postgres.create_database()}, wait_seconds=1) as both:
        await eventually(partial(passes, both.main, "router", "ready"))
        await asyncio.to_thread(own_postgres.stop)
        await both.post(quake.forecast())
        await both.phones.reach("8.6")
        await both.standby.post(getattr(quake, closing)())
        await both.phones.reach("8.6", gist)

        await set_release(both.main, {"ntwc": "confirm"})
        await asyncio.to_thread(own_postgres.start)
        drafts = await eventually(partial(items, both.main, "/v1/drafts"))
        assert [each["event_id"] for each in drafts] == ["sumatra"]
        assert not phones.inbox.arrivals
        if closing == "retraction":
            await both.main.post(quake.retraction())
            await eventually(lambda: "retraction" in [each.cause for each in both.main.seen[Topic.DECISIONS]])
            await set_release(both.main, {})
            await both.main.post(quake.origin(8.5), Quake("next", latitude=-6).origin())
            await phones.reach("5.4")
        else:
            assert (await both.main.client.post(f"/v1/drafts/{drafts[0]['id']}/discard", json={})).is_success
            await both.main.post(quake.origin(8.5))
            await eventually(lambda: "origin" in [each.cause for each in both.main.seen[Topic.DECISIONS]])

        assert await items(both.main, "/v1/warnings") == []


@pytest.mark.parametrize("closing", ["ending", "retraction"])
async def test_a_main_site_whose_gateway_returns_as_the_manual_says_sends_no_closed_warning(sites, phones, closing):
    quake, phones.gateway.mood = Quake(), "busy"
    async with sites(wait_seconds=1) as both:
        await both.post(quake.forecast())
        await both.phones.reach("8.6")
        warning = await eventually(lambda: [each for each in both.main.seen[Topic.BULLETINS] if each.kind == "pd1"])
        await both.post(getattr(quake, closing)())
        await eventually(lambda: {each.state for each in both.main.deliveries(warning[0], "sms")} == {"superseded"})
        phones.gateway.mood = "accept"
        await both.main.post(Quake("next", latitude=-6).origin())

        await eventually(lambda: all("5.4" in each for each in phones.got()))
        assert not any("8.6" in each for each in phones.got())


async def test_it_is_silent_when_the_main_site_has_nobody_to_tell_or_knows_another_id(sites):
    quake = Quake()
    async with sites(main_subscribers=[], wait_seconds=PATIENT) as both:
        await asyncio.gather(both.main.post(quake.forecast() | {"event_id": "x"}), both.standby.post(quake.forecast()))

        await both.keeps_back("sumatra-ntwc-1")


async def test_a_channel_that_the_main_site_lacks_takes_the_word_of_another(sites):
    webhooks = {"channels": {"webhook": {"secret": "whsec_" + "QUJD" * 8}}}
    async with sites(main=webhooks, main_subscribers=[], wait_seconds=PATIENT) as both:
        await both.post(Quake().forecast())

        await both.keeps_back("sumatra-ntwc-1")


async def test_a_wrong_token_shows_before_any_earthquake(sites):
    async with sites(token="not-the-secret") as both:
        await eventually(partial(says_of_the_main_site, both.standby, "401 Unauthorized; standby.token is not"))


async def test_a_main_site_that_cannot_be_reached_names_the_setting(sites):
    async with sites(urls={"channel-sms": f"http://{LOOPBACK}:{free_port()}"}) as both:
        await eventually(partial(says_of_the_main_site, both.standby, "check standby.urls.channel-sms"))


async def test_a_standby_is_not_taken_for_its_own_main_site(tmp_path, phones):
    port = free_port()
    config = phones.config | {"standby": {"main_url": f"http://{LOOPBACK}:{port}", "token": secret("read")}}
    async with running(tmp_path, TO_PHONES, config, phones.subscribers, port) as site:
        await eventually(partial(says_of_the_main_site, site, "standby.main_url is the address of a standby site"))


async def says_of_the_main_site(site, text):
    return text in (await checks(site, "channel-sms"))["main site"]["detail"]


async def set_release(site, release):
    settings = site.host.config.path
    settings.write_text(yaml.safe_dump(yaml.safe_load(settings.read_text()) | {"rules": {"release": release}}))
    (rules,) = (each for each in site.host._watched if each.what == "rules")
    await eventually(lambda: rules.value.rules.release.get("ntwc") == release.get("ntwc"))


async def _is_above_zero(site, sample):
    return await site.shows(sample) and not await site.shows(f"{sample} 0.0")


async def recorded_count(site, count):
    return len(await items(site, "/v1/bulletins?product=ntwc")) == count
