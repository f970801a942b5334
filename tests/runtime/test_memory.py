"""A process that remembers its stages must give what a fresh one gives."""

import shutil

import geopandas as gpd
import pytest
import rasterio
import shapely
from geopandas.testing import assert_geodataframe_equal

import watershed
from tests.support.terrains import at
from watershed.core.progress import silent
from watershed.findings import Findings
from watershed.project import DemSource, Terrain
from watershed.runtime.memory import Memory, remembered
from watershed.workflows.site import LandStudy, survey_basins

TERRAIN_STAGES = {"read_dem", "drain_naturally", "land_slope_pct", "_open_surface"}


@pytest.fixture
def keys(demo, demo_folder, tmp_path):
    shutil.copytree(demo_folder, tmp_path / "site", ignore=shutil.ignore_patterns("out"))
    demo.reaches[demo.reaches.status != "natural"][["geometry"]].to_file(tmp_path / "lines.gpkg")
    keys = watershed.Project.load(tmp_path / "site/project.toml").model_dump(exclude_unset=True)
    keys["design"]["profile"] = "uniform"
    keys["network"]["collectors"] = tmp_path / "lines.gpkg"
    return keys


def add_a_lateral(keys):
    lines = gpd.read_file(keys["network"]["collectors"])
    middle = lines.geometry[lines.length.idxmax()].interpolate(0.5, normalized=True)
    lines.loc[len(lines), "geometry"] = shapely.LineString([(middle.x - 300, middle.y + 100), middle])
    lines.to_file(keys["network"]["collectors"])


def raise_the_rain(keys):
    keys["rain"]["depth_48h_mm"] += 30


def change_the_legend(keys):
    legend = keys["land_use"]["legend"]
    legend.write_text(legend.read_text("utf-8").replace("row-crops-straight-good", "fallow"), "utf-8")


def tilt_the_dem(keys):
    (path,) = keys["terrain"]["dem"]
    with rasterio.open(path, "r+") as dem:
        dem.write(dem.read(1) * 1.05, 1)


@pytest.mark.slow
@pytest.mark.parametrize("change", [add_a_lateral, raise_the_rain, change_the_legend, tilt_the_dem])
def test_a_change_is_seen_and_only_a_new_dem_starts_terrain_work(keys, change):
    def plan():
        return watershed.plan(watershed.Project.model_validate(keys))

    memory = Memory()
    with memory.in_use():
        before = plan()
    change(keys)
    with memory.in_use():
        again = plan()
    fresh = plan()
    assert_geodataframe_equal(again.reaches, fresh.reaches)
    assert again.findings == fresh.findings
    assert again.reaches.excavation_m3.sum() != before.reaches.excavation_m3.sum()
    assert bool(TERRAIN_STAGES & set(memory.worked)) == (change is tilt_the_dem)


@pytest.mark.parametrize(
    ("change", "worked"),
    [
        ({"outlets": [at(80, 30)], "snap_radius_m": 30}, set()),
        ({"slope_baseline_m": 100}, {"land_slope_pct"}),
        ({"breach_depth_m": 2}, {"drain_naturally"}),
        ({"conditioning": "fill"}, {"drain_naturally"}),
        ({"cell_size_m": 20}, TERRAIN_STAGES),
    ],
)
def test_a_key_of_the_terrain_starts_only_the_stages_that_read_it(valley_dem, change, worked):
    memory = Memory()
    for keys in {}, change:
        with memory.in_use():
            survey_basins(LandStudy(terrain=Terrain(dem=valley_dem, **keys)), Findings(), silent)
    assert TERRAIN_STAGES & set(memory.worked) == worked


def test_a_new_setting_is_either_in_the_key_or_out_of_the_stages_reach(valley_dem):
    class LaterTerrain(Terrain):
        smoothing_m: float

    @remembered()
    def declared(settings: LaterTerrain):
        return settings.smoothing_m

    @remembered()
    def undeclared(settings: DemSource):
        return settings.smoothing_m

    with Memory().in_use():
        assert [declared(LaterTerrain(dem=valley_dem, smoothing_m=m)) for m in (1, 2)] == [1, 2]
        with pytest.raises(AttributeError, match="smoothing_m"):
            undeclared(LaterTerrain(dem=valley_dem, smoothing_m=1))


def test_a_function_counts_in_a_key_unless_it_reports_progress():
    @remembered()
    def stage(formula, progress):
        return formula(1, 2)

    with (memory := Memory()).in_use():
        assert [stage(min, print), stage(max, print), stage(max, silent)] == [1, 2, 2]
    assert len(memory.worked) == 2


@pytest.mark.slow
def test_a_new_lateral_leaves_part_of_the_least_cost_search_as_it_was(keys):
    keys["design"]["profile"] = "least-cost"
    memory, searches = Memory(), []
    for change in lambda _: None, add_a_lateral:
        change(keys)
        with memory.in_use():
            again = watershed.plan(watershed.Project.model_validate(keys))
        searches.append(memory.worked.count("labels_for"))
    assert 0 < searches[1] < searches[0]
    assert_geodataframe_equal(again.reaches, watershed.plan(watershed.Project.model_validate(keys)).reaches)
