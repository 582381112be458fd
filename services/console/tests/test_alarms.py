"""Each alarm, and the officer's answer to it."""

from datetime import UTC, datetime, timedelta

import pytest

from harness.waiting import eventually


def at(minutes):
    return (datetime.now(UTC).replace(microsecond=0) + timedelta(minutes=minutes)).isoformat()


@pytest.fixture
def threat(quake):
    zones = [{"province": "SUMBAR", "name": name, "arrival": at(20), "height_m": 0.3} for name in ("PADANG", "AGAM")]
    return {"type": "forecast", "event_id": "quake", "earthquake": quake, "national_zones": zones}


def origin(quake, event_id="quake", **changes):
    return {"type": "origin", "event_id": event_id, "earthquake": quake | changes}


def readings(**heights):
    place = {"latitude": -1, "longitude": 100.4, "time": datetime.now(UTC).isoformat()}
    listed = [place | {"station": name, "height_m": height} for name, height in heights.items()]
    return {"type": "observations", "event_id": "quake", "observations": listed}


def buttons(screen, code):
    return screen.texts(f"[data-code={code}] .buttons > :is(a, button)")


async def test_no_threat_is_confirmed_of_the_solution_on_the_screen_and_for_the_ocean_if_asked(open_console, quake):
    console = await open_console({"rules": {"forecast_wait_seconds": 0}})
    await console.warned(origin(quake))
    officer = await console.person()
    await officer.sees("/console", "No forecast", "#alarms")
    overview = await officer.sees("/console", "M7.8 Mentawai", "#awaiting")
    assert "Awaiting verdict: NTWC, TSP" in overview.text("#situation")
    answers = ["Enter a forecast", "Confirm no threat…", "Correct the earthquake", "Dismiss"]
    assert buttons(overview, "no_forecast") == answers
    confirmation = await officer.open(overview.link("Confirm no threat"))
    assert confirmation.texts(".shown .tag") == ["NTWC Info"]

    await console.site.post(origin(quake, magnitude=8.4))
    await officer.sees("/console", "M8.4", "#awaiting")
    again = await officer.send(confirmation, "Info")
    assert (again.status, again.text("#assessed h2")) == (409, "M8.4 Mentawai")
    assert not any("tidak berpotensi" in text for text in console.public)

    both = await officer.press(again, "The Indian Ocean too")
    assert [each.split()[0] for each in both.texts(".shown .tag") if "AEIC" not in each] == ["NTWC", "TSP"]
    await officer.send(both, both.form.fields["word"])
    await eventually(lambda: "tidak berpotensi tsunami" in " ".join(console.public))

    async def calm():
        return not (await officer.open("/console")).text("#alarms, #awaiting").strip()

    await eventually(calm)
    timeline = await officer.sees("/console/timeline?event=quake&lang=id", "alarm teratasi Belum ada prakiraan")
    assert timeline.texts(".life .state")[0] == "alarm muncul"
    assert "duty memastikan tidak ada ancaman." in timeline.text()


async def test_a_dismissal_takes_one_click_and_closes_no_other_alarm(open_console, quake):
    console = await open_console({"rules": {"forecast_wait_seconds": 0}})
    await console.warned(origin(quake), origin(quake) | {"test": True})
    officer, viewer = await console.person(), await console.person("watcher")
    seen = await viewer.sees("/console", "TEST · No forecast", "#test-alarms")
    assert seen.texts("#alarms h2 b") == ["No forecast"]
    assert not seen.tree.cssselect("main :is(button, .button)")
    assert len(seen.tree.cssselect("[data-alarm]")) == 1, "a test's alarm does not sound"

    overview = await officer.open("/console")
    assert (await officer.press(overview, "Dismiss", {"csrf": ""})).status == 403
    stale = await officer.press(overview, "Dismiss", {"revision": "0"})
    assert (stale.text(".done"), len(stale.texts("#alarms .alarm"))) == (
        "The alarm has changed, so it is still open. Read it again.",
        1,
    )
    for _ in range(2):
        after = await officer.press(overview, "Dismiss")
        assert (after.text(".done"), after.text("#alarms")) == ("The alarm is closed.", "")
    assert not after.tree.cssselect("[data-alarm]")
    assert "No forecast" in after.text("#test-alarms")
    await officer.sees("/console", "M7.8 Mentawai", "#awaiting")
    await officer.sees("/console/timeline?event=quake", "alarm dismissed by duty")


async def test_twins_are_merged_from_the_alarm_or_from_the_events_page(console, threat, quake):
    await console.warned(threat)
    later = (datetime.fromisoformat(quake["time"]) + timedelta(seconds=30)).isoformat()
    twin = quake | {"time": later, "magnitude": 6.8}
    await console.site.post(threat | {"event_id": "twin", "earthquake": twin, "national_zones": []})
    officer = await console.person()
    overview = await officer.sees("/console", "Possibly one earthquake", "#alarms")
    assert buttons(overview, "possible_twin") == ["Merge the two…", "Release Info…", "Discard…", "Dismiss"]
    assert "Draft, not sent" in (await officer.sees(overview.link("Open the draft"), "no tsunami")).text("#bulletin")
    confirmation = await officer.open(overview.link("Merge the two"))
    assert "30 s and 0 km apart" in confirmation.text("#twins")

    form = await officer.open((await officer.open("/console/tabs/ntwc?event=quake")).link("Merge events"))
    assert form.texts("[role=radiogroup] small") == ["twin"]
    chosen = await officer.submit(form, {"other_event_id": "twin"})
    assert chosen.texts(".sms")[:2] == confirmation.texts(".sms")[:2]

    await officer.send(confirmation, confirmation.form.fields["word"])
    survivor = await officer.sees("/console/tabs/aeic", "It also succeeds the bulletins of: twin", "#bulletin")
    assert "Merged into this event: twin" in survivor.text("#event")
    absorbed = await officer.open("/console/tabs/ntwc?event=twin")
    assert "It was merged into quake" in absorbed.text("#event")
    assert not absorbed.tree.xpath("//*[@id='event']//a[contains(@href, '/do/')]")
    assert "Possibly one earthquake" not in (await officer.open("/console")).text()
    assert not any("tidak berpotensi" in text for text in console.public)


async def test_a_reading_is_struck_from_the_list_of_those_in_hand(open_console, threat):
    console = await open_console({"highest_reading_m": 8})
    await console.warned(threat)
    await console.site.post(readings(AGAM=0.1, PADANG=2.5))
    officer = await console.person()
    overview = await officer.sees("/console", "PADANG measured 2.50 m", "#alarms")
    assert [each.get("data-code") for each in overview.tree.cssselect(".alarm")] == [
        "gauge_above_warning",
        "new_warning",
    ]
    listed = await officer.open(overview.link("Correct or strike"))
    assert [each.split()[0] for each in listed.texts(".reading h2")] == ["PADANG", "AGAM"]
    assert (await officer.press(listed, "Correct", {"height_m": "9"})).faults == {"height_m": "Must be from 0 to 8."}
    confirmation = await officer.press(listed, "Strike")
    promised = confirmation.texts(".sms[lang=id]")[0]
    assert "2.50" not in promised
    for _ in range(2):
        after = await officer.send(confirmation, "PD-3.2")
    assert after.text("#alarms") == ""
    await eventually(lambda: promised in console.public)
    assert "IN FORCE: NTWC PD-3.2" in after.text("#situation")


async def test_forms_start_from_the_routers_solution_and_a_corrected_earthquake_goes_out(console, threat, quake):
    await console.warned(origin(quake, magnitude=8.2) | {"reviewed": True}, threat)
    officer = await console.person()
    overview = await officer.sees("/console", "The forecast is outdated", "#alarms")
    assert buttons(overview, "outdated_forecast") == ["Enter a forecast", "Correct the earthquake", "Dismiss"]
    form = await officer.open(overview.link("Correct the earthquake"))
    assert form.form.fields["earthquake.magnitude"] == "8.2"
    await officer.send(await officer.submit(form, {"earthquake.magnitude": "8.1"}), "PD-2")
    await eventually(lambda: console.public[-1].startswith("Pemutakhiran") and "Mag:8.1" in console.public[-1])

    form = await officer.open(overview.link("Enter a forecast"))
    assert (form.form.fields["earthquake.magnitude"], form.form.fields["national_zones.0.name"]) == ("8.1", "AGAM")
    emptied = {name: "" for name in form.form.fields.keys() if name.startswith("national_zones.0.")}  # noqa: SIM118
    confirmation = await officer.submit(form, emptied | {"regional_zones": "unknown"})
    assert "No longer in the forecast: AGAM" in confirmation.text(".shown")
    assert "The forecast is outdated" not in (await officer.send(confirmation, "PD-2")).text("#alarms")


async def test_an_alarm_names_a_refused_regional_zone_only_to_an_officer(console, threat):
    await console.warned(
        threat | {"regional_zones": [{"country": "SRI LANKA", "name": "GALLE", "max_beach_m": "high"}]}
    )
    officer, viewer = await console.person(), await console.person("watcher")
    await officer.sees("/console", "regional_zones", "[data-code=refused_report]")
    assert "regional_zones" not in (await viewer.sees("/console", "A report was refused", "#alarms")).text("#alarms")


def by_hand(quake, seconds=0, **zone):
    time = datetime.fromisoformat(quake["time"]) + timedelta(seconds=seconds)
    typed = quake | {"time": f"{time:%H:%M:%S}", "latitude": -2.8}
    row = {"province": "SUMBAR", "name": "PADANG", "arrival": at(20)[11:16], "height_m": "4"} | zone
    return (
        {"national_zones": "zones", "regional_zones": "unknown"}
        | {f"earthquake.{name}": str(value) for name, value in typed.items()}
        | {f"national_zones.0.{name}": value for name, value in row.items()}
    )


@pytest.mark.parametrize("first", ["toast", "officer"])
async def test_a_forecast_by_hand_and_toasts_are_one_warning(console, threat, quake, first):
    if first == "toast":
        await console.warned(threat)
    officer = await console.person()
    confirmation = await officer.submit(await officer.open("/console/do/forecast?test=0"), by_hand(quake, 50))
    assert confirmation.text("#joins").endswith("quake") if first == "toast" else not confirmation.text("#joins")
    await officer.send(confirmation, "PD-2" if first == "toast" else "PD-1")
    if first == "officer":
        await console.site.post(threat)
    overview = await officer.sees("/console", "NTWC PD-2", "#situation")
    assert overview.texts("#situation .warning b") == ["IN FORCE: NTWC PD-2"]


async def test_a_doubtful_value_is_questioned_and_goes_out_once_it_is_ticked(console, quake):
    officer = await console.person()
    typed = by_hand(quake, province="SUMBRA", arrival=at(7 * 60)[11:16])
    confirmation = await officer.submit(await officer.open("/console/do/forecast?test=0"), typed)
    assert confirmation.texts("#questions li") == [
        "The wave would arrive over 3 hours after the earthquake in PADANG. Check the time zone.",
        "Not a known province: SUMBRA. Check the spelling.",
    ]
    unticked = await officer.send(confirmation, "PD-1")
    assert list(unticked.faults) == ["checked"]
    assert (await console.site.client.get("/v1/warnings")).json()["items"] == []
    unticked.form.inputs["checked"].checked = True
    await officer.send(unticked, "PD-1")
    assert "SUMBRA" in (await eventually(lambda: console.public))[0]
