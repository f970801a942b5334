import numpy as np
import pytest
import shapely

import watershed
from tests.support.terrains import at, block, fractal, project, valley, write_layer, write_raster, y_valley


def test_a_y_shaped_valley_has_three_reaches_that_meet_at_a_cell_centre(tmp_path):
    dem = write_raster(tmp_path / "y.tif", y_valley())
    plan = watershed.plan(project(dem, network={"drain_threshold_ha": 12}))
    reaches = plan.reaches.set_index("reach_id")
    assert reaches.to_reach.fillna("").to_dict() == {"R1": "", "R2": "R1", "R3": "R1"}
    assert [point.coords[0] for point in plan.junctions.geometry] == [at(60, 60)]
    assert reaches.geometry["R2"].coords[-1] == reaches.geometry["R1"].coords[0] == at(60, 60)
    assert reaches.rule_case["R1"] == 1


def test_a_line_askew_to_the_grid_is_no_staircase(tmp_path):
    row, column = np.indices((150, 100))
    dem = write_raster(tmp_path / "askew.tif", (20 - 0.02 * row + 0.06 * abs(column - 20 - 0.4 * row)).astype("f4"))
    for line in watershed.plan(project(dem)).reaches.geometry:
        assert line.length == pytest.approx(np.hypot(*np.subtract(line.coords[0], line.coords[-1])), rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_the_basins_share_out_the_land_and_flow_never_falls(tmp_path, seed):
    dem = write_raster(tmp_path / "plain.tif", fractal(150, seed, relief_m=0.5 + 2 * seed, cell=30), 30)
    plan = watershed.plan(project(dem))
    reaches, whole = plan.reaches.set_index("reach_id"), watershed.delineate(dem).basins.iloc[0]
    drained = plan.basins.union_all()
    assert plan.basins.area_ha.sum() == pytest.approx(reaches.area_ha["R1"]) == drained.area / 1e4
    # A drain takes all of the natural basin, and may take in a little more from its banks.
    assert whole.geometry.difference(drained).area == 0
    assert drained.difference(whole.geometry).area < 0.001 * drained.area
    inner = reaches.dropna(subset="to_reach")
    assert len(inner) > 5
    assert (reaches.design_flow_m3s[inner.to_reach].to_numpy() >= inner.design_flow_m3s).all()


def test_streams_outside_the_area_stay_natural_and_feed_it(tmp_path, valley_dem):
    area = write_layer(tmp_path / "area.gpkg", [block(60, 0, 100, 61)])
    reaches = watershed.plan(project(valley_dem, network={"area": area})).reaches
    assert list(reaches.status == "natural") == [False, True]
    assert reaches.area_ha[0] == pytest.approx(61)


def test_flat_land_takes_the_flat_flow_and_steep_land_the_peak(tmp_path, valley_dem):
    flat = watershed.plan(project(valley_dem)).reaches.iloc[0]
    assert (flat.governed_by, flat.design_flow_m3s) == ("flat", pytest.approx(14.4129e-3 * 61 ** (5 / 6), rel=1e-4))
    assert np.isnan(flat.peak_flow_m3s)
    hills = write_raster(tmp_path / "hills.tif", valley(along=0.012, across=0.04))
    steep = watershed.plan(project(hills)).reaches.iloc[0]
    assert (steep.governed_by, steep.peak_method, steep.drain_class) == ("peak", "tr55", "upland-carrier")
    with pytest.raises(watershed.InputError, match="Add depth_24h_mm"):
        watershed.plan(project(hills, rain={"depth_24h_mm": None}))


def test_a_threshold_above_the_basin_is_refused(valley_dem):
    with pytest.raises(watershed.InputError, match=r"drains 61\.0 ha.*Lower drain_threshold_ha"):
        watershed.plan(project(valley_dem, network={"drain_threshold_ha": 100}))


@pytest.mark.slow
def test_an_outlet_within_a_hollow_takes_no_land_from_below_it(tmp_path):
    heights = valley()
    heights[75:] += 0.5  # ponds the valley from about row 50 down
    dem = write_raster(tmp_path / "pond.tif", heights)
    terrain = {"outlets": [at(60, 30)], "conditioning": "fill"}
    natural_ha = watershed.delineate(dem, **terrain).basins.area_ha[0]
    plan = watershed.plan(project(dem, terrain=terrain), tmp_path / "out")
    again = watershed.plan(project(dem, terrain=terrain, network={"collectors": tmp_path / "out" / "plan.gpkg"}))
    assert natural_ha < 0.61 * 62
    assert plan.reaches.area_ha[0] == again.reaches.area_ha[0] == pytest.approx(natural_ha, rel=0.005)


def test_curves_keep_the_least_radius(tmp_path):
    row, column = np.indices((150, 100))
    meanders = (20 - 0.02 * row + 0.06 * abs(column - 50 - 6 * np.sin(row / 4))).astype("float32")
    plan = watershed.plan(project(write_raster(tmp_path / "meanders.tif", meanders)))
    line = plan.reaches.geometry[0]
    points = shapely.get_coordinates(line.interpolate(np.arange(0, line.length, 40))) @ (1, 1j)
    turns = abs(np.angle(np.diff(points)[1:] / np.diff(points)[:-1]))
    assert 40 / 1000 < turns.max() <= 40 / 244


def test_the_way_through_a_hollow_is_the_one_of_least_digging(tmp_path):
    """Two gaps in a wide ridge: the lower one, which water would take, lies at the end of a long detour."""
    heights = valley(100, 121, along=0.002, across=0.0005)
    heights[45:55] += 3
    heights[45:55, 60] -= 2.4
    heights[45:55, 115] -= 2.9
    heights[:, [0, -1]] += 3
    dem = write_raster(tmp_path / "ridge.tif", heights)
    settings = {"terrain": {"conditioning": "fill", "outlets": [at(99, 60)]}}
    water = watershed.delineate(dem, **settings["terrain"]).flow_paths.geometry[0]
    drains = watershed.plan(project(dem, network={"drain_threshold_ha": 30}, **settings)).reaches.union_all()
    assert water.distance(shapely.Point(at(50, 115))) < 10
    assert drains.distance(shapely.Point(at(50, 60))) < 30


@pytest.mark.slow
def test_infill_serves_the_land_that_was_far_from_a_drain(tmp_path):
    dem = write_raster(tmp_path / "wide.tif", valley(100, 101, 30, along=0.001, across=0.003), 30)
    network = {"field_drain_spacing_m": 500, "drain_threshold_ha": 50}
    bare, filled = (watershed.plan(project(dem, network=network | {"infill": how})) for how in ("none", "field-drains"))
    drains, far = bare.reaches.union_all(), bare.wet_land[bare.wet_land.kind == "far"].union_all()
    assert far.area == pytest.approx(bare.basins.union_all().difference(drains.buffer(250)).area, rel=0.01)
    assert far.area / 1e4 > 700
    assert filled.summary["totals"]["far_land_ha"] < 0.02 * 909
    assert filled.summary["totals"]["feasible_share"] == 1
    assert filled.reaches.length_m.sum() < 1.4 * 909e4 / 500
    lines = filled.reaches.geometry.to_numpy()
    assert not shapely.STRtree(lines).query(lines, predicate="crosses").size
