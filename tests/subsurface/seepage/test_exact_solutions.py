"""The solver, with its usual settings, against exact solutions. `pytest -s` prints the errors of docs/seepage.md."""

import math
from itertools import pairwise

import numpy as np
import pytest
from scipy.special import ellipk

from tests.support.sections import K_MS, boundary, box, pile, rectangular_dam, solved, through, zone

pytestmark = pytest.mark.slow


def assert_near(name, found, exact, share):
    print(f"{name}: {found / exact - 1:+.2%}")
    assert found == pytest.approx(exact, rel=share)


def assert_flow(summary, exact_m2s):
    assert_near("flow", summary["flow_m2s"], exact_m2s, 0.01)
    assert sum(each["outflow_m2s"] for each in summary["boundaries"]) == pytest.approx(summary["flow_m2s"], rel=0.001)


def conformal_shape_factor(parameter):
    return ellipk(1 - parameter) / (2 * ellipk(parameter))


@pytest.mark.parametrize(
    ("depth_m", "flow_m2s", "gradient"), [(2.5, 2.93844e-5, 0.502537), (5, 2e-5, 0.239628), (7.5, 1.36127e-5, 0.141679)]
)
def test_sheet_pile(depth_m, flow_m2s, gradient):
    assert K_MS * 4 * conformal_shape_factor(math.sin(math.pi * depth_m / 20) ** 2) == pytest.approx(flow_m2s, rel=1e-5)
    summary = solved(sheet_pile=pile(depth_m), piezometers=[{"name": "tip", "at": [0, -depth_m - 1]}])
    assert_flow(summary, flow_m2s)
    (found,) = summary["exits"]
    assert_near("exit gradient", found["exit_gradient"], gradient, 0.03)
    assert found["safety_factor"] == pytest.approx(1 / gradient, rel=0.03)
    assert summary["piezometers"][0]["head_m"] == pytest.approx(2, abs=0.02)


@pytest.mark.parametrize(
    ("width_m", "flow_m2s", "head_m"), [(5, 2.97119e-5, 1.32648), (10, 2.13272e-5, 1.3083), (20, 1.38781e-5, 1.2581)]
)
def test_flat_weir(width_m, flow_m2s, head_m):
    exact = conformal_shape_factor(math.tanh(math.pi * width_m / 40) ** 2)
    assert K_MS * 4 * exact == pytest.approx(flow_m2s, rel=1e-5)
    weir = {"permeability_ms": K_MS, "thickness_m": 10, "base_width_m": width_m, "upstream_level_m": 4}
    summary = solved(weir=weir, piezometers=[{"name": "P", "at": [0.75 * width_m, 0]}])
    assert_flow(summary, flow_m2s)
    assert summary["shape_factor"] == pytest.approx(exact, rel=0.01)
    assert summary["piezometers"][0]["head_m"] == pytest.approx(head_m, abs=0.005 * 4)
    assert_near("uplift", summary["uplifts"][0]["uplift_kn_m"], 9.81 * 2 * width_m, 0.005)  # by symmetry
    assert "seepage_exit_sharp" in {each["code"] for each in summary["findings"]}


@pytest.mark.parametrize(
    ("size_m", "exit_m"),
    [
        ((0.5, 1, 0.5), 0.662382),
        ((1, 1, 0), 0.368238),
        ((2, 1, 0), 0.185611),
        ((10, 10, 2), 3.93959),
        ((16, 24, 4), 12.7059),
    ],
)
def test_rectangular_dam(size_m, exit_m):
    """Charny's discharge, and the exit heights of Polubarinova-Kochina's integrals."""
    length_m, upstream_m, downstream_m = size_m
    summary = solved(dike=rectangular_dam(*size_m))
    assert_flow(summary, K_MS * (upstream_m**2 - downstream_m**2) / (2 * length_m))
    assert_near("exit height", through(summary, "downstream")["seepage_top_m"], exit_m, 0.03)


def test_kozenys_parabola():
    focus_m, heights_m = math.hypot(20, 10) - 20, np.linspace(0, 10, 41)
    face = np.column_stack([10**2 / (2 * focus_m) - focus_m * heights_m**2 / (2 * 10**2), heights_m]).tolist()
    summary = solved(
        zones=[zone("fill", [[-5, 0], [0, 0], *face, [20, 11], [-5, 11]])],
        boundaries=[boundary("lake", "water", face, 10), boundary("drain", "drain", [[-5, 0], [0, 0]])],
    )
    assert_flow(summary, 2.36068e-5)
    surface = np.array(sorted(max(summary["free_surface"], key=len)))
    assert np.interp([0, 5, 10, 15], *surface.T) == pytest.approx([2.36068, 5.40182, 7.26543, 8.74032], abs=0.1)
    assert surface[0] == pytest.approx([-1.18034, 0], abs=0.03 * 10)  # an exit, so 3 % of the head


def test_anisotropy_stretches_the_section():
    weir = {"permeability_ms": K_MS, "anisotropy": 4, "thickness_m": 10, "base_width_m": 20, "upstream_level_m": 4}
    assert_flow(solved(weir=weir), K_MS / 2 * 4 * 0.533180)


@pytest.mark.parametrize(("angle_deg", "share"), [(0, 1), (90, 0.1)])
def test_tilted_beds(angle_deg, share):
    ends = [boundary("in", "head", [[0, 0], [0, 2]], 9), boundary("out", "head", [[8, 0], [8, 2]], 5)]
    summary = solved(zones=[zone("a", box(0, 0, 8, 2), anisotropy=10, bedding_angle_deg=angle_deg)], boundaries=ends)
    assert_flow(summary, share * K_MS * 2 * 4 / 8)


@pytest.mark.parametrize(
    ("first", "second", "mean_ms"),
    [
        (box(0, 0, 8, 0.5), box(0, 0.5, 8, 2), (0.5 * 1e-4 + 1.5 * 1e-7) / 2),
        (box(0, 0, 2, 2), box(2, 0, 8, 2), 8 / (2 / 1e-4 + 6 / 1e-7)),
    ],
)
def test_layers_along_and_across_the_flow(first, second, mean_ms):
    ends = [boundary("in", "head", [[0, 0], [0, 2]], 9), boundary("out", "head", [[8, 0], [8, 2]], 5)]
    assert_flow(solved(zones=[zone("a", first, 1e-4), zone("b", second, 1e-7)], boundaries=ends), mean_ms * 2 * 4 / 8)


def test_a_canal_over_a_deep_water_table_loses_what_vedernikov_found():
    """A triangular canal with sides at 45 degrees loses k (B + 2 H), B being its top width."""
    canal = {"permeability_ms": K_MS, "bed_width_m": 0, "side_slope": 1, "water_depth_m": 1, "thickness_m": 25}
    assert_flow(solved(canal=canal), K_MS * (2 + 2 * 1))


def test_the_error_falls_as_the_mesh_is_refined_and_the_estimate_covers_it():
    summary = solved(sheet_pile=pile(), analysis={"mesh_error_pct": 0.1})
    errors_pct = [100 * abs(mesh["flow_m2s"] / 2e-5 - 1) for mesh in summary["meshes"]]
    print([mesh["nodes"] for mesh in summary["meshes"]], errors_pct, summary["mesh_error_pct"])
    assert len(errors_pct) >= 4
    assert all(finer < 0.7 * coarser for coarser, finer in pairwise(errors_pct))
    assert errors_pct[-1] <= summary["mesh_error_pct"] <= 0.1


def test_the_interceptor_of_the_road_manual():
    """SICT M·PRY·CAR·4·03·002, §F.1, reads 1.413e-7 m2/s from a net of 6 channels and 28 drops: good to one channel."""
    cut = {"permeability_ms": 1e-7, "water_table_m": 6, "drain_level_m": 1.8, "bed_grade": 0.15}
    assert_near("interceptor", through(solved(road_cut=cut), "drain")["outflow_m2s"], 1.413e-7, 1 / 6)
