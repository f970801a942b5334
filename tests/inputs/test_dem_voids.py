"""Undeclared codes, seams and steps, each on many made-up terrains."""

import itertools

import numpy as np
import pytest
import shapely
from rasterio.transform import Affine
from scipy import ndimage

import watershed
from tests.support.terrains import NORTH, WEST, at, block, codes, fractal, message, project, valley, write_raster
from watershed.findings import Findings
from watershed.inputs.dem import read_dem
from watershed.inputs.height_checks import check_height_steps
from watershed.project import Terrain
from watershed.runtime import workspace

SIZE = 96
ROW, COLUMN = np.indices((SIZE, SIZE))
POND = np.hypot(ROW - 40, COLUMN - 50) < 12


def read(dem, **settings):
    findings = Findings()
    ground = read_dem(Terrain(dem=dem, height_unit="m", **settings), findings)
    return ground, {finding.code: finding.message for finding in findings.found}


def terrains(seeds=range(1)):
    """Heights from 0 up: plains to mountains, smooth or noisy, whole metres or not, resampled or not."""
    for seed, relief_m, noise, step_m, zoom in itertools.product(seeds, (0.5, 5, 60), (0, 0.05), (0, 1), (1, 3)):
        heights_m = fractal(SIZE // zoom, seed, relief_m)
        heights_m += np.random.RandomState(seed).normal(0, noise * relief_m, heights_m.shape)
        heights_m = ndimage.zoom(heights_m - heights_m.min(), zoom, order=1)
        yield relief_m, heights_m.round() if step_m else heights_m


def low_lands(heights_m):
    """Real ground at and under sea level."""
    middle_m = np.median(heights_m).round()
    yield heights_m - middle_m
    yield np.maximum(heights_m - middle_m, 0)  # a sea, with lagoons
    yield np.maximum(heights_m - middle_m - 99, -99)  # a salt lake
    yield np.where(heights_m < middle_m, 0, heights_m - middle_m + 3)  # level water or a polder, behind a wall


@pytest.mark.slow
@pytest.mark.parametrize(("code", "base_m"), [(0, 30), (-99, 0), (-99.9, 0), (-1, 30), (999, 10)])
@pytest.mark.parametrize("void", [POND, np.hypot(ROW - 48, COLUMN - 48) > 44], ids=["hole", "border"])
def test_an_undeclared_code_reads_as_a_declared_one(tmp_path, code, base_m, void):
    for relief_m, heights_m in terrains():
        coded = np.where(void, code, heights_m + base_m + 3 * relief_m).astype("float32")
        ground, found = read(write_raster(tmp_path / "dem.tif", coded))
        np.testing.assert_array_equal(ground.heights_m, read(tmp_path / "dem.tif", nodata=code)[0].heights_m)
        assert f"{void.sum() / 100:.2f} ha are exactly {code}" in found["voids_undeclared"]


@pytest.mark.slow
def test_low_land_seas_and_lakes_stay_ground(tmp_path):
    for heights_m in (land for _, each in terrains() for land in low_lands(each)):
        ground, _ = read(write_raster(tmp_path / "dem.tif", heights_m.astype("float32")))
        np.testing.assert_array_equal(ground.heights_m, heights_m.astype("float32"))


def test_a_polder_within_a_wall_stays_ground_and_the_doubt_is_told(tmp_path):
    ground, found = read(write_raster(tmp_path / "dem.tif", np.where(POND, 0, valley(SIZE, SIZE) - 19)))
    assert (ground.heights_m[POND] == 0).all()
    assert "set nodata = 0" in found["voids_suspected"]


@pytest.mark.parametrize(("code", "zoom"), [(-77, 1), (0, 1.3)], ids=["unusual", "smeared"])
def test_an_unusual_or_smeared_code_is_a_doubt(tmp_path, code, zoom):
    heights_m = ndimage.zoom(np.where(POND, code, valley(SIZE, SIZE)), zoom, order=1)
    ground, found = read(write_raster(tmp_path / "dem.tif", heights_m))
    np.testing.assert_array_equal(ground.heights_m, heights_m)
    assert f"set nodata = {code}" in found["voids_suspected"]


def test_a_void_of_zeros_is_told_from_the_sea_in_the_same_file(tmp_path):
    heights_m = np.maximum(0.5 * (80 - ROW), 0).astype("float32")
    dem = write_raster(tmp_path / "dem.tif", np.where(POND, 0, heights_m))
    declared = write_raster(tmp_path / "declared.tif", np.where(POND, np.nan, heights_m))
    np.testing.assert_array_equal(read(dem)[0].heights_m, read(declared)[0].heights_m)
    assert (read(dem, nodata=-9999)[0].heights_m[POND] == 0).all()


@pytest.mark.parametrize("settings", [{}, {"cell_size_m": 30}, {"window": block(10, 20, 90, 80).bounds}])
@pytest.mark.parametrize(
    "transform", [None, Affine(10, 0, WEST, 0, 10, NORTH - 960), Affine(10, 1, WEST, 1, -10, NORTH)]
)
def test_codes_go_before_any_resampling_and_across_strips(tmp_path, monkeypatch, settings, transform):
    monkeypatch.setattr(workspace, "_STRIP_CELLS", 16 * SIZE)
    monkeypatch.setattr("watershed.inputs.dem._MOST_WARPED_CELLS", 16 * SIZE)
    coded = np.where(POND | (ROW >= 80), -99, valley(SIZE, SIZE))
    dem = write_raster(tmp_path / "dem.tif", coded, transform=transform, blockysize=16)
    np.testing.assert_array_equal(read(dem, **settings)[0].heights_m, read(dem, nodata=-99, **settings)[0].heights_m)


@pytest.mark.parametrize("rows", [1, 4])
def test_a_seam_between_tiles_loses_no_land(tmp_path, rows):
    below = Affine(10, 0, WEST, 0, -10, NORTH - 10 * (70 + rows))
    tiles = [
        write_raster(tmp_path / "north.tif", valley()[:70]),
        write_raster(tmp_path / "south.tif", valley()[70 + rows :], transform=below),
    ]
    assert read(tiles)[0].heights_m == pytest.approx(valley(), abs=1e-4)
    result = watershed.delineate(tiles, [at(99, 30)])
    assert result.basins.area_ha[0] == pytest.approx(61)
    assert f"part {0.61 * (30 - rows):.1f} ha from the other 42.7 ha" in message(result, "seams_bridged")


SEAMS = {
    "crossed": (ROW == 30) | (abs(COLUMN - 60) < 2),
    "half way": (ROW == 30) & (COLUMN < 50),
    "slanting": abs(ROW - 20 - 0.4 * COLUMN) < 1.5,
}


@pytest.mark.slow
@pytest.mark.parametrize("seam", SEAMS.values(), ids=SEAMS)
def test_seams_of_any_form_are_bridged(tmp_path, seam):
    for relief_m, heights_m in terrains():
        ground, found = read(write_raster(tmp_path / "dem.tif", np.where(seam, np.nan, heights_m)))
        assert "seams_bridged" in found
        assert abs(ground.heights_m - heights_m)[seam][10:-10].mean() < 0.5 * relief_m


def test_the_outline_of_a_clipped_basin_is_no_seam(tmp_path):
    for seed in range(8):
        dem = write_raster(tmp_path / "dem.tif", heights_m := fractal(SIZE, seed, 5))
        inside = watershed.delineate(dem).basins.geometry[0].contains(shapely.points(*at(ROW, COLUMN)))
        assert "seams_bridged" not in read(write_raster(dem, np.where(inside, heights_m, np.nan)))[1]


def step_warning(dem, **settings):
    findings = Findings()
    check_height_steps(read(dem, **settings)[0], 0.2, findings)
    return "".join(finding.message for finding in findings.found)


@pytest.mark.parametrize("step_m", [1, 0.5, 0.3048])
def test_steps_are_seen_in_any_unit_and_after_resampling(tmp_path, step_m):
    stepped_m = (valley(200, 121, along=0.001, across=0.002) / step_m).round() * step_m
    for heights_m, settings in ((stepped_m, {"cell_size_m": 20}), (ndimage.zoom(stepped_m, 1.3, order=1), {})):
        assert f"steps of {step_m:.2g} m" in step_warning(write_raster(tmp_path / "dem.tif", heights_m), **settings)


def test_fine_heights_have_no_steps(tmp_path):
    for relief_m, seed in itertools.product((0.1, 1, 30), range(3)):
        heights_m = fractal(SIZE, seed, relief_m, tilt=0)
        for form_m in (heights_m.round(1), heights_m.clip(50), heights_m[::8, ::8].repeat(8, 0).repeat(8, 1)):
            assert not step_warning(write_raster(tmp_path / "dem.tif", form_m))


def test_a_plan_on_whole_metres_weighs_them_against_its_freeboard(tmp_path):
    dem = write_raster(tmp_path / "dem.tif", valley().astype("int16"))
    assert "steps of 1 m, against a freeboard of 0.2 m" in message(watershed.plan(project(dem)), "heights_stepped")
    assert "heights_stepped" not in codes(watershed.plan(project(dem, design={"freeboard_m": 1})))
