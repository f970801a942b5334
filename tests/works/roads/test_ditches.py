"""Ditches along a road that falls across a plane hillside."""

import math

import numpy as np
import pytest
import shapely

from tests.support.road_sites import across, designed, land_above_ha
from tests.support.terrains import NORTH, WEST, write_raster

FALL = 0.02  # eastwards; too little to turn the flow from the south


def on_a_hillside(folder, grade, above_m, **settings):
    rows, columns = np.indices((40, 60))
    dem = write_raster(folder / "hill.tif", (200 - 10 * (grade * rows + FALL / 2 * columns)).astype("float32"))
    road = shapely.LineString([(WEST + m, NORTH - above_m) for m in (100, 500)])
    return designed(folder, [road], dem=dem, ditches=True, width_m=8, ditch_return_period_years=25, **settings)


@pytest.fixture(scope="module")
def steep(tmp_path_factory):
    return on_a_hillside(tmp_path_factory.mktemp("hill"), 0.2, 200)


def test_an_interceptor_takes_the_hillside_and_the_side_in_fill_has_nothing(steep):
    ditches = steep.road_ditches.set_index("kind")
    assert list(ditches.road_side) == ["left", "left"]
    assert ditches.area_ha.to_dict() == pytest.approx({"side-ditch": 0, "interceptor-ditch": 400 * 200 / 1e4})
    assert list(ditches.start_chainage_m) + list(ditches.end_chainage_m) == [0, 0, 400, 400]
    assert list(ditches.grade) == pytest.approx([FALL / 2] * 2, rel=1e-3)
    assert (ditches.geometry.bounds.miny > NORTH - 200).all()


def test_reliefs_are_a_hundred_metres_apart_and_take_the_roadway_and_the_cut(steep):
    from watershed.hydrology.rain_durations import share_of_24h

    intensity_ms = 0.120 * share_of_24h(1 / 6, None) / 600
    reliefs = steep.relief_culverts
    assert list(reliefs.chainage_m) == [100, 200, 300]
    assert list(reliefs.design_flow_m3s) == pytest.approx([100 * (0.9 * 4 + 0.6 * 10) * intensity_ms] * 3)
    assert set(reliefs.barrel_size) == {"Ø0.61"}


def test_each_section_carries_its_flow_by_manning(steep):
    assert set(steep.road_ditches.ditch_lining) == {"grass", "concrete"}
    for each in steep.road_ditches.itertuples():
        area_m2 = each.depth_m * (each.bed_width_m + each.side_slope * each.depth_m)
        radius_m = area_m2 / (each.bed_width_m + 2 * each.depth_m * math.hypot(1, each.side_slope))
        assert area_m2 * radius_m ** (2 / 3) * each.grade**0.5 / each.manning_n == pytest.approx(each.design_flow_m3s)
        assert each.ditch_depth_m >= each.depth_m + 0.1
        assert each.ditch_lining == "concrete" or each.velocity_ms <= 1.25


def test_on_a_gentle_slope_the_side_ditch_takes_the_land_between_reliefs(tmp_path):
    result = on_a_hillside(tmp_path, 0.04, 150, relief_spacing_m=200)
    (ditch,), (relief,) = result.road_ditches.itertuples(), result.relief_culverts.itertuples()
    assert (ditch.kind, ditch.area_ha, relief.area_ha) == ("side-ditch", pytest.approx(6), pytest.approx(3))


def test_ditches_run_down_to_the_crossing_from_both_ends(tmp_path):
    ditches = designed(tmp_path, [across(800)], ditches=True).road_ditches
    assert set(ditches.crossing_id) == {"X1"}
    assert list(ditches.end_chainage_m) == pytest.approx([290] * len(ditches), abs=0.01)
    assert set(ditches.start_chainage_m) == {0, 580}


def test_a_low_point_with_no_stream_gets_a_culvert_for_all_its_land(tmp_path):
    result = designed(tmp_path, [across(100)], ditches=True)
    (sag,) = result.relief_culverts[result.relief_culverts.kind == "sag"].itertuples()
    assert result.crossings.empty
    assert (sag.chainage_m, sag.area_ha) == pytest.approx((290, 6.1), abs=0.01)


def test_a_crossing_takes_the_land_that_its_ditches_bring(tmp_path):
    """On a skew, the sheet flow of one bank meets the road before the stream does: a triangle of land."""
    road = across(600, 10, 305)
    (alone,), (ditched,) = (
        designed(tmp_path, [road], ditches=wanted, relief_spacing_m=2000).crossings.itertuples()
        for wanted in (False, True)
    )
    triangle_ha = 305**2 * math.tan(math.radians(10)) / 2 / 1e4
    assert (alone.area_ha, alone.ditch_area_ha) == (pytest.approx(land_above_ha(600)), 0)
    assert ditched.ditch_area_ha == pytest.approx(triangle_ha, rel=0.05)
    assert ditched.area_ha == pytest.approx(alone.area_ha + ditched.ditch_area_ha)
    assert ditched.design_flow_m3s > alone.design_flow_m3s
