"""The two maps that come with no DEM, on a valley of our own, against the classes' areas by GeoPandas and rasterio."""

import geopandas as gpd
import numpy as np
import pytest
import rasterio.mask
import shapely
from rasterio.transform import Affine

import watershed
from tests.support.terrains import valley, write_raster
from watershed.findings import Findings
from watershed.inputs.legends import covers_of

CELL_M = 30


def basin_over(folder, crs, west_m, north_m, land_use):
    place = Affine(CELL_M, 0, west_m, 0, -CELL_M, north_m)
    dem = write_raster(folder / "dem.tif", valley(200, 201, CELL_M), crs=crs, transform=place)
    return watershed.delineate(dem, land_use=land_use, soils={"group": "B"}).basins


def mean_curve_number(legend, classes, areas):
    covers = covers_of(legend, classes, Findings())
    return np.average([covers[name].curve_numbers[1] for name in classes], weights=areas)


def test_inegi_polygons_on_a_sphere(data, tmp_path):
    path = data / "mohinora/mohinora_usv7.shp"
    polygons = gpd.read_file(path, encoding="ISO-8859-1").to_crs(32613)
    x_m, y_m = shapely.maximum_inscribed_circle(polygons.make_valid().union_all().buffer(1)).coords[0]
    basin = basin_over(
        tmp_path, "EPSG:32613", x_m - 3000, y_m + 3000, {"path": path, "field": "CLAVE", "legend": "inegi"}
    )
    areas_m2 = polygons.make_valid().intersection(basin.geometry[0]).area
    assert polygons.CLAVE[areas_m2 > 0].nunique() > 2
    assert basin.curve_number[0] == pytest.approx(mean_curve_number("inegi", [*polygons.CLAVE], areas_m2), abs=0.05)


def test_worldcover_in_web_mercator_across_the_equator(data, tmp_path):
    path = data / "pisque/worldcover.tif"
    basin = basin_over(tmp_path, "EPSG:32717", 805_000, 10_003_000, {"path": path, "legend": "worldcover"})
    with rasterio.open(path) as cover:
        inside = rasterio.mask.mask(cover, basin.to_crs(cover.crs).geometry, crop=True, filled=False)[0].compressed()
    classes, counts = np.unique(inside, return_counts=True)
    assert len(classes) > 2
    assert basin.curve_number[0] == pytest.approx(
        mean_curve_number("worldcover", [*map(str, classes)], counts), abs=0.05
    )
