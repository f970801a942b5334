"""The land of a crater or a polder is the circle within its crest."""

import json

import numpy as np
import pytest
import shapely
from typer.testing import CliRunner

import watershed
from tests.support.terrains import at, codes, message, project, valley, write_layer, write_raster
from watershed.cli.app import app
from watershed.core.progress import silent
from watershed.errors import InputError
from watershed.findings import Findings
from watershed.project import Terrain
from watershed.runtime.workspace import Workspace
from watershed.workflows.site import route_site

CENTRE = at(60, 60)
CIRCLE_HA = pytest.approx(np.pi * 450**2 / 1e4, rel=0.025)  # the cells on the crest may go either way
AWAY = np.hypot(*(np.indices((121, 171)) - 60))


def crater(depth_m):
    return (30 - depth_m * abs(AWAY / 45 - 1)).astype("float32")


def area_ha(result):
    return result.basins.area_ha[0]


@pytest.mark.parametrize("conditioning", ["breach", "fill"])
@pytest.mark.parametrize("depth_m", [0.3, 0.8, 20])
def test_a_hollow_drains_whole_to_an_outlet_at_its_bottom(tmp_path, depth_m, conditioning):
    dem = write_raster(tmp_path / "dem.tif", crater(depth_m))
    result = watershed.delineate(dem, [at(62, 57)], conditioning=conditioning)
    assert area_ha(result) == CIRCLE_HA
    assert "hollow_ends_at_outlet" in codes(result)
    assert "basin_at_edge" not in codes(result)


def test_peaks_and_plans_take_the_whole_polder(tmp_path):
    settings = project(write_raster(tmp_path / "dem.tif", crater(0.8)), terrain={"outlets": [CENTRE]})
    assert watershed.compare_peaks(settings)["basins"][0]["area_ha"] == CIRCLE_HA
    assert watershed.plan(settings).summary["totals"]["area_ha"] == CIRCLE_HA


def test_a_level_polder_is_not_breached_through_its_dike(tmp_path):
    heights = 5 + np.random.RandomState(0).normal(0, 0.03, AWAY.shape) + 2 * (abs(AWAY - 45) < 1.5)
    dem = write_raster(tmp_path / "dem.tif", heights.astype("float32"))
    assert area_ha(watershed.delineate(dem, [at(60, 100)])) == CIRCLE_HA


def test_an_outlet_on_the_side_of_a_bowl_keeps_its_own_land_unless_it_is_a_sink(tmp_path):
    dem, side = write_raster(tmp_path / "dem.tif", crater(20)), at(45, 85)
    assert area_ha(watershed.delineate(dem, [side], snap_radius_m=10)) < 5
    for sinks in ([side], write_layer(tmp_path / "sinks.gpkg", [shapely.Point(side)], crs=4326)):
        assert area_ha(watershed.delineate(dem, [side], sinks=sinks)) == CIRCLE_HA


def test_two_polders_each_drain_to_their_own_outlet(tmp_path):
    one = crater(0.4)[:, :106]
    dem = write_raster(tmp_path / "dem.tif", np.hstack([one, one[:, -2::-1]]))
    assert list(watershed.delineate(dem, [CENTRE, at(60, 150)]).basins.area_ha) == [CIRCLE_HA] * 2


@pytest.mark.slow
@pytest.mark.parametrize("conditioning", ["breach", "fill"])
@pytest.mark.parametrize("kind", ["pit", "road", "high road"])
def test_an_outlet_in_a_pond_of_a_through_valley_takes_nothing_from_the_one_below(tmp_path, kind, conditioning):
    heights = valley(along=0.02, across=0.06)
    if kind == "pit":
        heights[47:50, 29:32] -= 1.5
    else:
        heights[50:52] = np.maximum(heights[50:52], heights[50, 30] + (3 if kind == "road" else 7))
    dem = write_raster(tmp_path / "dem.tif", heights)
    result = watershed.delineate(dem, [at(49, 30), at(99, 30)], conditioning=conditioning)
    assert result.basins.area_ha[1] == pytest.approx(61)
    assert "hollow_ends_at_outlet" not in codes(result)
    assert area_ha(result) == pytest.approx(30.5, rel=0.05) or "30.5 ha" in message(result, "outlet_in_hollow")


def test_an_outlet_on_a_stream_is_not_drawn_into_a_hole_beside_it(tmp_path):
    heights = valley()
    heights[47:52, 34:39] += 3
    heights[48:51, 35:38] -= 6
    assert area_ha(watershed.delineate(write_raster(tmp_path / "dem.tif", heights), [at(60, 30)])) > 36
    assert area_ha(watershed.delineate(tmp_path / "dem.tif", [at(54, 30)])) > 30


def test_a_sink_keeps_its_land_from_the_outlet_below(tmp_path, valley_dem):
    points = ["--outlet", "{},{}".format(*at(99, 30)), "--sink", "{},{}".format(*at(39, 31))]
    run = CliRunner().invoke(app, ["basins", str(valley_dem), *points, "--out", str(tmp_path / "out"), "--json"])
    assert json.loads(run.stdout)["basins"][0]["area_ha"] == pytest.approx(61 * 0.6)
    plan = watershed.plan(project(valley_dem, terrain={"outlets": [at(99, 30)], "sinks": [at(39, 31)]}))
    assert plan.summary["totals"]["area_ha"] == pytest.approx(61 * 0.6, rel=0.02)
    assert "24.4 ha" in message(plan, "sink_takes")


def test_a_sink_takes_the_water_of_a_mapped_stream(tmp_path, valley_dem):
    streams = write_layer(tmp_path / "streams.gpkg", [shapely.LineString([at(2, 30), at(99, 30)])])
    result = watershed.delineate(valley_dem, [at(99, 30)], sinks=[at(39, 33)], streams=streams)
    assert area_ha(result) == pytest.approx(61 * 0.6, rel=0.02)


def test_a_sink_off_the_dem_is_refused_by_name(valley_dem):
    with pytest.raises(InputError, match=r"Sink 1 .* exchanged"):
        watershed.delineate(valley_dem, sinks=[at(39, 30)[::-1]])


def test_tiles_route_to_a_sink_as_a_single_pass_does(tmp_path):
    heights = crater(3) + np.random.RandomState(0).normal(0, 0.2, AWAY.shape).astype("float32")
    settings, routed = Terrain(dem=write_raster(tmp_path / "dem.tif", heights), outlets=[CENTRE]), []
    for space in Workspace(1000), Workspace(37, tmp_path):
        with space.in_use():
            routed.append(route_site(settings, Findings(), silent)[0])
    assert routed[0].sinks == routed[1].sinks != ()
    assert routed[0].embankments == routed[1].embankments
    np.testing.assert_array_equal(routed[0].routing.downstream, routed[1].routing.downstream)
