"""The zip, installed by QGIS's own installer, and its dock driven under Xvfb. See in_qgis/design_loop.py."""

import json
import re
import sys
from pathlib import Path

import pytest

import watershed
from tests.support.qgis_site import write_gauge
from tests.support.real_qgis import Qgis
from watershed.workflows.demo.writing import write_example

pytestmark = pytest.mark.slow

SCRIPTS = Path(__file__).with_name("in_qgis")


@pytest.fixture(scope="module")
def qgis(tmp_path_factory):
    return Qgis(tmp_path_factory.mktemp("dock"))


@pytest.fixture(scope="module")
def saw(qgis):
    project, _ = write_example("plain", qgis.folder / "sitio", "en")
    write_gauge(project.with_name("lluvia.txt"))
    outlet = watershed.Project.load(project).terrain.outlets[0]
    return qgis.drive(
        SCRIPTS / "design_loop.py", plugin_zip=qgis.zip, python=sys.executable, site=project.parent, outlet=outlet
    )


def assert_same_plan(seen, plan):
    reaches = plan.reaches.set_index("reach_id")
    for field in ("design_flow_m3s", "excavation_m3", "bed_width_m"):
        given = {name: value for name, value in seen[field].items() if value is not None}
        assert given == pytest.approx(reaches[field].dropna().to_dict(), rel=1e-9), field


def test_first_use_offers_the_engine(saw):
    assert "not set up yet" in saw["first_notice"]
    assert "has no engine" in saw["wrong_python"][0]
    assert saw["wrong_python"][1] == "Build the environment with this Python"
    assert saw["right_python"][0] == "The engine is ready."
    assert saw["with_no_dem"] == "Choose the DEM first."


def test_a_click_gives_its_basin(saw, qgis):
    expected = watershed.delineate(qgis.folder / "sitio/dem.tif", saw["outlet"]).basins.area_ha[0]
    assert saw["works_in_background"]
    assert saw["basin_ha"] == pytest.approx(expected)
    assert expected <= saw["largest_stream_ha"] < 1.1 * expected


def test_an_unedited_proposal_gives_the_demos_plan(saw, demo):
    """It went through a project file, the legend's editor, a click on the map and an editable layer."""
    assert saw["legend"]["Maíz"] == "row-crops-straight-good"
    assert saw["proposal_is_editable"]
    assert_same_plan(saw["proposed"], demo)


def test_unsaved_edits_are_sized_and_the_saved_project_file_gives_the_same(saw, qgis):
    edited = saw["edited"]
    assert saw["still_unsaved"]
    assert edited["design_flow_m3s"]["Nuevo <b>"] > 0
    assert edited["bed_width_m"]["R2-1"] == edited["bed_width_m"]["R2-2"] == 14.5
    assert_same_plan(edited, watershed.plan(qgis.folder / "sitio/edited.toml"))


def test_sizing_again_replaces_the_layers_and_never_writes_to_an_open_file(saw):
    assert saw["tree_after_edit"] == saw["tree"]
    assert "Drains" in saw["tree"][1]["Drainage plan"]
    assert saw["edited"]["id"] == saw["proposed"]["id"]
    assert saw["edited"]["folder"] != saw["proposed"]["folder"]
    assert saw["open_file_untouched"]
    assert ("has changed" in saw["stale_after_edit"], saw["stale_after_size"]) == (True, "")


def test_results_are_styled(saw):
    style = saw["style"]
    assert (style["alias"], style["no_alias"]) == ("Design flow, m³/s", [])
    assert (style["by"], style["basins_by"]) == ("status", "curve_number")
    assert len(style["labels"]) > 10
    for label in style["labels"]:
        name, flow_m3s = re.fullmatch(r"(.+)  ([\d.]+) m³/s", label).groups()
        assert float(flow_m3s) == pytest.approx(saw["edited"]["design_flow_m3s"][name], abs=0.05)


def test_a_reach_shows_its_profile_section_and_arithmetic(saw):
    picked = saw["picked"]
    assert [picked["shown"]] == picked["selected"] == [picked["wanted"]]
    assert picked["bed_m"] == pytest.approx(picked["stations_bed_m"], abs=0.00051)
    assert picked["has_section"]
    assert f"{picked['junction_flow_m3s']:.3f}" in picked["arithmetic"]
    assert saw["selected_in_qgis"][0] == "Nuevo <b>"
    assert "Nuevo &lt;b&gt;" in saw["selected_in_qgis"][1]


def test_the_panel_gives_the_verdict_and_names_its_figures(saw):
    totals, picked = saw["totals"], saw["picked"]
    assert totals["verdict"]["headline"] in totals["shown"]
    assert "Partial" not in totals["shown"]
    assert "Partial: of 82 % of the length" in totals["partial"]
    assert re.search(rf"Velocity along the reach, m/s: \S*{picked['fastest_ms']:.2f}\n", picked["facts"])


def test_each_reach_of_a_common_warning_can_be_reached(saw):
    assert [name for name, holds in saw["member"].items() if not holds] == []


def test_findings_and_refusals_lead_to_their_place(saw):
    assert saw["off_the_finding_m"] < 0.01
    assert "is stranded" in saw["stranded"]
    assert saw["off_the_stranded_line_m"] < 0.01
    assert "can be read in two ways" in saw["two_ways"]
    assert "its layer was removed" in saw["layer_removed"]


def test_the_report_is_that_of_the_map_and_its_folder_repeats_the_run(saw):
    folder = Path(saw["reported"]["folder"])
    assert saw["opened_in_browser"] == [str(folder / "report.html")] * 2
    assert "Nuevo &lt;b&gt;" in (folder / "report.html").read_text(encoding="utf-8")
    assert_same_plan(saw["edited"], watershed.plan(folder / "project.toml"))


def test_cancel_keeps_the_results_and_leaves_nothing(saw):
    assert saw["cancelled"] == {"notice": "Cancelled.", "kept_results": True}
    assert [name for name in saw["folders"] if name.startswith("plan")] == [Path(saw["reported"]["folder"]).name]
    assert saw["after_cancel"]["design_flow_m3s"]["Nuevo <b>"] > 1.1 * saw["edited"]["design_flow_m3s"]["Nuevo <b>"]


def test_the_gauge_and_the_peaks_open_their_pages(saw, qgis):
    assert "choose the file first" in saw["with_no_gauge"]
    rain, peaks = map(Path, saw["studies"])
    assert (rain.name, peaks.name, peaks.exists()) == ("rain.html", "peaks.html", True)
    expected = watershed.analyse_rain(qgis.folder / "sitio/lluvia.txt")["depth_48h_mm"]
    assert json.loads(rain.with_name("summary.json").read_text(encoding="utf-8"))["depth_48h_mm"] == expected


def test_settings_and_results_come_back_with_the_project_after_it_moved(saw):
    reopened = saw["reopened"]
    assert (saw["entry"]["format_version"], saw["stored_when_cleared"]) == (1, {})
    assert reopened["stored"] == saw["stored"]
    assert (reopened["same_results"], reopened["same_again"], reopened["stale"]) == (True, True, "")
    assert reopened["reach_shown"]
    assert "otro año" in reopened["folder"]


def test_the_first_format_of_the_settings_opens_and_a_later_one_is_left_whole(saw, demo):
    assert_same_plan(saw["first_format"], demo)
    assert Path(saw["first_format"]["folder"]).parent.name == "first_watershed"
    notice, entry = saw["later_format"]
    assert "later release" in notice
    assert (entry["format_version"], entry["options"]["DEPTH_48H_MM"]) == (99, "180")


def test_unloading_in_the_middle_of_a_run_leaves_nothing(saw):
    assert saw["unloaded"] == {"engine_runs": False, "dock": False, "provider": False, "map_tool": "NoneType"}
    assert saw["loads_again"]
