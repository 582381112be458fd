"""Our feeds beside BMKG's own, for the same earthquakes. Every value that differs is listed with its reason."""

import json
from datetime import datetime
from xml.etree import ElementTree

import pytest

from harness.bulletins import bulletin
from kentongan_channel_web.current import CurrentBulletins, ShownBulletin
from kentongan_channel_web.feeds import feeds
from kentongan_domain.agency import Agency
from kentongan_domain.earthquake import Earthquake
from kentongan_domain.levels import BMKG
from kentongan_domain.printing import WIB
from kentongan_domain.zones import Reading, WarnedZone
from kentongan_router.zones import national_table

SENDER = "the sender is `agency.email`, which by default is the address on the procedure's letterhead"
SEND_TIME = "the name holds the send time, which this sample gives nowhere else"
PLACE = "another nearest place: our list of places is not BMKG's own"
KILOMETRE = "our point for this place was fitted to BMKG's phrases, and is a little off theirs"
DATE_LINE = "the epicentre is east of Suva, across the date line, where BMKG's direction does not wrap"
TWICE = "BMKG listed this zone twice"
PADDED = "BMKG pads or trims the decimals of a gauge from one bulletin to the next; we always print two"


@pytest.fixture
def sample(shared):
    return lambda name: json.loads((shared / "data/bmkg-feeds" / name).read_text())


def ours(name, *bulletins):
    current = CurrentBulletins(
        (ShownBulletin(each, int(each.issued_at.timestamp())) for each in bulletins), datetime.now(WIB)
    )
    return next(feed.body for path, feed in feeds(current, Agency()).items() if path.endswith(f"/{name}"))


def flat(value, path=""):
    if isinstance(value, str):
        return {path: value}
    items = value.items() if isinstance(value, dict) else enumerate(value)
    return {inner: leaf for key, each in items for inner, leaf in flat(each, f"{path}.{key}".lstrip(".")).items()}


def differing(theirs, mine):
    theirs, mine = flat(theirs), flat(mine)
    return {path: (theirs.get(path), mine.get(path)) for path in theirs | mine if theirs.get(path) != mine.get(path)}


def listed(*differences):
    """Return the expected differences, from rows of a path, BMKG's value, ours and the reason."""
    return {path: (theirs, mine) for path, theirs, mine, _reason in differences}


def wib(text, pattern):
    return datetime.strptime(text.removesuffix("WIB").strip(), pattern).replace(tzinfo=WIB)


def from_open_data(gempa):
    latitude, longitude = gempa["Coordinates"].split(",")
    quake = Earthquake(
        time=gempa["DateTime"],
        latitude=latitude,
        longitude=longitude,
        depth_km=gempa["Kedalaman"].split()[0],
        magnitude=gempa["Magnitude"],
    )
    return bulletin("info" if gempa["Potensi"].startswith("Tidak") else "pd1", earthquake=quake, issued_at=quake.time)


def from_datagempa(info, **more):
    longitude, latitude = info.get("point", info)["coordinates"].split(",")
    quake = Earthquake(
        time=wib(f"{info['date']} {info['time']}", "%d-%m-%y %H:%M:%S"),
        latitude=latitude,
        longitude=longitude,
        depth_km=info["depth"].split()[0],
        magnitude=info["magnitude"],
    )
    zones = [
        WarnedZone(
            province=zone["province"],
            name=zone["district"],
            level=zone["level"],
            arrival=wib(f"{zone['date']} {zone['time']}", "%d-%m-%Y %H:%M:%S"),
        )
        for zone in reversed(info.get("wzarea", []))
    ]
    gauges = [
        Reading(
            station=gauge["location"],
            latitude=gauge["loclatitude"],
            longitude=gauge["loclongitude"],
            height_m=gauge["height"],
            time=wib(f"{gauge['date']} {gauge['time']}", "%d-%m-%Y %H:%M"),
        )
        for gauge in info.get("obsarea", [])
    ]
    label = info["subject"].split()[-1] if "PD-" in info["subject"] else "Info"
    content = {
        "label": label,
        "earthquake": quake,
        "zones": national_table(zones, BMKG),
        "gauges": tuple(sorted(gauges, key=lambda gauge: gauge.time)),
        "issued_at": wib(info["timesent"], "%d/%m/%Y %H:%M:%S"),
    }
    return json.loads(ours("datagempa.json", bulletin(label[:4].replace("-", "").lower(), **content | more)))


def test_autogempa_is_bmkgs(sample):
    theirs = sample("autogempa_m5_2021-10-13.json")
    mine = json.loads(ours("autogempa.json", from_open_data(theirs["Infogempa"]["gempa"])))
    assert list(flat(mine)) == list(flat(theirs))
    assert differing(theirs, mine) == listed(
        ("Infogempa.gempa.Shakemap", "20211013101309.mmi.jpg", "20211013100842.mmi.jpg", SEND_TIME),
    )


def test_gempaterkini_is_bmkgs(sample):
    theirs = sample("gempaterkini_2025-11.json")
    mine = json.loads(ours("gempaterkini.json", *map(from_open_data, reversed(theirs["Infogempa"]["gempa"]))))
    assert list(flat(mine)) == list(flat(theirs))
    assert differing(theirs, mine) == listed(
        ("Infogempa.gempa.14.Wilayah", "35 km TimurLaut SARMI-PAPUA", "34 km TimurLaut SARMI-PAPUA", KILOMETRE),
    )


def test_gempaterkini_with_a_tsunami_has_bmkgs_rows_but_each_earthquake_once_and_the_warning_on_top(sample):
    rows = sample("gempaterkini_tsunami_2021-12-14.json")["Infogempa"]["gempa"]
    # BMKG gives the tsunami a row for each of its four bulletins, and orders all rows by when they were sent.
    theirs = [rows[index] for index in (1, 0, 3, 4, *range(7, 15))]
    mine = json.loads(ours("gempaterkini.json", *map(from_open_data, reversed(theirs))))["Infogempa"]["gempa"]
    assert differing(theirs, mine) == listed(
        ("7.Wilayah", "72 km BaratDaya GORONTALO-GORONTALO", "61 km TimurLaut PULAUPUAH-SULTENG", PLACE),
        ("11.Wilayah", "147 km Tenggara MELONGUANE-SULUT", "133 km Tenggara PULAUKARATUNG-SULUT", PLACE),
    )


def test_the_xml_feeds_hold_the_same_values_with_the_coordinates_in_a_point():
    quakes = [bulletin(), bulletin("qualitative", "tnt"), bulletin("pd4"), *(bulletin("info") for _ in range(12))]
    for name in ("autogempa", "gempaterkini"):
        root = ElementTree.fromstring(ours(f"{name}.xml", *quakes))
        rows = json.loads(ours(f"{name}.json", *quakes))[root.tag]["gempa"]
        for row, gempa in zip([rows] if name == "autogempa" else rows, root.findall("gempa"), strict=True):
            assert gempa.findtext("point/coordinates") == row.pop("Coordinates")
            assert {field.tag: field.text for field in gempa if field.tag != "point"} == row


def test_datagempa_for_a_distant_earthquake_is_bmkgs(sample):
    theirs = sample("datagempa_m5_foreign_2023-06-16.json")
    mine = from_datagempa(theirs["info"])
    assert list(flat(mine)) == list(flat(theirs))
    placed = {name: theirs["info"][name] for name in ("area", "headline", "description")}
    assert differing(theirs, mine) == listed(
        ("sender", "inatews@bmkg.go.id", "info_inatews@bmkg.go.id", SENDER),
        *((f"info.{name}", text, text.replace("BaratDaya", "Tenggara"), DATE_LINE) for name, text in placed.items()),
    )


def test_datagempa_for_a_pd1_is_bmkgs(sample):
    theirs = sample("datagempa_pd1_2023-04-25.json")
    mine = from_datagempa(theirs["info"])
    assert list(mine["info"]) == list(theirs["info"])
    assert differing(theirs, mine) == listed(
        ("sender", "inatews@bmkg.go.id", "info_inatews@bmkg.go.id", SENDER),
        *((f"info.wzarea.1.{name}", value, None, TWICE) for name, value in theirs["info"]["wzarea"][0].items()),
    )


def test_datagempa_for_a_pd4_is_bmkgs(shared):
    info = ElementTree.parse(shared / "data/bmkg-feeds/last30tsunamievent_excerpt.xml").find("{*}info")
    theirs = {field.tag.partition("}")[2]: field.text or {"coordinates": field[0].text} for field in info}
    assert differing(theirs, from_datagempa(theirs)["info"]) == listed()


def test_the_zones_and_gauges_of_pd2_and_pd3_are_bmkgs(sample):
    theirs = sample("tsunami_zones_and_gauges.json")
    infos = [from_datagempa(each)["info"] for each in theirs]
    mine = [
        {name: (info | info["point"])[name] for name in excerpt} for excerpt, info in zip(theirs, infos, strict=True)
    ]
    headline = theirs[1]["headline"]
    assert differing(theirs, mine) == listed(
        ("1.headline", headline, headline.replace("0.2m", "0.20m").replace("0.3m", "0.30m"), PADDED),
        ("1.obsarea.0.loclongitude", "125.2", "125.20", PADDED),
        ("1.obsarea.0.height", "0.2", "0.20", PADDED),
        ("1.obsarea.1.height", "0.3", "0.30", PADDED),
        *(
            (f"2.obsarea.{index}.loclatitude", f"0{latitude}", latitude, PADDED)
            for index, latitude in enumerate(("4.23", "1.67", "4.46", "4.42", "1.67", "3.99", "2.38", "3.59"))
        ),
    )


def test_the_headlines_and_descriptions_of_pd2_and_pd3_are_bmkgs(sample):
    headlines = {each["timesent"]: each for each in sample("tsunami_headlines.json")}
    pd2, _, pd34, _ = sample("tsunami_zones_and_gauges.json")
    first_gauges = [gauge for gauge in pd34["obsarea"] if gauge["location"] in ("BEO", "GANALO", "MELONGUANE")]
    pd31 = pd34 | {"subject": "PD-3.1", "timesent": "10/10/2025 10:10:57WIB", "obsarea": first_gauges}
    for info in (pd2, pd31, pd34):
        theirs, mine = headlines[info["timesent"]], from_datagempa(info)["info"]
        assert theirs == {name: mine[name] for name in theirs}
