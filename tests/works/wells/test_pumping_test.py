"""Fitting an aquifer to a pumping test."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.special import exp1

import watershed

SAMPLE = Path(__file__).with_name("samples") / "oude_korendijk.csv"
KORENDIJK = {"flow": 788, "flow_unit": "m3/day", "aquifer": "confined", "thickness_m": 7}
TEST = {"flow": 20, "flow_unit": "l/s", "aquifer": "confined", "thickness_m": 10}
MINUTES = np.geomspace(1, 1000, 40)


def theis_m(distance_m, minutes, storage=2e-4):
    """Of 20 l/s from a transmissivity of 0.004 m2/s."""
    seconds = np.maximum(60 * minutes, 1e-9)
    return 0.02 / (4 * np.pi * 0.004) * exp1(distance_m**2 * storage / (4 * 0.004 * seconds))


def fitted(folder, drawdowns_m, minutes=MINUTES, **options):
    pd.DataFrame({"time_min": minutes, "drawdown_m": drawdowns_m}).to_csv(folder / "test.csv", index=False)
    return watershed.analyse_pumping_test(folder / "test.csv", **TEST | {"distance_m": 40} | options)


def codes(summary):
    return {each["code"] for each in summary["findings"]}


def test_oude_korendijk_as_ttim_fits_it(run, tmp_path):
    """TTim 0.8.0 gives 66.09 m/day and a specific storage of 2.541e-5 per metre."""
    options = [part for key, value in KORENDIJK.items() for part in (f"--{key.replace('_', '-')}", value)]
    code, printed, _ = run("pumping-test", SAMPLE, *options, "--out", tmp_path / "out", "--json")
    summary = json.loads(printed)
    assert code == 0
    assert (86_400 * summary["permeability_ms"], summary["storage"] / 7) == pytest.approx((66.09, 2.541e-5), rel=0.001)
    assert "test_parts_disagree" in codes(summary)
    table = pd.read_csv(tmp_path / "out/fit.csv")
    assert np.sqrt(((table.drawdown_m - table.fitted_drawdown_m) ** 2).mean()) == pytest.approx(0.05006, abs=1e-4)
    assert "<svg" in (tmp_path / "out/pumping-test.html").read_text(encoding="utf-8")


def test_exact_readings_with_recovery_give_the_aquifer_back(tmp_path):
    minutes = np.append(MINUTES, 1000 + MINUTES)
    summary = fitted(tmp_path, theis_m(40, minutes) - theis_m(40, minutes - 1000), minutes, pumping_min=1000)
    assert (summary["permeability_ms"], summary["storage"]) == pytest.approx((4e-4, 2e-4), rel=1e-6)
    assert codes(summary) == set()


def test_an_unconfined_aquifer_is_corrected_for_its_thinning(tmp_path):
    drawdowns_m = 10 - np.sqrt(10**2 - 2 * 10 * theis_m(5, MINUTES, 0.15))
    summary = fitted(tmp_path, drawdowns_m, aquifer="unconfined", distance_m=5)
    assert (summary["permeability_ms"], summary["storage"]) == pytest.approx((4e-4, 0.15), rel=1e-6)


@pytest.mark.slow
def test_the_interval_holds_the_truth_about_as_often_as_it_says(tmp_path):
    fits = [fitted(tmp_path, theis_m(40, MINUTES) + np.random.RandomState(n).normal(0, 0.02, 40)) for n in range(60)]
    assert sum(each["permeability_low_ms"] < 4e-4 < each["permeability_high_ms"] for each in fits) >= 54
    assert max(each["permeability_high_ms"] for each in fits) < 1.05 * 4e-4


@pytest.mark.parametrize(("sign", "code"), [(-1, "test_flattens"), (1, "test_steepens")])
def test_a_river_or_a_barrier_shows(tmp_path, sign, code):
    assert code in codes(fitted(tmp_path, theis_m(40, MINUTES) + sign * theis_m(1000, MINUTES)))


def test_the_pumped_well_alone_tells_no_storage(tmp_path):
    summary = fitted(tmp_path, theis_m(0.15, MINUTES) + 2, distance_m=0.15)  # with 2 m of loss in the screen
    assert (summary["permeability_ms"], summary["storage"]) == (pytest.approx(4e-4, rel=1e-3), None)


@pytest.mark.parametrize(
    ("drawdowns_m", "options", "words"),
    [
        (-theis_m(40, MINUTES), {}, "negative or zero"),
        (theis_m(40, MINUTES) - theis_m(40, MINUTES - 100), {}, "rises after minute"),
        (np.ones(40), {}, "No curve of Theis's"),
        (theis_m(40, MINUTES), {"from_min": 900}, "readings to fit"),
        (theis_m(40, MINUTES), {"distance_m": None}, "give the distance"),
        (theis_m(40, MINUTES), {"flow_unit": "m3/s"}, "No well is tested"),
    ],
)
def test_refusals(tmp_path, drawdowns_m, options, words):
    with pytest.raises(watershed.InputError, match=words):
        fitted(tmp_path, drawdowns_m, **options)
