import math
import tomllib
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad

from watershed.errors import InputError
from watershed.locale import catalogue
from watershed.methods import GROUPS
from watershed.subsurface.drain_pipes import drain_pipe
from watershed.subsurface.filter_rules import filter_check
from watershed.subsurface.filters import filter_exit_velocity, granular_filter, sherard_dunnigan_filter
from watershed.subsurface.interceptors import interceptor_dupuit
from watershed.subsurface.pavements import base_drainage, infiltration_by_ratio
from watershed.subsurface.water_balance import (
    monthly_means,
    percolation,
    percolation_edec,
    surface_runoff_coefficient,
    thornthwaite,
    water_balance,
)

CASES = tomllib.loads((Path(__file__).parent / "cases.toml").read_text(encoding="utf-8"))
METHODS = {method.function.__name__: method for method in GROUPS["Subdrains, filters and the water balance"].values()}


@pytest.mark.parametrize("name", CASES)
def test_worked_examples(name):
    case = CASES[name]
    result = METHODS[case["function"]].run(**case["inputs"])
    for key, expected in case["expect"].items():
        tolerance = np.where(np.equal(expected, 0), 1e-9, case["rel_tol"] * np.abs(expected))
        assert np.shape(result[key]) == np.shape(expected)
        assert (np.abs(np.subtract(result[key], expected)) <= tolerance).all(), (key, result[key])


@pytest.mark.parametrize("grade", [0, 1e-7, 1e-3, 0.15, 0.99])
@pytest.mark.parametrize("drain_m", [0, 1.8, 5.9])
def test_dupuits_flow_draws_the_water_down_over_the_length_of_influence(grade, drain_m):
    found = interceptor_dupuit(1, 6, drain_m, grade)
    length_m, _ = quad(lambda y: y / (found.arriving_flow_m2s - grade * y), drain_m, 6)
    assert length_m == pytest.approx(3.8 * (6 - drain_m), rel=1e-6)


def test_a_nearly_level_base_drains_as_a_level_one():
    for grade in (1e-6, 1e-12):
        found = base_drainage(1e-4, 0.1, 0.75, 45, grade, [0.25, 0.5, 0.8], 2)
        assert found.time_factors == pytest.approx([0.125, 0.5, 2], rel=1e-3)


@pytest.mark.parametrize("seed", range(20))
def test_the_balance_is_the_cycle_that_repeating_the_year_reaches(seed):
    random = np.random.default_rng(seed)
    rain_mm, pet_mm, capacity_mm = random.uniform(0, 150, 12), random.uniform(40, 110, 12), random.uniform(0, 600)
    store_mm, stores_mm = capacity_mm / 2, []
    for gain_mm in np.tile(rain_mm - pet_mm, 1000):
        stores_mm.append(store_mm := min(max(store_mm + gain_mm, 0), capacity_mm))
    found = water_balance(rain_mm, pet_mm, capacity_mm)
    assert found.storage_mm == pytest.approx(stores_mm[-12:])
    assert found.annual_aet_mm + found.annual_surplus_mm == pytest.approx(rain_mm.sum())


def test_thornthwaite_in_heat_frost_and_polar_day():
    # Thornthwaite's curve for heat, as the R package swbr tabulates it: 13.5 cm at 26.5 °C and 16.21 at 30.
    assert thornthwaite([26.51, 30] * 6, 0).unadjusted_pet_mm[:2] == pytest.approx([135, 162.1], rel=0.015)
    polar = thornthwaite([-20] * 5 + [5, 5] + [-20] * 5, 80)
    assert (polar.daylight_h[0], polar.daylight_h[5], polar.pet_mm[4]) == (0, 24, 0)
    assert thornthwaite([-5] * 12, 80).annual_pet_mm == 0
    assert thornthwaite([15] * 12, -40).daylight_h[0] > 14


def test_each_month_is_divided_by_its_own_years():
    assert monthly_means([600] * 12, [10] * 11 + [6]).rain_mm[-2:] == (60, 100)


def test_a_gravelly_soil_is_graded_on_its_finer_part():
    found = granular_filter([0.1, 1, 25.4, 100], [7.5, 42.5, 50, 100])
    assert (found.d15_mm, found.d85_mm, found.cautions) == (pytest.approx(0.1), pytest.approx(1), ("soil_regraded",))


@pytest.mark.parametrize(
    ("sizes_mm", "passing_pct", "most_mm"),
    [
        ([0.001, 0.05, 0.075, 1], [10, 85, 90, 100], 0.45),
        ([0.001, 0.01, 0.075], [10, 85, 100], 0.2),
        ([0.075, 1, 4.75], [30, 85, 100], 0.7 + 0.4 * 3.3),
        ([0.075, 1, 4.75, 20], [5, 42.5, 50, 100], 4),
    ],
)
def test_sherard_and_dunnigans_groups(sizes_mm, passing_pct, most_mm):
    assert sherard_dunnigan_filter(sizes_mm, passing_pct).filter_d15_max_mm == pytest.approx(most_mm)


@pytest.mark.parametrize(
    ("span", "times", "verdicts"),
    [
        (10, 3, (False, False, False)),
        (10, 10, (True, True, False)),
        (10, 19, (True, True, True)),
        (10, 22, (False, False, True)),  # D15f / D85s is 4.4, and D15f / D15s is over the Corps's 20
        (100, 22, (True, True, True)),  # which is 40 for a well-graded soil
        (2, 9, (False, True, False)),  # 5.5, which the Corps allows on a uniform soil
        (10, 60, (False, False, False)),
    ],
)
def test_each_set_of_rules_on_parallel_curves(span, times, verdicts):
    """Both curves are straight, so D15f / D15s = D50f / D50s = times, and D15f / D85s = times / span^0.7."""
    found = filter_check([0.1, 0.1 * span], [0, 100], [0.1 * times, 0.1 * span * times], [0, 100])
    assert (found.meets_terzaghi, found.meets_usace, found.meets_usbr) == verdicts
    assert (found.d15_over_soil_d85, found.uniformity) == pytest.approx((times / span**0.7, math.sqrt(span)))
    assert (found.meets_uniformity, found.meets_construction) == (span == 10, 0.1 * span * times < 76)


def test_a_curve_is_never_extrapolated():
    found = filter_check([0.075, 1], [40, 100], [0.5, 5], [0, 100])
    assert (found.d15_over_soil_d15, found.meets_terzaghi, found.cautions) == (None, None, ("grading_too_short",))
    assert filter_check([0.075, 1], [40, 100], [5, 50], [0, 100]).meets_terzaghi is False


@pytest.mark.parametrize(
    ("result", "code"),
    [
        (infiltration_by_ratio(70, 0.8), "infiltration_ratio_range"),
        (base_drainage(0.001, 0.2, 0.15, 7.5, 0.04), "base_fit_range"),
        (base_drainage(0.001, 0.2, 0.3, 7.5, 0.02), "base_fit_unconfirmed"),
        (interceptor_dupuit(1e-7, 6, 1.8, 0), "interceptor_unconfirmed"),
        (drain_pipe(0.002, 0.001, 0.013), "drain_pipe_flat"),
        (drain_pipe(0.002, 0.01, 0.013, 0.08), "drain_pipe_narrow"),
        (drain_pipe(0.006, 0.01, 0.013, 0.1), "drain_pipe_over"),
        (granular_filter([0.075, 1], [40, 100]), "soil_d15_unknown"),
        (granular_filter([0.1, 1], [0, 100], 6), "retention_ratio_high"),
        (sherard_dunnigan_filter([0.075, 1], [40, 100]), "sherard_dunnigan_unconfirmed"),
        (thornthwaite([27] * 12, 18), "thornthwaite_hot_unconfirmed"),
        (thornthwaite([0] + [10] * 11, 50), "thornthwaite_frost"),
        (percolation([0] * 12, 0.4), "no_surplus"),
        (percolation_edec([10] * 12, 0.4), "percolation_creates_water"),
        (surface_runoff_coefficient("forest", 2), "surface_runoff_unconfirmed"),
    ],
)
def test_cautions(result, code):
    assert code in result.cautions
    assert "{" not in catalogue("en")["findings"][code]


@pytest.mark.parametrize(
    ("function", "arguments", "words"),
    [
        (granular_filter, ([0.1, 1], [90, 10]), "not that retained"),
        (granular_filter, ([0.1, 1], [0.1, 1]), "not fractions"),
        (granular_filter, ([0.1, 1], [10, 80]), "no D85"),
        (granular_filter, ([1, 1], [10, 100]), "twice"),
        (filter_exit_velocity, (0.001, 20, 30, 35), "flatter"),
        (filter_exit_velocity, (0.001, 2, 35, 20), "saturated_unit_weight_kn_m3"),
        (base_drainage, (0.001, 0.2, 0.15, 7.5, 2), "m/m"),
        (base_drainage, (0.001, 0.2, 0.1, 45, 0.1), "not positive"),
        (base_drainage, (0.001, 0.2, 0.15, 7.5, 0.02, [1]), "between 0 and 1"),
        (interceptor_dupuit, (1e-7, 1.8, 6, 0.15), "not as depths"),
        (thornthwaite, ([60] * 12, 20), "temperature_c is 60"),
        (water_balance, ([50] * 11, [50] * 12), "Give 12"),
        (water_balance, ([math.nan] * 12, [50] * 12), "rain_mm is nan"),
        (percolation_edec, ([10] * 12, 0), "runoff_coefficient"),
        (surface_runoff_coefficient, ("forest", 3, 20), "The table has"),
    ],
)
def test_refusals(function, arguments, words):
    with pytest.raises(InputError, match=words):
        function(*arguments)
