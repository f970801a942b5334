"""Filling and drawdown against exact solutions."""

import math

import numpy as np
import pytest

from tests.support.sections import K_MS, boundary, box, codes, rectangular_dam, solved, zone

pytestmark = pytest.mark.slow

POROSITY = 0.2


def test_a_long_bank_drains_as_boussinesq_found():
    """Until the fall reaches the far end, 0.664 sqrt(k n H^3 t) has left (Polubarinova-Kochina)."""
    ends = [boundary("ditch", "water", [[0, 0], [0, 1.1]], 0), boundary("far", "head", [[40, 0], [40, 1.1]], 1)]
    fall, errors_pct = {"boundary": "ditch", "times_h": [0, 0.1, 400], "levels_m": [1, 0, 0]}, []
    for refinement in (0.5, 1):
        bank = zone("bank", box(0, 0, 40, 1.1), drainable_porosity=POROSITY)
        summary = solved(zones=[bank], boundaries=ends, transient=fall | {"refinement": refinement})
        run, exact_m2 = summary["transient"], 0.664 * math.sqrt(K_MS * POROSITY * 3600 * 400)
        errors_pct.append(100 * abs(run["steps"][-1]["stored_m2"] / exact_m2 + 1))
        assert errors_pct[-1] < run["storage_error_pct"]
        assert "seepage_steps_coarse" in codes(summary)  # so thin a bank has few elements in its height
        assert run["imbalance_pct"] < 0.1
    print(errors_pct)
    assert errors_pct[1] < errors_pct[0] / 3


def test_a_dam_fills_to_its_steady_state():
    dam = rectangular_dam(1, 1, 0, drainable_porosity=POROSITY)
    summary = solved(dike=dam, transient={"times_h": [0, 0.1, 100], "levels_m": [0, 1, 1]})
    steps, surface = summary["transient"]["steps"], np.array(sorted(summary["free_surface"][0]))
    stored_m2 = [step["stored_m2"] for step in steps]
    assert np.diff(stored_m2).min() > -1e-9
    assert stored_m2[-1] == pytest.approx(POROSITY * np.trapezoid(surface[:, 1], surface[:, 0]), rel=0.03)
    assert steps[-1]["boundaries"][1]["outflow_m2s"] == pytest.approx(K_MS / 2, rel=0.01)  # Charny
    assert summary["transient"]["imbalance_pct"] < 0.1
