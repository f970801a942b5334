import numpy as np
import pytest

import watershed
from tests.support.terrains import codes, fractal, project, valley, write_raster

HEADER = "reach_id,to_reach,area_ha,drainage_coefficient,grade\n"
FEET = {"heights_like_feet", "feet_common_here"}


@pytest.mark.parametrize(
    ("crs", "base", "unit", "expected"),
    [
        ("EPSG:32614", 2240, None, set()),  # central Mexico, in metres
        ("EPSG:32614", 2240 / 0.3048, None, {"heights_like_feet"}),
        ("EPSG:32614", 2240 / 0.3048, "ft", set()),
        ("EPSG:5070", 100, None, {"feet_common_here"}),
        ("EPSG:5070", 100, "m", set()),
    ],
)
def test_heights_that_look_like_feet(tmp_path, crs, base, unit, expected):
    dem = write_raster(tmp_path / "dem.tif", valley() + base, crs=crs)
    assert codes(watershed.delineate(dem, height_unit=unit)) & FEET == expected


RANDOM = np.random.RandomState(0)
NOISY_COAST = np.where(np.arange(100) < 80, 0, RANDOM.randint(1, 9, (100, 100)))


@pytest.mark.parametrize(
    ("values", "is_told"),
    [
        (np.kron(RANDOM.choice([10, 30, 40, 50, 80], (12, 12)), np.ones((8, 8))), True),
        (fractal(100, 1).round(), False),
        (np.kron(fractal(40, 1, relief_m=15).round(), np.ones((3, 3))), False),
        (NOISY_COAST, False),
    ],
    ids=["land cover", "a plain in whole metres", "hills on finer cells", "a noisy coast"],
)
def test_land_use_given_as_the_dem(tmp_path, values, is_told):
    dem = write_raster(tmp_path / "dem.tif", values.astype("uint8"))
    assert ("heights_like_classes" in codes(watershed.delineate(dem))) == is_told


@pytest.mark.parametrize(("woods", "is_told"), [(10, True), (30, False)])
def test_land_use_given_as_curve_numbers(tmp_path, valley_dem, woods, is_told):
    values = np.where(np.indices((100, 61))[0] < 50, woods, 80).astype("uint8")
    result = watershed.delineate(valley_dem, land_use={"curve_number": write_raster(tmp_path / "cn.tif", values)})
    assert ("curve_numbers_like_classes" in codes(result)) == is_told


@pytest.mark.parametrize(("kind", "is_told"), [("uint8", True), ("int16", False), ("float32", False)])
def test_a_grey_picture_given_as_the_dem(tmp_path, kind, is_told):
    heights = fractal(100, 1)
    greys = (255 * (heights - heights.min()) / np.ptp(heights)).round()
    dem = write_raster(tmp_path / "dem.tif", greys.astype(kind))
    assert ("heights_like_picture" in codes(watershed.delineate(dem))) == is_told


@pytest.mark.parametrize(("depth", "is_told"), [(7.1, True), (180, False)])
def test_rain_that_looks_like_inches(valley_dem, depth, is_told):
    plan = watershed.plan(project(valley_dem, rain={"depth_48h_mm": depth, "depth_24h_mm": 0.6 * depth}))
    assert ("rain_very_light" in codes(plan)) == is_told


@pytest.mark.parametrize(("grade", "is_told"), [(0.1, True), (0.001, False)])
def test_a_grade_that_looks_like_a_percentage(tmp_path, grade, is_told):
    (tmp_path / "t.csv").write_text(f"{HEADER}A,,500,12.5,{grade}\n")
    assert ("grade_like_percentage" in codes(watershed.size(tmp_path / "t.csv"))) == is_told
