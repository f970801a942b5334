"""Every flow can be worked again from the report alone. The formulas here are those of SARH/IMTA 1986 and TR-55."""

import math
import re
from functools import cache

import numpy as np
import pytest

from tests.support.reports import odd_project, parsed, report_of
from tests.support.terrains import project, valley, write_raster

pytestmark = pytest.mark.slow

ROUNDING = 1e-3  # the report gives four figures or more, and a flow rests on several of them
NUMBER = r"(-?[\d.]+)"


@pytest.fixture(scope="module")
def report(demo, demo_folder):
    return parsed((demo_folder / "out" / "report.html").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def convolved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("convolved")
    dem = write_raster(folder / "steep.tif", valley(along=0.008, across=0.03))
    settings = {"peak_method": "unit-hydrograph", "antecedent_moisture": "III"}
    return report_of(project(dem, hydrology=settings, network={"max_reach_length_m": 400}), folder / "out")


def excess_mm(rain_mm, curve_number):
    retention_mm = 25400 / curve_number - 254
    return np.maximum(rain_mm - 0.2 * retention_mm, 0) ** 2 / (rain_mm + 0.8 * retention_mm)


def peak_text(report, reach):
    (working,) = (each for each in report.all(".working") if each.all("b")[0].text == f"Reach {reach}")
    return dict(working.cells)["Steep-land peak"]


def measure(text, symbol):
    return float(re.search(rf"[:;] {symbol} = {NUMBER}", text)[1])


def peak_m3s(report, text):
    area_ha, rain_mm, length_m, fall_m, curve_number = (measure(text, name) for name in ("A", "P24", "L", "H", "CN"))
    tc_h = 0.0195 * length_m**1.155 * fall_m**-0.385 / 60
    if "TR-55" not in text:
        return convolved_peak_m3s(report, area_ha, rain_mm, curve_number, tc_h, measure(text, "Δt"))
    x, ratio = math.log10(max(tc_h, 0.1)), 0.2 * (25400 / curve_number - 254) / rain_mm
    curves = re.findall(rf"10\^\({NUMBER} ([-+] [\d.]+) \* \S+ ([-+] [\d.]+) \*", text)
    peaks = [10 ** np.polyval([float(c.replace(" ", "")) for c in reversed(curve)], x) for curve in curves]
    between = re.search(rf"/ \({NUMBER} - {NUMBER}\)", text)
    cfs_mi2_in = np.interp(ratio, [float(between[2]), float(between[1])], peaks) if between else peaks[0]
    return cfs_mi2_in * 0.3048**3 * area_ha / 258.9988 * excess_mm(rain_mm, curve_number) / 25.4


def convolved_peak_m3s(report, area_ha, rain_mm, curve_number, tc_h, step_h):
    def listed(heading):
        return [
            float(value) for row in report.one("#peaks").cells if row[0] == heading for value in filter(None, row[1:])
        ]

    from_noon_h = np.arange(round(24 / step_h) + 1) * step_h - 12
    shares = np.interp(2 * abs(from_noon_h), [0, *listed("D, h")], [0, *listed("P / P24")])
    steps_mm = np.diff(excess_mm(rain_mm * (0.5 + np.sign(from_noon_h) * shares / 2), curve_number))
    unit = np.interp(np.arange(500) * step_h / (step_h / 2 + 0.6 * tc_h), listed("t / tp"), listed("q / qp"), right=0)
    return np.convolve(steps_mm, unit * 10 * area_ha / (unit.sum() * step_h * 3600)).max()


def recomputed_flows_m3s(report):
    """From the measures of the land, the rain and what drains to what. No printed result is used."""
    basins, below = (
        report.one(".basins").rows,
        {name: row["Drains to"] for name, row in report.one(".flows").rows.items()},
    )

    def curve_m3s(area_ha):  # for an adopted coefficient of 1
        return area_ha ** (5 / 6) / 1000

    @cache
    def worked(reach):
        own, above = basins[reach], [worked(name) for name in below if below[name] == reach]
        area_ha, steep_ha = float(own["Own area A, ha"]), float(own["Steep part, ha"].replace("\N{EN DASH}", "0"))
        coefficient = 4.59 + 1.62 * excess_mm(float(own["P in 48 h, mm"]), float(own["CN"])) / 2 / 10
        (equivalent_ha, flat_m3s), *others = sorted(((x["equivalent"], x["flat"]) for x in above), reverse=True) or [
            (0, 0)
        ]
        for other_ha, other_m3s in others:
            equivalent_ha += other_ha
            ends_m3s = [curve_m3s(equivalent_ha), flat_m3s + other_m3s]
            flat_m3s = max(np.interp(other_ha / equivalent_ha, [0.2, 0.4], ends_m3s), flat_m3s, other_m3s)
        equivalent_ha += coefficient**1.2 * area_ha
        flat_m3s = max(flat_m3s, curve_m3s(equivalent_ha))
        area_ha, steep_ha = area_ha + sum(x["area"] for x in above), steep_ha + sum(x["steep"] for x in above)

        flows_m3s, text = [flat_m3s, *(x["design"] for x in above)], peak_text(report, reach)
        flooding_ha = (
            steep_ha if steep_ha > 0.4 * area_ha else sum(x["steep"] for x in above if x["design"] > x["flat"])
        )
        if "within the reach" in text:
            assert sum(x["steep"] for x in above) * (1 - ROUNDING) <= measure(text, "A") <= steep_ha * (1 + ROUNDING)
            flows_m3s.append(peak_m3s(report, text))
        elif flooding_ha:
            assert measure(text, "A") == pytest.approx(flooding_ha, rel=ROUNDING)
            flows_m3s.append(peak_m3s(report, text))
        return {
            "area": area_ha,
            "steep": steep_ha,
            "equivalent": equivalent_ha,
            "flat": flat_m3s,
            "design": max(flows_m3s),
        }

    return {reach: worked(reach)["design"] for reach in below}


def assert_recomputed(plan, report):
    designed = dict(zip(plan.reaches.reach_id, plan.reaches.design_flow_m3s, strict=True))
    printed = {name: float(row["Qd, m³/s"]) for name, row in report.one(".flows").rows.items()}
    recomputed = recomputed_flows_m3s(report)
    print(f"worst error {max(abs(recomputed[name] / designed[name] - 1) for name in designed):.4%}")
    assert recomputed == pytest.approx(designed, rel=ROUNDING)
    assert recomputed == pytest.approx(printed, rel=ROUNDING)


def test_every_flow_of_the_demo_is_recomputed_from_its_report(demo, report):
    assert set(demo.reaches.governed_by) == {"flat", "peak", "upstream"}
    assert set(demo.junctions.rule_case) == {1, 2, 3}
    assert_recomputed(demo, report)


def test_a_convolved_peak_is_recomputed_from_the_printed_tables(convolved):
    assert set(convolved[0].reaches.peak_method) == {"unit-hydrograph"}
    assert_recomputed(*convolved)


def false_equations(report):
    """Those whose numbers do not give their result, and how many were tried."""
    functions, false, count = {"max": max, "min": min, "log10": math.log10, "__builtins__": {}}, [], 0
    for working in report.all(".working"):
        for equation in re.split(r"\n|; ", "\n".join(text for _, text in working.cells)):
            if found := re.search(rf"= (?![\d.]+\))((?:[-+*/^(), .\d]|max|min|log10)+) = {NUMBER}", equation):
                count += 1
                if eval(found[1].replace("^", "**"), functions) != pytest.approx(
                    float(found[2]), ROUNDING, 0.006 * ("%" in equation)
                ):
                    false.append(equation)
    return false, count


def test_every_printed_equation_is_true(demo, report, convolved, tmp_path):
    for plan, each in ((demo, report), convolved, report_of(odd_project(tmp_path), tmp_path / "out")):
        false, count = false_equations(each)
        assert false == []
        assert count >= 2 * len(plan.reaches) + 2 * len(plan.junctions)


def test_the_hydraulic_check_follows_manning(report, demo):
    rows, reaches = report.one(".check").rows, demo.reaches.set_index("reach_id")
    assert set(rows) == set(reaches.index[reaches.status != "natural"])
    for name, row in rows.items():
        bed_m, side, depth_m = reaches.bed_width_m[name], reaches.side_slope[name], float(row["y, m"])
        area_m2 = (bed_m + side * depth_m) * depth_m
        radius_m = area_m2 / (bed_m + 2 * depth_m * math.hypot(1, side))
        n = 0.0352 - 0.0071 * math.log(radius_m)
        flow_m3s = area_m2 * radius_m ** (2 / 3) * (float(row["S0, m/km"]) / 1000) ** 0.5 / n
        printed = [float(row[key]) for key in ("A, m²", "R, m", "n", "Qd, m³/s")]
        assert printed == pytest.approx([area_m2, radius_m, n, flow_m3s], rel=0.005)


def test_the_arithmetic_keeps_to_what_qt_shows(report):
    tags = {each.tag for working in report.all(".working") for each in working.all("*")}
    assert tags <= {"p", "b", "i", "sub", "sup", "br", "table", "tr", "td"}
