"""Where water meets a road, and how much land it brings."""

import math

import numpy as np
import pytest
import shapely

from tests.support.road_sites import ACROSS, ALONG, RAIN, STREAM_X, across, designed, land_above_ha
from tests.support.terrains import NORTH, WEST, codes, fractal, message, valley, write_raster
from watershed import methods


def test_a_road_across_a_valley(tmp_path):
    result = designed(tmp_path, [across(800)], {"name": ["Camino Real"]})
    (crossing,) = result.crossings.itertuples()
    length_m, drop_m = 300 + 790, 300 * ACROSS + 790 * ALONG
    tc_min = 0.0195 * length_m**1.155 * drop_m**-0.385
    assert (crossing.road_id, crossing.chainage_m) == ("Camino Real", pytest.approx(290, abs=0.01))
    assert (crossing.skew_deg, crossing.area_ha) == pytest.approx((0, land_above_ha(800)), abs=1e-6)
    assert crossing.tc_min == pytest.approx(tc_min, rel=1e-4)
    peak = methods.tr55_peak(land_above_ha(800), 80, 120, tc_min / 60, "II")
    assert crossing.design_flow_m3s == pytest.approx(peak.peak_flow_m3s, rel=1e-4)
    assert result.crossing_basins.geometry[0].equals(shapely.box(WEST, NORTH - 800, WEST + 610, NORTH))


@pytest.mark.parametrize(("skew_deg", "longer"), [(4, 1), (30, 2 / 3**0.5), (-45, 2**0.5), (70, 2)])
def test_the_barrel_follows_a_stream_that_is_over_five_degrees_from_square(tmp_path, skew_deg, longer):
    result = designed(tmp_path, [across(700, skew_deg, 60)], fill_slope=0, width_m=10)
    (crossing,) = result.crossings.itertuples()
    assert crossing.skew_deg == pytest.approx(abs(skew_deg), abs=1e-3)
    assert crossing.length_m == math.ceil(2 * 10 * longer) / 2
    assert ("skew_too_sharp" in codes(result)) == (skew_deg == 70)


def test_each_road_has_its_own_flood_and_the_lower_takes_the_upper_basin_too(tmp_path):
    fields = {"highway": ["track", "primary", "residential"], "tr": [None, None, 100]}
    result = designed(tmp_path, [across(300), across(600), across(900)], fields, return_period_years=None)
    found = result.crossings
    assert list(found.return_period_years) == [5, 50, 100]
    assert list(found.rain_mm) == pytest.approx([120 * (years / 25) ** (1 / 6) for years in (5, 50, 100)])
    assert list(found.area_ha) == pytest.approx([land_above_ha(m) for m in (300, 600, 900)])
    assert list(result.crossing_basins.area_ha) == pytest.approx([land_above_ha(300)] * 3)


@pytest.mark.parametrize(("swings", "count"), [(9, 0), (8, 1)])
def test_a_stream_that_weaves_along_a_road_crosses_only_if_it_ends_on_the_other_side(tmp_path, swings, count):
    sides_m = [60, *(4 * (-1) ** n for n in range(swings)), 60 * (-1) ** (swings - 1)]
    road = shapely.LineString([(STREAM_X + side_m, NORTH - 703 - 15 * n) for n, side_m in enumerate(sides_m)])
    assert len(shapely.get_parts(road & shapely.LineString([(STREAM_X, NORTH), (STREAM_X, 0)]))) == swings - 1
    result = designed(tmp_path, [road])
    assert len(result.crossings) == count
    assert "stream_beside_road" in codes(result)


def test_a_road_drawn_down_the_very_middle_of_a_stream_does_not_cross_it(tmp_path):
    result = designed(tmp_path, [shapely.LineString([(STREAM_X, NORTH - 300), (STREAM_X, NORTH - 900)])])
    assert result.crossings.empty
    assert "no_crossings" in codes(result)


def test_a_hairpin_crosses_twice(tmp_path):
    road = shapely.LineString([*across(700).coords, *across(730).coords[::-1]])
    found = designed(tmp_path, [road], embankment_width_m=0).crossings
    assert list(found.area_ha) == pytest.approx([land_above_ha(m) for m in (700, 730)])


@pytest.mark.parametrize("names", [("A", "A"), ("A", "B")])
def test_a_road_in_two_pieces_that_meet_on_the_stream_crosses_once(tmp_path, names):
    (west, east), middle = across(700).coords, (STREAM_X, NORTH - 700)
    pieces = [shapely.LineString([west, middle]), shapely.LineString([east, middle])]
    assert len(designed(tmp_path, pieces, {"name": names}).crossings) == 1


def test_twin_carriageways_share_one_culvert_as_long_as_both(tmp_path):
    (crossing,) = designed(tmp_path, [across(700), across(712)], fill_slope=0, width_m=8).crossings.itertuples()
    assert crossing.length_m == 12 + 8


@pytest.mark.slow
@pytest.mark.parametrize(("skew_deg", "seed"), [(0, 1), (35, 2), (-20, 3), (10, 7)])
def test_an_embankment_in_the_dem_does_not_change_the_basin(tmp_path, skew_deg, seed):
    """The fill is 7 m high, more than a breach may cut, and falls eastwards, so that it turns the stream aside."""
    cell_m, road = 2.0, across(450, skew_deg, 305)
    ground = valley(305, 305, cell_m, 0.01, 0.02) + fractal(305, seed, relief_m=0.15, tilt=0) - 50
    rows, columns = np.indices(ground.shape)
    places = shapely.points(WEST + (columns + 0.5) * cell_m, NORTH - (rows + 0.5) * cell_m)
    crest_m = ground[225, 152] + 7 - 0.004 * (columns - 152) * cell_m
    filled = np.maximum(ground, crest_m - (shapely.distance(places, road) - 5).clip(0) / 2).astype("float32")

    def crossings(heights_m, **settings):
        dem = write_raster(tmp_path / "lidar.tif", heights_m, cell_m)
        one_culvert = {"stream_threshold_ha": 3, "ditches": True, "relief_spacing_m": 2000}
        return designed(tmp_path, [road], dem=dem, **one_culvert, **settings).crossings

    (natural,), (dammed,) = crossings(ground).itertuples(), crossings(filled).itertuples()
    assert natural.area_ha == pytest.approx(land_above_ha(450), rel=0.01)
    assert dammed.area_ha == pytest.approx(natural.area_ha, rel=0.02)
    assert natural.geometry.distance(dammed.geometry) < 15
    assert (dammed.road_level_source, dammed.road_level_m) == ("dem", pytest.approx(crest_m[225, 152], abs=0.1))
    assert dammed.inlet_invert_m - dammed.grade * dammed.length_m / 2 == pytest.approx(ground[225, 152], abs=0.3)
    assert not crossings(filled, embankment_width_m=0).dwithin(natural.geometry, 50).any()


def test_a_road_off_the_dem_is_named_and_the_rest_are_done(tmp_path):
    lines = [across(5000), across(500, half_m=900), across(800)]
    result = designed(tmp_path, lines, {"name": ["Lejos", "Largo", "Bueno"], "width": ["7", "7", "wide"]})
    assert list(result.crossings.road_id) == ["Largo", "Bueno"]
    assert result.crossings.chainage_m[0] == pytest.approx(900, abs=0.01)
    assert "Lejos" in message(result, "road_off_dem")
    assert "(1.19 km): Largo" in message(result, "road_partly_off_dem").replace("1.20", "1.19")
    assert 'Bueno: its width_m is "wide"' in message(result, "road_value_unusable")


def test_with_no_rain_the_crossings_are_found_and_not_sized(tmp_path):
    result = designed(tmp_path, [across(800)], rain={}, sections={"land_use": None}, ditches=True)
    (crossing,) = result.crossings.itertuples()
    assert (crossing.status, crossing.area_ha) == ("unsized", pytest.approx(land_above_ha(800)))
    assert "roads_not_sized" in codes(result)


def test_a_depth_with_no_return_period_is_doubted(tmp_path):
    assert "road_rain_period_assumed" in codes(designed(tmp_path, [across(800)], rain={"depth_24h_mm": 120}))
    assert "road_rain_period_assumed" not in codes(designed(tmp_path, [across(800)], rain=RAIN))


@pytest.mark.parametrize(("coefficient", "is_far"), [(0.5, False), (0.1, True)])
def test_the_rational_formula_checks_a_small_basin(tmp_path, coefficient, is_far):
    (tmp_path / "idf.csv").write_text("return_period_years,duration_min,depth_mm\n25,5,10\n25,30,60\n25,1440,120\n")
    sections = {"land_use": {"curve_number": 80, "runoff_coefficient": coefficient}}
    rain = {"duration_table": tmp_path / "idf.csv", "return_period_years": 25, "upland_return_period_years": 25}
    result = designed(tmp_path, [across(800)], rain=rain, sections=sections)
    (crossing,) = result.crossings.itertuples()
    assert crossing.check_method == "rational"
    intensity_mm_h = (10 + 50 * math.log(crossing.tc_min / 5, 6)) * 60 / crossing.tc_min
    assert crossing.check_flow_m3s == pytest.approx(coefficient * intensity_mm_h * land_above_ha(800) / 360, rel=0.002)
    assert ("road_check_far" in codes(result)) == is_far


def test_flat_land_takes_the_flat_land_flow(tmp_path, valley_dem):
    rain = {"depth_48h_mm": 180, "return_period_years": 25}
    (crossing,) = designed(tmp_path, [across(800)], dem=valley_dem, rain=rain).crossings.itertuples()
    excess_mm = (180 - 0.2 * 63.5) ** 2 / (180 + 0.8 * 63.5)
    flow_m3s = (4.59 + 1.62 * excess_mm / 20) * land_above_ha(800) ** (5 / 6) / 1000
    assert (crossing.flood_method, crossing.design_flow_m3s) == ("flat-flow", pytest.approx(flow_m3s, rel=1e-3))
