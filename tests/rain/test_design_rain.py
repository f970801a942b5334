"""From [rain] to the rain on each basin, and its part of the report."""

import json
import re

import numpy as np
import pytest
import shapely
from pyproj import CRS, Transformer
from pytest import approx  # noqa: PT013

import watershed
from tests.support import terrains
from tests.support.gauges import GUMBEL_TWO_DAYS_5_YEARS_MM, ONE_DAY_MM, TWO_DAYS_MM, YEARS
from tests.support.reports import html_of
from tests.support.terrains import at, block, write_raster
from watershed import InputError, Project
from watershed.core.grid import Grid
from watershed.findings import Findings
from watershed.hydrology.basin_rain import mean_rain
from watershed.inputs.rain import read_rain
from watershed.outputs.rain.plan_chapter import rain_blocks
from watershed.outputs.rain.records import rain_summary
from watershed.project import Rain, validated
from watershed.rain.design_rain import design_rain

GRID = Grid(CRS(terrains.CRS), terrains.WEST, terrains.NORTH, 10, 10, 100, 100)
# The west quarter, the half in the middle and the east quarter.
OUTLINES = [shapely.MultiPolygon([block(0, left, 100, right)]) for left, right in ((0, 25), (25, 75), (75, 100))]
DEPTH_48H_MM = 1.04 * GUMBEL_TWO_DAYS_5_YEARS_MM
WIESNER = "return_period_years,duration_h,depth_mm\n2,1,40\n2,24,100\n100,1,90\n100,24,220\n"


@pytest.fixture
def station(tmp_path):
    """Agua Blanca's maxima times a scale, at the west edge of a column of the grid."""

    def station(scale=1, column=None):
        maxima = zip(YEARS, ONE_DAY_MM, TWO_DAYS_MM, strict=True)
        lines = "".join(f"{year},{scale * one:.4f},{scale * two:.4f}\n" for year, one, two in maxima)
        (path := tmp_path / f"a&b {scale}.csv").write_text(f"year,1 day mm,2 days mm\n{lines}", encoding="utf-8")
        if column is None:
            return {"path": path}
        place = Transformer.from_crs(terrains.CRS, 4326, always_xy=True).transform(*at(50, column - 0.5))
        return {"path": path, "longitude": place[0], "latitude": place[1]}

    return station


def spread(outlines=OUTLINES, **keys):
    findings = Findings()
    rain = design_rain(settings := validated(Rain, keys), read_rain(settings, findings), findings)
    return rain, rain.over(outlines, GRID, findings), {finding.code for finding in findings.worst_first()}


def test_thiessen_polygons_give_each_basin_its_own_depth(station):
    stations = [station(1, 0), station(2, 75), station(3, 9000)]  # the first two meet a quarter into the middle
    rain, basins, codes = spread(station=stations)
    assert [each.depth_48h_mm for each in basins] == approx(DEPTH_48H_MM * np.array([1, 1.75, 2]), rel=0.001)
    whole = mean_rain(basins, [25, 50, 25])
    assert (whole.depth_48h_mm, *whole.station_shares) == approx((1.625 * DEPTH_48H_MM, 0.375, 0.625, 0), rel=0.001)
    assert "station_unused" in codes
    summary = json.loads(json.dumps(rain_summary(rain)))
    assert (summary["depth_48h_mm"], summary["stations"][1]["depth_48h_mm"]) == (None, approx(2 * DEPTH_48H_MM, 0.001))


def test_the_mean_of_stations_with_an_area_factor(station):
    _, basins, codes = spread(station=[station(1), station(2)], station_weights="mean", area_factor=0.9)
    assert [each.depth_48h_mm for each in basins] == approx([0.9 * 1.5 * DEPTH_48H_MM] * 3, rel=0.001)
    assert "rain_reduced" in codes


def test_a_far_station_and_a_large_area_are_told(station):
    assert {"station_far", "rain_not_reduced"} & spread(station=station(1, 2000))[2] == set()
    wide = [shapely.MultiPolygon([block(0, 0, 500, 500)])]
    assert {"station_far", "rain_not_reduced"} <= spread(wide, station=station(1, 4000))[2]


@pytest.mark.parametrize("key", ["depth_24h_mm", "depth_48h_mm", "isohyets_24h"])
def test_a_typed_or_mapped_depth_on_over_20_km2_is_said_to_be_unreduced(tmp_path, key):
    rain = {key: write_raster(tmp_path / "mm.tif", np.full((50, 50), 100, "float32"), 100) if "iso" in key else 100}
    assert "rain_not_reduced" in spread([shapely.MultiPolygon([block(0, 0, 500, 410)])], **rain)[2]
    assert "rain_not_reduced" not in spread([shapely.MultiPolygon([block(0, 0, 500, 390)])], **rain)[2]


def test_isohyets_are_averaged_over_each_basin(tmp_path):
    eastward_mm = np.tile(np.arange(102.5, 200, 5, dtype="float32"), (20, 1))
    sliver = shapely.MultiPolygon([block(100, 99.7, 99.9, 99.8)])
    raster = write_raster(tmp_path / "p48.tif", eastward_mm, 50)
    _, basins, _ = spread([*OUTLINES, sliver, shapely.MultiPolygon()], isohyets_48h=raster, depth_24h_mm=80)
    assert [each.depth_48h_mm for each in basins[:4]] == approx([112.5, 150, 187.5, 197.5])
    assert np.isfinite(basins[4].depth_48h_mm)
    with pytest.raises(InputError, match=r"no rain over 25\.0 % of the land"):
        spread(isohyets_48h=write_raster(tmp_path / "part.tif", eastward_mm[:15], 50))
    with pytest.raises(InputError, match="cells as nodata"):
        spread(isohyets_48h=write_raster(tmp_path / "zeros.tif", eastward_mm * (eastward_mm > 110), 50))


def test_a_table_gives_the_depths_or_only_their_proportions(tmp_path):
    (table := tmp_path / "idf.csv").write_text(WIESNER, encoding="utf-8")
    _, (basin, *_), codes = spread(duration_table=table, return_period_years=200**0.5)
    assert (basin.depth_48h_mm, basin.depth_24h_mm, basin.depth_mm(1)) == approx((160 * 2**0.25, 100, 40))
    assert codes == {"table_extended"}
    _, (basin, *_), _ = spread(duration_table=table, depth_48h_mm=180, depth_24h_mm=50)
    assert [basin.depth_mm(hours) for hours in (0.5, 1, 24**0.5, 24)] == approx([0.79 * 20, 20, 35, 50])


def test_another_return_period_comes_from_the_record_or_else_by_scaling(station):
    rain, _, codes = spread(station=station(), return_period_years=25, depth_24h_mm=70, upland_return_period_years=2)
    findings = Findings()
    basin = rain.with_return_periods(5, 128, findings).over(OUTLINES, GRID, findings)[0]
    assert (basin.depth_48h_mm, basin.depth_24h_mm) == approx((DEPTH_48H_MM, 140), rel=0.001)
    assert ([each.code for each in findings.worst_first()], basin.upland_return_period_years) == (["rain_scaled"], 128)
    assert "station_overridden" in codes


def test_settings_that_cannot_work_are_refused(station):
    for keys, cause in [
        ({"station": [station(1), station(2, 5)]}, "has no position"),
        ({"station": [station(1, 5), station(2, 5)]}, "same place"),
        ({"station": station() | {"longitude": -93}}, "both longitude and latitude"),
        ({"station": station(), "season": "jun-oct"}, "needs daily values"),
        ({"station": station(), "fill_from": station()}, "from itself"),
        ({"season": "jun-oct", "depth_48h_mm": 100}, "Give station too"),
        ({"isohyets_48h": "a.tif", "depth_48h_mm": 100}, "Keep one"),
    ]:
        with pytest.raises(InputError, match=cause):
            spread(**keys)


@pytest.mark.slow
@pytest.mark.parametrize("distribution", ["gumbel", "nash", "lebediev", "gev", "log-pearson3"])
def test_the_reports_arithmetic_comes_out_as_printed(station, distribution):
    rain, basins, _ = spread(station=station(), distribution=distribution)
    page = html_of(rain_blocks(rain, "es"))
    workings = re.findall(r"<br>x = ([^=]+) = ([\d.]+) mm", page)
    assert len(workings) == 2
    for formula, printed in workings:
        worked = eval(formula.replace("\N{MULTIPLICATION SIGN}", "*").replace("^", "**"))
        assert worked == approx(float(printed), abs=0.02)
    assert f"= {basins[0].depth_48h_mm:.1f} mm" in page
    assert ("a&amp;b" in page, "a&b" in page, "<style" in page) == (True, False, False)


@pytest.mark.slow
def test_the_report_lists_given_depths_and_those_of_each_basin(station):
    page = html_of(rain_blocks(spread(depth_48h_mm=180)[0], "en"))
    assert re.search(r"48 hours, flat land.*given in the project.*180\.0", page)
    rain, basins, _ = spread(station=[station(1, 0), station(2, 75)])
    page = html_of(rain_blocks(rain, "en", dict(zip(["<R1>", "R2", "R3"], basins, strict=True))))
    assert re.search(r">R2<.*>0\.250<.*>0\.750<.*>172\.1<", page)
    assert "<R1>" not in page


def test_a_plan_from_a_station_equals_one_from_its_depth(station, valley_dem):
    def outlet_flow_m3s(rain):
        keys = {
            "land_use": {"curve_number": 85},
            "network": {"drain_threshold_ha": 20},
            "design": {"profile": "uniform"},
        }
        return watershed.plan(Project(terrain={"dem": valley_dem}, rain=rain, **keys)).reaches.design_flow_m3s.max()

    expected_m3s = outlet_flow_m3s({"depth_48h_mm": DEPTH_48H_MM})
    assert outlet_flow_m3s({"station": station()}) == approx(expected_m3s, rel=0.001)
