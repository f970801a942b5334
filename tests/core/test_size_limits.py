import zipfile

import pytest
import shapely

import watershed
from tests.support.terrains import at, block, write_layer
from watershed.core import size_limits

HEADER = "reach_id,to_reach,area_ha,drainage_coefficient,grade\n"


def zip_that_claims(path, member, size_bytes):
    """Its directory gives the size; there is nothing to unpack, so a refusal can only come from reading that."""
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(member, "")
        archive.getinfo(member).file_size = size_bytes
    return path


def test_what_unpacks_to_too_much_is_refused_from_its_directory(tmp_path, valley_dem):
    with pytest.raises(watershed.InputError, match=r"gauge\.zip unpacks to over 1 GB"):
        watershed.analyse_rain(zip_that_claims(tmp_path / "gauge.zip", "a.csv", 2 << 30))
    with pytest.raises(watershed.InputError, match=r"reaches\.xlsx unpacks to over 1 GB"):
        watershed.size(zip_that_claims(tmp_path / "reaches.xlsx", "xl/workbook.xml", 2 << 30))
    with pytest.raises(watershed.InputError, match=r"rivers\.zip unpacks to over 32 GB"):
        watershed.delineate(valley_dem, streams=zip_that_claims(tmp_path / "rivers.zip", "a.shp", 33 << 30))


def test_a_huge_table_is_refused_unread(tmp_path):
    with (tmp_path / "t.csv").open("wb") as stream:
        stream.truncate(257 << 20)
    with pytest.raises(watershed.InputError, match="over 256 MB"):
        watershed.size(tmp_path / "t.csv")


@pytest.mark.slow
def test_too_many_reaches(tmp_path):
    (tmp_path / "t.csv").write_text(HEADER + "".join(f"R{number},,1,9,0.001\n" for number in range(50_001)))
    with pytest.raises(watershed.InputError, match="50001 reaches; the limit is 50000"):
        watershed.size(tmp_path / "t.csv")


@pytest.mark.parametrize(("limit", "most", "complaint"), [("FEATURES", 2, "3 features"), ("VERTICES", 99, "99 vert")])
def test_a_layer_is_counted_before_it_is_read(tmp_path, valley_dem, monkeypatch, limit, most, complaint):
    shapes = [block(0, 0, 50, 61), block(50, 0, 100, 61), shapely.Point(at(5, 5)).buffer(20, quad_segs=25)]
    land_use = {"path": write_layer(tmp_path / "cover.gpkg", shapes, cover=list("abc"))}
    monkeypatch.setattr(size_limits, f"MOST_{limit}", most)
    with pytest.raises(watershed.InputError, match=complaint):
        watershed.delineate(valley_dem, land_use=land_use, soils={"group": "C"})
