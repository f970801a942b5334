"""Units, text grids, longitudes, mosaics and file names."""

import tempfile

import numpy as np
import pytest
import rasterio
from pyproj import Transformer
from rasterio.transform import Affine

import watershed
from tests.support.terrains import CRS, NORTH, WEST, at, block, project, valley, write_layer, write_raster
from watershed.core.grid import Grid
from watershed.findings import Findings
from watershed.inputs.crs import parse_crs, utm_crs
from watershed.inputs.dem import read_dem
from watershed.inputs.rasters import distinct_values, open_raster, sample_raster
from watershed.inputs.vector_files import read_features
from watershed.project import Source, Terrain


def read(dem, **settings):
    findings = Findings()
    return read_dem(Terrain(dem=dem, **settings), findings), {finding.code for finding in findings.found}


def in_unit(folder, unit, values):
    with rasterio.open(path := write_raster(folder / "dem.tif", values), "r+") as dataset:
        dataset.units = [unit]
    return path


@pytest.mark.slow
@pytest.mark.parametrize(
    ("unit", "size_m"),
    [
        ("cm", 0.01), ("mm", 0.001), ("Decimeters", 0.1), ("US Survey Feet", 1200 / 3937), ("pies", 0.3048),
        ("international foot", 0.3048), ("Clarke's foot", 0.3047972654), ("feet (NAVD88)", 0.3048), ("m.s.n.m.", 1),
    ],
)  # fmt: skip
def test_a_declared_unit_is_converted(tmp_path, unit, size_m):
    dem, found = read(in_unit(tmp_path, unit, valley() / size_m))
    assert dem.heights_m == pytest.approx(valley(), rel=5e-7)
    assert not found


@pytest.mark.parametrize("unit", ["degrees", "m/s", "0.1 m", "m x 100", "varas"])
def test_an_unknown_unit_is_refused_until_one_is_set(tmp_path, unit):
    with pytest.raises(watershed.InputError, match=f'"{unit}", which is no known unit'):
        read(dem := in_unit(tmp_path, unit, valley()))
    assert read(dem, height_unit="m")[1] == {"height_unit_overridden"}


def test_a_code_that_centimetres_make_a_possible_height_is_a_void(tmp_path):
    dem, _ = read(in_unit(tmp_path, "cm", np.pad(valley() * 100, 2, constant_values=-9999).round().astype("int16")))
    assert dem.heights_m == pytest.approx(np.pad(valley(), 2, constant_values=np.nan), nan_ok=True)


def write_points(path, header, order, separator=",", encoding="utf-8", rows=slice(None), place=at):
    row, column = np.indices((20, 11)).reshape(2, -1)
    x, y = place(row, column)
    columns = {"x": x, "y": y, "z": valley(20, 11).ravel(), "f": valley(20, 11).ravel() / 0.3048, "p": np.arange(220)}
    lines = [separator.join(f"{value:.6f}" for value in line) for line in np.transpose([columns[k] for k in order])]
    body = "\n".join(np.array(lines)[rows])
    path.write_text(header + (body.replace(".", ",") if separator == ";" else body), encoding=encoding)
    return path


@pytest.mark.slow
@pytest.mark.parametrize("rows", [slice(None), np.random.RandomState(0).permutation(220)], ids=["sorted", "shuffled"])
@pytest.mark.parametrize(
    "form",
    [
        ("Northing,Easting,Elevation\n", "yxz"),
        ("Easting,Northing,Elevation\n", "xyz"),
        ("Norte;Este;Elevación\n", "yxz", ";", "cp1252"),
        ("Punto,Norte,Este,Cota\n", "pyxz"),
        ("N,Este,Norte,Cota\n", "pxyz"),
        ("N E Z\n", "yxz", " "),
        ("Y (m) X (m) Z (ft)\n", "yxf", " "),
        ("x,y,elev_ft\n", "xyf"),
        ('"Terreno"\t"Y_UTM"\t"X_UTM"\n', "zyx", "\t", "utf-16"),
    ],
    ids=lambda form: form[0].strip(),
)
def test_a_text_grid_is_read_by_its_headings(tmp_path, form, rows):
    dem, _ = read(write_points(tmp_path / "grid.csv", *form, rows=rows), crs=CRS)
    assert dem.heights_m == pytest.approx(valley(20, 11), abs=1e-4)
    assert dem.grid.bounds_m == pytest.approx(block(0, 0, 20, 11).bounds)


def test_latitude_may_come_first(tmp_path):
    def place(row, column):
        return -74 + column / 3600, 4.5 - row / 3600

    dem, _ = read(write_points(tmp_path / "grid.txt", "Latitud,Longitud,Altura\n", "yxz", place=place), crs="EPSG:4326")
    transform = Affine(1 / 3600, 0, -74 - 1 / 7200, 0, -1 / 3600, 4.5 + 1 / 7200)
    expected, _ = read(write_raster(tmp_path / "dem.tif", valley(20, 11), crs="EPSG:4326", transform=transform))
    assert dem.grid.bounds_m == pytest.approx(expected.grid.bounds_m, abs=0.1)
    assert np.nanmax(abs(dem.heights_m - expected.heights_m)) < 0.01


@pytest.mark.parametrize(
    ("form", "words"),
    [
        ({"header": "", "order": "yxz"}, "Name its columns"),
        (
            {"header": "", "order": "yxz", "place": lambda row, column: at(19 - row, column)},
            "seems to give the northing or latitude first",
        ),
        ({"header": "Y (ft),X (ft),Z\n", "order": "yxz"}, "another unit"),
        ({"header": "Y,X,Z (varas)\n", "order": "yxz"}, "no known unit"),
        ({"header": "Y,X,A,B\n", "order": "yxzp"}, "no column of heights"),
        ({"header": "Y,X,Z\nuno,dos,tres\n", "order": "yxz"}, "only numbers"),
        ({"header": "Y,X,Z\n1999995,500005,7\n", "order": "yxz"}, "two values at"),
        ({"header": "Y,X,Z\n1999991.3,500008.1,7\n", "order": "yxz"}, "regular grid"),
    ],
)
def test_a_text_grid_in_doubt_is_refused(tmp_path, form, words):
    with pytest.raises(watershed.InputError, match=words):
        read(write_points(tmp_path / "grid.xyz", **form), crs=CRS)


@pytest.mark.slow
@pytest.mark.parametrize("west", [266.0, 179.997, 359.996])
@pytest.mark.parametrize("turn", [0, -360])
def test_longitudes_may_run_to_360(tmp_path, west, turn):
    def basin(west, outlet):
        dem = write_raster(tmp_path / "d.tif", valley(), crs="EPSG:4326", transform=Affine(1e-4, 0, west, 0, -1e-4, 18))
        return watershed.delineate(dem, [(outlet + 30.5e-4, 18 - 98.5e-4)]).basins.area_ha[0]

    usual = west % 6 - 96  # the same place in another zone
    assert basin(west, west + turn) == pytest.approx(basin(usual, usual), rel=0.01)


@pytest.mark.parametrize("longitude", [-93.0, 0.001, 179.999])
@pytest.mark.parametrize("first", [0, -180])
def test_a_map_of_the_whole_earth_may_start_at_any_meridian(tmp_path, longitude, first):
    degrees = np.tile(np.arange(first, first + 360) % 360, (20, 1)).astype("int16")
    path = write_raster(tmp_path / "map.tif", degrees, crs="EPSG:4326", transform=Affine(1, 0, first, 0, -1, 30))
    crs = utm_crs(longitude, 18.5)
    x, y = Transformer.from_crs(4326, crs, always_xy=True).transform(longitude, 18.5)
    grid, expected = Grid(crs, x - 1000, y, 1000, 1000, 1, 2), [(round(longitude) - 1) % 360, round(longitude) % 360]
    with open_raster(path) as dataset:
        assert sample_raster(dataset, parse_crs("4326"), grid)[0].tolist() == expected
        assert distinct_values(dataset, parse_crs("4326"), grid).tolist() == sorted(expected)


def write_mosaic(path, *tiles):
    sources = "".join(
        f'<SimpleSource><SourceFilename relativeToVRT="1">{tile}</SourceFilename><SourceBand>1</SourceBand>'
        f'<SourceProperties RasterXSize="61" RasterYSize="{100 // len(tiles)}" DataType="Float32"/>'
        f'<SrcRect xOff="0" yOff="0" xSize="61" ySize="{100 // len(tiles)}"/>'
        f'<DstRect xOff="0" yOff="{50 * number}" xSize="61" ySize="{100 // len(tiles)}"/></SimpleSource>'
        for number, tile in enumerate(tiles)
    )
    path.write_text(
        f'<VRTDataset rasterXSize="61" rasterYSize="100"><SRS>{CRS}</SRS><GeoTransform>{WEST},10,0,{NORTH},0,-10'
        f'</GeoTransform><VRTRasterBand dataType="Float32" band="1">{sources}</VRTRasterBand></VRTDataset>'
    )
    return path


@pytest.mark.parametrize("is_damaged", [False, True])
@pytest.mark.parametrize("name", ["mosaic.vrt", "outer.vrt"])
def test_a_lost_tile_is_refused_each_time_and_read_once_restored(tmp_path, valley_dem, name, is_damaged):
    write_mosaic(tmp_path / "inner.vrt", valley_dem)
    read(write_mosaic(tmp_path / "nested.vrt", "inner.vrt"))  # after this GDAL remembers its failures
    write_raster(tmp_path / "north.tif", valley()[:50])
    write_mosaic(tmp_path / "mosaic.vrt", "north.tif", "south.tif")
    write_mosaic(tmp_path / "outer.vrt", "mosaic.vrt")
    if is_damaged:
        (tmp_path / "south.tif").write_text("half a download")
    for _ in range(3):
        with pytest.raises(watershed.InputError, match=r"its tile .*south\.tif cannot be read"):
            read(tmp_path / name)
    write_raster(tmp_path / "south.tif", valley()[50:])
    np.testing.assert_array_equal(read(tmp_path / name)[0].heights_m, valley())


def test_a_vrt_may_describe_a_file_of_bare_numbers(tmp_path):
    valley().tofile(tmp_path / "heights.raw")
    (tmp_path / "dem.vrt").write_text(
        f'<VRTDataset rasterXSize="61" rasterYSize="100"><SRS>{CRS}</SRS><GeoTransform>{WEST},10,0,{NORTH},0,-10'
        '</GeoTransform><VRTRasterBand dataType="Float32" band="1" subClass="VRTRawRasterBand">'
        '<SourceFilename relativeToVRT="1">heights.raw</SourceFilename></VRTRasterBand></VRTDataset>'
    )
    np.testing.assert_array_equal(read(tmp_path / "dem.vrt")[0].heights_m, valley())


@pytest.mark.slow
@pytest.mark.parametrize("suffix", [".gpkg", ".geojson", ".zip"])
@pytest.mark.parametrize("mark", [*";!#?&%:,=@+$'\"{}[]~|*", "%20", ".zip."])
def test_a_file_of_any_name_is_read_or_refused_for_its_name(tmp_path, valley_dem, mark, suffix):
    assert read(valley_dem.rename(tmp_path / f"a{mark}b.tif"))[0].heights_m == pytest.approx(valley())
    plain = write_layer(tmp_path / f"plain{suffix.replace('.zip', '.shp.zip')}", [block(0, 0, 5, 5)])
    source = Source(path=plain.rename(tmp_path / f"a{mark}b{suffix}"))
    if mark in ";!":
        with pytest.raises(watershed.InputError, match=f'with "{mark}".* Rename it'):
            read_features(source)
    else:
        assert read_features(source).area.sum() == pytest.approx(2500)


@pytest.mark.slow
def test_verify_gives_swmm_no_accents(tmp_path, valley_dem, monkeypatch):
    from swmm.toolkit import solver

    (folder := tmp_path / "José Muñoz").mkdir()
    watershed.plan(project(valley_dem), folder / "diseño")
    opened, swmm_open = [], solver.swmm_open
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.setattr(solver, "swmm_open", lambda *names: (opened.extend(names), swmm_open(*names)))
    assert watershed.verify(folder / "diseño")["passed"]
    assert [name.isascii() for name in opened] == [True] * 3
