"""Culverts that are already there."""

import math

import pytest
import shapely

from tests.support.road_sites import AT_THE_EDGE, STREAM_X, across, designed, land_above_ha, on_stream
from tests.support.terrains import NORTH, codes


def checked(folder, shapes, settings=None, **fields):
    return designed(folder, culverts=(shapes, fields), **(settings or {})).existing_culverts


def test_capacity_is_that_of_a_submerged_inlet_at_the_allowed_headwater(tmp_path):
    """HDS-5: HW/D = c x^2 + Y - 0.5 S, with x = 1.811 Q / (A sqrt(D))."""
    found = checked(tmp_path, [on_stream(805, 12)], diameter=[1.0], max_headwater_m=[2.0], length=[10]).iloc[0]
    number = math.sqrt((2.0 - 0.67 + 0.5 * 0.02) / 0.0398)
    assert found.capacity_m3s == pytest.approx(number * math.pi / 4 / 1.811, rel=1e-3)
    assert (found.area_ha, found.snap_distance_m) == pytest.approx((land_above_ha(810), 12))


def test_the_worst_comes_first_and_each_fails_in_the_flood_that_equals_its_capacity(tmp_path):
    shapes, sizes = [on_stream(m) for m in (405, 505, 605, 705)], {"diameter": [3.5, 1.8, 0.4, 2.3]}
    found = checked(tmp_path, shapes, name=list("abcd"), **sizes)
    assert list(found.culvert_id) == ["c", "b", "d", "a"]
    assert list(found.failure_bound) == ["under", None, None, "over"]
    assert list(found.status) == ["too-small", "too-small", AT_THE_EDGE, AT_THE_EDGE]
    years = [25, found.failure_years[1], 25, found.failure_years[2]]
    again = checked(tmp_path, shapes, name=list("abcd"), return_period=years, **sizes)
    assert list(again.capacity_ratio[1:3]) == pytest.approx([1, 1], rel=0.01)


def test_those_that_cannot_be_checked_are_named_and_the_rest_are_done(tmp_path):
    culverts = {
        "culvert_no_size": {},
        "culvert_shape_unknown": {"shape": "arch", "rise": 1},
        "culvert_value_unusable": {"rise": 900},
        "culvert_headwater_impossible": {"rise": 1, "max_headwater_m": 0},
        "culvert_level_astray": {"rise": 1, "inlet_invert_m": 1200},
        "culvert_inlet_unknown": {"rise": 1, "shape": "box", "inlet": "cmp_headwall"},
        "culvert_off_dem": {"rise": 1},
        "good": {"rise": 3},
    }
    fields = {key: [each.get(key) for each in culverts.values()] for row in culverts.values() for key in row}
    shapes = [on_stream(m) for m in (305, 355, 405, 455, 505, 555, 5000, 655)]
    result = designed(tmp_path, culverts=(shapes, fields | {"name": list(culverts)}))
    assert list(result.existing_culverts.status) == [AT_THE_EDGE] + ["unchecked"] * 7
    assert {each.code for each in result.findings if each.code == each.reach_id} == set(culverts) - {"good"}


def test_pipes_side_by_side_share_the_flood_and_those_in_line_do_not(tmp_path):
    def pipe(below_top_m, aside_m=0):
        return shapely.LineString([(STREAM_X + aside_m, NORTH - below_top_m - m) for m in (0, 4)])

    shapes = [pipe(503, -1), pipe(503, 1), pipe(701), pipe(705), pipe(903), pipe(903)]
    result = designed(tmp_path, culverts=(shapes, {"name": list("abcdef"), "diameter": [1.2] * 6}))
    flows = result.existing_culverts.set_index("culvert_id").design_flow_m3s
    alone = checked(tmp_path, shapes[::2], name=list("ace"), diameter=[1.2] * 3).set_index("culvert_id").design_flow_m3s
    assert list(flows[list("abcdef")]) == pytest.approx([alone.a / 2] * 2 + [alone.c] * 2 + [alone.e] * 2)
    assert "culvert_repeated" in codes(result)


def test_a_culvert_under_a_road_takes_its_crossing_and_its_return_period(tmp_path):
    culverts = [on_stream(803, 8)], {"name": ["km 0+290"], "diameter": [0.9]}
    result = designed(tmp_path, [across(800)], {"tr": [100]}, culverts)
    (old,), (new,) = result.existing_culverts.itertuples(), result.crossings.itertuples()
    assert (old.crossing_id, new.existing_culvert, old.return_period_years) == ("X1", "km 0+290", 100)
    assert old.design_flow_m3s == new.design_flow_m3s


def test_the_culverts_that_were_sized_pass_when_given_back_as_existing(tmp_path):
    roads = [across(300), across(600, 30), across(900)]
    sized = designed(tmp_path, roads, out=tmp_path / "out", fill_height_m=3).crossings
    layer = {"path": tmp_path / "out/roads.gpkg", "layer": "crossings"}
    given = {"lines": tmp_path / "roads.geojson", "culverts": layer, "return_period_years": 25, "ditches": False}
    project = {"roads": given}
    found = designed(tmp_path, sections=project).existing_culverts.sort_values("culvert_id")
    assert list(found.status) == [AT_THE_EDGE] * 3
    assert list(found.headwater_m) == pytest.approx(list(sized.headwater_m), rel=1e-4)
