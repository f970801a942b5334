"""The flood methods on real basins, and against the NRCS's own storms."""

import numpy as np
import pandas as pd
import pytest

from checks import sites
from tests.support.arithmetic import assert_steps_lead_to
from watershed import Project, compare_peaks, methods
from watershed.core.progress import silent
from watershed.findings import Findings
from watershed.workflows.plan import plan_network


@pytest.fixture(scope="module")
def storms(data):
    return pd.read_csv(data.parent / "methods/nrcs-24h-storms.csv")


def true_storm_flood(storms, storm_type, tc_h):
    return methods.storm_hydrograph(500, 78, tc_h, storms.time_h, 140 * storms[f"type_{storm_type}"])


@pytest.mark.parametrize("storm_type", ["I", "IA", "II", "III"])
@pytest.mark.parametrize("tc_h", [0.1, 0.3, 1, 3, 10])
def test_convolving_the_nrcs_storms_gives_tr55s_peaks_which_came_from_tr20(storms, storm_type, tc_h):
    peak_m3s = methods.tr55_peak(500, 78, 140, tc_h, storm_type).peak_flow_m3s
    assert true_storm_flood(storms, storm_type, tc_h).peak_flow_m3s == pytest.approx(peak_m3s, rel=0.1)


@pytest.mark.parametrize("storm_type", ["I", "II", "III"])
@pytest.mark.parametrize("tc_h", [1, 3, 10, 30])
def test_our_nested_storms_flood_as_the_nrcs_ones_do(storms, storm_type, tc_h):
    nested = methods.unit_hydrograph_peak(500, 78, 140, tc_h, storm_type)
    assert nested.peak_flow_m3s == pytest.approx(true_storm_flood(storms, storm_type, tc_h).peak_flow_m3s, rel=0.15)


@pytest.mark.parametrize(
    ("storm_type", "tc_h", "code", "ratios"),
    [("IA", 3, "storm_ia_nested", (1.15, 1.205)), ("II", 0.3, "storm_too_coarse", (0, 0.85))],
)
def test_where_they_do_not_the_result_says_so(storms, storm_type, tc_h, code, ratios):
    nested = methods.unit_hydrograph_peak(500, 78, 140, tc_h, storm_type)
    assert ratios[0] < nested.peak_flow_m3s / true_storm_flood(storms, storm_type, tc_h).peak_flow_m3s < ratios[1]
    assert nested.cautions == (code,)


def marga_marga(data, folder):
    land_use = {"curve_number": data / "marga_marga/cn.tif"}
    return {"terrain": {"dem": data / "marga_marga/dem.tif"}, "land_use": land_use, "rain": {"depth_24h_mm": 70}}


@pytest.mark.parametrize("site", [sites.nucice, sites.robit, marga_marga])
def test_real_basins(data, tmp_path, site):
    basin = compare_peaks(Project(**site(data, tmp_path)), tmp_path / "out")["basins"][0]
    rows = {row["method"]: row for row in basin["methods"]}
    peaks_m3s = {name: row["peak_flow_m3s"] for name, row in rows.items() if not row["reason"]}
    assert max(peaks_m3s, key=peaks_m3s.get) == "creager"
    assert peaks_m3s["unit-hydrograph"] == pytest.approx(peaks_m3s["tr55"], rel=0.25)
    floods = pd.read_csv(tmp_path / "out/hydrographs.csv")
    for name in ("unit-hydrograph", "nested-storm", "wu"):
        flood, rain_mm, storage_mm = (
            floods[floods.method == name],
            rows[name]["rain_mm"],
            25400 / basin["curve_number"] - 254,
        )
        excess_m3 = 10 * basin["area_ha"] * max(0, rain_mm - 0.2 * storage_mm) ** 2 / (rain_mm + 0.8 * storage_mm)
        assert np.trapezoid(flood.flow_m3s, flood.time_h) * 3600 == pytest.approx(excess_m3, rel=0.005)


@pytest.mark.parametrize("peak_method", ["tr55", "nested-storm", "chow"])
def test_every_peak_of_a_real_plan_can_be_worked_again(data, tmp_path, peak_method):
    hydrology = {"peak_method": peak_method, "tc_method": "tr55", "rain_2yr_24h_mm": 45}
    project = Project(**sites.nucice(data, tmp_path), hydrology=hydrology, design={"profile": "uniform"})
    for reach in plan_network(project, Findings(), silent).reaches:
        assert reach.flow.peak.method == peak_method
        assert_steps_lead_to(reach.flow.peak.steps, reach.flow.peak.flow_m3s)
