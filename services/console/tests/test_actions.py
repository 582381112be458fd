"""What an officer's orders do, and what they must not do."""

import asyncio
import secrets
from datetime import UTC, datetime, timedelta

import pytest

from harness.bulletins import reports
from harness.waiting import eventually
from kentongan_domain.messages import Topic


@pytest.fixture
def threat():
    forecast = next(each for each in reports("national/mindanao-warning", 5) if each["type"] == "forecast")
    return forecast | {"event_id": "quake"}


async def ending(person):
    form = await person.open("/console/do/ending?event=quake&test=0&product=ntwc")
    return await person.submit(form, {"reason": "The gauges are quiet."})


async def labels(console):
    """Return the national bulletins' labels, once the router has published all that it has decided."""
    marker = f"marker-{secrets.token_hex(4)}"  # an earlier call's must not end the wait
    await console.site.post({"type": "retraction", "event_id": marker})
    decisions = console.site.seen[Topic.DECISIONS]
    await eventually(lambda: any(each.event_id == marker for each in decisions))
    return [each.label for decision in decisions for each in decision.notices if each.product == "ntwc" and each.number]


def clock(minutes):
    return f"{datetime.now(UTC) + timedelta(minutes=minutes):%H:%M:%S}"


async def test_a_wrong_word_sends_nothing_and_a_double_click_a_reload_and_two_officers_send_once(console, threat):
    await console.warned(threat)
    first, second = await console.person(), await console.person("second")
    mine, theirs = await ending(first), await ending(second)
    for answer in ("", "PD-3.1", "test"):
        assert (await first.send(mine, answer)).faults == {"answer": "That is not the word. Nothing was sent."}
    assert await labels(console) == ["PD-1"]

    clicks = await asyncio.gather(first.send(mine, "PD-4"), first.send(mine, "PD-4"))
    assert [each.text(".done")[:7] for each in (*clicks, await first.send(mine, "PD-4"))] == ["Issued."] * 3
    late = await second.send(theirs, "PD-4")
    assert (late.status, late.form.fields["reason"]) == (409, "The gauges are quiet.")
    assert "nothing to end" in late.text()
    assert await labels(console) == ["PD-1", "PD-4"]


async def test_an_early_end_asks_for_its_reason_and_says_what_it_means(console, threat):
    await console.warned(threat)
    officer = await console.person()
    form = await officer.submit(await officer.open("/console/do/ending?event=quake&test=0&product=ntwc"))
    assert form.faults == {"reason": "The warning is still in force, so say why."}
    confirmation = await officer.submit(form, {"reason": "The gauges are quiet."})
    assert "This ends the warning." in confirmation.text()
    assert (await officer.submit(confirmation, {"step": "edit"})).form.fields["reason"] == "The gauges are quiet."
    assert await labels(console) == ["PD-1"]


async def test_an_end_is_not_sent_if_the_warning_changed_while_the_officer_read_it(console, threat):
    await console.warned(threat)
    officer = await console.person()
    confirmation = await ending(officer)
    await console.site.post(threat | {"earthquake": threat["earthquake"] | {"magnitude": 8.1}})
    await eventually(lambda: len(console.public) == 2)
    again = await officer.send(confirmation, "PD-4")
    assert "The event changed while you were reading" in again.text()
    assert "8.1" in again.text(".sms")
    assert await labels(console) == ["PD-1", "PD-2"]


async def test_a_forecast_is_entered_by_hand_and_then_corrected_from_what_is_in_hand(console):
    officer = await console.person()
    quake = {"time": clock(-3), "magnitude": "7,9", "depth_km": "20", "latitude": "-9.4", "longitude": "110"}
    zone = {"province": "DIY", "name": "BANTUL", "arrival": clock(25), "height_m": "1.2"}
    typed = {f"earthquake.{name}": value for name, value in quake.items()}
    typed |= {f"national_zones.0.{name}": value for name, value in zone.items()}
    form = await officer.submit(await officer.open("/console/do/forecast?test=0"), typed)
    assert form.faults == dict.fromkeys(("national_zones", "regional_zones"), "Choose one.")
    confirmation = await officer.submit(form, {"national_zones": "zones", "regional_zones": "unknown"})
    assert confirmation.texts(".shown h2")[0] == "NTWC PD-1 Recipients: 1"
    await officer.send(confirmation, "PD-1")
    assert "di DIY, Gempa Mag:7.9" in (await eventually(lambda: console.public))[0]

    tab = await officer.sees("/console/tabs/ntwc", "by duty")
    form = await officer.open(tab.link("Enter a forecast"))
    assert form.form.fields["national_zones.0.level"] == "SIAGA"
    confirmation = await officer.submit(form, {"national_zones.0.height_m": "4", "regional_zones": "unknown"})
    await officer.send(confirmation, "PD-2")
    assert "BANTUL" in (await officer.sees("/console/tabs/ntwc", "MAJOR WARNING", "#zones")).text("#zones")


async def test_an_earthquake_entered_as_a_test_needs_its_tick_and_reaches_no_live_phone(console):
    officer = await console.person()
    quake = {"time": clock(-3), "magnitude": "5.4", "depth_km": "20", "latitude": "-9.4", "longitude": "110"}
    form = await officer.open("/console/do/origin?test=1")
    confirmation = await officer.submit(form, {f"earthquake.{name}": value for name, value in quake.items()})
    assert (await officer.send(confirmation, "Info")).faults == {"answer": "Tick the box to send the test."}
    await officer.send(confirmation, "test")
    assert await eventually(lambda: console.tester) == confirmation.texts(".sms[lang=en]")
    assert console.public == []
    assert (await officer.open("/console/do/origin")).status == 422, "live is never a default"


async def test_a_non_tectonic_event_is_reported_and_ended(console):
    officer = await console.person()
    source = {
        "kind": "volcano",
        "name": "Anak <b>Krakatau",
        "time": clock(-4),
        "latitude": "-6.1",
        "longitude": "105.4",
    }
    typed = {f"source.{name}": value for name, value in source.items()}
    typed |= {"areas.0.province": "BANTEN", "areas.0.name": "PANDEGLANG"}
    await officer.send(await officer.submit(await officer.open("/console/do/anomaly?test=0"), typed), "Tipe 3.1")
    tab = await officer.sees("/console/tabs/tnt", "PANDEGLANG", "#zones")
    assert tab.text("#event h1") == "Anak <b>Krakatau"
    await officer.send(await officer.submit(await officer.open(tab.link("End the warning"))), "Tipe 4")
    await eventually(lambda: console.public and "telah berakhir" in console.public[-1])


async def test_a_discarded_draft_never_goes_out(console, threat):
    await console.warned(threat, threat | {"national_zones": []})
    officer = await console.person()
    confirmation = await officer.open((await officer.sees("/console", "PD-4", "#alarms")).link("Discard"))
    assert confirmation.texts(".shown h2") == ["NTWC PD-4 Does not go out"]
    after = await officer.send(confirmation, "live")
    assert "Draft waiting" not in after.text("#situation")
    assert "IN FORCE: NTWC PD-1" in after.text("#situation")
    assert await labels(console) == ["PD-1"]


async def test_under_the_two_person_rule_an_end_waits_for_a_second_officer(open_console, threat):
    console = await open_console({"rules": {"two_person": True}})
    await console.warned(threat)
    first, second = await console.person(), await console.person("second")
    assert "has not gone out" in (await first.send(await ending(first), "LIVE")).text(".done")
    release = (await second.sees("/console", "Approved by duty", "#alarms")).link("Release PD-4")
    assert "duty has already approved" in (await first.open(release)).text()
    await second.send(await second.open(release), "PD-4")
    assert await labels(console) == ["PD-1", "PD-4"]


async def test_a_resend_reaches_those_who_failed_and_the_log_shows_every_attempt(console, threat):
    console.gateway.mood = "refuse"
    await console.site.post(threat)
    officer = await console.person()
    tab = await officer.sees("/console/tabs/ntwc", "Resend to those not reached (1)")
    assert len((await officer.open("/console/log?unreached=true")).texts(".log td[data-name=NO]")) == 1
    console.gateway.mood = "accept"
    confirmation = await officer.open(tab.link("Resend"))
    assert confirmation.texts(".audience li") == ["1 SMS"]
    await officer.send(confirmation, "PD-1")
    assert await eventually(lambda: console.public) == confirmation.texts(".sms[lang=id]")
    recipients = await officer.sees(tab.link("Each recipient"), "attempt 2", ".steps")
    assert "BPBD Sulut" in recipients.text("#rows")
    assert "failed" in recipients.texts(".steps b")


async def test_two_officers_start_one_drill_and_stopping_it_ends_its_warning(console):
    officers = [await console.person(), await console.person("second")]
    for officer in officers:
        await officer.submit(await officer.open("/console/drills/ntwc-test"), {"speed": "1", "answer": "test"})
    tests = await officer.sees("/console/tests", "TEST · NTWC PD-1", "#situation")
    assert len(tests.texts(".playing")) == 1
    await officer.press(tests, "Stop the drill")
    await eventually(lambda: console.tester and "is over" in console.tester[-1])
    assert await labels(console) == ["PD-1", "PD-4"]
