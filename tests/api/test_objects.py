"""An object gives what the same data give as a file, and leaves nothing behind."""

import copy
import gc
import json
import pickle
import subprocess
import sys
import tomllib
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from pandas.testing import assert_frame_equal
from rasterio.vrt import WarpedVRT

import watershed
from tests.support.gauges import ONE_DAY_MM, YEARS, agua_blanca, write_csv
from tests.support.subdrain_designs import design_file
from tests.support.terrains import CRS, at, block, codes, project, valley, write_layer, write_raster
from watershed import InputError

SITE = Path(__file__).parents[1] / "format_1"
PLACE = rasterio.Affine(10, 0, 500_000, 0, -10, 2_000_000)


def figures(summary):
    """All but what names the inputs."""
    rest = {key: value for key, value in summary.items() if key not in ("inputs", "settings", "files", "station")}
    return rest | {"findings": [each["code"] for each in summary["findings"] if each["code"] != "geometry_crs_assumed"]}


def as_array(path):
    with rasterio.open(path) as file:
        return file.read(1, masked=True), file.transform, file.crs


@pytest.mark.slow
def test_a_plan_of_objects_is_that_of_their_files_and_names_no_scratch_file(tmp_path, scratch):
    filed = watershed.Project.load(SITE / "project.toml")
    given = filed.with_changes(
        terrain={"dem": as_array(SITE / "dem.tif"), "outlets": [shapely.Point(500605, 1998795)]},
        land_use={"path": gpd.read_file(SITE / "land_use.geojson")},
        roads={"lines": gpd.read_file(SITE / "roads.geojson")},
        dikes={"lines": gpd.read_file(SITE / "dikes.geojson")},
    )
    expected, found = watershed.plan(filed), watershed.plan(given)
    assert figures(found.summary) == figures(expected.summary)
    for layer in ("reaches", "stations", "crossings", "dike_stations"):
        assert_frame_equal(getattr(found, layer), getattr(expected, layer), check_exact=True)
    assert [each["path"] for each in found.summary["inputs"] if each["in_memory"]] == [
        "terrain.dem (array).tif",
        "terrain.outlets (shapely).gpkg",
        "land_use (GeoDataFrame).gpkg",
        "roads.lines (GeoDataFrame).gpkg",
        "dikes.lines (GeoDataFrame).gpkg",
    ]
    assert_frame_equal(watershed.design_dikes(given).dike_stations, expected.dike_stations, check_exact=True)
    del given
    gc.collect()
    found.write(tmp_path / "out")
    for name in ("summary.json", "report.html", "map.html"):
        assert "watershed-input" not in (tmp_path / "out" / name).read_text(encoding="utf-8")
    del found
    gc.collect()
    assert not list(scratch.iterdir())


@pytest.mark.slow
@pytest.mark.parametrize("form", ["dataset", "memory", "masked", "masked whole", "nan", "band", "tiles", "crs apart"])
def test_every_form_of_a_dem_gives_the_same_basin(tmp_path, form):
    heights = np.round(valley() * 20).astype("int16") if form == "masked whole" else valley().astype("float32")
    heights[:20, :15] = 7  # a believable height, which only the mask takes out
    path = write_raster(tmp_path / "dem.tif", heights, nodata=7)
    masked, transform, crs = as_array(path)
    with rasterio.open(path) as file, rasterio.MemoryFile() as memory, memory.open(**file.profile) as unsaved:
        unsaved.write(heights, 1)
        dem = {
            "dataset": file,
            "memory": unsaved,
            "nan": (masked.astype(float).filled(np.nan), transform, 32615),
            "band": (masked[None], transform, CRS),
            "tiles": [
                (masked[:50], transform, crs),
                (masked[50:], rasterio.Affine(*transform[:5], transform.f - 500), crs),
            ],
            "crs apart": (masked, transform),
        }.get(form, (masked, transform, crs))
        found = watershed.delineate(dem, height_unit="m", crs=CRS if form == "crs apart" else None)
    expected = watershed.delineate(path, height_unit="m")
    assert figures(found.summary) == figures(expected.summary)
    assert found.basins.area_ha[0] <= 61 - 3


def test_a_warped_dataset_is_read_as_warped_and_keeps_its_scale_and_unit(tmp_path):
    path = write_raster(tmp_path / "dem.tif", valley() * 10, nodata=-9999)
    with rasterio.open(path, "r+") as file:
        file.scales, file.units = (0.1,), ("ft",)
    with rasterio.open(path) as file, WarpedVRT(file, crs="EPSG:32616") as warped:
        with rasterio.open(tmp_path / "warped.tif", "w", **warped.meta | {"driver": "GTiff"}) as saved:
            saved.write(warped.read())
            saved.scales, saved.units = (0.1,), ("ft",)
        found = watershed.delineate(warped).summary
    assert found["crs"] == "EPSG:32616"
    assert figures(found) == figures(watershed.delineate(tmp_path / "warped.tif").summary)


def test_masked_classes_and_a_legend_in_memory(valley_dem, tmp_path):
    classes = np.repeat(np.array([1, 2, 3, 1], "uint8"), 25)[:, None].repeat(61, 1)
    classes[:3] = 9
    legend = pd.DataFrame({"class": [1, 2, 3], "cover": ["orchard", "woods-good", "pasture-fair"]})
    legend.to_csv(tmp_path / "legend.csv", index=False)
    path = write_raster(tmp_path / "classes.tif", classes, nodata=9)
    _, transform, crs = as_array(path)
    expected, found = (
        watershed.delineate(valley_dem, land_use={"path": raster, "legend": table}, soils={"group": "C"}).summary
        for raster, table in (
            (path, tmp_path / "legend.csv"),
            ((np.ma.masked_equal(classes, 9), transform, crs), legend.set_index("class")),
        )
    )
    assert figures(found) == figures(expected)


def test_a_geometry_is_in_the_crs_that_is_given_or_else_in_the_dems_with_a_finding(valley_dem):
    point = shapely.Point(at(60, 30))
    degrees = gpd.GeoSeries([point], crs=CRS).to_crs(4326)
    expected, bare = watershed.delineate(valley_dem, [at(60, 30)]), watershed.delineate(valley_dem, point)
    assert bare.basins.area_ha[0] == expected.basins.area_ha[0]
    assert "geometry_crs_assumed" in codes(bare)
    for outlets, keys in (
        (degrees, {}),
        ({"path": degrees[0], "crs": 4326}, {}),
        ([degrees[0]], {"outlets_crs": 4326}),
        (np.array([at(60, 30)]), {}),
    ):
        found = watershed.delineate(valley_dem, outlets, **keys)
        assert (found.basins.area_ha[0], codes(found)) == (expected.basins.area_ha[0], codes(expected))
    with pytest.raises(InputError, match=r'outlets \(GeoSeries\).gpkg has no CRS.*"crs": "EPSG'):
        watershed.delineate(valley_dem, gpd.GeoSeries([point]))


def test_a_geometry_follows_a_dem_in_degrees_and_not_the_grid_that_is_worked_on():
    dem = valley(), rasterio.Affine(1e-4, 0, -93, 0, -1e-4, 18), 4326
    expected, found = (watershed.delineate(dem, at) for at in ([(-92.99695, 17.994)], shapely.Point(-92.99695, 17.994)))
    assert found.basins.area_ha[0] == expected.basins.area_ha[0]


def test_rows_keep_their_order_whatever_their_columns(valley_dem):
    points = [shapely.Point(at(row, 30)) for row in (80, 40)]
    frame = gpd.GeoDataFrame(
        {"fid": [9, 2], "geom": ["a", "b"], "other": gpd.GeoSeries(points)}, geometry=points, crs=CRS
    )
    lower, upper = watershed.delineate(valley_dem, frame).basins.area_ha
    assert lower > upper


@pytest.mark.slow
def test_a_series_is_read_as_a_gauges_file(tmp_path):
    days = agua_blanca()
    daily = pd.Series(days, name="rain_mm", dtype=float)
    dated = daily.set_axis(pd.to_datetime(daily.index))
    expected = figures(watershed.analyse_rain(write_csv(tmp_path / "daily.csv", days)))
    late = dated.shift(freq="20h").tz_localize("America/Mexico_City")  # the next day in UTC
    table = dated.rename_axis("fecha").reset_index()
    for record in (daily, dated, late, dated.to_period("D"), dated.to_frame(), table):
        assert figures(watershed.analyse_rain(record)) == expected
    maxima = pd.Series(ONE_DAY_MM, YEARS, name="maximum_mm")
    maxima.rename_axis("year").to_csv(tmp_path / "maxima.csv")
    assert figures(watershed.analyse_rain(maxima)) == figures(watershed.analyse_rain(tmp_path / "maxima.csv"))
    assert "gauge_unit_assumed" in [each["code"] for each in watershed.analyse_rain(dated.rename(None))["findings"]]


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "design"), [("road", "design_road_subdrain"), ("fill", "design_fill_drains")])
def test_a_dictionary_is_read_as_a_design_file(tmp_path, kind, design):
    path, design = design_file(tmp_path, kind), getattr(watershed, design)
    tables, expected = tomllib.loads(path.read_text(encoding="utf-8")), figures(design(path))
    assert figures(design(tables, tmp_path / "out")) == expected
    tables["soil"] = pd.DataFrame(tables["soil"])
    assert figures(design(tables)) == expected


def test_wells_as_a_layer_a_table_or_points(tmp_path):
    points, keys = [shapely.Point(at(0, 0)), shapely.Point(at(5, 9))], {"flow": 5, "flow_unit": "l/s", "crs": CRS}
    keys |= {"aquifer": "confined", "thickness_m": 10, "permeability_ms": 4e-4, "influence_radius_m": 500}
    expected = figures(watershed.map_drawdown(write_layer(tmp_path / "wells.gpkg", points), **keys))
    for wells in (points, gpd.GeoSeries(points, crs=CRS), gpd.GeoSeries(points).get_coordinates()):
        assert figures(watershed.map_drawdown(wells, **keys)) == expected


def test_an_airfield_is_that_of_its_command(run, tmp_path):
    fields = {"runoff_coefficient": [0.9], "length_m": [40.0], "slope_pct": [1.5]}
    path = write_layer(tmp_path / "areas.gpkg", [block(0, 0, 4, 30)], **fields)
    _, printed, _ = run("airfield", path, "--rain-1h-mm", 60, "--out", "out", "--json")
    found = watershed.design_airfield({"airfield": {"areas": gpd.read_file(path), "rain_1h_mm": 60}})
    assert figures(found.summary) == figures(json.loads(printed))
    with pytest.raises(InputError, match=r"no \[airfield\]"):
        watershed.design_airfield(project(path))
    with pytest.raises(InputError, match=r"no \[dikes\]"):
        watershed.design_dikes(project(path))


def closed_dataset():
    with rasterio.open(SITE / "dem.tif") as file:
        return file


def series(index):
    return {"station": pd.Series(1.0, index)}


@pytest.mark.parametrize(
    ("section", "keys", "words"),
    [
        ("terrain", {"dem": closed_dataset()}, "terrain.dem: the dataset is closed"),
        ("terrain", {"dem": valley()}, r"ndarray cannot be used here.*\(array, transform, crs\)"),
        ("terrain", {"dem": (np.ones((3, 9, 9)), PLACE, CRS)}, r"shape \(3, 9, 9\)"),
        ("terrain", {"dem": (np.ones(9), PLACE, CRS)}, "rows by columns"),
        ("terrain", {"dem": (valley(), PLACE.to_gdal(), CRS)}, "no usable transform"),
        ("terrain", {"dem": (valley(), PLACE, "UTM")}, 'crs "UTM" is not known'),
        ("terrain", {"dem": (valley(), PLACE, None)}, r"terrain.dem \(array\).tif has no CRS"),
        ("terrain", {"streams": pd.DataFrame({"x": [1]})}, "DataFrame cannot be used here.*GeoDataFrame"),
        ("terrain", {"streams": gpd.GeoSeries([], crs=CRS)}, "no rows"),
        ("terrain", {"streams": [block(0, 0, 1, 1), "a.gpkg"]}, "list cannot be used here"),
        ("terrain", {"streams": gpd.GeoDataFrame({"x": [1]})}, "set_geometry"),
        ("terrain", {"streams": gpd.GeoDataFrame({"a": [1], "A": [2]}, geometry=[block(0, 0, 1, 1)])}, "be copied"),
        ("soils", {"path": block(0, 0, 1, 1)}, "Polygon cannot be used here"),
        ("soils", {"legend": pd.DataFrame([[1, 2]], columns=["a", "a"])}, "repeated"),
        ("rain", series(range(30)), "rain.station: the Series must have a date or a year"),
        ("rain", series(pd.to_datetime(["2001-01-01", None])), "a date or a year for every value"),
        ("rain", series([2001, 2000]), "sort_index"),
        ("rain", series([2000, 2000]), "repeats 2000"),
        ("rain", series(pd.date_range("2000-01-01", periods=30, freq="h")), "repeats 2000-01-01.*resample"),
    ],
)
def test_a_wrong_object_is_refused_with_its_cure(valley_dem, section, keys, words):
    with pytest.raises(InputError, match=words) as refusal:
        watershed.plan(project(valley_dem, **{section: keys}))
    assert "watershed-input" not in str(refusal.value)
    assert refusal.value.in_language("es") != str(refusal.value)


@pytest.mark.slow
def test_a_project_keeps_its_objects_as_they_were_through_copies_and_pickles(scratch):
    heights, area = valley(), gpd.GeoSeries([block(0, 0, 90, 61)], crs=CRS)
    first = project((heights, PLACE, CRS), network={"area": area})
    assert first == project((heights, PLACE, CRS), network={"area": area}) == copy.deepcopy(first)
    expected, stored = watershed.delineate(first.terrain.dem).summary, pickle.dumps(first)
    heights[:] = 0
    del first
    gc.collect()
    assert not list(scratch.iterdir())
    assert watershed.delineate(pickle.loads(stored).terrain.dem).summary == expected


@pytest.mark.slow
def test_the_cache_knows_an_array_by_its_content(tmp_path, monkeypatch):
    monkeypatch.setenv("WATERSHED_CACHE", str(tmp_path))
    monkeypatch.setenv("WATERSHED_CACHE_GB", "1")

    def is_recalled(heights):
        gc.collect()
        stages = []
        watershed.delineate((heights, PLACE, CRS), progress=lambda stage, _: stages.append(stage))
        return any("cache" in stage for stage in stages)

    assert [is_recalled(valley()), is_recalled(valley()), is_recalled(valley() + 1)] == [False, True, False]


@pytest.mark.slow
def test_what_a_killed_process_left_is_cleared(scratch, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(scratch))
    code = (
        "import os; from watershed.core.snapshot import snapshot; s = snapshot('a', lambda p: p.touch()); os._exit(0)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
    (left,) = scratch.iterdir()
    project((valley() + 2, PLACE, CRS))
    assert not left.exists()
