"""Headwaters against EPA SWMM's own culvert model. `pytest -s` prints the table of docs/roads.md."""

import pytest
from swmm.toolkit import shared_enum, solver

from watershed.hydraulics.barrels import Barrel
from watershed.hydraulics.culverts import Culvert

MODEL = """[OPTIONS]
FLOW_UNITS CMS
FLOW_ROUTING DYNWAVE
START_DATE 01/01/2000
END_DATE 01/01/2000
END_TIME 02:00:00
ROUTING_STEP 0.5
[STORAGE]
POND {inlet_m} 20 0 FUNCTIONAL 0 0 100 0 0
[OUTFALLS]
OUT 10 FIXED {tail_m} NO
[CONDUITS]
C POND OUT {length_m} {barrel.manning_n} 0 0 0 0
[XSECTIONS]
C {shape} {barrel.rise_m} {barrel.span_m} 0 0 1 {barrel.inlet.swmm_code:g}
[LOSSES]
C {barrel.entrance_loss} 1 0 NO 0
[INFLOWS]
POND FLOW "" FLOW 1 1 {flow_m3s}
"""
# The inlet, rise and span; then the flow, grade, length and tailwater; and the control that governs.
CULVERTS = [
    (("concrete_groove_headwall", 1.3716), (5.663, 0.01, 60.96, 1.0668), "inlet"),
    (("concrete_square_headwall", 0.91), (2.0, 0.03, 20, 0.3), "inlet"),
    (("concrete_square_headwall", 1.22), (1.5, 0.02, 20, 0.3), "inlet"),
    (("cmp_headwall", 0.9144), (2.0388, 0.05, 60.96, 0.36576), "inlet"),
    (("box_wingwall_30_75", 1.8, 2.4), (7.0, 0.015, 20, 0.5), "inlet"),
    (("box_headwall_chamfer", 1.5, 2.0), (10.0, 0.02, 20, 0.5), "inlet"),
    (("cmp_projecting", 0.9), (1.2, 0.002, 30, 1.1), "outlet"),
    (("box_wingwall_90_15", 1.5, 2.0), (6.0, 0.001, 25, 1.8), "outlet"),
    (("cmp_headwall", 1.2), (3.0, 0.002, 60, 0.3), "outlet"),
]


def swmm_headwater_m(folder, culvert, flow_m3s, tailwater_m):
    values = {"inlet_m": 10 + culvert.grade * culvert.length_m, "tail_m": 10 + tailwater_m, "flow_m3s": flow_m3s}
    shape = "CIRCULAR" if culvert.barrel.is_round else "RECT_CLOSED"
    (folder / "c.inp").write_text(MODEL.format(barrel=culvert.barrel, shape=shape, length_m=culvert.length_m, **values))
    solver.swmm_open(*(str(folder / f"c.{suffix}") for suffix in ("inp", "rpt", "out")))
    try:
        solver.swmm_start(False)
        pond, depths_m = solver.project_get_index(shared_enum.ObjectType.NODE, "POND"), []
        while solver.swmm_stride(601):
            depths_m.append(solver.node_get_result(pond, shared_enum.NodeResult.DEPTH))
        solver.swmm_end()
    finally:
        solver.swmm_close()
    assert depths_m[-1] == pytest.approx(depths_m[-2], abs=0.005)
    return depths_m[-1]


@pytest.mark.parametrize(("size", "setting", "control"), CULVERTS)
def test_headwater_is_within_a_tenth_of_swmms(tmp_path, size, setting, control):
    flow_m3s, grade, length_m, tailwater_m = setting
    culvert = Culvert(Barrel.of(*size), 1, length_m, grade)
    ours, theirs_m = culvert.carrying(flow_m3s, tailwater_m), swmm_headwater_m(tmp_path, culvert, flow_m3s, tailwater_m)
    print(size, setting, ours.control, f"{ours.headwater_m:.3f} {theirs_m:.3f} {ours.headwater_m / theirs_m - 1:+.1%}")
    assert (ours.control, ours.headwater_m) == (control, pytest.approx(theirs_m, rel=0.1))
