import re

import geopandas as gpd
import numpy as np
import pyflwdir
import pytest
import rasterio
import shapely

import watershed
from tests.support.terrains import fractal, message, write_raster
from watershed.core.progress import silent
from watershed.findings import Findings
from watershed.project import Terrain
from watershed.workflows.site import route_site

ROBIT_OUTLET = (328427.98, 1289552.02)


def test_fort_worth(data):
    basin = watershed.delineate(data / "fort_worth/dem.tif", [(-97.294167, 32.7375)]).basins.iloc[0]
    assert 8100 <= basin.area_ha <= 8700


def test_marga_marga(data):
    land_use = {"curve_number": data / "marga_marga/cn.tif"}
    basin = watershed.delineate(data / "marga_marga/dem.tif", land_use=land_use).basins.iloc[0]
    assert (basin.area_ha, basin.curve_number) == pytest.approx((42_430, 75.3), rel=0.01)


def test_yaque_del_norte(data):
    basin = watershed.delineate(data / "yaque_del_norte/demydn.tif", [(311452, 2109960)]).basins.iloc[0]
    assert basin.area_ha == pytest.approx(13_470, rel=0.02)


@pytest.mark.parametrize("mirrored", [False, True])
def test_robit_is_what_topotoolbox_finds_however_the_dem_lies(data, tmp_path, mirrored):
    """TopoToolbox 0.0.12 gives 15.63 km2 with the streams burnt in 20 m. docs/validation.md tells why not 20 km2."""
    dem, streams, (x, y) = data / "robit/DEM/srtm_30m", data / "robit/RobitStreams/robReach.shp", ROBIT_OUTLET
    if mirrored:
        with rasterio.open(dem) as source:
            heights = source.read(1, masked=True).astype("float32").filled(np.nan)[::-1]
            dem = write_raster(tmp_path / "dem.tif", heights, crs=source.crs, transform=source.transform)
            axis = source.bounds.top + source.bounds.bottom
        lines = gpd.read_file(streams)
        lines.geometry = shapely.transform(lines.geometry, lambda points: points * (1, -1) + (0, axis))
        lines.to_file(streams := tmp_path / "streams.gpkg")
        y = axis - y
    assert watershed.delineate(dem, [(x, y)], streams=streams).basins.area_ha[0] == pytest.approx(1563, rel=0.02)


def test_a_large_plain_has_no_sink_and_the_largest_basin_of_pyflwdir(tmp_path):
    heights = fractal(4000, seed=1, cell=5)
    settings = Terrain(dem=write_raster(tmp_path / "plain.tif", heights, 5), conditioning="fill")
    routing = route_site(settings, Findings(), silent)[0].routing
    assert (routing.downstream.reshape(4000, 4000)[1:-1, 1:-1] >= 0).all()
    assert routing.cells_above.max() == pytest.approx(pyflwdir.from_dem(heights).upstream_area("cell").max(), rel=0.01)


@pytest.mark.parametrize("x", [311497, 311498])
def test_either_side_of_the_confluence_on_the_yaque_is_told_of_the_other(data, x):
    told = message(watershed.delineate(data / "yaque_del_norte/demydn.tif", [(x, 2109960)]), "outlet_at_confluence")
    assert {"13515.9", "19779.3"} <= set(re.findall(r"[\d.]+", re.sub(r"(?<=\d)\s(?=\d)", "", told)))
