import json
import re
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from pytest import approx  # noqa: PT013

import watershed
from tests.support import road_sites
from tests.support.arithmetic import assert_steps_lead_to
from tests.support.reports import html_of, parsed
from tests.support.terrains import at, project, valley, write_layer, write_raster
from watershed import InputError
from watershed.core.progress import silent
from watershed.findings import Findings
from watershed.outputs.peaks.report import outlet_peaks_blocks
from watershed.workflows.plan import plan_network

PROJECT = """
name = "Río <b>"
language = "es"
[terrain]
dem = "hills.tif"
height_unit = "m"
[land_use]
curve_number = 80
runoff_coefficient = 0.5
[rain]
depth_24h_mm = 100
upland_return_period_years = 2
"""


@pytest.fixture
def hills(tmp_path):
    """61 ha, whose longest path runs 300 m across the valley and 990 m down it."""
    (tmp_path / "p.toml").write_text(PROJECT, encoding="utf-8")
    return write_raster(tmp_path / "hills.tif", valley(along=0.012, across=0.04))


def rational_by_hand_m3s():
    tc_min = 0.0195 * 1290**1.155 * (0.04 * 300 + 0.012 * 990) ** -0.385
    rain_mm = 100 / 24**0.25 * np.interp(tc_min, [20, 30], [0.66, 0.79])
    return 2.78 * 0.5 * rain_mm / (tc_min / 60) * 61 / 1000


def by_method(basin):
    return {row["method"]: row for row in basin["methods"]}


def test_peaks_writes_a_page_tables_and_a_summary(run, tmp_path, hills):
    code, printed, _ = run("peaks", "p.toml", "--out", "out", "--json")
    summary, out = json.loads(printed), tmp_path / "out"
    assert (code, summary) == (0, json.loads((out / "summary.json").read_text(encoding="utf-8")))
    rows = by_method(summary["basins"][0])
    assert rows["rational"]["peak_flow_m3s"] == approx(rational_by_hand_m3s(), rel=1e-4)
    assert (rows["chow"]["confidence"], rows["lowry"]["peak_flow_m3s"]) == ("unconfirmed", None)
    assert "storm_type_assumed" in rows["tr55"]["cautions"]
    table = pd.read_csv(out / "peaks.csv", index_col="method")
    assert table.peak_flow_m3s.isna().equals(table.reason.notna())
    for method, flood in pd.read_csv(out / "hydrographs.csv").groupby("method"):
        assert flood.flow_m3s.max() == approx(table.peak_flow_m3s[method])
    local = pd.read_csv(out / "hydrographs.csv").query("method == 'nested-storm'")
    assert np.trapezoid(local.flow_m3s, local.time_h) * 3600 == approx(610 * 87.3**2 / 150.8, rel=0.005)
    page = (out / "peaks.html").read_text(encoding="utf-8")
    assert "Río &lt;b&gt;: Comparación de gastos pico" in page
    assert rows["lowry"]["reason"] in page
    assert not re.search(r'(src|href)="(?!#|data:)', page)


@pytest.mark.slow
def test_other_outlets_and_another_return_period(run, hills):
    outlets = [f"--outlet={x},{y}" for x, y in (at(49, 30), at(99, 30))]
    code, printed, _ = run("peaks", "p.toml", "--out", "out", *outlets, "--return-period", 128, "--json")
    upper, lower = json.loads(printed)["basins"]
    assert (code, upper["area_ha"], lower["area_ha"]) == (0, approx(30.5), approx(61))
    rational = by_method(lower)["rational"]
    assert (rational["return_period_years"], rational["peak_flow_m3s"]) == (
        128,
        approx(2 * rational_by_hand_m3s(), 1e-4),
    )
    assert "Requiere el lowry_coefficient" in run("peaks", "p.toml", "--out", "out")[1]


def planned(dem, **sections):
    settings, findings = project(dem, **sections), Findings()
    return plan_network(settings, findings, silent), settings


def test_the_projects_method_governs_and_its_steps_lead_to_the_design_flow(hills):
    network, _ = planned(hills, hydrology={"peak_method": "rational"}, land_use={"runoff_coefficient": 0.5})
    flow = network.reaches[0].flow
    assert (flow.governed_by, flow.peak.method) == ("peak", "rational")
    assert flow.flow_m3s == approx(rational_by_hand_m3s(), rel=1e-4)
    assert_steps_lead_to(flow.peak.steps, flow.flow_m3s)
    with pytest.raises(InputError, match=r'"rational" cannot be used above reach .* Give runoff_coefficient'):
        planned(hills, hydrology={"peak_method": "rational"})


def test_a_plan_timed_by_tr55(hills):
    given = {"tc_method": "tr55", "rain_2yr_24h_mm": 100, "sheet_n": 0.24, "channel_n": 0.05, "channel_radius_m": 0.3}
    peak = planned(hills, hydrology=given)[0].reaches[0].flow.peak
    steps = {step.symbol: step.value for step in peak.steps}
    channel_h = (steps["L"] - 330) / (0.3 ** (2 / 3) * (steps["H"] / steps["L"]) ** 0.5 / 0.05) / 3600
    assert (steps["t3"], peak.tc_min / 60) == approx((channel_h, steps["t1"] + steps["t2"] + channel_h))
    assert_steps_lead_to(peak.steps, peak.flow_m3s)


def test_the_reports_section_is_well_formed_and_holds_the_tables_that_its_peaks_need(hills):
    section = html_of(outlet_peaks_blocks(*planned(hills, hydrology={"peak_method": "unit-hydrograph"})))
    root = ElementTree.fromstring(f"<div>{section}</div>")
    assert {child.tag for child in root} == {"h3", "p", "table", "figure"}
    assert "<style" not in section
    assert all(words in section for words in ("NRCS storm of type II", "table 13", "Design flow"))
    assert "table 13" not in html_of(outlet_peaks_blocks(*planned(hills)))


def test_what_tr55_timing_assumes_is_said_once(hills):
    findings = Findings()
    plan_network(project(hills, hydrology={"tc_method": "tr55", "rain_2yr_24h_mm": 100}), findings, silent)
    assert [finding.code for finding in findings.worst_first()].count("travel_sheet_assumed") == 1


def test_land_that_takes_in_every_storm_still_gets_its_page(run, tmp_path, hills):
    (tmp_path / "p.toml").write_text(PROJECT.replace("curve_number = 80", "curve_number = 30"), encoding="utf-8")
    code, printed, _ = run("peaks", "p.toml", "--out", "out", "--json")
    burst = by_method(json.loads(printed)["basins"][0])["triangular"]
    assert (code, burst["peak_flow_m3s"], burst["cautions"]) == (0, 0, ["peak_no_excess"])


@pytest.mark.slow
def test_peaks_and_the_plan_each_give_the_basin_of_both(demo, demo_folder):
    peaks = watershed.compare_peaks(demo_folder / "project.toml")
    (said,) = (each["message"] for each in peaks["findings"] if each["code"] == "peaks_plan_differs")
    chapter = parsed((demo_folder / "out/report.html").read_text(encoding="utf-8")).one("#peaks")
    said, (natural,) = parsed(f"<p>{said}</p>").text, peaks["basins"]
    paths_m, flows_m3s = ([*map(float, re.findall(rf"([\d.]+) {unit}", said))] for unit in ("m,", "m³/s"))
    assert said in chapter.text
    assert paths_m[0] == round(natural["flow_length_m"]) > paths_m[1]
    assert f"{paths_m[1]:.0f} m" in chapter.all("p")[0].text
    planned_m3s = next(float(row[1]) for row in chapter.one(".methods").cells if row[0].startswith("TR-55"))
    assert flows_m3s == approx([by_method(natural)["tr55"]["peak_flow_m3s"], planned_m3s], abs=0.6)


def test_a_peak_above_the_world_envelope_heads_peaks_plans_and_roads(tmp_path, hills):
    def flagged(depth_mm):
        road = write_layer(tmp_path / "road.gpkg", [road_sites.across(900)])
        rain = {"depth_24h_mm": depth_mm, "depth_48h_mm": depth_mm, "upland_return_period_years": 100}
        roads = {"lines": road, "return_period_years": 100, "ditches": False}
        storm = project(hills, rain=rain | {"return_period_years": 100}, roads=roads)
        plan = watershed.plan(storm.model_copy(update={"roads": None}))
        summaries = watershed.compare_peaks(storm), plan.summary, watershed.design_roads(storm).summary
        return ["world's record floods" in each["verdict"]["headline"] for each in summaries]

    assert (flagged(200), flagged(1100)) == ([False] * 3, [True] * 3)
