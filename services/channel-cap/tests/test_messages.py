"""What a message says, judged by the rules of CAP's readers."""

import re
from datetime import timedelta

import pytest
from lxml import etree

from harness.bulletins import SCENARIOS, bulletin, formatter, played
from harness.cap_rules import (
    check_cap,
    check_cap_chain,
    check_googles_schema,
    elements,
    parameters,
    referenced,
    text,
    texts,
)
from kentongan_channel_cap.alert import serialised
from kentongan_channel_cap.composing import Composer, History
from kentongan_channel_cap.settings import Settings
from kentongan_domain.agency import Agency
from kentongan_domain.bulletins import Evaluation, WarningInForce
from kentongan_domain.earthquake import Earthquake
from kentongan_domain.levels import INDIA, PASSED
from kentongan_formatter.samples import sample_notices

COMPOSER = Composer(Settings(), Agency(), "https://example.org")


def documents(bulletins):
    expiries = {}
    for each in bulletins:
        alert = COMPOSER.compose(each, History({earlier.id: expiries[earlier.id] for earlier in each.previous}))
        expiries[each.id] = alert.expires
        yield serialised(alert.xml())


@pytest.fixture
def cap():
    return lambda each, **history: check_cap(serialised(COMPOSER.compose(each, History(**history)).xml()))


def other_warning(*provinces):
    return (WarningInForce(event_id="other", product="ntwc", provinces=provinces),)


def other_evaluation(event_id="other", product="ntwc"):
    return (Evaluation(event_id=event_id, product=product, earthquake=bulletin().earthquake.but(magnitude=8.6)),)


def grade(info):
    return [text(info, name) for name in ("responseType", "urgency", "severity", "certainty")]


def test_the_scenarios_give_valid_chains():
    paths = [path for path in sorted(SCENARIOS.glob("*/*.json")) if "data/events/" not in path.read_text()]
    assert len(paths) > 20  # all but those that begin with a SeisComP file
    for path in paths:
        bulletins = played(f"{path.parent.name}/{path.stem}")
        assert len(check_cap_chain(documents(bulletins))) == len(bulletins)


def test_every_kind_is_valid_as_a_test_and_shows_nothing_that_is_for_centres(cap):
    for notice in sample_notices():
        if notice.test:
            alert = cap(formatter().format(notice))
            assert text(alert, "status") == "Test"
            assert not re.search(b"HAMBANTOTA|CENTRES ONLY", etree.tostring(alert))
            assert all("/cap/test/" in uri for uri in texts(alert, "info/resource/uri"))


def test_every_kind_passes_googles_stricter_schema(shared):
    for notice in sample_notices():
        check_googles_schema(COMPOSER.compose(formatter().format(notice), History()).xml(), shared)


def test_earthquake_information_reads_as_bmkgs_example(cap, shared):
    source = (shared / "sources" / "cap-earthquake-example.txt").read_text()
    example = etree.fromstring(source[source.index("<alert") :])
    # The example's distances are measured from here, though its circle is centred on 4.93 S.
    quake = Earthquake(time="2023-04-15T22:07:07+07:00", latitude=-5.08, longitude=102.85, depth_km=23, magnitude=6.2)
    alert = cap(bulletin("info", earthquake=quake, reviewed=True))
    for name in ("language", "event", "urgency", "severity", "certainty", "headline", "description", "instruction"):
        assert texts(alert, f"info/{name}") == [" ".join(each.split()) for each in texts(example, f"info/{name}")]
    for path in ("code", "info/parameter/valueName"):
        assert texts(alert, path) == texts(example, path)
    assert texts(alert, "info/area/circle") == [
        each.replace("-4.93", "-5.08") for each in texts(example, "info/area/circle")
    ]


@pytest.mark.parametrize(("product", "verdict"), [("ntwc", "evaluating"), ("aeic", None)])
def test_no_tsunami_and_reviewed_are_said_only_when_true(cap, product, verdict):
    said = " ".join(texts(cap(bulletin("info", product, verdict=verdict)), "info/description"))
    assert not re.search("No TSUNAMI|tidak berpotensi|review", said)
    assert ("being evaluated" in said) == (verdict == "evaluating")


def test_an_earthquake_that_is_being_evaluated_is_expected_and_advises_the_coast_if_it_is_near(cap):
    near, far = (
        elements(cap(bulletin("info", verdict="evaluating", coast_advice=each)), "info") for each in (True, False)
    )
    assert grade(near[0]) == ["Avoid", "Expected", "Moderate", "Possible"]
    assert text(near[0], "instruction").startswith("Jika merasakan gempa kuat di dekat laut, segera jauhi pantai")
    assert "move away from the coast" in text(near[1], "description")
    assert grade(far[1]) == ["Monitor", "Expected", "Unknown", "Possible"]
    assert "coast" not in text(far[1], "instruction") + text(far[1], "description")
    assert all("being evaluated" in text(infos[1], "headline") for infos in (near, far))


def test_a_verdict_that_settles_an_evaluation_is_in_the_headline(cap):
    assert "No TSUNAMI threat" in texts(cap(bulletin("info", was_evaluated=True)), "info/headline")[1]


def test_a_warning_has_an_info_for_each_language_and_level(cap):
    infos = elements(cap(bulletin("pd1")), "info")
    assert [[text(info, name) for name in ("language", "severity", "responseType")] for info in infos] == [
        ["id", "Extreme", "Evacuate"],
        ["id", "Moderate", "Avoid"],
        ["en", "Extreme", "Evacuate"],
        ["en", "Moderate", "Avoid"],
    ]
    assert texts(infos[3], "area/areaDesc") == ["MUKOMUKO, BENGKULU"]
    assert text(infos[3], "headline") == "Tsunami Warning PD-1, level ADVISORY: BENGKULU"


def test_a_zones_point_adds_a_circle_to_its_strip_and_its_forecasts_outline_replaces_both(cap):
    bare = bulletin().zones[0]
    point = bare.but(name='A "B"; <C>', latitude=-2.1, longitude=99.6, height_m=3.5)
    outlined = point.but(name="D", polygon=((99, -2), (100, -2), (100, -1)))
    info = elements(cap(bulletin(zones=(bare, point, outlined))), "info")[0]
    shapes = [(texts(area, "circle"), len(texts(area, "polygon"))) for area in elements(info, "area")]
    assert [(circles, bool(polygons)) for circles, polygons in shapes[:2]] == [
        ([], True),
        (["-2.1000,99.6000 25.0"], True),
    ]
    assert shapes[2] == ([], 1) and len(texts(info, "area/polygon")[-1].split()) == 4
    assert parameters(info, "predictedArrivalTime")[0].endswith('-00:00;;;SUMBAR;"CAP-TSU:1.0"')
    assert parameters(info, "predictedWaveHeight")[0] == (
        '"A \'B\', <C>";"3.500m 11.483ft";-2.10;99.60;SUMBAR;"CAP-TSU:1.0"'
    )


def test_gauges_never_replace_the_warning(cap):
    info = elements(cap(bulletin("pd3")), "info")[-1]
    assert "issued for SUMBAR,BENGKULU" in text(info, "description")
    assert parameters(info, "observedWaveHeight")[0] == '"PADANG";"1.200m 3.937ft";-1.00;100.37;INDONESIA;"CAP-TSU:1.0"'
    assert text(info, "certainty") == "Observed" and parameters(info, "predictedArrivalTime")


def test_a_pd3_that_revises_the_warning_is_an_updated_warning_that_claims_no_observation(cap):
    info = elements(cap(bulletin("pd3", revises_warning=True, gauges=())), "info")[2]
    assert text(info, "headline") == "Updated Tsunami Warning PD-3.1, level MAJOR WARNING: SUMBAR"
    assert grade(info) == ["Evacuate", "Immediate", "Extreme", "Likely"]
    assert "detected" not in text(info, "description") and not parameters(info, "observedWaveHeight")


def test_a_dropped_zone_is_addressed_and_is_given_no_all_clear(cap):
    kept, dropped = bulletin().zones
    warned, told = elements(cap(bulletin("pd2", zones=(kept,), dropped_zones=(dropped,))), "info")[2:]
    assert [texts(info, "area/areaDesc") for info in (warned, told)] == [
        ["KEPULAUAN MENTAWAI, SUMBAR"],
        ["MUKOMUKO, BENGKULU"],
    ]
    assert grade(told) == ["Avoid", "Expected", "Unknown", "Possible"]
    assert text(told, "description").startswith("NO LONGER IN THE FORECAST: MUKOMUKO. THIS IS NOT AN ALL-CLEAR.")


def test_a_non_tectonic_warning_says_tsunami_and_to_keep_away_from_the_coast(cap):
    info = elements(cap(bulletin("qualitative", "tnt")), "info")[0]
    assert all(text(info, name).startswith("Waspada tsunami, jauhi pantai.") for name in ("headline", "instruction"))


def test_only_a_national_ending_is_an_all_clear(cap):
    earlier = (bulletin().reference(),)
    alerts = {
        (each.product, each.kind): cap(formatter().format(each.but(previous=earlier)))
        for each in sample_notices()
        if each.number == 1
    }
    clear = {kind for kind, alert in alerts.items() if "AllClear" in texts(alert, "info/responseType")}
    assert clear == {("ntwc", "pd4"), ("tnt", "end")}


def test_a_zone_whose_threat_has_passed_is_told_neither_to_flee_nor_that_all_is_over(cap):
    near, far = bulletin().zones
    alert = cap(
        bulletin("pd2", levels=INDIA.printed_levels, zones=(far.but(level="ALERT"), near.but(level=PASSED.name_id)))
    )
    assert texts(alert, "info/responseType") == ["Evacuate", "Monitor"] * 2


def test_a_province_under_another_warning_gets_no_all_clear(cap):
    infos = elements(cap(bulletin("pd4", other_warnings=other_warning("SUMBAR"))), "info")[3:]
    assert [(text(info, "responseType"), texts(info, "area/areaDesc")) for info in infos] == [
        ("Monitor", ["MUKOMUKO, BENGKULU"]),  # the end of its strip, which is in SUMBAR
        ("Monitor", ["KEPULAUAN MENTAWAI, SUMBAR"]),
        ("AllClear", ["MUKOMUKO, BENGKULU"]),
    ]


@pytest.mark.parametrize(("ended", "warned"), [("Papua Barat Daya", "PAPUABAR"), ("NAD", "Aceh"), ("Dili", "DILI")])
def test_a_province_that_another_warning_names_differently_gets_no_all_clear(cap, ended, warned):
    zones = (bulletin().zones[0].but(province=ended),)
    alert = cap(bulletin("pd4", zones=zones, other_warnings=other_warning(warned), previous=(bulletin().reference(),)))
    assert texts(alert, "info/responseType") == ["Monitor"] * 2


@pytest.mark.parametrize("kind", ["info", "pd4", "retraction"])
def test_word_of_another_warning_comes_first_however_long_the_rest(cap, kind):
    others = other_warning(*(f"PROVINCE {number}" for number in range(40)))
    info = elements(cap(bulletin(kind, other_warnings=others, previous=(bulletin().reference(),))), "info")[-1]
    assert text(info, "headline").startswith("ANOTHER TSUNAMI WARNING IS IN FORCE. ")
    assert text(info, "description").startswith("ATTENTION: another Tsunami Warning is STILL IN FORCE for PROVINCE 0,")
    assert text(info, "description").count("ATTENTION") == 1


@pytest.mark.parametrize("kind", [("info",), ("pd4",), ("end", "tnt"), ("retraction",), ("final", "tsp")])
def test_nothing_is_an_all_clear_while_another_earthquake_is_being_evaluated(cap, kind):
    alert = cap(bulletin(*kind, other_evaluations=other_evaluation(), previous=(bulletin().reference(),)))
    info = elements(alert, "info")[-1]
    assert text(info, "headline").startswith("ANOTHER EARTHQUAKE IS BEING EVALUATED. ")
    assert text(info, "description").startswith("ATTENTION: the TSUNAMI potential of another earthquake (Mag:8.6)")
    assert "AllClear" not in texts(alert, "info/responseType")
    assert not re.search("No TSUNAMI threat(?! from this earthquake)", text(info, "description"))


def test_a_regional_no_threat_names_another_regional_threat_and_its_own_national_evaluation(cap):
    threat = (WarningInForce(event_id="other", product="tsp", provinces=()),)
    (info,) = elements(cap(bulletin("no_threat", "tsp", other_warnings=threat)), "info")
    assert text(info, "headline").startswith("ANOTHER TSUNAMI THREAT IS IN FORCE. ")
    assert "from this earthquake" in text(info, "headline") and text(info, "responseType") == "Monitor"
    alert = cap(bulletin("no_threat", "tsp", event_id="e"), evaluations=other_evaluation("e"))
    assert text(alert, "info/headline").startswith("STILL BEING EVALUATED FOR INDONESIA. ")


def test_expired_messages_are_left_out_of_references_unless_none_would_remain(cap):
    first, second = (bulletin(event_id="e", number=number) for number in (1, 2))
    update = bulletin("pd2", event_id="e", number=3, previous=(first.reference(), second.reference()))
    past, future = (update.issued_at + timedelta(days=days) for days in (-1, 9))
    alert = cap(update, expiries={first.id: future, second.id: past})
    assert referenced(alert) == [first.id]
    assert text(alert, "info/expires").startswith(f"{future:%Y-%m-%d}")
    assert referenced(cap(update, expiries={first.id: past, second.id: past})) == [second.id]


@pytest.mark.parametrize(
    ("good", "bad", "complaint"),
    [
        (rb"-00:00</sent>", b"+00:00</sent>", "not a CAP time"),
        (rb"<references>\S+ ", b"<references>", "omits"),
        (rb"<expires>\d{4}", b"<expires>2001", "expires before"),
        (rb"</areaDesc>", b"</areaDesc><polygon>0,0 1,1 0,1 1,0 0,0</polygon>", "not simple"),
        (rb">Actual<", b">Test<", "test mark"),
    ],
)
def test_the_rules_catch_what_the_schemas_miss(good, bad, complaint):
    *earlier, last = documents(played("national/mindanao-warning", "ntwc"))
    with pytest.raises(AssertionError, match=complaint):
        check_cap_chain([*earlier, re.sub(good, bad, last)])
