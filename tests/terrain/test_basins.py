import math

import numpy as np
import pytest
import shapely

import watershed
from tests.support.terrains import at, codes, fractal, valley, write_layer, write_raster, y_valley
from watershed.core.progress import silent
from watershed.findings import Findings
from watershed.project import Terrain
from watershed.terrain.routing import DIRECTION_CODES
from watershed.terrain.zones import divide
from watershed.workflows.site import route_site


def test_the_measures_of_a_v_shaped_valley(valley_dem):
    basin = watershed.delineate(valley_dem, [at(99, 30)], land_use={"curve_number": 75}).basins.iloc[0]
    length_m, drop_m = 300 + 990, 0.006 * 300 + 0.002 * 990
    assert (basin.area_ha, basin.flow_length_m, basin.flat_share) == pytest.approx((61, length_m, 1))
    assert (basin.drop_m, basin.relief_m) == pytest.approx((drop_m, drop_m), rel=1e-4)
    assert basin.shape_index == pytest.approx(length_m**2 / 61e4)
    assert basin.tc_min == pytest.approx(0.0195 * length_m**1.155 * drop_m**-0.385, rel=1e-4)
    lag_h = length_m**0.8 * (1000 / 75 - 9) ** 0.7 / (735 * math.sqrt(basin.slope_pct))
    assert basin.tc_scs_lag_min == pytest.approx(60 * lag_h / 0.6)


def test_noise_does_not_make_a_plain_steep(tmp_path):
    plane = valley(200, 201, 3, along=0.004, across=0) + np.random.RandomState(1).normal(0, 0.04, (200, 201))
    basin = watershed.delineate(write_raster(tmp_path / "lidar.tif", plane, 3), rim="closed").basins.iloc[0]
    assert (basin.flat_share, basin.slope_pct) == (1, pytest.approx(0.4, rel=0.03))


@pytest.mark.slow
def test_our_zones_are_the_catchments_of_pysheds(tmp_path):
    dem = write_raster(tmp_path / "plain.tif", fractal(120, seed=3))
    drainage, _ = route_site(Terrain(dem=dem), Findings(), silent)
    routing, grid = drainage.routing, drainage.dem.grid
    steps = routing.downstream - np.arange(120**2)
    directions = np.full(120**2, -1)
    for code, step in zip(DIRECTION_CODES, (-120, -119, 1, 121, 120, 119, -1, -121), strict=True):
        directions[(steps == step) & (routing.downstream >= 0)] = code
    from pysheds.grid import Grid
    from pysheds.sview import Raster, ViewFinder

    view = ViewFinder(affine=grid.transform, shape=(122, 122), nodata=np.int64(0))
    padded = Raster(np.pad(directions.reshape(120, 120), 1), view)  # pysheds leaves out the rim
    for pour in np.argsort(routing.cells_above)[[-1, -40, -400]]:
        row, column = divmod(int(pour), 120)
        theirs = Grid(view).catchment(column + 1, row + 1, padded, dirmap=DIRECTION_CODES, xytype="index")
        assert (divide(routing, np.array([pour]), grid).mask == np.asarray(theirs)[1:-1, 1:-1]).all()


def test_nested_outlets_each_get_their_whole_basin(tmp_path, valley_dem):
    points = [at(99, 30), at(49, 30)]
    layer = write_layer(tmp_path / "outlets.gpkg", shapely.points(points), crs=4326)
    for outlets in (points, layer):
        basins = watershed.delineate(valley_dem, outlets).basins
        assert list(basins.area_ha) == pytest.approx([61, 30.5]) == list(basins.area / 1e4)


@pytest.mark.parametrize(("point", "area_ha"), [(at(49, 31), 30.5), (at(102, 30), 61)])
def test_an_outlet_off_the_stream_or_just_off_the_data_is_snapped(valley_dem, point, area_ha):
    result = watershed.delineate(valley_dem, [point])
    assert result.basins.area_ha[0] == pytest.approx(area_ha)
    assert "outlet_moved" in codes(result)


def test_an_outlet_just_above_a_confluence_stays_on_its_branch(tmp_path):
    result = watershed.delineate(write_raster(tmp_path / "y.tif", y_valley()), [at(58, 58), at(60, 60)])
    branch_ha, both_ha = result.basins.area_ha
    assert result.basins.snap_distance_m[0] == 0
    assert 0.4 < branch_ha / both_ha < 0.5


def test_two_points_in_one_cell_give_one_basin(valley_dem):
    x, y = at(49, 31)
    first, second = watershed.delineate(valley_dem, [(x - 4, y + 4), (x + 4, y - 4)]).basins.geometry
    assert first.equals(second)


def test_a_basin_that_meets_the_edge_is_reported(valley_dem):
    assert "basin_at_edge" in codes(watershed.delineate(valley_dem))
