"""A process that remembers its stages must give what a fresh one gives."""

import shutil

import geopandas as gpd
import pytest
import rasterio
import shapely
from geopandas.testing import assert_geodataframe_equal

import watershed
from watershed.runtime.memory import Memory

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
