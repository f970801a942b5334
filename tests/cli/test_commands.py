import json
import subprocess
import sys

import pytest

from tests.support.terrains import at, block, valley, write_layer, write_raster
from watershed.methods import METHODS

pytestmark = pytest.mark.slow

HEADER = "reach_id,to_reach,area_ha,drainage_coefficient,grade\n"


def test_from_init_to_a_plan(run, valley_dem, tmp_path):
    write_layer(tmp_path / "uso.gpkg", [block(0, 0, 40, 61), block(40, 0, 100, 61)], uso=["Maíz", "Potrero"])
    arguments = ["init", valley_dem, "--land-use", "uso.gpkg", "--soil-group", "C", "--rain-48h-mm", 180]
    assert run(*arguments)[0] == 0
    legend = tmp_path / "legend.csv"
    rows = legend.read_text(encoding="utf-8-sig")
    assert rows.splitlines()[1:] == ["Maíz,,24.40,,,,,", "Potrero,,36.60,,,,,"]
    code, _, complaint = run("plan", "project.toml", "--out", "out")
    assert (code, "legend.csv" in complaint) == (2, True)

    legend.write_text(rows.replace("24.40,", "24.40,fallow").replace("36.60,", "36.60,meadow"), encoding="cp1252")
    code, printed, _ = run("plan", "project.toml", "--out", "out", "--json")
    assert (code, json.loads(printed)["totals"]["area_ha"]) == (0, pytest.approx(61))
    assert run(*arguments)[0] == 2
    assert "fallow" in legend.read_text(encoding="cp1252")


@pytest.mark.parametrize(("language", "verb"), [("en", "Run"), ("es", "Ejecute")])
def test_init_lists_the_next_steps_in_the_users_language(run, valley_dem, language, verb):
    steps = json.loads(run("init", valley_dem, "--language", language, "--json")[1])["next_steps"]
    assert "curve_number" in steps[0]
    assert steps[-1] == f'{verb}: watershed plan "project.toml" --out "out"'


def test_basins_prints_json_in_the_order_of_the_outlets(run, valley_dem):
    outlets = [part for row in (49, 99) for part in ("--outlet", "{},{}".format(*at(row, 30)))]
    code, printed, _ = run("basins", valley_dem, *outlets, "--out", "out", "--json")
    assert (code, [basin["area_ha"] for basin in json.loads(printed)["basins"]]) == (0, pytest.approx([30.5, 61]))
    assert "30.5" in run("basins", valley_dem, *outlets, "--out", "out")[1]


def test_strict_exits_with_3_for_an_infeasible_reach(run, tmp_path):
    (tmp_path / "t.csv").write_text(HEADER + "A,,90000,12,0.001")
    code, printed, _ = run("size", "t.csv", "--out", "out")
    assert (code, "infeasible" in printed) == (0, True)
    assert run("size", "t.csv", "--out", "out", "--strict")[0] == 3


@pytest.mark.parametrize(
    ("arguments", "cause", "cure"),
    [
        ("basins bare.tif", "bare.tif has no CRS", "--crs"),
        ("basins valley.tif --outlet 1000,2000", "is off the DEM", "Move the point inside"),
        ("basins valley.tif --land-use far.gpkg --soil-group C", "far.gpkg does not overlap", "both CRS"),
        (
            "basins valley.tif --land-use near.gpkg --soil-group C",
            '"Manglar" (61 ha) is not in the legend',
            "Set legend",
        ),
        ("size loop.csv", "loop: A -> B -> A", "Change to_reach"),
        ("plan absent.toml", "no such file", "Check its name"),
    ],
)
def test_bad_input_exits_with_2_and_names_cause_and_cure(run, valley_dem, tmp_path, arguments, cause, cure):
    write_raster(tmp_path / "bare.tif", valley(), crs=None)
    write_layer(tmp_path / "far.gpkg", [block(900, 0, 999, 61)], cover=["meadow"])
    write_layer(tmp_path / "near.gpkg", [block(0, 0, 100, 61)], cover=["Manglar"])
    (tmp_path / "loop.csv").write_text(HEADER + "A,B,5,9,0.001\nB,A,5,9,0.001")
    code, printed, complaint = run(*arguments.split(), "--out", "out")
    assert (code, printed) == (2, "")
    assert cause in complaint
    assert cure in complaint
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("arguments", "key", "value"),
    [
        ("normal-depth --flow-m3s 16.493 --bed-width-m 8 --side-slope 2 --grade 0.0005", "depth_m", 1.78931),
        (
            "tr55-peak --area-ha 5000 --curve-number 76 --rain-24h-mm 188 --tc-h 3.55 --storm-type II",
            "peak_flow_m3s",
            369.11,
        ),
        (
            "junction --areas-ha 500 --areas-ha 200 --drainage-coefficients 9.4 --drainage-coefficients 18.3",
            "flow_m3s",
            3.1818,
        ),
    ],
)
def test_calc(run, arguments, key, value):
    code, printed, _ = run("calc", *arguments.split(), "--json")
    assert (code, json.loads(printed)[key]) == (0, pytest.approx(value, rel=0.0005))


@pytest.mark.parametrize("method", METHODS)
def test_every_method_is_listed_and_cites_its_source(run, method):
    assert method in run("calc")[1]
    assert "Source:" in run("calc", method, "--help")[1]


@pytest.mark.parametrize(
    ("arguments", "unwanted"), [("--help", "numpy"), ("calc", "numba"), ("size t.csv --out out", "rasterio")]
)
def test_light_commands_leave_heavy_libraries_alone(tmp_path, arguments, unwanted):
    (tmp_path / "t.csv").write_text(HEADER + "A,,90,12,0.001")
    command = [sys.executable, "-X", "importtime", "-m", "watershed", *arguments.split()]
    imports = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stderr
    assert "typer" in imports
    assert unwanted not in imports
