"""Every reference file in every role, right or wrong: a result or a refusal, never a traceback."""

from contextlib import suppress

import pytest

from watershed import InputError, Project
from watershed.findings import Findings
from watershed.inputs.dem import read_dem
from watershed.inputs.gauges import read_gauge
from watershed.inputs.reach_table import read_reach_table
from watershed.inputs.vectors import read_layer
from watershed.project import Source, Terrain
from watershed.project.rain import Station

LARGE_MAPS = ("mowr_soil90", "worldcover", "sobek")  # tens of millions of cells of classes, slow to take for ground


@pytest.mark.filterwarnings("ignore")
def test_no_file_gives_a_traceback(data):
    grid = read_dem(Terrain(dem=data / "robit/DEM/srtm_30m"), Findings()).grid
    roles = {
        "dem": lambda path: read_dem(Terrain(dem=path), Findings()),
        "lines": lambda path: read_layer(Source(path=path), "lines", grid, Findings(), keep_all=True),
        "polygons": lambda path: read_layer(Source(path=path), "polygons", grid, Findings(), keep_all=True),
        "gauge": lambda path: read_gauge(Station(path=path), "mm", Findings()),
        "table": lambda path: read_reach_table(path, Findings()),
        "project": Project.load,
    }
    read = {role: [] for role in roles}
    for path in sorted(data.rglob("*")):
        for role, reader in roles.items():
            if role == "dem" and any(part in path.as_posix() for part in LARGE_MAPS):
                continue
            with suppress(InputError):
                reader(path)
                read[role].append(path.relative_to(data))
    print({role: len(paths) for role, paths in read.items()})
    assert not read["table"] + read["project"]
    assert {path.parts[0] for path in read["gauge"]} == {"rainfall", "robit"}
    assert all(read[role] for role in ("dem", "lines", "polygons"))


def test_only_the_padding_of_one_real_dem_is_taken_for_a_gap(data):
    told = set()
    sites = "fort_worth gardiner marga_marga mississippi_delta muncie nucice oostrum swellendam yaque_del_norte"
    for site in sites.split():
        (path,) = (each for each in (data / site).glob("*.tif") if not each.stem.startswith(("cn", "NLCD", "sobek")))
        findings = Findings()
        read_dem(Terrain(dem=path, crs="EPSG:5514" if site == "nucice" else None), findings)
        told |= {(site, each.code) for each in findings.found if each.code.startswith(("voids", "seams"))}
    assert told == {("swellendam", "voids_undeclared")}


def test_maps_of_classes_are_told_from_ground(data):
    told = set()
    for path in (*data.rglob("*.tif"), data / "robit/DEM/srtm_30m", data / "robit/Landuse/roblandusenew"):
        findings = Findings()
        read_dem(Terrain(dem=path, crs="EPSG:5514" if "nucice" in path.parts else None), findings)
        told |= {path.stem for each in findings.found if each.code == "heights_like_classes"}
    assert told == {"worldcover", "cn", "NLCD_2011_EPSG4269", "sobek_landuse_greenhouse", "roblandusenew"}
