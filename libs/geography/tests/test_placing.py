"""Which source places a zone, and the shapes that come of it."""

import json
import math
import re

import pytest
import shapely

from harness.bulletins import bulletin
from harness.many_zones import tangle
from kentongan_domain.bulletins import Bulletin
from kentongan_domain.errors import Refusal
from kentongan_domain.extras import without_extras
from kentongan_domain.zones import Area
from kentongan_geography import placing
from kentongan_geography.placing import Placer, coast_of, placement_of, reached_districts
from kentongan_geography.shore import pieces_of
from kentongan_geography.site_zones import MOST_POINTS, read_site_zones
from kentongan_geography.strips import coastal_strip

PADANG, PARIAMAN, AGAM = "13.71", "13.77", "13.06"
OFF_PADANG = [[100.25, -1.0], [100.42, -1.0], [100.42, -0.88], [100.25, -0.88], [100.25, -1.0]]
OFF_AGAM = [[99.8, -0.42], [100.0, -0.42], [100.0, -0.3], [99.8, -0.3], [99.8, -0.42]]


def area(name, **more):
    return Area(province="SUMBAR", name=name, **more)


def geojson(*features):
    rows = [{"type": "Feature", "properties": properties, "geometry": geometry} for properties, geometry in features]
    return json.dumps({"type": "FeatureCollection", "features": rows}).encode()


def polygon(ring):
    return {"type": "Polygon", "coordinates": [ring]}


def test_the_forecasts_outline_comes_first_then_the_sites_then_the_table():
    site = read_site_zones(geojson(({"province": "Sumatera Barat", "name": "Kota Padang"}, polygon(OFF_PADANG))))
    zones = area("KOTA-PADANG", polygon=OFF_PADANG), area("KOTA-PADANG"), area("AGAM")
    placed = [site.place(zone) for zone in zones]

    assert [(each.source, each.districts) for each in placed] == [
        ("forecast", (PADANG,)),
        ("site", (PADANG,)),
        ("table", (AGAM,)),
    ]
    assert [bool(coast_of(*each)) for each in zip(zones, placed, strict=True)] == [False, False, True]
    assert shapely.Polygon(placed[1].outlines[0]).equals(shapely.Polygon(OFF_PADANG))


def test_an_outline_or_a_point_places_a_name_that_is_unknown():
    assert Placer().place(area("SEGMENT 7", polygon=OFF_AGAM)).districts == (AGAM,)
    assert PADANG in Placer().place(area("SEGMENT 8", latitude=-0.95, longitude=100.35)).districts


def test_a_tangled_outline_that_an_earlier_release_stored_is_placed_too():
    ring = [(east - 0.2, north + 9.95) for east, north in tangle(2000)]  # off Padang

    assert PADANG in Placer().place(area("SEGMENT 7", polygon=ring)).districts


def test_a_named_district_is_told_even_if_the_outline_misses_it():
    assert Placer().place(area("KOTA-PADANG", polygon=OFF_AGAM)).districts == (AGAM, PADANG)


def test_codes_mean_exactly_todays_districts():
    zone = Area(province="SUMUT", name="NIAS")

    assert len(Placer().place(zone).districts) == 4
    assert Placer().place(zone.but(districts=("12.04",))).districts == ("12.04",)


@pytest.mark.parametrize("more", [{}, {"districts": ["13.75"]}, {"latitude": 40, "longitude": 0}])
def test_a_zone_that_cannot_be_placed_reaches_its_whole_province(more):
    zone = area("SEGMENT 7", **more)
    placement = Placer().place(zone)

    assert placement.source == "province"
    assert len(reached_districts(zone, placement)) == 19
    assert {PADANG, PARIAMAN, AGAM} < {piece.district for piece in coast_of(zone, placement)}
    assert Placer().unplaced([zone, area("AGAM"), Area(province="KERALA", name="KOCHI")]) == [zone]


def test_a_fault_in_placing_costs_no_warning(monkeypatch):
    monkeypatch.setattr(placing, "coast_named", lambda *_: 1 / 0)

    assert [each.source for each in bulletin().placements.values()] == ["province", "province"]


def test_a_bulletin_that_was_stored_without_placements_is_placed_when_it_is_read():
    warning = bulletin()

    assert [placement_of(warning.but(placements={}), zone) for zone in warning.zones] == [*warning.placements.values()]


def test_a_channel_that_cuts_out_the_outlines_keeps_the_districts():
    site = read_site_zones(geojson(({"name": "Mukomuko", "districts": "17.06"}, polygon(OFF_AGAM))))
    warning = bulletin().but(placements=site.place_all(bulletin()))
    cut = Bulletin.model_validate_json(without_extras(warning.model_dump_json().encode()))

    assert cut.placements["BENGKULU/MUKOMUKO"] == warning.placements["BENGKULU/MUKOMUKO"].but(outlines=())
    assert warning.placements["BENGKULU/MUKOMUKO"].outlines


def test_a_sites_zone_may_be_many_long_lines_and_is_covered_by_few_points():
    lines = [[list(point) for point in piece.points] for piece in pieces_of("13.09")]
    features = (
        ({"ZONA": "Segmen 12", "PROVINSI": "SUMBAR"}, {"type": "LineString", "coordinates": each}) for each in lines
    )
    placement = read_site_zones(geojson(*features)).place(area("SEGMEN-12"))

    assert placement.districts == ("13.09",)
    assert sum(map(len, placement.outlines)) <= MOST_POINTS
    assert shapely.union_all([*map(shapely.Polygon, placement.outlines)]).covers(shapely.MultiLineString(lines))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (geojson((None, polygon(OFF_AGAM))), r"features\[0\]: needs `properties`"),
        (geojson(({"name": 7}, polygon(OFF_AGAM))), "needs the zone's `name`"),
        (geojson(({"name": "A"}, None)), "its geometry must be one of"),
        (geojson(({"name": "A"}, polygon([[1, 2]]))), "not those of a Polygon"),
        (geojson(({"name": "A"}, polygon([point[::-1] for point in OFF_AGAM]))), r"must be \[longitude, latitude\]"),
        (geojson(({"name": "A"}, polygon([*OFF_AGAM[:2], [math.inf, 0], *OFF_AGAM[2:]]))), r"must be \[longitude"),
        (geojson(({"name": "A", "districts": ["99.99"]}, polygon(OFF_AGAM))), "'99.99' is neither"),
        (
            geojson(({"name": "A", "province": "BALI"}, polygon(OFF_AGAM))),
            "touches no coast of BALI",
        ),
    ],
)
def test_a_faulty_feature_is_named_with_its_cause_and_costs_no_other(content, cause):
    document = json.loads(content)
    document["features"] += json.loads(geojson(({"name": "B"}, polygon(OFF_PADANG))))["features"]
    placer = read_site_zones(json.dumps(document).encode())

    assert re.search(cause, *placer.faults)
    assert [zone.label for zone in placer.site_zones.values()] == ["B"]


@pytest.mark.parametrize("content", [b"[]", geojson()])
def test_a_file_without_features_is_refused(content):
    with pytest.raises(Refusal, match="must be a GeoJSON FeatureCollection"):
        read_site_zones(content)


@pytest.mark.parametrize("most", [5, 12, 60])
@pytest.mark.parametrize("district", [PADANG, "96.03", "73.10", "53.07", "31.01"])
def test_a_strip_is_simple_and_covers_the_shore_with_however_few_points(district, most):
    rings = coastal_strip(pieces_of(district), most)
    strip = shapely.MultiPolygon([shapely.Polygon(ring) for ring in rings])

    assert sum(map(len, rings)) <= most
    assert all(ring[0] == ring[-1] for ring in rings)
    assert strip.is_valid
    assert strip.covers(shapely.MultiLineString([piece.points for piece in pieces_of(district)]))


def test_a_strip_reaches_further_to_sea_than_inland():
    (strip,) = map(shapely.Polygon, coastal_strip(pieces_of("32.03"), 60))  # Cianjur, whose coast is near 7.47 S

    assert [strip.contains(shapely.Point(107.1, south)) for south in (-7.62, -7.43, -7.3)] == [True, True, False]
