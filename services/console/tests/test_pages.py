"""What the pages say: to a viewer, of a long log, and when other services are silent."""

import csv
import io
import json

import httpx
import pytest

from harness.bulletins import reports
from harness.site import SPINE
from harness.waiting import eventually
from kentongan_console import history, peers
from kentongan_console.pages import log


@pytest.fixture
def threat():
    return next(each for each in reports("national/mindanao-warning", 4) if each["type"] == "forecast")


async def test_each_tab_shows_the_texts_their_parts_and_why_a_product_is_not_due(console):
    origin = reports("national/banda-information", 4)[0] | {"event_id": "a/b ../c?d=<i>"}
    await console.warned(origin | {"earthquake": origin["earthquake"] | {"magnitude": 5.6}})
    viewer = await console.person("watcher")
    national = await viewer.sees("/console/tabs/ntwc", "in area A")
    (recorded,) = (await console.site.client.get("/v1/bulletins")).json()["items"]
    shown = [each.text for each in national.tree.cssselect(".sms, pre")]
    assert shown == [recorded["texts"][name] for name in ("short_id", "short_en", "long_id", "long_en")]
    assert national.texts("figcaption span")[0] == f"{len(console.public[0])} characters · 1 SMS"
    assert not national.tree.xpath("//a[contains(@href, '/do/')]")

    regional = await viewer.open("/console/tabs/tsp?lang=id")
    assert "M5.6 di daerah A di bawah M6.5." in regional.text("#bulletin")
    for page in (national, regional):
        picture = await viewer.client.get(page.tree.cssselect(".map")[0].get("src"))
        assert picture.content.startswith(b"\x89PNG")
    timeline = await viewer.open(national.link("Timeline") + "&lang=en")
    assert "5 min met" in timeline.text(".timings")


async def test_only_an_officer_sees_the_exchange_bulletin_and_the_regional_zones(console):
    forecast = next(each for each in reports("products/tsp-makran", 10) if each.get("regional_zones"))
    zone = max(forecast["regional_zones"], key=lambda each: each.get("max_beach_m", 0))["name"]
    await console.site.post(forecast)
    officer, viewer = await console.person(), await console.person("watcher")
    assert "Exchange bulletin" in (await officer.sees("/console/tabs/tsp", zone, "#zones")).text()
    seen = (await viewer.open("/console/tabs/tsp")).text()
    assert "Public bulletin" in seen
    assert "Exchange bulletin" not in seen
    assert zone not in seen


async def test_a_map_follows_the_sites_phrases(open_console, tmp_path):
    (folder := tmp_path / "wording").mkdir()
    (folder / "phrases.yaml").write_text('card.epicentre:\n  en: "Epicentre"\n')
    viewer = await (await open_console({"wording": str(folder)}, services=("console",))).person("watcher")

    async def drawn():
        return (await viewer.client.get("/console/map?latitude=-8.5&longitude=110")).raise_for_status().content

    async def is_redrawn():
        return await drawn() != before

    before = await drawn()
    assert await drawn() == before
    (folder / "phrases.yaml").write_text('card.epicentre:\n  en: "Earthquake"\n')
    await eventually(is_redrawn)


async def test_the_pages_pass_over_fields_that_a_newer_audit_log_adds(console, threat, monkeypatch):
    fetch = peers.Peers.fetch

    def with_a_new_field(fields):
        is_model = fields.keys() & {"id", "at", "no", "hash", "items", "states", "outcome", "stage", "first_sent"}
        return fields | {"added_later": 1} if is_model and "en" not in fields else fields

    async def from_a_newer_release(self, service, *arguments, **query):
        answer = await fetch(self, service, *arguments, **query)
        if service != "audit-log":
            return answer
        return httpx.Response(200, json=json.loads(answer.content, object_hook=with_a_new_field))

    monkeypatch.setattr(peers.Peers, "fetch", from_a_newer_release)
    await console.warned(threat)
    viewer = await console.person("watcher")
    tab = await viewer.sees("/console/tabs/ntwc", "KEPULAUAN TALAUD", "#zones")
    await viewer.sees(tab.link("Each recipient"), "BPBD Sulut", "#rows")
    await viewer.sees(tab.link("Timeline"), "NTWC PD-1", ".timings")
    await viewer.sees("/console/log", "NTWC PD-1", ".log")


async def test_a_newer_earthquake_does_not_push_a_warning_off_its_tab(console, threat):
    await console.warned(threat, reports("national/banda-information", 2)[0])
    tab = await (await console.person()).sees("/console/tabs/ntwc", "Banda Sea", "#events")
    assert tab.text("#event h1") == "M7.6 Mindanao, Philippines"


async def test_the_log_has_the_procedures_columns_and_is_searched_paged_and_exported(console, threat, monkeypatch):
    monkeypatch.setattr(log, "_ROWS", 2)
    monkeypatch.setattr(history, "_EXPORTED_AT_ONCE", 2)
    await console.site.post(threat, threat | {"test": True})
    viewer = await console.person("watcher")
    first = await viewer.sees("/console/log", "6", "[data-name=NO]")
    columns = ["NO", "EVENTID", "SOURCE", "EQ EVENT", "TIME START", "TIME END", "MODA DISEMINASI"]
    assert first.texts("th") == columns
    second = await viewer.open("/console/log" + first.link("Older"))
    assert len({*first.texts("[data-name=NO]"), *second.texts("[data-name=NO]")}) == 4

    assert (await viewer.open("/console/log?q=sulut,papua&test=true")).texts(".log .tag") == ["TEST · NTWC PD-1"]
    assert (await viewer.open("/console/log?until=2020-01-01")).text("#rows") == "Nothing matches."
    wrong = await viewer.open("/console/log?q=sulut&since=yesterday")
    assert (wrong.faults, wrong.form.fields["since"]) == ({"since": "Write it like 2025-10-10."}, "yesterday")

    heading, *rows = csv.reader(io.StringIO((await viewer.client.get("/console/log/export?test=false")).text))
    assert heading[:7] == columns
    assert sorted(row[heading.index("PRODUCT")] for row in rows) == ["AEIC", "NTWC", "TSP"]


async def test_a_refused_report_and_a_dead_gateway_sound_the_alarm(console):
    viewer = await console.person("watcher")
    assert not (await viewer.sees("/console", "✓ SMS", "#health")).tree.cssselect("[data-alarm]")
    await console.site.client.post("/v1/forecasts", json={"event_id": "quake"})
    await console.gateway.stop()
    await console.site.engines["sms"].check_links()
    await viewer.sees("/console", "SMS: kannel-1", "#health")
    overview = await viewer.sees("/console", "For your attention: 1", "#situation")
    assert overview.tree.cssselect("[data-alarm]")
    assert "earthquake: is required" in overview.text("#attention")


async def test_a_silent_router_is_never_shown_as_all_quiet(open_console):
    officer = await (await open_console(services=("console",))).person()
    for path in ("", "/tabs/ntwc", "/tests", "/log", "/health"):
        page = await officer.open(f"/console{path}")
        assert "warnings and drafts are unknown" in page.text("#situation")
        assert "does not answer" in page.text()
        assert "No warning in force" not in page.text("body")
        assert page.tree.cssselect("[data-alarm]")
    form = await officer.submit(await officer.open("/console/do/retraction?event=x&test=0"), {"reason": "False."})
    assert (form.status, form.form.fields["reason"]) == (503, "False.")
    unanswered = await officer.submit(form, {"step": "send", "as_of": "1", "expect": "f", "word": "A", "answer": "a"})
    assert "it is not known whether your order was carried out" in unanswered.text()


async def test_an_officer_can_end_a_warning_while_the_audit_log_is_down(open_console, threat):
    console = await open_console(services=(*SPINE, "channel-sms", "console"))
    await console.site.post(threat)
    officer = await console.person()
    overview = await officer.sees("/console", "Tsunami warning in force")
    assert "Audit log does not answer" in overview.text("#health")
    form = await officer.open(overview.link("End the warning"))
    await officer.send(await officer.submit(form, {"reason": "The gauges are quiet."}), "PD-4")
    await eventually(lambda: console.public and "telah berakhir" in console.public[-1])
