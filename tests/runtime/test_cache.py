"""A run that takes its terrain from the cache must give what a run with no cache gives."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import rasterio
import shapely
from geopandas.testing import assert_geodataframe_equal

import watershed
from tests.support.terrains import at, block, codes, fractal, project, valley, write_layer, write_raster
from watershed.runtime import cache as cache_module
from watershed.runtime import cache_files

FROM_CACHE, TERRAIN_WORK = "Taking the terrain from the cache", {"Reading the DEM", "Routing the flow"}


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("WATERSHED_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("WATERSHED_CACHE_GB", "1")
    return tmp_path / "cache"


@pytest.fixture
def dem(tmp_path):
    return write_raster(tmp_path / "dem.tif", fractal(150, seed=3, relief_m=2))


def with_stages(function, *arguments, **keywords):
    stages = set()
    return function(*arguments, progress=lambda stage, _: stages.add(stage), **keywords), stages


def planned(dem, **sections):
    return with_stages(watershed.plan, project(dem, **{"network": {"drain_threshold_ha": 10}} | sections))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "is_terrain"),
    [
        ({"rain": {"depth_48h_mm": 260, "depth_24h_mm": 150}}, False),
        ({"land_use": {"curve_number": 93}}, False),
        ({"design": {"freeboard_m": 0.9}}, False),
        ({"network": {"drain_threshold_ha": 5}}, True),
    ],
)
def test_only_a_change_of_terrain_or_layout_starts_terrain_work(cache, dem, monkeypatch, change, is_terrain):
    before, _ = planned(dem)
    again, stages = planned(dem, **change)
    assert bool(stages & TERRAIN_WORK) == is_terrain == (FROM_CACHE not in stages)
    monkeypatch.setenv("WATERSHED_CACHE_GB", "0")
    fresh, stages = planned(dem, **change)
    assert stages >= TERRAIN_WORK
    assert_geodataframe_equal(again.reaches, fresh.reaches)
    assert again.findings == fresh.findings
    assert again.reaches.excavation_m3.sum() != before.reaches.excavation_m3.sum()


def test_the_key_is_the_content_and_not_the_place_or_time(cache, dem, tmp_path):
    first = watershed.delineate(dem)
    (tmp_path / "copy").mkdir()
    (tmp_path / "copy/dem.toml").write_text("name = 'a project of the same name'")
    assert FROM_CACHE in with_stages(watershed.delineate, shutil.copy(dem, tmp_path / "copy"))[1]
    status = dem.stat()
    with rasterio.open(dem, "r+") as file:
        file.write(file.read(1).T * 2, 1)
    os.utime(dem, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert dem.stat().st_size == status.st_size
    assert watershed.delineate(dem).basins.slope_pct[0] > 1.2 * first.basins.slope_pct[0]


@pytest.mark.slow
def test_a_changed_side_file_or_language_is_seen(cache, dem, tmp_path):
    def stages_with(right, **more):
        area = write_layer(tmp_path / "area.shp", [block(0, 0, 150, right)])
        return planned(dem, network={"drain_threshold_ha": 10, "area": area}, **more)[1]

    runs = [stages_with(150), stages_with(150), stages_with(140), stages_with(140, language="es")]
    assert [FROM_CACHE in stages for stages in runs] == [False, True, False, False]


def test_a_changed_catalogue_of_the_users_own_is_seen(cache, dem, tmp_path, monkeypatch):
    monkeypatch.setenv("WATERSHED_CATALOGUES", str(tmp_path))

    def is_from_cache(translation):
        (tmp_path / "xx.po").write_text(f'msgid "Routing the flow"\nmsgstr "{translation}"\n')
        return FROM_CACHE in with_stages(watershed.delineate, dem, language="xx")[1]

    assert [is_from_cache(each) for each in ("one", "one", "two")] == [False, True, False]


@pytest.mark.parametrize("name", ["errors.py", "terrain/flood.py", "tables/soils.csv", "outputs/page.jinja"])
def test_every_file_of_the_package_counts_but_not_what_python_compiles(tmp_path, monkeypatch, name):
    assert Path(watershed.__file__).parent == cache_module._PACKAGE
    monkeypatch.setattr(cache_module, "_PACKAGE", tmp_path)

    def stamp_with(name, text):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
        return cache_module._program_stamp.__wrapped__()

    assert stamp_with(name, "1") != stamp_with(name, "2") == stamp_with("__pycache__/errors.pyc", "3")


def test_collectors_behind_a_vrt_are_read_again_when_their_source_changes(cache, valley_dem, tmp_path):
    layer = '<OGRVRTLayer name="lines"><SrcDataSource relativeToVRT="1">lines.gpkg</SrcDataSource></OGRVRTLayer>'
    (tmp_path / "drains.vrt").write_text(f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>")
    for first_row, length_m in (49, 500), (19, 800):
        write_layer(tmp_path / "lines.gpkg", [shapely.LineString([at(first_row, 30), at(99, 30)])])
        for is_repeat in False, True:
            plan, stages = planned(valley_dem, network={"collectors": tmp_path / "drains.vrt"})
            assert (plan.reaches.length.sum(), FROM_CACHE in stages) == (pytest.approx(length_m), is_repeat)


def test_an_edited_header_in_capitals_is_seen(cache, tmp_path):
    dem = write_raster(tmp_path / "g.bil", valley(), driver="EHdr")
    header = (tmp_path / "g.hdr").rename(tmp_path / "G.HDR")
    assert watershed.delineate(dem).basins.area_ha[0] == pytest.approx(61)
    header.write_text(re.sub(r"(DIM +)10", r"\g<1>20", header.read_text()))
    assert watershed.delineate(dem).basins.area_ha[0] == pytest.approx(4 * 61)


@pytest.mark.slow
@pytest.mark.parametrize("place", [0, 7, 8, 15, 20, 500, 100_000, -1, "cut", "empty"])
def test_a_damaged_file_is_worked_again(cache, dem, place):
    first = watershed.delineate(dem)
    (path,) = cache.iterdir()
    content = bytearray(path.read_bytes())
    if isinstance(place, int):
        content[place] ^= 0x40
    path.write_bytes({"cut": content[:-5000], "empty": b""}.get(place, content))
    again, stages = with_stages(watershed.delineate, dem)
    assert stages >= TERRAIN_WORK
    assert_geodataframe_equal(again.basins, first.basins)
    assert FROM_CACHE in with_stages(watershed.delineate, dem)[1]


@pytest.mark.slow
def test_two_runs_at_once_and_one_killed_while_storing_leave_a_sound_cache(cache, dem):
    work = f"import watershed; print(watershed.delineate({str(dem)!r}).basins.area_ha[0])"
    dying = f"import os, zlib, watershed.runtime.cache_files as f; f.zlib = f; f.crc32 = lambda *_: os._exit(9); {work}"
    assert subprocess.run([sys.executable, "-c", dying], check=False).returncode == 9
    (left,) = cache.iterdir()
    assert left.suffix != cache_files.ENDING
    os.utime(left, (0, 0))
    both = [subprocess.Popen([sys.executable, "-c", work], stdout=subprocess.PIPE) for _ in range(2)]
    areas_ha = [float(each.communicate()[0]) for each in both]
    again, stages = with_stages(watershed.delineate, dem)
    assert FROM_CACHE in stages
    assert areas_ha == [again.basins.area_ha[0]] * 2
    assert [path.suffix for path in cache.iterdir()] == [cache_files.ENDING]


def test_the_longest_unused_make_way_and_other_files_stay(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    paths = [tmp_path / f"{name}{cache_files.ENDING}" for name in "abcd"]
    for age, path in enumerate(paths[:2]):
        cache_files.store(path, 1, np.ones(1000), most_bytes=20_000)
        os.utime(path, (age, age))
    assert (cache_files.load(paths[0], lambda _: None) == 1).all()
    cache_files.store(paths[2], 1, np.ones(1000), most_bytes=20_000)
    cache_files.store(paths[3], 1, np.ones(3000), most_bytes=20_000)
    assert sorted(path.stem for path in tmp_path.iterdir()) == ["a", "c", "notes"]


def test_a_cache_that_cannot_be_used_is_reported_and_a_bad_limit_refused(cache, dem, monkeypatch):
    cache.write_text("a file in the way")
    assert "cache_unusable" in codes(watershed.delineate(dem))
    monkeypatch.setenv("WATERSHED_CACHE_GB", "5 GB")
    with pytest.raises(watershed.InputError, match='WATERSHED_CACHE_GB is "5 GB"'):
        watershed.delineate(dem)
