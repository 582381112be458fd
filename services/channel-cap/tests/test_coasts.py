"""The polygons and district codes by which a phone matches a message."""

import asyncio
from itertools import cycle, islice, pairwise

import pytest
import shapely

from harness.bulletins import bulletin
from harness.cap_rules import check_cap, elements, geocodes, parameters, reach, text, texts
from harness.many_zones import LEVELS, coast, tangle, with_zones
from harness.site import running
from kentongan_channel_cap import coasts, covering, fitting
from kentongan_channel_cap.composing import Composer, History
from kentongan_channel_cap.settings import Settings
from kentongan_domain.agency import Agency
from kentongan_domain.bulletins import WarningInForce
from kentongan_domain.placements import Placement
from kentongan_domain.zones import Area
from kentongan_geography import placing, shore, strips
from kentongan_geography.districts import all_districts, districts_in
from kentongan_geography.provinces import PROVINCES
from kentongan_geography.towns import all_towns
from kentongan_runtime.priority import Priority

COASTAL = [each for each in all_districts().values() if each.has_coast]
SAMPLE = bulletin().zones[0].but(height_m=1.234)
PADANG, MEULABOH = shapely.Point(100.35, -0.95), shapely.Point(96.13, 4.14)
AT_SEA_OFF_PADANG, SAWAHLUNTO = shapely.Point(100.2, -0.95), shapely.Point(100.78, -0.68)
BANDUNG, WAMENA = shapely.Point(107.61, -6.91), shapely.Point(138.95, -4.1)


def zone(name="KOTA-PADANG", province="SUMBAR", **changes):
    return SAMPLE.but(name=name, province=province, **changes)


def at_levels(zones):
    return tuple(each.but(level=LEVELS[3 * at // len(zones)]) for at, each in enumerate(zones))


def whole_country():
    return at_levels([zone(each.zone_name, each.province.abbreviation, districts=(each.code,)) for each in COASTAL])


def composed(each, room=fitting.MOST_BYTES, **history):
    composer = Composer(Settings(), Agency(), "https://example.org")
    return composer.compose(each, History(**history), fitting.MOST_BYTES - room)


def cap(each, **history):
    return check_cap(composed(each, **history).document())


def english(alert):
    return [info for info in elements(alert, "info") if text(info, "language") == "en"]


def shore_of(*codes):
    return shapely.MultiLineString([piece.points for piece in shore.pieces_in(codes)])


def test_a_named_zone_has_its_coast_its_code_and_a_note_that_it_is_approximate():
    (info,) = english(alert := cap(with_zones("pd1", (zone(),))))
    assert texts(info, "area/areaDesc") == ["KOTA-PADANG, SUMBAR"]
    assert (geocodes(info, "InaTEWS zone"), geocodes(info, "Kemendagri")) == (["SUMBAR/KOTA-PADANG"], ["13.71"])
    covered = [reach(info).covers(each) for each in (PADANG, AT_SEA_OFF_PADANG, SAWAHLUNTO, MEULABOH)]
    assert covered == [True, True, False, False]
    notes = [parameters(each, "AreaAccuracy") for each in elements(alert, "info")]
    assert "perkiraan" in notes[0][0] and notes[1] == [
        "The areas' outlines are approximate, and follow the districts' coasts."
    ]


def test_an_old_districts_name_has_the_code_of_each_district_of_today():
    (info,) = english(cap(with_zones("pd1", (zone("CIAMIS", "JABAR"), zone("NIAS", "SUMUT")))))
    ciamis, nias = (geocodes(area, "Kemendagri") for area in elements(info, "area"))
    assert ciamis == ["32.18"] and {"12.04", "12.24", "12.25", "12.78"} <= set(nias)


def test_the_forecasts_outline_comes_first_then_the_sites_and_only_ours_is_called_approximate():
    rings = (((96, 4), (96.2, 4), (96.2, 4.2)), ((95, 5), (95.2, 5), (95.2, 5.2)))
    given, sites = (
        zone(polygon=((100, -1), (100.5, -1), (100.5, -0.5))),
        zone("A", "ACEH", latitude=4.1, longitude=96.1),
    )
    warning = with_zones("pd1", (given, sites, zone("MUKOMUKO", "BENGKULU")))
    own = Placement(source="site", districts=("11.05",), outlines=rings)
    (info,) = english(cap(warning.but(placements=warning.placements | {sites.key: own})))
    first, second, _ = elements(info, "area")
    assert reach(first).equals(shapely.Polygon(given.polygon)) and "13.71" in geocodes(first, "Kemendagri")
    assert reach(second).equals(shapely.MultiPolygon(map(shapely.Polygon, rings)))
    assert (geocodes(second, "Kemendagri"), len(texts(second, "circle"))) == (["11.05"], 1)
    assert [each.partition(": ")[2] for each in parameters(info, "AreaAccuracy")] == ["MUKOMUKO, BENGKULU"]


@pytest.mark.parametrize("room", [30_000, 12_000])
def test_a_sites_zone_of_many_islands_stays_covered_when_room_is_short(room):
    islands, warning = tuple(coast(number, 30) for number in range(60)), with_zones("pd1", (zone(),))
    own = Placement(source="site", districts=("13.71",), outlines=islands)
    alert = composed(warning.but(placements={zone().key: own}), room)
    assert alert.size() <= room and alert.omitted is None
    assert reach(check_cap(alert.document())).covers(shapely.MultiPoint([point for each in islands for point in each]))


def test_a_zone_that_cannot_be_placed_has_its_whole_provinces_coast_and_codes():
    (info,) = english(cap(with_zones("pd1", (zone("SEGMEN 17"), zone("SEGMEN 18")))))
    codes = [each.code for each in districts_in("SUMBAR")]
    for area in elements(info, "area"):
        assert geocodes(area, "Kemendagri") == codes and reach(area).covers(shore_of(*codes))
    assert parameters(info, "AreaAccuracy")[1].endswith("whole coast: SEGMEN 17, SUMBAR; SEGMEN 18, SUMBAR")


def test_every_coastal_district_at_once_fits_and_covers_its_shore_and_its_coastal_towns():
    alert = composed(with_zones("pd1", whole_country()), 990_000)
    assert alert.size() <= 990_000 and alert.omitted is None
    xml = check_cap(alert.document())
    areas = {geocodes(area, "Kemendagri")[0]: reach(area) for info in english(xml) for area in elements(info, "area")}
    assert len(areas) == len(COASTAL) > 300
    shores = {code: shore_of(code) for code in areas}
    assert [code for code, shape in areas.items() if not shape.covers(shores[code])] == []
    towns = [(town, shapely.Point(town.longitude, town.latitude)) for town in all_towns() if town.district in areas]
    near = [(town, point) for town, point in towns if shores[town.district].distance(point) < 0.05]
    assert len(near) > 500 and [town.name for town, point in near if not areas[town.district].covers(point)] == []
    assert not any(shape.covers(town) for shape in areas.values() for town in (BANDUNG, WAMENA, SAWAHLUNTO))


def test_200_names_with_sides_each_cover_the_coast_that_they_mean():
    sides = cycle(["", " BAGIAN UTARA", "", " BAGIAN SELATAN", " BAGIAN BARAT"])
    named = at_levels([zone(each.zone_name + next(sides), each.province.abbreviation) for each in COASTAL[:200]])
    warning = with_zones("pd1", named)
    areas = [area for info in english(cap(warning)) for area in elements(info, "area")]
    for each, area in zip(named, areas, strict=True):
        placement = placing.placement_of(warning, each)
        assert geocodes(area, "Kemendagri") == list(placement.districts) != []
        assert reach(area).covers(
            shapely.MultiLineString([piece.points for piece in placing.coast_of(each, placement)])
        )


def test_less_room_only_widens_the_strips():
    warning, reaches = with_zones("pd1", whole_country()[::12]), []
    room = composed(warning).size()
    while not (alert := composed(warning, room)).omitted:
        assert alert.size() <= room
        reaches.append(reach(check_cap(alert.document())))
        room = alert.size() - 1
    assert len({each.area for each in reaches}) == len(coasts.Detail)
    assert all(later.buffer(1e-6).covers(earlier) for earlier, later in pairwise(reaches))


@pytest.mark.parametrize(("count", "has_codes"), [(2000, True), (2700, False)])
def test_thousands_of_unplaced_zones_stay_under_1_mb_and_reach_every_coast_at_each_level(count, has_codes):
    provinces = islice(cycle(PROVINCES), count)
    zones = at_levels([zone(f"SEGMEN {at:05}", each.abbreviation) for at, each in enumerate(provinces)])
    alert = composed(with_zones("pd1", zones))
    assert alert.size() < 1_000_000 and ("district codes" in alert.omitted) != has_codes
    xml = check_cap(alert.document())
    assert len(geocodes(xml, "InaTEWS zone")) == 2 * count
    for info in elements(xml, "info")[:3]:
        assert reach(info).covers(shore_of(*(each.code for each in COASTAL)))
        assert set(geocodes(info, "Kemendagri")) == (set(all_districts()) if has_codes else set())


def test_what_follows_a_warning_reaches_the_same_phones():
    zones = (zone(), zone("SEGMEN 1", "BALI"), zone("NIAS BAGIAN BARAT", "SUMUT"))
    warning = with_zones("pd1", zones)
    after, areas = {"previous": (warning.reference(),)}, tuple(Area(name=z.name, province=z.province) for z in zones)
    first, *later = [
        cap(warning),
        cap(with_zones("pd2", zones[:1], dropped_zones=zones[1:], **after)),
        cap(with_zones("pd4", zones, **after)),
        cap(with_zones("pd4", zones, **after).but(placements={})),
        cap(bulletin("retraction", **after), withdrawn=warning),
        cap(bulletin("qualitative", "tnt", areas=areas[:1], dropped_areas=areas[1:])),
        cap(bulletin("end", "tnt", areas=areas, **after)),
    ]
    for alert in later:
        assert reach(alert).equals(reach(first))
        assert set(geocodes(alert, "Kemendagri")) == set(geocodes(first, "Kemendagri"))


def test_a_retraction_has_the_outlines_that_the_site_gave_its_warning():
    own = Placement(source="site", districts=("11.05",), outlines=(((96, 4), (96.2, 4), (96.2, 4.2)),))
    warning = with_zones("pd1", (zone(),)).but(placements={zone().key: own})
    alert = cap(bulletin("retraction", previous=(warning.reference(),)), withdrawn=warning)
    assert reach(alert).equals(shapely.Polygon(own.outlines[0])) and geocodes(alert, "Kemendagri") == ["11.05"] * 2


def test_an_ending_that_has_more_room_is_no_finer_than_its_warning():
    zones = at_levels([each.but(name=f"{each.name} {half}") for each in whole_country() for half in "AB"])
    warning, ending, fine = (
        set(texts(composed(with_zones(kind, listed)).xml(), "info/area/polygon"))
        for kind, listed in (("pd1", zones), ("pd4", zones), ("pd1", whole_country()))
    )
    assert warning == ending != fine


def test_an_all_clear_stops_short_of_a_coast_across_a_strait_that_is_under_another_warning():
    gilimanuk, grajagan = shapely.Point(114.44, -8.17), shapely.Point(114.22, -8.6)
    zones, bali = (zone("BANYUWANGI", "JATIM"),), (WarningInForce(event_id="o", product="ntwc", provinces=("BALI",)),)
    warned = reach(cap(with_zones("pd1", zones)))
    alert = cap(with_zones("pd4", zones, other_warnings=bali))
    told = {text(info, "responseType"): reach(info) for info in english(alert)}
    assert [told["Monitor"].covers(gilimanuk), told["AllClear"].covers(gilimanuk)] == [True, False]
    assert told["AllClear"].covers(grajagan) and reach(alert).buffer(0.001).covers(warned)


def test_a_zone_whose_districts_lie_in_a_province_under_another_warning_gets_no_all_clear():
    others = (WarningInForce(event_id="o", product="ntwc", provinces=("BALI",)),)
    alert = cap(with_zones("pd4", (zone("SELAT BALI", "JATIM", districts=("35.10", "51.01")),), other_warnings=others))
    assert texts(alert, "info/responseType") == ["Monitor"] * 2


def test_a_tangled_outline_in_a_bulletin_without_placements_leaves_the_zone_its_codes():
    alert = composed(bulletin().but(zones=(zone(polygon=tangle(2000)),), placements={}))
    assert alert.omitted.endswith("tangled") and geocodes(check_cap(alert.document()), "Kemendagri") == ["13.71"] * 2


def test_a_coast_is_a_wide_rectangle_once_time_has_run_out(monkeypatch):
    monkeypatch.setattr(covering, "CPU_SECONDS", -1)
    alert = composed(with_zones("pd1", (zone(),)))
    assert alert.omitted == "rectangles for the coasts of 1 zones: out of time"
    assert reach(check_cap(alert.document())).covers(shore_of("13.71").buffer(0.2))


@pytest.mark.parametrize(
    ("module", "name", "lost", "polygons"),
    [(strips, "coastal_strip", "rectangles for the coasts", 2), (placing, "coast_of", "no districts or coast for", 0)],
)
async def test_a_failure_in_the_geography_loses_no_message_and_is_made_known(
    tmp_path, monkeypatch, module, name, lost, polygons
):
    warning = with_zones("pd1", (zone(),))
    coasts.strip_along.cache_clear()
    monkeypatch.setattr(module, name, lambda *_: 1 / 0)
    async with running(tmp_path, ["channel-cap"]) as site:
        await site.publish(warning)
        receipt = await site.reaches("delivered", warning)
        alert = check_cap((await site.client.get(f"/cap/alerts/{warning.id}.xml")).content)
    assert receipt.detail.startswith(f"WITHOUT EXTRAS ({lost}") and "ZeroDivisionError" in receipt.detail
    assert len(texts(alert, "info/area/polygon")) == polygons and len(geocodes(alert, "InaTEWS zone")) == 2


def test_strips_that_were_prepared_are_not_made_again_for_a_warning(monkeypatch):
    monkeypatch.setattr(coasts, "_START_SECONDS", 0)
    coasts.strip_along.cache_clear()
    asyncio.run(coasts.prepare(Priority()))
    monkeypatch.setattr(strips, "coastal_strip", lambda *_: 1 / 0)
    assert composed(with_zones("pd1", (zone(), zone("NIAS", "SUMUT"), zone("SEGMEN 1", "MALUKU")))).omitted is None
