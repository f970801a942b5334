"""`watershed dikes`, read back from each file that it writes."""

import json

import ezdxf
import openpyxl
import pyogrio
import pytest
import shapely

from tests.support.dike_sites import write_ground, write_lines
from tests.support.reports import parsed
from tests.support.terrains import NORTH, WEST

pytestmark = pytest.mark.slow

# On level ground at 10 m, by the manual: class II, 0.6 m of freeboard, 5 % of settlement, crest 2.4 m and 2.5:1.
LEVEL = ("--water-level-m", 12, "--wave-height-m", 0, "--protects", "farmland", "--water-side", "left")
HEIGHT_M = (2 + 0.6) * 1.05
FILL_M3 = 300 * (2.4 + 2.5 * HEIGHT_M) * HEIGHT_M
EAST, OFF = [(50, 200), (350, 200)], [(9000, 200), (9300, 200)]


@pytest.fixture
def dikes(run, tmp_path):
    dem = write_ground(tmp_path, lambda x, y: 10)

    def dikes(lines, names, *options):
        layer = write_lines(tmp_path / "lines.gpkg", lines, name=names)
        return run("dikes", dem, layer, "--height-unit", "m", "--out", "out", *options)

    return dikes


@pytest.mark.parametrize(
    ("language", "sheet", "fill", "unusable"),
    [("en", "Dikes", "Fill, m³", "Not worked"), ("es", "Bordos", "Terraplén, m³", "Sin calcular")],
)
def test_every_file_has_the_dike_and_names_the_line_off_the_dem(dikes, tmp_path, language, sheet, fill, unusable):
    code, printed, _ = dikes([EAST, OFF], ["=<b>Año</b>", "far"], *LEVEL, "--language", language, "--json")
    out, summary = tmp_path / "out", json.loads(printed)
    assert (code, summary["totals"]["fill_m3"]) == (0, pytest.approx(FILL_M3, rel=1e-5))
    assert (summary["findings"][0]["code"], summary["findings"][0]["reach_id"]) == ("dike_off_dem", "far")

    shapes = {"dikes": "LineString", "dike_footprints": "MultiPolygon", "dike_stations": "Point", "findings": "Point"}
    assert dict(pyogrio.list_layers(out / "dikes.gpkg")) == shapes
    stations = pyogrio.read_dataframe(out / "dikes.gpkg", layer="dike_stations")
    assert list(stations.built_crest_m) == pytest.approx([10 + HEIGHT_M] * 16)

    heads, built, left_out = openpyxl.load_workbook(out / "dikes.xlsx")[sheet].values
    assert (built[0], built[heads.index(fill)]) == ("=<b>Año</b>", pytest.approx(FILL_M3, rel=1e-5))
    assert left_out[:2] == ("far", unusable)

    (toes,) = ezdxf.readfile(out / "dikes.dxf").query('LWPOLYLINE[layer=="DIKE-TOES"]')
    half_m = 1.2 + 2.5 * HEIGHT_M
    corners = (WEST + 50, NORTH + 200 - half_m, WEST + 350, NORTH + 200 + half_m)
    assert shapely.Polygon(toes.get_points("xy")).bounds == pytest.approx(corners, abs=0.01)

    report = parsed((out / "report.html").read_text(encoding="utf-8"))
    assert report.one("#front").one(".fields").rows["=<b>Año</b>"][fill] == f"{FILL_M3:.0f}"
    assert f"(12.60 - 10.00) * 1.05 = {HEIGHT_M:.2f} m" in report.one("#dikes").text
    assert all(meaning for meaning, *_ in report.one(".settings").cells)


def test_a_flow_adds_the_river_to_every_file(run, tmp_path):
    dem = write_ground(tmp_path, lambda x, y: 10 - 0.001 * x + 0.004 * abs(y - 200), length=400, width=1000, cell=5)
    lines = write_lines(tmp_path / "lines.gpkg", [[(20, y), (700, y)] for y in (160, 240)])
    river = write_lines(tmp_path / "river.gpkg", [[(5, 200), (995, 200)]])
    assert run("dikes", dem, lines, "--flow-m3s", 80, "--river", river, "--manning-n", 0.03, "--out", "out")[0] == 0
    out = tmp_path / "out"
    flood = pyogrio.read_dataframe(out / "dikes.gpkg", layer="dike_flood_sections")
    assert flood.water_m[0] > flood.undiked_water_m[0] + 0.2
    assert openpyxl.load_workbook(out / "dikes.xlsx")["Flood"].max_row == len(flood) + 1
    assert len(ezdxf.readfile(out / "dikes.dxf").query('*[layer=="DIKE-RIVER"]')) == 1
    chapter = parsed((out / "report.html").read_text(encoding="utf-8")).one("#dike_flood")
    assert chapter.one(".fields").rows["0"]["Water, m"] == f"{flood.water_m[0]:.2f}"


def test_the_seepage_file_runs_and_is_removed_with_its_dike(dikes, run, tmp_path):
    dikes([EAST], ["Río Viejo"], *LEVEL, "--permeability-ms", 1e-6)
    code, printed, _ = run("seepage", "out/seepage-rio_viejo.toml", "--json")
    # Schaffernak: the length of the wet face, and the flow through it.
    run_m, slope = 2.4 + 2.5 * (2 * 2.6 - 0.7 * 2), 1 / 2.5
    sine = slope / (1 + slope**2) ** 0.5
    face_m = run_m * slope / sine - ((run_m * slope / sine) ** 2 - (2 / sine) ** 2) ** 0.5
    assert (code, json.loads(printed)["flow_m2s"]) == (0, pytest.approx(1e-6 * face_m * sine * slope, rel=0.1))

    (tmp_path / "out/seepage-mine.toml").touch()
    listed = json.loads(dikes([EAST], ["New"], *LEVEL, "--json")[1])["files"]
    assert [name for name in listed if name.endswith(".toml")] == ["seepage-new.toml"]
    assert {path.name for path in (tmp_path / "out").glob("*.toml")} == {"seepage-mine.toml", "seepage-new.toml"}


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ((), "no tiene niveles de agua"),
        (("--water-level-m", 40), "No se puede diseñar ninguna línea de lines.gpkg. A: Sin diseño"),
        (("--flow-m3s", 40), "flow_m3s necesita river"),
    ],
)
def test_refusals_in_spanish(dikes, tmp_path, options, said):
    code, _, error = dikes([EAST], ["A"], "--language", "es", *options)
    assert (code, (tmp_path / "out").exists()) == (2, False)
    assert said in " ".join(error.split())
