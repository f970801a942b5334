"""A source's stamp must change with every file that GDAL reads for it, and with no other."""

import sqlite3
from contextlib import closing
from functools import partial
from zipfile import ZipFile

import pyogrio
import pytest
import rasterio

from tests.support.terrains import block, valley, write_layer, write_raster
from watershed.runtime.stamps import sha256_of, source_stamp, state_of

MOSAIC = """<VRTDataset rasterXSize="61" rasterYSize="100"><GeoTransform>0,10,0,0,0,-10</GeoTransform>
<VRTRasterBand dataType="Float32" band="1"><SimpleSource><SourceFilename relativeToVRT="1">{}</SourceFilename>
</SimpleSource></VRTRasterBand></VRTDataset>"""
LAYER = """<OGRVRTDataSource><OGRVRTLayer name="plots"><SrcDataSource relativeToVRT="1">{}</SrcDataSource>
</OGRVRTLayer></OGRVRTDataSource>"""


@pytest.fixture(params=[state_of, sha256_of], ids=["memory", "cache"])
def stamp(request):
    return partial(source_stamp, stamp=request.param)


def written(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8")
    return path


def assert_follows(stamp, source, file):
    """Write the file twice. If it is not there yet, the first time it newly appears."""
    stamps = [stamp(source)]
    assert stamp(source) == stamps[0]
    for text in "one", "two":
        written(file, text)
        stamps.append(stamp(source))
    assert len(set(stamps)) == 3


@pytest.mark.slow
@pytest.mark.parametrize(
    ("source", "side_file"),
    [
        *(("g.tif", name) for name in ("g.tfw", "G.TFW", "g.wld", "g.tif.aux.xml", "g.aux", "g.tif.ovr", "g.tif.msk")),
        *(("g.shp", name) for name in ("g.dbf", "g.DBF", "G.SHX", "G.prj", "g.cpg")),
        ("G.SHP", "g.dbf"),
        ("g.bil", "G.HDR"),
        ("g.asc", "g.prj"),
        ("g.v2.asc", "g.v2.prj"),
        ("g", "g"),
        ("g", "g.hdr"),
        ("g.ers", "g"),
        ("g.zip", "g.zip"),
        ("g.gpkg", "g.gpkg-journal"),
        ("g.csv", "g.csvt"),
        ("g/hdr.adf", "g/w001001.adf"),
        ("g/HDR.ADF", "g/prj.adf"),
        ("g/w001001.adf", "g.aux.xml"),
    ],
)
def test_a_side_file_counts_when_it_appears_and_when_it_changes(stamp, tmp_path, source, side_file):
    assert_follows(stamp, written(tmp_path / source, "data"), tmp_path / side_file)


@pytest.mark.parametrize(("folder", "file"), [("g", "g/w001001.adf"), ("g", "g.ovr"), ("g.zarr", "g.zarr/z/0.0")])
def test_a_folder_counts_by_its_files(stamp, tmp_path, folder, file):
    assert_follows(stamp, written(tmp_path / folder / "hdr.adf", "data").parent, tmp_path / file)


@pytest.mark.parametrize("name", ["g.toml", "g.QGZ", "g.qml", "g.gpkg-shm", "g2.gpkg", "g/plan.gpkg"])
def test_other_files_do_not_count(stamp, tmp_path, name):
    before = stamp(source := written(tmp_path / "g.gpkg", "data"))
    written(tmp_path / name, "other")
    assert stamp(source) == before


@pytest.mark.parametrize("file", ["tiles/a & ñ.tif", "tiles/A & ñ.TFW", "tiles/inner.vrt.aux.xml"])
@pytest.mark.parametrize("name", ["outer.vrt", "disguised.tif"])
def test_nested_mosaics_are_followed(stamp, tmp_path, name, file):
    written(tmp_path / "tiles/inner.vrt", MOSAIC.format("a &amp; ñ.tif"))
    write_raster(tmp_path / "tiles/a & ñ.tif", valley())
    assert_follows(stamp, written(tmp_path / name, MOSAIC.format("tiles/inner.vrt")), tmp_path / file)


@pytest.mark.parametrize("name", ["/vsizip/{}/data.zip/a.tif", "vrt://{}/a.tif?bands=1", "GTIFF_DIR:1:{}/a.tif"])
def test_a_source_within_an_archive_or_a_longer_name_is_followed(stamp, tmp_path, name):
    with ZipFile(tmp_path / "data.zip", "w") as archive:
        archive.write(write_raster(tmp_path / "a.tif", valley()), "a.tif")
    text = MOSAIC.replace('VRT="1"', 'VRT="0"').format(name.format(tmp_path.as_posix()))
    with rasterio.open(vrt := written(tmp_path / "mosaic.vrt", text)) as mosaic:
        assert (mosaic.read(1) == valley()).all()
    assert_follows(stamp, vrt, tmp_path / ("data.zip" if "zip" in name else "a.tif"))


def test_a_vector_vrt_is_followed_to_each_part_of_its_shapefile(stamp, tmp_path):
    write_layer(tmp_path / "plots.shp", [block(0, 0, 9, 9)])
    written(tmp_path / "inner.vrt", LAYER.format("plots.shp"))
    outer = written(tmp_path / "outer.vrt", LAYER.format("inner.vrt"))
    assert len(pyogrio.read_dataframe(outer)) == 1
    assert_follows(stamp, outer, tmp_path / "plots.prj")


def test_a_header_is_followed_to_data_of_another_name(stamp, tmp_path):
    header = write_raster(tmp_path / "g.ers", valley(), driver="ERS")
    data = (tmp_path / "g").rename(tmp_path / "heights")
    header.write_text(header.read_text().replace("DatasetHeader Begin", 'DatasetHeader Begin\n\tDataFile = "heights"'))
    before = stamp(header)
    data.write_bytes((valley() + 1).tobytes())
    with rasterio.open(header) as raster:
        assert (raster.read(1) == valley() + 1).all()
    assert stamp(header) != before


def test_an_edit_still_in_a_geopackages_journal_counts_and_a_mere_reader_does_not(stamp, tmp_path):
    path = write_layer(tmp_path / "plots.gpkg", [block(0, 0, 9, 9)])
    with closing(sqlite3.connect(path, isolation_level=None)) as editor:
        editor.execute("PRAGMA journal_mode = WAL")
        before, content = stamp(path), sha256_of(path)
        editor.execute("SELECT * FROM plots").fetchall()
        assert stamp(path) == before
        editor.execute("UPDATE gpkg_contents SET description = 'edited'")
        assert sha256_of(path) == content
        assert stamp(path) != before


@pytest.mark.parametrize(
    "text",
    [
        MOSAIC.format("gone.tif"),
        LAYER.format("PG:dbname=plots"),
        LAYER.format("g.vrt").replace("</OGRVRTL", "<SrcSQL>SELECT * FROM a JOIN 'b.csv'.b ON x = y</SrcSQL></OGRVRTL"),
        "<GDALTileIndexDataset><IndexDataset>tiles.gpkg</IndexDataset></GDALTileIndexDataset>",
    ],
    ids=["missing", "database", "join", "tile-index"],
)
def test_a_source_that_cannot_be_followed_is_never_taken_as_unchanged(stamp, tmp_path, text):
    vrt = written(tmp_path / "g.vrt", text)
    assert stamp(vrt) != stamp(vrt)


def test_mosaics_that_name_each_other_have_a_stamp(stamp, tmp_path):
    written(tmp_path / "b.vrt", MOSAIC.format("a.vrt"))
    assert [name for name, _ in stamp(written(tmp_path / "a.vrt", MOSAIC.format("b.vrt")))] == ["a.vrt", "b.vrt"]
