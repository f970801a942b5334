"""`watershed airfield`, read back from each file that it writes."""

import json

import ezdxf
import openpyxl
import pyogrio
import pytest
import shapely

from tests.support.dike_sites import placed, write_ground, write_lines
from tests.support.reports import parsed
from tests.support.terrains import write_layer

ARMCO_M3S = 4 * 0.9 * 6 / 36 / 2.5 + 2 * 0.2 * 6 / 36 / 2  # A C R / (36 f), of each area


@pytest.fixture
def areas(tmp_path):
    boxes = [shapely.box(20, 20, 220, 220), shapely.box(220, 20, 320, 220), shapely.box(20, 240, 60, 280)]
    fields = {"name": ["apron", "turf", "odd"], "c": [0.9, 0.2, 7], "slope_pct": [1, 1.5, 1], "length_m": [100, 90, 9]}
    return write_layer(tmp_path / "areas.gpkg", map(placed, boxes), **fields, drain=["D1", "D1", None])


@pytest.mark.parametrize(
    ("language", "sheet", "outfall", "flow"),
    [("en", "Drains", "Drain D1", "ARMCO flow, m³/s"), ("es", "Drenes", "Dren D1", "Gasto ARMCO, m³/s")],
)
def test_every_file_has_the_flows_with_no_dem_and_no_drawn_drain(run, areas, tmp_path, language, sheet, outfall, flow):
    code, printed, _ = run("airfield", areas, "--rain-1h-mm", 60, "--language", language, "--out", "out", "--json")
    out, summary = tmp_path / "out", json.loads(printed)
    assert (code, summary["drains"][0]["armco_flow_m3s"]) == (0, pytest.approx(ARMCO_M3S))
    assert list(pyogrio.read_dataframe(out / "airfield.gpkg", layer="airfield_areas").status) == [
        "ok",
        "ok",
        "unusable",
    ]
    heads, drain = openpyxl.load_workbook(out / "airfield.xlsx")[sheet].values
    assert drain[heads.index(flow)] == pytest.approx(ARMCO_M3S)
    assert len(ezdxf.readfile(out / "airfield.dxf").query('LWPOLYLINE[layer=="AREAS"]')) == 3
    report = parsed((out / "report.html").read_text(encoding="utf-8"))
    assert report.one("#front").one(".fields").rows[outfall][flow] == f"{ARMCO_M3S:.3f}"
    assert all(meaning for meaning, *_ in report.one(".settings").cells)


def test_a_slope_from_the_dem_is_starred_and_its_path_is_drawn(run, tmp_path):
    dem = write_ground(tmp_path, lambda x, y: 10 + 0.015 * y)
    areas = write_layer(tmp_path / "areas.gpkg", [placed(shapely.box(20, 20, 220, 80))], c=[0.9], drain=["D1"])
    drains = write_lines(tmp_path / "drains.gpkg", [[(20, 15), (220, 15)]], name=["D1"])
    assert run("airfield", areas, "--dem", dem, "--drains", drains, "--rain-24h-mm", 120, "--out", "out")[0] == 0
    report = parsed((tmp_path / "out/report.html").read_text(encoding="utf-8"))
    assert report.one("#airfield_areas").all(".fields")[0].rows["A1"]["Slope, %"] == "*1.50"
    drawn = {entity.dxf.layer for entity in ezdxf.readfile(tmp_path / "out/airfield.dxf").modelspace()}
    assert drawn == {"AREAS", "PATHS", "DRAINS", "LABELS"}


def test_no_rain_is_refused_in_spanish(run, areas):
    code, _, error = run("airfield", areas, "--language", "es", "--out", "out")
    assert (code, "No se indica la lluvia" in error) == (2, True)
