"""The sensitivity table, against whole plans made afresh with the changed input."""

import pytest

import watershed
from tests.support.reports import report_of
from tests.support.terrains import project, valley, write_raster, y_valley

RARER = "Rain of 10 years (steep land: 5)"
CHANGES = {
    "CN - 5": {"land_use": {"curve_number": 75}},
    "CN + 5": {"land_use": {"curve_number": 85}},
    RARER: {"rain": {"depth_48h_mm": 180 * 2 ** (1 / 6), "depth_24h_mm": 100 * 2.5 ** (1 / 6)}},  # eq. 6.3
}


def cases_of(report):
    return {row[0]: row[1:] for row in report.one("#sensitivity").one(".cases").cells[1:]}


def assert_is_plan(row, plan):
    assert float(row[0]) == pytest.approx(plan.summary["outlets"][0]["design_flow_m3s"], rel=5e-4)
    assert float(row[2]) == pytest.approx(plan.reaches.excavation_m3.sum(), abs=0.6)


@pytest.mark.slow
@pytest.mark.parametrize("heights", [y_valley(), valley(along=0.008, across=0.03)], ids=["flat", "steep"])
def test_each_row_is_what_a_new_plan_gives(tmp_path, heights):
    dem = write_raster(tmp_path / "dem.tif", heights)
    plan, report = report_of(project(dem), tmp_path / "out")
    rows = cases_of(report)
    assert list(rows) == ["As designed", *CHANGES]
    assert_is_plan(rows["As designed"], plan)
    for name, change in CHANGES.items():
        assert_is_plan(rows[name], fresh := watershed.plan(project(dem, **change)))
        ratio = fresh.reaches.excavation_m3.sum() / plan.reaches.excavation_m3.sum()
        assert float(rows[name][3]) == pytest.approx(100 * (ratio - 1), abs=0.051)
    assert "scaled" in report.one("#sensitivity").text


def test_a_reach_that_loses_its_section_is_no_saving(tmp_path):
    """15,616 ha give 45 m³/s, and the largest section passes 38 m² at 1.25 m/s."""
    dem = write_raster(tmp_path / "dem.tif", valley(cell=160, along=0.0008), cell=160)
    plan, report = report_of(project(dem, network={"drain_threshold_ha": 14_000}), tmp_path / "out")
    assert "infeasible" not in set(plan.reaches.status)
    row = cases_of(report)[RARER]
    assert row[2:] == ["not comparable", "\N{EN DASH}", "\N{EN DASH}", "1"]
    assert "Made infeasible: R1. Left with no section" in report.one("#sensitivity").text
    assert "Not comparable" in report.one("#front").text


def test_a_curve_number_held_at_100_is_said_to_be(valley_dem, tmp_path):
    _, report = report_of(project(valley_dem, land_use={"curve_number": 98}), tmp_path / "out")
    row = cases_of(report)["CN + 5, held at 100"]
    assert_is_plan(row, watershed.plan(project(valley_dem, land_use={"curve_number": 100})))
