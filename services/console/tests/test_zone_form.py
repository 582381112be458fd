"""The forecast form without its script, its confirmation's zones, and a gauge's alarm."""

import json
from datetime import UTC, datetime, timedelta

import pytest

from harness.waiting import eventually
from kentongan_console.form_input import FormInput
from kentongan_console.zone_rows import ZoneRows
from kentongan_geography.districts import all_districts

FORM = "/console/do/forecast?test=0&event=quake"
PICKED = json.dumps({"province": "SUMUT", "name": "NIAS", "districts": ["12.04"], "added": True, "picked": True})


def forecast(quake, *zones):
    arrival = (datetime.now(UTC) + timedelta(minutes=20)).isoformat()
    listed = [{"province": "SUMBAR", "arrival": arrival, "level": "WASPADA"} | each for each in zones]
    return {"type": "forecast", "event_id": "quake", "earthquake": quake, "national_zones": listed}


async def zones_in_force(console):
    state = await console.site.host.app.state.console.peers.event_state("quake", False)
    return {each.name: each for each in state.zones}


def entered(*rows, verdict="zones"):
    typed = {"test": "0", "zone": "UTC", "national_zones": verdict, "regional_zones": "unknown"}
    quake = {"time": "2025-10-10 01:43", "magnitude": "8", "depth_km": "10", "latitude": "1", "longitude": "97"}
    typed |= {f"earthquake.{name}": value for name, value in quake.items()}
    for number, changes in enumerate(rows):
        row = {"province": "SUMUT", "name": "NIAS", "arrival": "02:00", "level": "AWAS", "where": PICKED} | changes
        typed |= {f"national_zones.{number}.{name}": value for name, value in row.items()}
    return (form_input := FormInput("forecast", typed)), form_input.report("duty", ())


@pytest.mark.parametrize(
    ("edit", "districts"),
    [({}, ("12.04",)), ({"name": "NIAS BARAT"}, ()), ({"province": "ACEH"}, ()), ({"where": "["}, ())],
)
def test_a_picked_zone_has_its_code_until_its_name_or_province_is_edited(edit, districts):
    assert entered(edit)[1].national_zones[0].districts == districts


def test_picked_zones_are_never_dropped_for_no_threat():
    assert entered({}, verdict="none")[0].faults["national_zones"].message.startswith("You typed zones")


def test_one_name_for_two_sets_of_districts_is_refused_since_one_would_be_lost():
    assert list(entered({}, {"name": "Nias", "where": ""})[0].faults) == ["national_zones.1.name"]


async def test_three_hundred_zones_are_pasted_and_sent_without_the_script(console, quake):
    await console.warned(forecast(quake, {"name": "AGAM"}))
    coastal = [each for each in all_districts().values() if each.has_coast and each.name != "Agam"][:299]
    time = f"{datetime.now(UTC) + timedelta(minutes=30):%H:%M}"
    table = "\n".join(f"{each.province.name}\t{each.zone_name}\tSIAGA\t{time}" for each in coastal)
    officer = await console.person()
    asked = await officer.submit(
        await officer.open(FORM), {"paste": table, "regional_zones": "unknown", "step": "preview"}
    )
    assert "which time zone" in asked.faults["paste"]
    form = await officer.press(asked, "UTC")
    assert "299 added, 0 updated. Its times were read as UTC" in form.text("#pasted")
    confirmation = await officer.submit(form)
    assert (len(confirmation.texts("#covered tbody tr")), confirmation.text("#unplaced")) == (300, "")
    await officer.send(confirmation, "PD-2")
    assert len(await zones_in_force(console)) == 300


async def test_the_consoles_own_bulletin_is_read_back_whole_in_either_language(console, quake):
    names = ["AGAM", "KEPULAUAN-MENTAWAI PULAU PAGAI SELATAN BAGIAN BARAT DAYA", "KOTA-PADANG"]
    await console.warned(forecast(quake, *({"name": name} for name in names)))
    officer, zones = await console.person(), await zones_in_force(console)
    tab = await officer.sees("/console/tabs/ntwc", "KOTA-PADANG", "#bulletin")
    texts = [each.text for each in tab.tree.cssselect("#bulletin pre") if "KOTA-PADANG" in each.text]
    assert len(texts) == 2
    for text in texts:
        form = await officer.submit(await officer.open("/console/do/forecast?test=0"), {"paste": text})
        rows = ZoneRows(dict(form.form.form_values()))
        read = [[rows.get(row, column) for column in ("name", "level", "arrival")] for row in rows.numbers]
        assert read == [[name, "WASPADA", f"{zones[name].arrival.astimezone(UTC):%F %T}"] for name in names]
        assert form.faults == {}


async def test_an_update_keeps_each_zones_place_and_the_confirmation_says_what_each_covers(console, quake):
    outline = [[100.2, -1.1], [100.4, -1.1], [100.4, -0.9], [100.2, -0.9]]
    zones = [
        {"name": "SEGMENT 1", "districts": ["13.06"]},
        {"name": "SEGMENT 2", "polygon": outline, "latitude": -1, "longitude": 100.3},
        {"name": "NIAS", "province": "SUMUT"},
        {"name": "Kepulauan-Mentawai P. Siberut"},
        {"name": "<b>ATLANTIS</b>"},
    ]
    await console.warned(forecast(quake, *zones))
    before, officer = await zones_in_force(console), await console.person()
    overview = await officer.sees("/console", "A zone cannot be placed", "#alarms")
    assert overview.texts("[data-code=unplaced_zone] .buttons > *:not(input)") == ["Enter a forecast", "Dismiss"]
    raised = {f"national_zones.{row}.level": "AWAS" for row in range(len(zones))}
    confirmation = await officer.submit(await officer.open(FORM), raised | {"regional_zones": "unknown"})

    covers = dict(zip(confirmation.texts("#covered td > b"), confirmation.texts("#covered td:last-child"), strict=True))
    assert covers == {
        "<b>ATLANTIS</b>": "Cannot be placed: it reaches all of SUMBAR",
        "SEGMENT 1": "Agam",
        "SEGMENT 2": "Its own outline: Kota Padang",
        "NIAS": "Nias, Nias Utara, Nias Barat, Kota Gunungsitoli",
        "Kepulauan-Mentawai P. Siberut": "A part of the coast of Kepulauan Mentawai",
    }
    assert confirmation.text("#unplaced").startswith("Cannot be placed: <b>ATLANTIS</b>.")
    await officer.send(confirmation, "PD-2")
    assert await zones_in_force(console) == {name: zone.but(level="AWAS") for name, zone in before.items()}


@pytest.mark.parametrize(
    ("in_force", "after"),
    [
        (["AGAM"], {"AGAM": "WASPADA", "KOTA-PADANG": "SIAGA"}),
        (["AGAM", "Padang"], {"AGAM": "WASPADA", "Padang": "SIAGA"}),
        (["Kota-Padang Bagian Utara"], {"Kota-Padang Bagian Utara": "SIAGA", "KOTA-PADANG": "SIAGA"}),
    ],
    ids=["added", "raised", "raised in part and added"],
)
async def test_a_gauges_alarm_opens_the_form_with_its_district_at_the_measured_level(console, quake, in_force, after):
    await console.warned(forecast(quake, *({"name": name} for name in in_force)))
    time = datetime.now(UTC).replace(microsecond=0)
    reading = {"station": "BUNGUS", "latitude": -1.03, "longitude": 100.4, "time": time.isoformat(), "height_m": 1.2}
    await console.site.post({"type": "observations", "event_id": "quake", "observations": [reading]})
    officer = await console.person()
    overview = await officer.sees("/console", "Kota Padang", "[data-code=gauge_above_warning]")
    form = await officer.open(overview.link("Enter a forecast"))
    assert "1.20 m → Kota Padang WARNING" in form.text("#gauge")
    confirmation = await officer.submit(form)
    assert "This closes the alarm: A gauge is above the warning" in confirmation.text()
    await officer.send(confirmation, confirmation.form.fields["word"])
    zones = await zones_in_force(console)
    assert {name: zone.level for name, zone in zones.items()} == after
    assert {zone.arrival for zone in zones.values() if zone.level == "SIAGA"} == {time}
    assert "KOTA-PADANG" not in zones or zones["KOTA-PADANG"].districts == ("13.71",)
    await eventually(lambda: len(console.public) == 3)

    again = await officer.open(overview.link("Enter a forecast"))
    assert "nothing was changed" in again.text("#gauge")
    struck = await officer.open(overview.link("Enter a forecast").replace("BUNGUS", "OTHER"))
    assert struck.text("#gauge").startswith("No zone was filled in")


async def test_the_gauges_nearest_to_the_earthquake_are_offered_first_with_their_districts(console, quake):
    await console.warned(forecast(quake, {"name": "AGAM"}))
    form = await (await console.person()).open("/console/do/observations?test=0&event=quake")
    offered = [(each.get("value"), each.get("label")) for each in form.tree.cssselect("#stations option")]
    assert offered[0] == ("SIKAKAP", "Kepulauan Mentawai, SUMBAR · 40 km")
    assert dict(offered)["COLOMBO"].startswith("SRI LANKA")
