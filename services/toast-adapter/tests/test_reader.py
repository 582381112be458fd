import base64
import copy
import json
import random
from datetime import UTC, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kentongan_domain.errors import Refusal, TooLarge
from kentongan_domain.levels import BMKG, INDIA
from kentongan_domain.reports import MOST_ZONES, Document
from kentongan_toast_adapter.lists import MOST_FAULTS
from kentongan_toast_adapter.reader import MODELS, read

TIME, LATER = "2025-10-10T01:43:58Z", "2025-10-10T03:00:00Z"
PLACE = {"time": TIME, "latitude": 7.25, "longitude": -126.5}
AREA = {"province": "SULUT", "name": "Talaud"}
NATIONAL = AREA | {"arrival": LATER, "height_m": 0.6}
REGIONAL = {"country": "OMAN", "name": "Sur", "t2": TIME, "t4": LATER, "max_beach_m": 1.2}
SERIES = {"start": TIME, "step_s": 60, "amplitudes_m": [0, 0.3]}
OFFSHORE = {"country": "OMAN", "name": "Duqm", "depth_m": 30, "series": SERIES}
READING = PLACE | {"station": "Bitung", "height_m": 0.2}
MAP = {"kind": "travel_time", "data": base64.b64encode(b"\x89PNG\r\n\x1a\n").decode()}
FORECAST = {
    "type": "forecast",
    "event_id": "e1",
    "earthquake": PLACE | {"depth_km": 58, "magnitude": 7.4, "region": "Südsee"},
    "national_zones": [NATIONAL],
    "regional_zones": [REGIONAL, OFFSHORE],
    "maps": [MAP],
}
OBSERVATIONS = {"type": "observations", "event_id": "e1", "observations": [READING]}
ENDING = {"type": "ending", "event_id": "e1", "product": "ntwc"}
RETRACTION = {"type": "retraction", "event_id": "e1", "reason": "False alarm", "test": True}
ANOMALY = OBSERVATIONS | {"type": "anomaly", "source": PLACE | {"kind": "volcano", "name": "Ruang"}, "areas": [AREA]}
REPORTS = [FORECAST, OBSERVATIONS, ENDING, RETRACTION, ANOMALY]

BAD_ZONES = [
    (NATIONAL | {"height_m": -1}, ".height_m: must be greater than or equal to 0"),
    (NATIONAL | {"height_m": float("nan")}, ".height_m: must be a finite number"),
    (NATIONAL | {"height_m": None}, ": give height_m or level"),
    (NATIONAL | {"level": "AWASS"}, ".level: 'AWASS' is not one of AWAS, SIAGA, WASPADA"),
    (NATIONAL | {"hieght_m": 4}, ".hieght_m: unknown field; did you mean `height_m`? [Talaud]"),
    (NATIONAL | {"arrival": "2025-10-10T03:00:00"}, ".arrival: must have timezone info"),
    (None, ": must be a JSON object"),
]


def outcome(report, expected=None, scheme=BMKG):
    document = read(json.dumps(report).encode(), scheme, expected)
    [read_report] = document.reports
    return read_report, document.faults


def without(report, *names):
    return {name: value for name, value in report.items() if name not in names}


@pytest.mark.parametrize("report", REPORTS, ids=lambda report: report["type"])
def test_each_report_is_read_by_its_type_or_its_route(report):
    kind = report["type"]
    wanted = (MODELS[kind](**report), ())
    assert outcome(report) == outcome(report, kind) == outcome(without(report, "type"), kind) == wanted


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_forecast_as_people_save_it_gives_the_clean_ones_values(encoding):
    text = json.dumps(FORECAST | {"created": None}, indent=1, ensure_ascii=False).replace("\n", "\r\n")
    text = text.replace('": "', '": " ').replace("-126.5", "233.5").replace("03:00:00Z", "10:00:00+07:00")
    [forecast] = read(text.encode(encoding), BMKG).reports
    assert forecast == outcome(FORECAST)[0]
    assert forecast.national_zones[0].arrival == datetime(2025, 10, 10, 3, tzinfo=UTC)


def test_an_absent_list_is_not_assessed_and_an_empty_one_is_no_threat():
    assert outcome(without(FORECAST, "national_zones", "regional_zones"))[0].national_zones is None
    assert outcome(FORECAST | {"national_zones": None})[0].national_zones is None
    assert outcome(FORECAST | {"national_zones": []})[0].national_zones == ()


@pytest.mark.parametrize(
    ("report", "expected", "cause"),
    [
        (without(ENDING, "type"), None, "type: is required"),
        (ENDING, "retraction", "type: is ending, not retraction; send it to /v1/endings"),
        (ENDING | {"type": "origin"}, None, "send it to /v1/origins"),
        (ENDING | {"type": "release"}, None, "type: must be one of forecast"),
        (ENDING | {"type": ["ending"]}, "ending", "type: must be ending"),
        (ENDING | {"product": "aeic"}, None, "product: must be 'ntwc', 'tsp' or 'tnt'"),
        ([ENDING], None, "one JSON object"),
        (FORECAST | {"national_zone": []}, None, "national_zone: unknown field; did you mean `national_zones`"),
        (FORECAST | {"Test": True}, None, "Test: unknown field; did you mean `test`"),
        (
            FORECAST | {"earthquake": PLACE | {"mag": 7}},
            None,
            "earthquake.mag: unknown field; did you mean `magnitude`",
        ),
        (RETRACTION | {"colour": 1}, None, "colour: unknown field; the fields are event_id"),
        (without(FORECAST, "earthquake"), None, "earthquake: is required"),
        (FORECAST | {"national_zones": [{}], "regional_zones": 1}, None, r"national_zones\[0\].*regional_zones: must"),
        (without(FORECAST, "regional_zones") | {"national_zones": [{}]}, None, r"national_zones\[0\].name"),
        (OBSERVATIONS | {"observations": [READING | {"latitude": 126}]}, None, r"observations\[0\].latitude"),
        (OBSERVATIONS | {"observations": []}, None, "observations: .*at least 1"),
        (ANOMALY | {"areas": [{"name": "Talaud"}]}, None, r"areas\[0\].province: is required"),
    ],
)
def test_a_report_that_cannot_be_used_is_refused_with_its_cause(report, expected, cause):
    with pytest.raises(Refusal, match=cause):
        outcome(report, expected)


@pytest.mark.parametrize(("zone", "cause"), BAD_ZONES)
def test_a_bad_zone_is_dropped_and_the_others_are_kept(zone, cause):
    forecast, [fault] = outcome(FORECAST | {"national_zones": [zone, NATIONAL]})
    assert forecast == outcome(FORECAST)[0]
    assert fault.zones == "national_zones"
    assert fault.cause.startswith(f"national_zones[0]{cause}")


@pytest.mark.parametrize(
    ("zones", "cause"),
    [
        ([REGIONAL | {"t2": LATER, "t4": TIME}], "t4 is before t2"),
        ([OFFSHORE | {"series": SERIES | {"step": 1}}], "series.step: unknown field; did you mean `step_s`"),
        ({}, "must be a list"),
        ("", "must be a list"),
    ],
)
def test_a_list_of_which_nothing_survives_never_reads_as_no_threat(zones, cause):
    forecast, [fault] = outcome(FORECAST | {"regional_zones": zones})
    assert (forecast.regional_zones, len(forecast.national_zones), fault.zones) == (None, 1, "regional_zones")
    assert cause in fault.cause


def test_levels_are_those_of_the_sites_scheme():
    levels = ["siaga", "ALERT", "Tak Ada Ancaman"]
    forecast = FORECAST | {"national_zones": [NATIONAL | {"level": level} for level in levels]}
    assert [zone.level for zone in outcome(forecast)[0].national_zones] == ["siaga", "Tak Ada Ancaman"]
    assert [zone.level for zone in outcome(forecast, scheme=INDIA)[0].national_zones] == ["ALERT", "Tak Ada Ancaman"]


@pytest.mark.parametrize("bad", [MAP | {"data": "R0lGODlh"}, MAP | {"data": "é"}, MAP | {"kind": "x"}, MAP, 7])
def test_a_bad_map_costs_neither_a_zone_nor_another_map(bad):
    forecast, [fault] = outcome(FORECAST | {"maps": [MAP, bad]})
    assert (forecast, fault.zones) == (outcome(FORECAST)[0], None)
    assert fault.cause.startswith("maps[1]")


def test_no_number_of_maps_costs_the_warning():
    forecast, [fault] = outcome(FORECAST | {"maps": [0] * (MOST_ZONES + 1)})
    assert (len(forecast.national_zones), forecast.maps, fault.zones) == (1, (), None)


def test_a_bad_reading_or_area_costs_neither_the_others_nor_the_warning():
    swapped = READING | {"latitude": 126.5, "longitude": 7.25}
    report, [fault] = outcome(OBSERVATIONS | {"observations": [swapped, READING]})
    assert report == outcome(OBSERVATIONS)[0]
    assert fault.cause == "observations[0].latitude: must be less than or equal to 90 (got 126.5) [Bitung]"
    anomaly, faults = outcome(ANOMALY | {"areas": [{}, AREA], "observations": [swapped]})
    assert (anomaly, len(faults)) == (outcome(without(ANOMALY, "observations"))[0], 2)


def test_faults_are_bounded_and_each_list_keeps_its_own():
    _, faults = outcome(FORECAST | {"national_zones": [{}] * 100, "regional_zones": [{}, REGIONAL]})
    assert [fault.zones for fault in faults] == ["national_zones"] * (MOST_FAULTS + 1) + ["regional_zones"]
    assert faults[-2].cause == f"national_zones: {100 - MOST_FAULTS} more cannot be used"


def test_the_most_zones_are_read_and_one_more_is_too_large():
    assert len(outcome(FORECAST | {"national_zones": [NATIONAL] * MOST_ZONES})[0].national_zones) == MOST_ZONES
    with pytest.raises(TooLarge, match="national_zones"):
        outcome(FORECAST | {"national_zones": [NATIONAL] * (MOST_ZONES + 1), "regional_zones": []})


def test_a_list_that_is_too_long_or_given_twice_never_costs_the_threat_in_the_other():
    too_long = json.dumps(FORECAST | {"regional_zones": [REGIONAL] * (MOST_ZONES + 1)})
    twice = json.dumps(FORECAST).replace('"maps"', '"regional_zones": [], "maps"')
    for text, cause in [(too_long, "has 5001 items"), (twice, "is given twice")]:
        document = read(text.encode(), BMKG)
        [forecast], [fault] = document.reports, document.faults
        assert ([zone.name for zone in forecast.national_zones], forecast.regional_zones) == (["Talaud"], None)
        assert fault.zones == "regional_zones" and fault.cause.startswith(f"regional_zones: {cause}")


@settings(derandomize=True, database=None, deadline=None)
@given(st.lists(st.floats(0, 30) | st.sampled_from(range(len(BAD_ZONES))), min_size=1))
def test_in_any_mix_every_valid_zone_is_kept_in_order_and_any_loss_is_marked(mix):
    zones = [NATIONAL | {"height_m": each} if isinstance(each, float) else BAD_ZONES[each][0] for each in mix]
    heights = [each for each in mix if isinstance(each, float)]
    forecast, faults = outcome(FORECAST | {"national_zones": zones})
    assert (forecast.national_zones and [zone.height_m for zone in forecast.national_zones]) == (heights or None)
    assert {fault.zones for fault in faults} == ({"national_zones"} if len(heights) < len(mix) else set())


def damage(node, chance):
    oddities = [None, True, "", "\ud800", "\n" * 9, "x" * 3000, 10**400, -1, 1e308, float("inf"), [], {}, [[]], LATER]
    oddities += ["9999-12-31T23:59:59-23:59", {"\ud800": 1}, {"series": {}}, READING]
    key = chance.choice(list(node) if isinstance(node, dict) else range(len(node)))
    if isinstance(node[key], dict | list) and chance.random() < 0.85:
        damage(node[key], chance)
    elif isinstance(node, dict) and chance.random() < 0.3:
        node[chance.choice(["", "\x00", "k" * 3000, "polygon", "level", "series", "source"])] = node.pop(key)
    else:
        node[key] = chance.choice(oddities)


def test_a_damaged_report_is_read_or_refused_in_one_short_line():
    chance, refused = random.Random(1), 0
    for _ in range(3000):
        report = copy.deepcopy(chance.choice([FORECAST, FORECAST, *REPORTS]))
        damage(report, chance)
        try:
            document = read(json.dumps(report).encode(), BMKG)
        except Refusal as refusal:
            refused += 1
            assert str(refusal).isprintable() and 0 < len(str(refusal)) < 4000
        else:
            assert Document.model_validate_json(document.model_dump_json()) == document
    assert 0 < refused < 3000


RING = [[99.8, -0.2], [100.0, -0.2], [100.0, -0.4], [99.8, -0.2]]
HOLE = [[99.9, -0.25], [99.95, -0.25], [99.95, -0.3], [99.9, -0.25]]
DRAWN = {"latitude": -0.3, "longitude": 99.9, "polygon": RING}
COASTS = [(FORECAST, "national_zones", NATIONAL), (FORECAST, "regional_zones", REGIONAL), (ANOMALY, "areas", AREA)]


def drawing(report, name, zone):
    read_report, faults = outcome(report | {name: [zone]})
    [coast] = getattr(read_report, name)
    return coast.model_dump(mode="json", include=set(DRAWN), exclude_none=True), faults


@pytest.mark.parametrize(("report", "name", "zone"), COASTS)
@pytest.mark.parametrize(
    ("change", "lost"),
    [
        ({"polygon": RING[:2]}, ["polygon"]),
        ({"polygon": [point[::-1] for point in RING]}, ["polygon"]),
        ({"polygon": "POLYGON((1 2))"}, ["polygon"]),
        ({"polygon": [[RING], [HOLE]]}, ["polygon"]),
        ({"polygon": {"type": "Point", "coordinates": [1, 2]}}, ["polygon"]),
        ({"latitude": 99.9}, ["latitude", "longitude"]),
        ({"longitude": ""}, ["latitude", "longitude"]),
        ({"latitude": "0,3"}, ["latitude", "longitude"]),
    ],
)
def test_a_bad_outline_or_position_costs_only_itself_and_leaves_the_list_whole(report, name, zone, change, lost):
    kept, [fault] = drawing(report, name, zone | DRAWN | change)
    assert kept == without(DRAWN, *lost)
    assert fault.zones is None
    assert fault.cause.startswith(f"{name}[0]")
    assert fault.cause.endswith(f"kept without its {'outline' if 'polygon' in lost else 'position'} [{zone['name']}]")


@pytest.mark.parametrize(("report", "name", "zone"), COASTS)
@pytest.mark.parametrize("blank", ["", " ", [], None])
def test_a_blank_outline_or_position_is_absent_and_no_fault(report, name, zone, blank):
    assert drawing(report, name, zone | dict.fromkeys(DRAWN, blank)) == ({}, ())


@pytest.mark.parametrize(
    "polygon",
    [
        [RING],
        [RING, HOLE],
        [[RING]],
        [[*point, 0] for point in RING],
        {"type": "Polygon", "coordinates": [RING, HOLE]},
        {"type": "MultiPolygon", "coordinates": [[RING]]},
    ],
)
def test_of_geojson_the_outer_ring_is_taken(polygon):
    assert drawing(FORECAST, "national_zones", NATIONAL | {"polygon": polygon}) == ({"polygon": RING}, ())


def test_many_bad_outlines_do_not_hide_that_a_zone_was_lost():
    zones = [NATIONAL | {"polygon": 1}] * 50 + [NATIONAL | {"height_m": -1}]
    forecast, faults = outcome(FORECAST | {"national_zones": zones})
    assert len(forecast.national_zones) == 50
    assert [fault.zones for fault in faults] == ["national_zones", *[None] * (MOST_FAULTS + 1)]


@pytest.mark.parametrize("report", [OBSERVATIONS, ANOMALY])
def test_a_reading_above_the_limit_is_a_slip_of_units_and_costs_no_other(report):
    readings = [READING | {"height_m": 17}, READING | {"station": "Beo", "height_m": 15}]
    read_report, [fault] = outcome(report | {"observations": readings})
    assert [reading.station for reading in read_report.observations] == ["Beo"]
    assert fault.cause == (
        "observations[0].height_m: 17 is above the limit of 15 m, and is taken for a slip of units; "
        "give it in metres [Bitung]"
    )


def test_a_site_sets_the_highest_reading():
    body = json.dumps(OBSERVATIONS | {"observations": [READING | {"height_m": 17}]}).encode()
    assert read(body, BMKG, highest_reading_m=20).reports[0].observations[0].height_m == 17
    with pytest.raises(Refusal, match="slip of units"):
        read(body, BMKG)


@pytest.mark.parametrize(("areas", "faults"), [(None, 0), ([], 0), ([{"name": "Talaud"}], 1), ("all", 1)])
def test_only_a_regional_anomaly_stands_without_areas(areas, faults):
    anomaly, found = outcome(ANOMALY | {"areas": areas, "regional": True})
    assert (anomaly.areas, len(found)) == ((), faults)
    with pytest.raises(Refusal, match=r"^areas"):
        outcome(ANOMALY | {"areas": areas})
