import json
import re
import shutil

import ezdxf
import openpyxl
import pytest
import shapely

import watershed
from tests.support.terrains import at, project, write_layer

pytestmark = pytest.mark.slow


def table(book, name):
    header, *rows = book[name].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_the_workbook_agrees_with_the_layers(demo, demo_folder):
    book = openpyxl.load_workbook(demo_folder / "out" / "plan.xlsx")
    assert [row["Design flow, m³/s"] for row in table(book, "Reaches")] == pytest.approx(
        list(demo.reaches.design_flow_m3s)
    )
    assert [row["Flow below, m³/s"] for row in table(book, "Junctions")] == pytest.approx(list(demo.junctions.flow_m3s))
    *items, total = table(book, "Bill")
    assert sum(row["Quantity"] * row["Unit price (structures: mean)"] for row in items) == pytest.approx(total["Cost"])
    assert table(book, "Quantities")[-1]["Cost"] == pytest.approx(total["Cost"]) == demo.summary["totals"]["cost"]
    chainages_m = [row["Chainage on the collector"] for row in table(book, "Stations") if row["Collector"] == "C1"]
    assert chainages_m == pytest.approx(sorted(chainages_m))
    assert chainages_m[-1] == pytest.approx(demo.reaches.length_m[demo.reaches.collector == "C1"].sum())


def test_the_dxf_passes_the_audit_and_has_the_plan_and_the_levels(demo, demo_folder):
    drawing = ezdxf.readfile(demo_folder / "out" / "plan.dxf")
    auditor = drawing.audit()
    assert (auditor.errors, auditor.fixes) == ([], [])
    drains = [shapely.LineString(line.get_points("xy")) for line in drawing.query('LWPOLYLINE[layer=="DRAINS"]')]
    dug = demo.reaches[demo.reaches.status != "natural"]
    assert shapely.hausdorff_distance(drains, dug.geometry.to_numpy()).max() < 0.001
    end, column = demo.stations[demo.stations.reach_id == "R1"].iloc[-1], {}
    for text in drawing.query("TEXT[rotation==90]"):
        column.setdefault(text.dxf.insert.x, []).append(text.dxf.text)
    kilometres, metres = divmod(round(end.collector_chainage_m), 1000)
    levels = [f"{level_m:.2f}" for level_m in (end.ground_m, end.water_m, end.bed_m, end.ground_m - end.bed_m)]
    assert [f"{kilometres}+{metres:03d}", *levels] in column.values()


def test_swmm_confirms_the_demo(run, demo, demo_folder):
    code, printed, _ = run("verify", demo_folder / "out", "--json", "--strict")
    result = json.loads(printed)
    assert (code, result["overtopped_reaches"]) == (0, [])
    assert result["max_level_above_design_m"] < 0.15
    assert 0 < abs(result["continuity_error_pct"]) < 1


def test_verify_fails_a_model_whose_flows_are_too_large(run, valley_dem, tmp_path):
    watershed.plan(project(valley_dem), tmp_path / "out")
    model = tmp_path / "out" / "plan.inp"
    model.write_text(re.sub(r"FLOW 1 1 (\S+)", lambda match: f"FLOW 1 1 {4 * float(match[1])}", model.read_text()))
    code, printed, _ = run("verify", "out", "--json", "--strict")
    assert (code, json.loads(printed)["overtopped_reaches"]) == (3, ["R1"])
    assert "FAILED" in run("verify", "out")[1]
    model.write_text(model.read_text().replace("TRAPEZOIDAL", "OVAL"))
    code, _, complaint = run("verify", "out")
    assert (code, "SWMM cannot run" in complaint) == (2, True)


def test_a_name_stays_text_in_every_file(valley_dem, tmp_path):
    name = '=1+1 <b>"Añil"\n[OPTIONS]; %%d `{{ 1 }}` {0} <script>\''
    lines = write_layer(tmp_path / "lines.gpkg", [shapely.LineString([at(5, 30), at(99, 30)])], name=[name])
    watershed.plan(project(valley_dem, language="es", network={"collectors": lines}), tmp_path / "out")
    cell = openpyxl.load_workbook(tmp_path / "out" / "plan.xlsx")["Tramos"]["A2"]
    assert (cell.value, cell.data_type) == (name, "s")
    assert "<b>" not in (tmp_path / "out" / "profiles.html").read_text(encoding="utf-8")
    assert not ezdxf.readfile(tmp_path / "out" / "plan.dxf").audit().has_errors
    assert watershed.verify(tmp_path / "out")["passed"]


def test_compare_sets_plans_side_by_side_and_says_what_makes_them_unlike(run, valley_dem, tmp_path):
    first = watershed.plan(project(valley_dem), tmp_path / "a")
    shutil.copytree(tmp_path / "a", tmp_path / "b")
    watershed.plan(project(valley_dem, rain={"depth_48h_mm": 250}, prices={"excavation_per_m3": 3}), tmp_path / "c")
    assert watershed.compare(tmp_path / "a", tmp_path / "b")["findings"] == []
    result = json.loads(run("compare", "a", "c", "--json")[1])
    assert (
        result["plans"][0]["excavation_m3"] == first.reaches.excavation_m3.sum() < result["plans"][1]["excavation_m3"]
    )
    assert {finding["code"] for finding in result["findings"]} == {"prices_differ", "storms_differ"}
    assert f"{first.reaches.excavation_m3.sum():.0f}" in run("compare", "a", "c")[1]
    assert run("compare", "a", "nowhere")[0] == 2
