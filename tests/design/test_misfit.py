"""The reason why a section is refused must be true. It is checked by Manning's formula, written out here."""

import random
import re
from collections import Counter

import pandas as pd
import pytest
from scipy.optimize import brentq

import watershed
from watershed.design.criteria import DRAIN_CLASSES, criteria_from
from watershed.design.misfit import no_section
from watershed.design.profile import ReachDemand
from watershed.findings import Findings
from watershed.network.fixed_section import FixedSection
from watershed.project import Design

pytestmark = pytest.mark.slow

PASSES = r"With (\S+) m of water, the most allowed, it passes (\S+) of the (\S+) m³/s at the limit of (Froude|\S+)"
CARRIES = r"On a grade of (\S+) it carries (\S+) of the (\S+) m³/s (?:with|that must stay below its berms, at) (\S+) m"
REACHES = r"grade, (\S+), it reaches (Froude number )?(\S+?)(?: m/s)?, over the limit of (\d+\.\d+)"


def refusal(flow_m3s, fixed, drain_class="secondary", **design):
    criteria = criteria_from(Design(**{"max_velocity_ms": 1.25} | design), Findings())
    demand = ReachDemand(flow_m3s, [DRAIN_CLASSES[drain_class]], None, criteria, fixed)
    return None if demand.fits else no_section(demand).report("R1", None, Findings()).message


def area_m2(fixed, depth_m):
    return (fixed.bed_width_m + fixed.side_slope * depth_m) * depth_m


def critical_flow_m3s(fixed, depth_m):
    return (9.81 * area_m2(fixed, depth_m) ** 3 / (fixed.bed_width_m + 2 * fixed.side_slope * depth_m)) ** 0.5


def manning_m3s(fixed, depth_m, grade):
    perimeter_m = fixed.bed_width_m + 2 * depth_m * (1 + fixed.side_slope**2) ** 0.5
    return area_m2(fixed, depth_m) ** (5 / 3) / perimeter_m ** (2 / 3) * grade**0.5 / fixed.manning_n


def normal_depth_m(fixed, flow_m3s, grade):
    return brentq(lambda depth_m: manning_m3s(fixed, depth_m, grade) - flow_m3s, 1e-6, 50)


def near(text):
    return pytest.approx(float(text), rel=1e-3, abs=0.51 * 10 ** -len(text.partition(".")[2]))


def test_a_section_that_falls_between_two_grades_is_told_so():
    """7.5 m³/s would pass at 1.25 m/s, but only on a grade of 0.00151."""
    assert refusal(7.49, FixedSection(bed_width_m=1, side_slope=1, manning_n=0.029)).startswith(
        "The given section, with a 1 m bed, will not do. On a grade of 0.0014 it carries 7.22 of the 7.49 m³/s with "
        "2 m of water, the most allowed. On the next grade, 0.0016, it reaches 1.28 m/s, over the limit of 1.25."
    )


def test_the_figures_of_a_refused_trapezoid_are_right_and_show_a_failure():
    pick, seen = random.Random(1), Counter()
    for _ in range(1500):
        bed_m, side_slope = pick.choice([0.1, 0.5, 1, 2.5, 8]), pick.choice([0, 0.5, 1, 2])
        limit_ms = pick.choice([0.5, 1.25, 2, 6])
        fixed = FixedSection(
            None, None, bed_m, side_slope, manning_n=pick.uniform(0.012, 0.06), max_velocity_ms=limit_ms
        )
        safe_m3s = min(limit_ms * area_m2(fixed, 2), 0.85 * critical_flow_m3s(fixed, 2))
        flow_m3s = safe_m3s * pick.choice([pick.uniform(0.2, 1.5), pick.uniform(0.97, 1.002)])
        if not (text := refusal(flow_m3s, fixed, min_grade=pick.choice([0.0001, 0.0005, 0.004]))):
            continue
        passes, carries, reaches = (re.search(pattern, text) for pattern in (PASSES, CARRIES, REACHES))
        seen[bool(passes), bool(carries), bool(reaches)] += 1
        if passes:
            assert float(passes[2]) < float(passes[3]), text
            assert (safe_m3s, flow_m3s) == (near(passes[2]), near(passes[3])), text
            assert (passes[4] == "Froude") == (safe_m3s < limit_ms * area_m2(fixed, 2)), text
        if carries:
            assert float(carries[2]) < float(carries[3]), text
            assert manning_m3s(fixed, float(carries[4]), float(carries[1])) == near(carries[2]), text
        if reaches:
            depth_m = normal_depth_m(fixed, flow_m3s, float(reaches[1]))
            assert float(reaches[3]) > float(reaches[4]) == (0.85 if reaches[2] else limit_ms), text
            assert flow_m3s / (critical_flow_m3s if reaches[2] else area_m2)(fixed, depth_m) == near(reaches[3]), text
    assert seen.keys() == {(True, False, False), (False, True, False), (False, True, True), (False, False, True)}
    assert min(seen.values()) > 10


def test_any_shape_with_any_silt_is_refused_by_figures_that_show_a_failure():
    pick, refused = random.Random(2), 0
    for _ in range(600):
        shape = pick.choice([None, "trapezoid", "triangle", "parabola", "compound"])
        bed_m = pick.choice([None, 1, 4]) if shape in (None, "trapezoid", "compound") else None
        fixed = FixedSection(
            None, shape, bed_m, parabola_width_m=pick.choice([5, 12]), bank_height_m=pick.choice([1, 2])
        )
        design = pick.choice([{}, {"silt_depth_m": 0.2}, {"silt_area_pct": 20}, {"min_grade": 0.005}])
        if text := refusal(10 ** pick.uniform(0, 2), fixed, pick.choice(["main", "upland-carrier"]), **design):
            lesser_first = re.findall(r"(\S+) of the (\S+) m³/s", text) + re.findall(
                r"(\S+) m deep, under the (\S+)", text
            )
            lesser_first += [(limit, value) for _, _, value, limit in re.findall(REACHES, text)]
            assert lesser_first, text
            assert all(float(less) < float(more) for less, more in lesser_first), text
            refused += 1
    assert refused > 200


def test_the_given_sections_of_a_table_are_refused_by_figures_that_show_a_failure():
    pick = random.Random(3)
    rows = [
        {"reach_id": f"R{n}", "to_reach": None, "area_ha": pick.uniform(1500, 2600), "drainage_coefficient": 12.5}
        | {
            "grade": pick.uniform(0.0008, 0.002),
            "bed_width_m": 1,
            "side_slope": 1,
            "manning_n": pick.uniform(0.02, 0.035),
        }
        for n in range(400)
    ]
    found = watershed.size(pd.DataFrame(rows), max_velocity_ms=1.25).findings
    errors = [each for each in found if each.severity == "error"]
    assert {each.code for each in errors} == {"over_capacity", "grade_too_steep", "no_grade_fits"}
    for each in errors:
        pattern = r"flow is (\S+) .* carries (\S+)" if each.code == "over_capacity" else r": (\S+) m/s.* are (\S+)"
        more, less = map(float, re.search(pattern, each.message).groups())
        assert more > less, each.message
