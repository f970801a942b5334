import json
import math
from typing import get_args

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from watershed.errors import InputError
from watershed.hydraulics.barrels import INLETS, Barrel, InletName
from watershed.hydraulics.culverts import Culvert
from watershed.methods import culvert_headwater, culvert_overtopping, culvert_size
from watershed.works.roads.catalogue import options_of, usual_items

# The flow, inlet, rise, grade, length, tailwater and span; what is expected; and how closely.
CASES = {
    "HDS-5 (2001) figure V-19, 51 cfs": ((1.4442, "cmp_headwall", 0.9144, 0.05, 60.96, 0), {"inlet_ratio": 1.33}, 0.03),
    "HDS-5 (2001) figure V-19, 72 cfs": (
        (2.0388, "cmp_headwall", 0.9144, 0.05, 60.96, 0.36576),
        {"inlet_ratio": 2.0, "critical_depth_m": 0.82296, "total_loss_m": 3.2004},
        0.03,
    ),
    "HDS-5 (2012) guideline 1.3, concrete": (
        (5.663, "concrete_groove_headwall", 1.3716, 0.01, 60.96, 1.0668),
        {"inlet_headwater_m": 2.4293, "outlet_headwater_m": 2.1336, "control": "inlet"},
        0.02,
    ),
    "HDS-5 (2012) guideline 1.3, metal": (
        (5.663, "ring_bevel_45", 1.8288, 0.01, 60.96, 0),
        {"inlet_ratio": 0.96},
        0.03,
    ),
    "form 1, worked from table 9": (
        (7.0, "box_wingwall_30_75", 1.8, 0.015, 20, 0, 2.4),
        {"flow_number": 2.1872, "inlet_ratio": 0.84404, "inlet_headwater_m": 1.5193},
        0.002,
    ),
    "transition, mitered": (
        (2.55, "cmp_mitered", 1.2, 0.03, 20, 0),
        {"flow_number": 3.7275, "inlet_ratio": 1.3268, "inlet_headwater_m": 1.5921},
        0.002,
    ),
    "form 2": (
        (4.0, "box_headwall_chamfer", 1.5, 0.02, 20, 0, 2.0),
        {"flow_number": 1.9716, "inlet_ratio": 0.80993, "inlet_headwater_m": 1.2149},
        0.002,
    ),
    "drowned outlet": (
        (1.2, "cmp_projecting", 0.9, 0.002, 30, 1.1),
        {"inlet_headwater_m": 1.165, "outlet_headwater_m": 1.8341, "headwater_m": 1.8341, "control": "outlet"},
        0.003,
    ),
}
PIPE = ("--inlet", "cmp_projecting", "--rise-m", 0.9, "--grade", 0.002, "--length-m", 30, "--tailwater-m", 1.1)


@pytest.mark.parametrize("case", CASES)
def test_reference_cases(case):
    arguments, expected, tolerance = CASES[case]
    found = dict(vars(culvert_headwater(*arguments)))
    found["inlet_ratio"] = found["inlet_headwater_m"] / arguments[2]
    for name, value in expected.items():
        assert found[name] == (value if name == "control" else pytest.approx(value, rel=tolerance)), name


@pytest.mark.slow
@pytest.mark.parametrize("inlet", INLETS)
@settings(max_examples=40)
@given(
    rise_m=st.floats(0.3, 5),
    wideness=st.floats(0.5, 5),
    grade=st.floats(-0.05, 0.6),
    length_m=st.floats(1, 200),
    tail_share=st.floats(0, 2),
)
def test_headwater_never_falls_as_the_flow_rises(inlet, rise_m, wideness, grade, length_m, tail_share):
    barrel = Barrel.of(inlet, rise_m, min(20, rise_m * wideness) if inlet.startswith("box") else None)
    culvert = Culvert(barrel, 1, length_m, grade)
    numbers = np.union1d(np.geomspace(1e-3, 12, 25), np.linspace(3.4, 4.1, 15))
    flows_m3s = (numbers / culvert.flow_number(1)).tolist()
    for headwater_m in (culvert.inlet_headwater_m, lambda flow: culvert.headwater_m(flow, tail_share * rise_m)):
        assert np.diff([headwater_m(flow) for flow in flows_m3s]).min() >= -1e-12


def test_every_inlet_of_the_table_is_offered():
    assert list(get_args(InletName)) == list(INLETS)


def test_a_half_full_pipe():
    """Half the area and the full hydraulic radius, so half the full flow; critical where Q^2 T = g A^3."""
    pipe, half_m2 = Barrel.of("concrete_square_headwall", 2), math.pi / 2
    assert pipe.normal_depth_m(half_m2 * 0.5 ** (2 / 3) * 0.1 / 0.012, 0.01) == pytest.approx(1, rel=1e-5)
    assert pipe.critical_depth_m(math.sqrt(9.81 * half_m2**3 / 2)) == pytest.approx(1, rel=1e-5)


def test_outlet_velocity_is_at_normal_depth_on_a_steep_grade_and_at_the_tailwater_when_drowned():
    flow_m3s = 2 * 0.5 * (1 / 3) ** (2 / 3) * 0.05**0.5 / 0.012  # 0.5 m deep in a box of 2 m
    steep = culvert_headwater(flow_m3s, "box_wingwall_0", 2, 0.05, 20, 0.2, span_m=2)
    drowned = culvert_headwater(3, "box_wingwall_0", 2, 0.001, 20, 1.5, span_m=2)
    assert (steep.control, steep.outlet_velocity_ms) == ("inlet", pytest.approx(flow_m3s))
    assert (drowned.control, drowned.outlet_velocity_ms) == ("outlet", pytest.approx(1))


def test_barrels_share_the_flow():
    assert culvert_headwater(3.6, "cmp_projecting", 0.9, 0.002, 30, 1.1, barrels=3).headwater_m == pytest.approx(
        1.8341, rel=0.003
    )


@pytest.mark.parametrize(("tailwater_m", "codes"), [(0.5, ["culvert_shallow"]), (1, ["culvert_partly_full"]), (2, [])])
def test_outlet_control_of_a_barrel_that_is_not_full_is_doubted(tailwater_m, codes):
    found = culvert_headwater(0.2, "concrete_square_headwall", 1, 0.001, 20, tailwater_m)
    assert [finding.code for finding in found.findings] == codes


def test_a_flood_over_the_road_meets_both_laws():
    found = culvert_overtopping(
        1.2 + 1.6 * 20 * 0.25**1.5, "cmp_projecting", 0.9, 0.002, 30, 1.1, 1.8341 - 0.25, 20, 1.6
    )
    assert (found.culvert_flow_m3s, found.road_depth_m) == pytest.approx((1.2, 0.25), rel=0.003)
    assert culvert_overtopping(1.2, "cmp_projecting", 0.9, 0.002, 30, 1.1, 2, 20, 1.6).road_flow_m3s == 0


@pytest.mark.parametrize("flow_m3s", [0.3, 2, 9, 30])
def test_no_culvert_with_less_wall_would_do(flow_m3s):
    found = culvert_size(flow_m3s, 2.5, 0.01, 15, 0.4)
    wall_m = found.barrels * Barrel.of(found.inlet, found.rise_m, found.span_m).perimeter_m()
    less = [
        each for each in options_of(usual_items(), 3) if each.count * each.item.barrel.perimeter_m() < wall_m - 1e-9
    ]
    assert found.headwater_m <= 2.5
    assert all(each.laid(15, 0.01).headwater_m(flow_m3s, 0.4) > 2.5 for each in less)


@pytest.mark.parametrize(("arguments", "words"), [((200, 3, 0.01, 15, 1), "bridge"), ((1, 1, 0, 15, 1.2), "tailwater")])
def test_a_size_that_cannot_be_had(arguments, words):
    with pytest.raises(InputError, match=words):
        culvert_size(*arguments)


def test_the_command(run):
    found = json.loads(run("calc", "culvert", "--flow-m3s", 1.2, *PIPE, "--json")[1])
    headwaters_m = [found[name] for name in ("inlet_headwater_m", "outlet_headwater_m", "headwater_m")]
    assert headwaters_m == pytest.approx([1.165, 1.8341, 1.8341], rel=0.003)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (("--span-m", 2), "round pipe"),
        (("--inlet", "box_wingwall_0"), "needs span_m"),
        (("--inlet", "pipe"), "cmp_headwall"),
        (("--rise-m", 900), "rise_m is 900"),
        (("--grade", 2), "in m/m"),
        (("--flow-m3s", "nan"), "flow_m3s is nan"),
        (("--tailwater-m", -1), "tailwater_m is -1"),
    ],
)
def test_refusals(run, change, words):
    code, _, complaint = run("calc", "culvert", "--flow-m3s", 1.2, *PIPE, *change)
    assert (code, words in complaint) == (2, True)
