"""How `zones` and `check` show what names mean, and how a site's own file of zones reaches a bulletin."""

import json
from pathlib import Path

import pytest
import yaml

from harness.bulletins import reports
from harness.site import running
from harness.waiting import eventually
from kentongan_domain.messages import Topic
from kentongan_runtime.zones import placer_of

FORECAST = Path(__file__).parents[2] / "examples/mindanao/2-forecast.json"
KANNEL = {"type": "kannel", "url": "http://127.0.0.1:1/cgi-bin/sendsms", "username": "u", "password": "secret"}
OFF_BITUNG = {"type": "LineString", "coordinates": [[125.13, 1.43], [125.21, 1.45], [125.24, 1.5]]}


@pytest.fixture
def site(tmp_path):
    feature = {"type": "Feature", "properties": {"province": "SULUT", "name": "Kota Bitung"}, "geometry": OFF_BITUNG}
    (tmp_path / "zones.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": [feature]}))
    (tmp_path / "list.csv").write_text("sms,districts\n081200000001,Meulaboh\n081200000002,Sleman\n")
    config = {"zones": "zones.geojson", "subscribers": "list.csv", "channels": {"sms": {"providers": [KANNEL]}}}
    (tmp_path / "site.yaml").write_text(yaml.safe_dump(config))
    return tmp_path / "site.yaml"


async def test_zones_shows_names_reports_and_lists(kentongan, tmp_path):
    (tmp_path / "names.csv").write_text("Provinsi;Lokasi\nNTT;Ende Bagian Utara\n")
    code, output, _ = await kentongan("zones", "JABAR/Ciamis", "BALI/Segmen 4", FORECAST, tmp_path / "names.csv")

    assert code == 0
    assert "JABAR/Ciamis\n    Pangandaran (32.18); approximate" in output
    assert "BALI/Segmen 4\n    NOT PLACED: it reaches all of BALI" in output
    assert "Ende (53.08); only Bagian Utara" in output
    assert output.endswith("8 zone(s), 1 not placed\n")


async def test_a_sites_own_zone_goes_before_the_table_in_zones_and_in_the_bulletin(kentongan, site):
    shown = json.loads((await kentongan("zones", FORECAST, "--json", "--config", site))[1])
    warning = json.loads((await kentongan("render", FORECAST, "--json", "--config", site))[1])[0]

    assert [each["name"] for each in shown if each["source"] == "site"] == ["KOTA-BITUNG"]
    assert [key for key, each in warning["placements"].items() if each["outlines"]] == ["SULUT/KOTA-BITUNG"]
    assert warning["placements"]["PAPUA/SUPIORI"] == {"source": "table", "districts": ["91.19"], "outlines": []}


async def test_check_shows_the_sites_zones_and_the_subscribers_districts(kentongan, site):
    code, output, _ = await kentongan("check", "--config", site)

    assert code == 0
    assert "SULUT/Kota Bitung is Kota Bitung (71.72)" in output
    assert "'Meulaboh' is Aceh Barat (11.05)" in output
    assert "'Sleman' is Sleman (34.04), which has no coast" in output


async def test_check_refuses_a_faulty_file_of_zones_by_its_name(kentongan, site):
    site.with_name("zones.geojson").write_text('{"features": [{"properties": {"name": "A"}}]}')
    code, _, errors = await kentongan("check", "--config", site)

    assert code == 1
    assert "zones.geojson: features[0]: its geometry must be" in errors


@pytest.mark.parametrize("districts", [[71.72], "Bitung", ["99.99"], [["71.72"]]])
async def test_a_zone_with_faulty_districts_is_warned_by_its_name(kentongan, tmp_path, districts):
    forecast = json.loads(FORECAST.read_text())
    forecast["national_zones"][1]["districts"] = districts
    (tmp_path / "forecast.json").write_text(json.dumps(forecast))
    _, output, errors = await kentongan("render", tmp_path / "forecast.json", "--json")

    assert json.loads(output)[0]["placements"]["SULUT/KOTA-BITUNG"]["districts"] == ["71.72"]
    assert "national_zones[1].districts: must be a list of Kemendagri codes" in errors


@pytest.mark.parametrize("content", ["", '{"features": [{"properties": {"name": "A"}}]}'])
async def test_a_site_starts_and_warns_with_a_faulty_file_of_zones_and_takes_it_once_it_is_mended(site, content):
    good, path = site.with_name("zones.geojson").read_text(), site.with_name("zones.geojson")
    path.write_text(content)
    services = ["toast-adapter", "router", "formatter"]
    async with running(site.parent / "site", services, {"zones": str(path)}) as started:
        placer = placer_of(started.host)
        await started.client.post("/v1/forecasts", json=reports("national/mindanao-warning")[1])
        (warning, *_) = await eventually(lambda: [each for each in started.seen[Topic.BULLETINS] if each.zones])
        assert (warning.kind, warning.placements["SULUT/KOTA-BITUNG"].source) == ("pd1", "table")
        assert "zones.geojson" in placer.fault
        path.write_text(good)
        await eventually(lambda: placer.value.site_zones and not placer.fault)
