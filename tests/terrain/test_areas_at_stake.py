"""Each finding states an area and a setting, and that setting must give that area."""

import re
import tomllib

import numpy as np
import pytest
import shapely

import watershed
from tests.support.terrains import at, codes, fractal, message, project, valley, write_raster, y_valley

OUTLET = [at(99, 30)]


def areas_ha(result, code):
    return [float(text) for text in re.findall(r"([\d.]+) ha", message(result, code))]


def settings_in(result, code):
    return tomllib.loads("\n".join(re.findall(r'\w+ = (?:"\w+"|\d+)', message(result, code))))


def road(tmp_path, rise_m, cells):
    heights = valley()
    heights[60 : 60 + cells] += rise_m
    return write_raster(tmp_path / "road.tif", heights)


@pytest.mark.parametrize(
    ("rise_m", "cells", "given", "needed"),
    [
        (8, 2, {}, {"breach_depth_m"}),
        (1.7, 2, {"breach_depth_m": 1}, {"breach_depth_m"}),
        (3, 14, {}, {"breach_length_m"}),
        (3, 2, {"conditioning": "fill"}, {"conditioning"}),
        (12, 14, {}, {"breach_depth_m", "breach_length_m"}),
    ],
)
def test_an_embankment_that_turns_the_valley_away(tmp_path, rise_m, cells, given, needed):
    result = watershed.delineate(dem := road(tmp_path, rise_m, cells), OUTLET, **given)
    settings = settings_in(result, "embankment_turns_away")
    assert set(settings) == needed
    assert result.basins.area_ha[0] + areas_ha(result, "embankment_turns_away")[0] == pytest.approx(61, rel=0.02)
    cut = watershed.delineate(dem, OUTLET, **settings)
    assert cut.basins.area_ha[0] == pytest.approx(61)
    assert "embankment_turns_away" not in codes(cut)


def test_a_plan_tells_of_the_embankment_too(tmp_path):
    plan = watershed.plan(project(road(tmp_path, 8, 2), terrain={"outlets": OUTLET}))
    assert areas_ha(plan, "embankment_turns_away")[0] == pytest.approx(61 * 0.6, rel=0.03)


def test_an_embankment_that_turns_one_valley_into_the_next(tmp_path):
    heights = np.hstack([valley(along=0.01, across=0.02), valley(along=0.01, across=0.02)[:, 1:]])
    heights[:, :30] += np.linspace(5, 0, 30)
    heights[80:82, :61] += 12
    dem, outlet = write_raster(tmp_path / "dem.tif", heights), [at(99, 90)]
    result = watershed.delineate(dem, outlet)
    cut = watershed.delineate(dem, outlet, **settings_in(result, "embankment_turns_in"))
    gained_ha = result.basins.area_ha[0] - cut.basins.area_ha[0]
    assert areas_ha(result, "embankment_turns_in")[0] == pytest.approx(gained_ha, rel=0.05)


def test_a_dam_that_spills_into_its_own_valley_is_not_reported(tmp_path):
    heights = valley(along=0.02, across=0.06)
    heights[50:52] = np.maximum(heights[50:52], heights[50, 30] + 7)
    result = watershed.delineate(write_raster(tmp_path / "dem.tif", heights), OUTLET)
    assert result.basins.area_ha[0] == pytest.approx(61)
    assert not any(code.startswith("embankment") for code in codes(result))


def cut_to_basin(tmp_path, heights, stored):
    whole = watershed.delineate(write_raster(tmp_path / "whole.tif", heights)).basins.iloc[0]
    inside = shapely.contains_xy(whole.geometry, *at(*np.indices(heights.shape)))
    return write_raster(tmp_path / "cut.tif", np.where(inside, stored, np.nan)), whole.area_ha


def test_a_plain_in_whole_metres_cut_to_its_basin_is_offered_a_closed_rim(tmp_path):
    heights = fractal(160, seed=0, relief_m=0.3, tilt=0.002)
    dem, whole_ha = cut_to_basin(tmp_path, heights, heights.round())
    result = watershed.delineate(dem)
    assert "basin_at_edge" not in codes(result)
    expected_ha = [whole_ha - result.basins.area_ha[0], whole_ha]
    assert areas_ha(result, "rim_may_be_divide") == pytest.approx(expected_ha, abs=0.06)
    closed = watershed.delineate(dem, **settings_in(result, "rim_may_be_divide"))
    assert closed.basins.area_ha[0] == pytest.approx(whole_ha)


def test_a_closed_rim_tells_what_an_open_one_gives(tmp_path):
    heights = fractal(160, seed=5, relief_m=0.6)
    dem, _ = cut_to_basin(tmp_path, heights, heights)
    result = watershed.delineate(dem)
    opened = watershed.delineate(dem, **settings_in(result, "rim_closed"))
    assert areas_ha(result, "rim_closed")[0] == pytest.approx(opened.basins.area_ha[0], rel=0.02)


@pytest.mark.parametrize("crs", [None, "EPSG:4326"])
def test_an_outlet_beside_a_confluence(tmp_path, crs):
    from pyproj import Transformer

    dem = write_raster(tmp_path / "y.tif", y_valley())
    point = Transformer.from_crs(32615, crs or 32615, always_xy=True).transform(*at(61, 60))
    result = watershed.delineate(dem, [point], outlets_crs=crs)
    place = tuple(map(float, message(result, "outlet_at_confluence").split()[-1][:-1].split(",")))
    moved = watershed.delineate(dem, [place], outlets_crs=crs)
    both_ha = [result.basins.area_ha[0], moved.basins.area_ha[0]]
    assert areas_ha(result, "outlet_at_confluence") == pytest.approx(both_ha, abs=0.06)
    assert both_ha[1] == pytest.approx(both_ha[0] / 2, rel=0.1)
    assert "outlet_at_confluence" not in codes(watershed.delineate(dem, [at(70, 60)]))


def test_the_larger_branch_is_told_of_the_stream_below_it(tmp_path):
    result = watershed.delineate(write_raster(tmp_path / "y.tif", y_valley()[:, :105]), [at(59, 59)])
    area_ha, other_ha = areas_ha(result, "outlet_at_confluence")
    assert 1.25 < other_ha / area_ha < 2


def trough(rows_past_crest):
    """A valley that falls to the south between rounded divides at the DEM's edges, with a rounded head."""
    row, column = np.indices((101, 61))
    heights = 20 + 3 * np.cos(np.pi * row / 125) + 4 * abs(np.sin(np.pi * (column - 30) / 60))
    return heights[rows_past_crest:].astype("float32")


@pytest.mark.slow
@pytest.mark.parametrize("turns", range(4))
@pytest.mark.parametrize(("rows_past_crest", "is_open"), [(0, False), (30, True)])
def test_the_edge_is_reported_only_where_the_ground_still_rises(tmp_path, rows_past_crest, is_open, turns):
    dem = write_raster(tmp_path / "dem.tif", np.rot90(trough(rows_past_crest), turns))
    result = watershed.delineate(dem)
    assert result.basins.area_ha[0] == pytest.approx(0.61 * (101 - rows_past_crest))
    assert ("basin_at_edge" in codes(result)) == is_open


def test_a_river_that_comes_in_over_a_level_floor_is_reported(tmp_path):
    heights = trough(0)
    heights[:40, 22:39] = np.minimum(heights[:40, 22:39], heights[40, 30])
    assert "basin_at_edge" in codes(watershed.delineate(write_raster(tmp_path / "dem.tif", heights)))
