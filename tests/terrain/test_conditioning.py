import numpy as np
import pyflwdir
import pytest
import shapely

import watershed
from tests.support.terrains import at, codes, fractal, project, valley, write_layer, write_raster
from watershed.core.progress import silent
from watershed.findings import Findings
from watershed.project import Terrain
from watershed.terrain.flood import flooded_surface_m
from watershed.terrain.rim import rim_of
from watershed.workflows.site import route_site


def long_flat():
    heights = np.full((9, 1500), 5, "float32")
    heights[[0, -1]] = heights[:, 0] = 6
    return heights


def flat_with_a_hair_of_a_rim():
    return np.pad(np.full((200, 200), 2000, "float32"), 1, constant_values=2000.001)


def lake():
    heights = valley()
    heights[30:60, 10:50] = 15
    return heights


@pytest.mark.parametrize("heights", [long_flat(), flat_with_a_hair_of_a_rim(), lake(), fractal(200, 1).round()])
@pytest.mark.parametrize("conditioning", ["breach", "fill"])
def test_all_water_reaches_the_edge(tmp_path, heights, conditioning):
    settings = Terrain(dem=write_raster(tmp_path / "dem.tif", heights), conditioning=conditioning)
    routing = route_site(settings, Findings(), silent)[0].routing
    ends = routing.downstream < 0
    assert not ends.reshape(heights.shape)[1:-1, 1:-1].any()
    assert routing.cells_above[ends].sum() == heights.size


def test_hollows_fill_to_the_levels_that_pyflwdir_finds():
    heights = fractal(150, seed=2)
    expected = pyflwdir.dem.fill_depressions(heights)[0]
    assert (expected > heights).mean() > 0.05
    assert flooded_surface_m(heights, rim_of(heights)) == pytest.approx(expected, abs=1e-5)


def test_an_embankment_is_breached_where_filling_would_spill_the_valley_elsewhere(tmp_path):
    heights = valley()
    heights[50:52] += 3
    dem = write_raster(tmp_path / "road.tif", heights)
    breached, filled = (watershed.delineate(dem, [at(99, 30)], conditioning=how) for how in ("breach", "fill"))
    assert breached.basins.area_ha[0] == pytest.approx(61)
    assert "hollows_breached" in codes(breached)
    assert filled.basins.area_ha[0] < 32


def test_flow_follows_mapped_streams_but_levels_are_those_of_the_dem(tmp_path, valley_dem):
    lines = [shapely.LineString([at(5, 40), at(99, 40)]), shapely.LineString([at(60, 20), at(70, 55)])]
    streams = write_layer(tmp_path / "streams.gpkg", lines)
    plan = watershed.plan(project(valley_dem, terrain={"streams": streams, "outlets": [at(99, 40)]}))
    assert plan.reaches.area_ha[0] > 40
    assert plan.stations.ground_m.min() >= 20


def test_a_dem_cut_to_its_basin_keeps_its_water(tmp_path):
    heights = fractal(300, seed=5, relief_m=0.6)
    whole = watershed.delineate(write_raster(tmp_path / "whole.tif", heights)).basins.iloc[0]
    inside = shapely.contains_xy(whole.geometry, *at(*np.indices(heights.shape)))
    result = watershed.delineate(write_raster(tmp_path / "cut.tif", np.where(inside, heights, np.nan)))
    assert result.basins.area_ha[0] == pytest.approx(whole.area_ha, rel=0.002)
    assert "rim_closed" in codes(result)


def test_a_round_clip_is_not_taken_for_a_basin(tmp_path):
    heights = fractal(200, seed=5)
    heights[np.hypot(*(np.indices(heights.shape) - 100)) > 95] = np.nan
    assert "rim_closed" not in codes(watershed.delineate(write_raster(tmp_path / "round.tif", heights)))
