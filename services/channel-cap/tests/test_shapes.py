import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from harness.cap_rules import check_polygon
from kentongan_channel_cap.shapes import polygons
from kentongan_domain.values import wrap_longitude

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def shapes(*outline):
    return [check_polygon(polygon) for polygon in polygons(outline)]


def test_a_zone_across_the_date_line_is_cut_there():
    pieces = shapes((179, -17), (-178, -17), (-178, -16), (179, -16))
    assert sorted(piece.bounds for piece in pieces) == [(-180, -17, -178, -16), (179, -17, 180, -16)]


def test_an_outline_that_crosses_itself_keeps_both_halves():
    assert [piece.area for piece in shapes((0, 0), (2, 2), (2, 0), (0, 2))] == [1, 1]


@pytest.mark.parametrize("third", [(2, 2), (0, 0), (1, 1.000001)])
def test_an_outline_that_encloses_nothing_gives_no_polygon(third):
    assert shapes((0, 0), (1, 1), third) == []


@settings(max_examples=100, deadline=None, derandomize=True)
@given(
    points=st.lists(st.tuples(st.floats(-1, 1), st.floats(-1, 1)), min_size=3, max_size=12),
    longitude=st.sampled_from([0, 100, 180]),
    size=st.sampled_from([0.0003, 0.01, 5]),
)
def test_any_outline_is_closed_and_simple_after_rounding(points, longitude, size):
    for piece in shapes(*((wrap_longitude(longitude + x * size), y * size) for x, y in points)):
        assert piece.bounds[2] - piece.bounds[0] <= 2 * size + 0.0002
