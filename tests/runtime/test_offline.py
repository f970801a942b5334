"""Files that name an address, against the test's own server."""

import os
import subprocess
import sys
import urllib.request

import pytest

import watershed
from tests.support.terrains import CRS, NORTH, WEST, block, valley, write_layer, write_raster
from watershed.runtime.stamps import sha256_of, source_stamp

# In another process, because GDAL holds Python's lock while it waits.
SERVER = """
import functools, http.server, sys
handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=sys.argv[1])
server = http.server.HTTPServer(("127.0.0.1", 0), handler)
print(server.server_port, flush=True)
server.serve_forever()
"""
MOSAIC = f"""<VRTDataset rasterXSize="61" rasterYSize="100"><SRS>{CRS}</SRS>
<GeoTransform>{WEST},10,0,{NORTH},0,-10</GeoTransform><VRTRasterBand dataType="Float32" band="1"><SimpleSource>
<SourceFilename>{{}}</SourceFilename><SourceBand>1</SourceBand></SimpleSource></VRTRasterBand></VRTDataset>"""
LAYER = """<OGRVRTDataSource><OGRVRTLayer name="cover"><SrcDataSource>{}</SrcDataSource></OGRVRTLayer>
</OGRVRTDataSource>"""
RASTERS = {
    "plain.vrt": MOSAIC.format("URL/dem.tif"),
    "curl.vrt": MOSAIC.format("/vsicurl/URL/dem.tif"),
    "stream.vrt": MOSAIC.format("/vsicurl_streaming/URL/dem.tif"),
    "zipped.vrt": MOSAIC.format("/vsizip//vsicurl/URL/dem.zip/dem.tif"),
    "disguised.tif": MOSAIC.format("/vsicurl/URL/dem.tif"),
    "coverage.xml": "<WCS_GDAL><ServiceURL>URL/wcs?</ServiceURL><CoverageName>dem</CoverageName></WCS_GDAL>",
    "tiles.xml": "<GDAL_WMTS><GetCapabilitiesUrl>URL/wmts.xml</GetCapabilitiesUrl></GDAL_WMTS>",
}
LAYERS = {
    "plain.vrt": LAYER.format("URL/cover.geojson"),
    "curl.vrt": LAYER.format("/vsicurl/URL/cover.geojson"),
    "service.xml": "<OGRWFSDataSource><URL>URL/wfs</URL></OGRWFSDataSource>",
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("served")
    write_raster(folder / "dem.tif", valley())
    write_layer(folder / "cover.geojson", [block(0, 0, 100, 61)], cover=["pasture-good"])
    with (folder / "log").open("w") as log:
        process = subprocess.Popen([sys.executable, "-c", SERVER, folder], stdout=subprocess.PIPE, stderr=log)
    with process:
        yield f"http://127.0.0.1:{int(process.stdout.readline())}", folder / "log"
        process.terminate()


@pytest.fixture
def linked(server, tmp_path, monkeypatch):
    """Writes a file that points at the server, and counts the requests made since."""
    url, log = server
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    before = len(log.read_text().splitlines())

    def write(name, text):
        (tmp_path / name).write_text(text.replace("URL/", f"{url}/"))
        return tmp_path / name

    def requests():
        urllib.request.urlopen(url).close()  # answered only after any that came earlier
        return len(log.read_text().splitlines()) - before - 1

    return write, requests


@pytest.mark.parametrize("name", RASTERS)
def test_a_raster_opens_no_address(linked, name):
    write, requests = linked
    with pytest.raises(watershed.InputError, match="WATERSHED_ALLOW_NETWORK"):
        watershed.delineate(write(name, RASTERS[name]))
    assert requests() == 0
    assert os.environ["no_proxy"] == "127.0.0.1"


@pytest.mark.parametrize("name", LAYERS)
def test_a_layer_opens_no_address(linked, valley_dem, name):
    write, requests = linked
    with pytest.raises(watershed.InputError, match="WATERSHED_ALLOW_NETWORK"):
        watershed.delineate(valley_dem, land_use={"path": write(name, LAYERS[name])}, soils={"group": "C"})
    assert requests() == 0


@pytest.mark.parametrize(("name", "text"), [*RASTERS.items(), *LAYERS.items()], ids=[*RASTERS, *LAYERS])
def test_stamping_a_file_for_the_cache_opens_no_address(linked, name, text):
    write, requests = linked
    assert source_stamp(write(name, text), sha256_of)[0][0] == name
    assert requests() == 0


def test_the_user_may_allow_it(linked, monkeypatch):
    write, requests = linked
    monkeypatch.setenv("WATERSHED_ALLOW_NETWORK", "1")
    assert watershed.delineate(write("plain.vrt", RASTERS["plain.vrt"])).basins.area_ha[0] == pytest.approx(61)
    assert requests() > 0
