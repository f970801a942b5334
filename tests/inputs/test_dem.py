import struct

import numpy as np
import pytest
import rasterio
from pyproj import Transformer
from rasterio.transform import Affine

import watershed
from tests.support.terrains import CRS, NORTH, WEST, at, block, codes, fractal, valley, write_raster
from watershed.findings import Findings
from watershed.inputs.dem import read_dem
from watershed.project import Terrain


def heights_of(dem, **settings):
    return read_dem(Terrain(dem=dem, **settings), Findings()).heights_m


@pytest.mark.parametrize(
    ("dtype", "blank", "nodata"), [("int16", 32767, 32767), ("float32", -3.4028e38, None), ("float32", np.nan, None)]
)
def test_a_border_of_no_data_is_not_ground(tmp_path, dtype, blank, nodata):
    heights = (valley() * 10).round()
    dem = write_raster(tmp_path / "dem.tif", np.pad(heights, 3, constant_values=blank).astype(dtype), nodata=nodata)
    np.testing.assert_array_equal(heights_of(dem), np.pad(heights, 3, constant_values=np.nan))


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("dem.tif", {"compress": "deflate", "predictor": 2}),
        ("dem.tif", {"compress": "deflate", "predictor": 3}),
        ("dem.asc", {"driver": "AAIGrid"}),
        ("año [1].tif", {}),
    ],
)
def test_formats(tmp_path, name, options):
    assert heights_of(write_raster(tmp_path / name, valley(), **options)) == pytest.approx(valley())


def write_esri_grid(folder, heights):
    """GDAL cannot write one. This is a single tile of floats; sizes and offsets count pairs of bytes."""
    (rows, columns), tile = heights.shape, heights.astype(">f4").tobytes()

    def headed(body):
        return struct.pack(">6s18xi72x", bytes.fromhex("0000270affff"), 50 + len(body) // 2) + body

    files = {
        "hdr": struct.pack(">16s2i232x4d5i", b"GRID1.2", 2, 0, 10, 10, 0, 0, 1, 1, columns, 1, rows),
        "dblbnd": struct.pack(">4d", WEST, NORTH - 10 * rows, WEST + 10 * columns, NORTH),
        "sta": struct.pack(">4d", heights.min(), heights.max(), heights.mean(), heights.std()),
        "w001001": headed(struct.pack(">H", len(tile) // 2) + tile),
        "w001001x": headed(struct.pack(">2i", 50, len(tile) // 2)),
        "prj": b"Projection UTM\nZone 15\nDatum WGS84\nUnits METERS\nParameters\n",
    }
    folder.mkdir()
    for name, content in files.items():
        (folder / f"{name}.adf").write_bytes(content)


@pytest.mark.parametrize("chosen", ["dem", "dem/hdr.adf", "dem/w001001.adf"])
def test_an_esri_grid_is_read_by_its_folder_or_its_files(tmp_path, chosen):
    write_esri_grid(tmp_path / "dem", valley())
    np.testing.assert_array_equal(heights_of(tmp_path / chosen), valley())
    basin = watershed.delineate(tmp_path / chosen).basins
    assert basin.to_crs(CRS).total_bounds == pytest.approx(block(0, 0, 100, 61).bounds, abs=0.01)


def test_tiles_south_up_and_scaled_rasters_read_as_the_plain_one(tmp_path):
    tiles = [
        write_raster(tmp_path / "north.tif", valley()[:40]),
        write_raster(tmp_path / "south.tif", valley()[40:], transform=Affine(10, 0, WEST, 0, -10, NORTH - 400)),
    ]
    south_up = write_raster(tmp_path / "up.tif", valley()[::-1], transform=Affine(10, 0, WEST, 0, 10, NORTH - 1000))
    scaled = write_raster(tmp_path / "cm.tif", ((valley() - 20) * 100).round().astype("int16"))
    with rasterio.open(scaled, "r+") as dataset:
        dataset.scales, dataset.offsets = [0.01], [20]
    for dem in (tiles, south_up, scaled):
        assert heights_of(dem) == pytest.approx(valley(), abs=1e-4)


def test_cells_need_not_be_square(tmp_path):
    dem = write_raster(tmp_path / "dem.tif", valley()[::2], transform=Affine(10, 0, WEST, 0, -20, NORTH))
    basin = watershed.delineate(dem).basins.iloc[0]
    assert (basin.area_ha, basin.flow_length_m) == pytest.approx((61, 300 + 980))


@pytest.mark.slow
@pytest.mark.parametrize(("crs", "cell", "unit_m"), [(4326, 5e-5, 1), (32615, 5, 1), (3857, 6, 1), (2278, 15, 0.3048)])
def test_one_valley_measures_the_same_in_any_crs(tmp_path, crs, cell, unit_m):
    centre = (300_000, 3_290_000)  # in Texas, where all four apply
    west, north = np.add(
        Transformer.from_crs(CRS, crs, always_xy=True).transform(*centre), (-300.5 * cell, 300.5 * cell)
    )
    row, column = np.indices((601, 601)) + 0.5
    x, y = Transformer.from_crs(crs, CRS, always_xy=True).transform(west + column * cell, north - row * cell)
    east_m, north_m = x - centre[0], y - centre[1]
    # Ridges 500 m either side of the stream and 900 m upstream bound a basin of 90 ha.
    heights = 100 + 0.05 * (500 - abs(abs(east_m) - 500)) + 0.015 * (900 - abs(north_m - 900))
    transform = Affine(cell, 0, west, 0, -cell, north)
    dem = write_raster(tmp_path / "dem.tif", heights / unit_m, crs=f"EPSG:{crs}", transform=transform)
    basin = watershed.delineate(dem, [centre], outlets_crs=CRS).basins.iloc[0]
    assert (basin.area_ha, basin.flow_length_m) == pytest.approx((90, 500 + 900), rel=0.02)
    # Over a baseline of 200 m, a slope fades to nothing within 100 m of a stream or ridge.
    across_pct, along_pct = np.minimum(5, 0.05 * np.arange(0.5, 250)), np.minimum(1.5, 0.015 * np.arange(0.5, 900))
    assert basin.slope_pct == pytest.approx(np.hypot(across_pct[:, None], along_pct).mean(), rel=0.02)


def test_heights_at_and_below_zero_are_ground_and_a_sea_of_zeros_is_reported(tmp_path):
    heights = valley() - 21
    heights[90:] = 0
    dem = write_raster(tmp_path / "coast.tif", heights)
    assert heights_of(dem) == pytest.approx(heights)
    assert "zeros_at_edge" in codes(watershed.delineate(dem))
    assert np.isnan(heights_of(dem, nodata=0)[90:]).all()


def test_a_hole_swallows_no_stream(tmp_path):
    heights = valley()
    heights[40:44, 28:33] = np.nan
    result = watershed.delineate(write_raster(tmp_path / "hole.tif", heights), [at(99, 30)])
    assert result.basins.area_ha[0] == pytest.approx(61)
    assert "holes_filled" in codes(result)


def test_heights_in_feet(valley_dem):
    assert heights_of(valley_dem, height_unit="ft") == pytest.approx(valley() * 0.3048)


@pytest.mark.parametrize("crs", [None, 'LOCAL_CS["site",UNIT["metre",1]]'])
def test_a_missing_or_local_crs_is_refused_and_the_setting_mends_it(tmp_path, crs):
    dem = write_raster(tmp_path / "dem.tif", valley(), crs=crs)
    with pytest.raises(watershed.InputError, match=r'dem\.tif has .* CRS.*crs = "EPSG'):
        watershed.delineate(dem)
    assert watershed.delineate(dem, crs=CRS).basins.area_ha[0] == pytest.approx(61)


def test_a_dem_too_large_for_memory_is_refused_from_its_header(tmp_path):
    dem = tmp_path / "huge.vrt"
    dem.write_text(
        f'<VRTDataset rasterXSize="60000" rasterYSize="76000"><SRS>{CRS}</SRS>'
        f'<GeoTransform>{WEST},1,0,{NORTH},0,-1</GeoTransform><VRTRasterBand dataType="Float32" band="1"/></VRTDataset>'
    )
    with pytest.raises(watershed.InputError, match=r"4560 million cells.*Set window, or a cell_size_m 2 times"):
        watershed.delineate(dem)


def test_exchanged_coordinates_are_named(valley_dem):
    longitude, latitude = Transformer.from_crs(CRS, 4326, always_xy=True).transform(*at(99, 30))
    with pytest.raises(watershed.InputError, match="exchanged: give longitude, then latitude"):
        watershed.delineate(valley_dem, [(latitude, longitude)], outlets_crs="EPSG:4326")
    with pytest.raises(watershed.InputError, match="looks like longitude and latitude"):
        watershed.delineate(valley_dem, [(longitude, latitude)])


@pytest.mark.parametrize("as_text", [False, True])
def test_a_window_gives_what_the_clipped_file_gives(tmp_path, as_text):
    heights, box = fractal(120, seed=2), block(0, 0, 70, 90).bounds
    whole = write_raster(tmp_path / "whole.tif", heights)
    part = watershed.delineate(whole, window=",".join(map(str, box)) if as_text else box).basins
    clipped = watershed.delineate(write_raster(tmp_path / "clipped.tif", heights[:70, :90])).basins
    assert part.geometry[0].equals(clipped.geometry[0])
    assert part.tc_min[0] == clipped.tc_min[0]


def test_a_working_cell_size_gives_what_the_averaged_file_gives(tmp_path):
    heights = fractal(120, seed=2)
    ours = watershed.delineate(write_raster(tmp_path / "fine.tif", heights), cell_size_m=30)
    means = heights.reshape(40, 3, 40, 3).mean(axis=(1, 3), dtype=float).astype("float32")
    expected = watershed.delineate(write_raster(tmp_path / "coarse.tif", means, 30))
    assert ours.basins.geometry[0].equals(expected.basins.geometry[0])
    assert ours.basins.drop_m[0] == pytest.approx(expected.basins.drop_m[0], abs=1e-4)
    assert "dem_averaged" in codes(ours)


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ({"window": (0, 0, 9, 9)}, "next to nothing"),
        ({"window": block(0, 0, 50, 50).bounds[::-1]}, "next to nothing"),
        ({"window": "1;2;3;4"}, "is no window"),
        ({"cell_size_m": 2}, "finer than the 10 m cells"),
        ({"cell_size_m": 900}, "under three cells"),
    ],
)
def test_a_window_or_cell_size_that_cannot_be_is_refused(valley_dem, setting, words):
    with pytest.raises(watershed.InputError, match=words):
        watershed.delineate(valley_dem, **setting)
