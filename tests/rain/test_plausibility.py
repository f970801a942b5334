"""A depth of rain meets one test, however it arrives, and is scaled only from a return period that is known."""

import numpy as np
import pytest
import rasterio

import watershed
from tests.support.terrains import valley, write_raster

STORM_MM = 63.5  # 2.5 inches


@pytest.fixture
def peaks(tmp_path):
    dem = write_raster(tmp_path / "dem.tif", valley())

    def peaks(years=None, **rain):
        project = watershed.Project(terrain={"dem": dem, "height_unit": "m"}, land_use={"curve_number": 75}, rain=rain)
        summary = watershed.compare_peaks(project, return_period_years=years)
        (row,) = (row for row in summary["basins"][0]["methods"] if row["method"] == "tr55")
        return row["rain_mm"], {each["code"] for each in summary["findings"] if each["code"].startswith("rain_")}

    return peaks


def isohyets(folder, value, unit=None):
    path = write_raster(folder / "rain.tif", np.full(valley().shape, value))
    with rasterio.open(path, "r+") as raster:
        raster.units = (unit or "",)
    return path


@pytest.mark.slow
@pytest.mark.parametrize("way", ["typed", "raster", "table"])
@pytest.mark.parametrize(
    ("depth_mm", "code"), [(2.5, "rain_very_light"), (STORM_MM, None), (635, "rain_very_heavy"), (1100, "refused")]
)
def test_every_way_in_meets_the_same_test(peaks, tmp_path, way, depth_mm, code):
    (tmp_path / "t.csv").write_text(
        f"tr,Duración (días),Lámina (cm)\n2,1,{depth_mm / 10}\n5,1,{depth_mm / 10}", "utf-8"
    )
    rain = {
        "typed": {"depth_24h_mm": depth_mm},
        "raster": {"isohyets_24h": isohyets(tmp_path, depth_mm)},
        "table": {"duration_table": tmp_path / "t.csv"},
    }[way]
    if code == "refused":
        with pytest.raises(watershed.InputError, match=r"thousandths of an inch.* 27\.9 mm"):
            peaks(**rain)
    else:
        assert peaks(**rain)[1] == {code} - {None}


@pytest.mark.parametrize(
    ("value", "declared", "setting"), [(2500, None, "thousandths-of-inch"), (2.5, "inches", None), (0.0635, "m", None)]
)
def test_the_unit_of_a_raster_is_converted(peaks, tmp_path, value, declared, setting):
    rain = {"isohyets_24h": isohyets(tmp_path, value, declared), "isohyet_unit": setting}
    assert peaks(**rain) == (pytest.approx(STORM_MM), set())


def test_a_raster_of_intensities_is_refused(peaks, tmp_path):
    with pytest.raises(watershed.InputError, match='in "mm/h"'):
        peaks(isohyets_24h=isohyets(tmp_path, 30, "mm/h"))


def test_a_typed_depth_is_carried_to_another_period_only_from_its_own(peaks):
    with pytest.raises(watershed.InputError, match="Set upland_return_period_years"):
        peaks(100, depth_24h_mm=100)
    assert peaks(100, depth_24h_mm=100, upland_return_period_years=100) == (100, set())
    assert peaks(128, depth_24h_mm=100, upland_return_period_years=2) == (pytest.approx(200), {"rain_scaled"})
