import math
from dataclasses import replace
from itertools import pairwise
from typing import get_args

import numpy as np
import pytest
from pytest import approx  # noqa: PT013

from tests.support.arithmetic import assert_steps_lead_to
from watershed import InputError
from watershed.hydrology.basin_rain import BasinRain
from watershed.locale import catalogue
from watershed.project import Hydrology, validated
from watershed.project.hydrology import TcMethod
from watershed.tables import design_column
from watershed.terrain.floods.catchment import Catchment
from watershed.terrain.floods.comparison import compare_methods
from watershed.terrain.floods.estimates import ESTIMATORS, estimate, governing_estimate
from watershed.terrain.land import Land, Tally
from watershed.terrain.timing import timing

RAIN = BasinRain(180, 188, 2, "II")
EVERY_INPUT = {"sanchez_duration_factor": 1, "sanchez_wetness_factor": 1.5, "lowry_coefficient": 1500, "airfield": True}


def tally(area_ha, length_m, drop_m, curve_number=76, slope_pct=4, coefficient=0.38):
    return Tally(area_ha, slope_pct * area_ha, curve_number * area_ha, coefficient * area_ha, length_m, 0, drop_m)


def catchment(land, rain=RAIN, **settings):
    return Catchment(land, 0, rain, Hydrology(**settings))


@pytest.mark.parametrize("tc_method", get_args(TcMethod))
@pytest.mark.parametrize(
    ("land", "settings"),
    [
        (tally(2, 150, 12, 95), {}),
        (tally(30, 1020, 66, 55), {"antecedent_moisture": "III", "channel_n": 0.05, "channel_radius_m": 0.4}),
        (tally(6076, 10_500, 40, 60), {"drainage_coefficient": 12}),
        (tally(90_000, 70_000, -1, 45, slope_pct=0), {"antecedent_moisture": "I"}),
    ],
)
def test_every_step_of_every_method_can_be_repeated_and_is_explained(land, settings, tc_method):
    hydrology = Hydrology(tc_method=tc_method, **settings, **EVERY_INPUT)
    rows = compare_methods("1", Land(land, None, 0, 0, 0, 0), RAIN, 5, hydrology).rows
    assert {row.method for row in rows if not row.estimate} <= {"tr55", "wu"}
    for row in filter(lambda row: row.estimate, rows):
        steps = row.estimate.sheet.steps()
        assert_steps_lead_to(steps, row.estimate.flow_m3s)
        assert {step.symbol for step in steps} <= catalogue("es")["peak_symbols"].keys()
        assert set(row.cautions) <= catalogue("es")["findings"].keys()


def test_every_method_has_a_name():
    assert catalogue("es")["peak_methods"].keys() == ESTIMATORS.keys()


def test_the_manuals_small_basin_is_fed_to_the_rational_formula():
    """Its 11.6 minutes bring 0.488 of the hour's rain by Hershfield, and the hour 0.4518 of the day's."""
    rain = replace(RAIN, depth_24h_mm=127 * 11.6 / 60 / 0.4884 / 0.4518)
    assert estimate("rational", catchment(tally(30, 1020, 66), rain)).flow_m3s == approx(4.0249, rel=0.002)


def test_wu_is_fed_the_slope_of_the_path_and_the_rain_of_his_time_to_peak():
    rain = replace(RAIN, depth_24h_mm=90 * (24 / 3.3035) ** 0.25)
    assert estimate("wu", catchment(tally(2500, 10_000, 40, 75), rain)).flow_m3s == approx(67.715, rel=0.002)


def test_a_convolved_peak_follows_from_its_steps_and_the_two_tables():
    found = estimate("unit-hydrograph", catchment(tally(20_000, 40_000, 40)))
    given = {step.symbol: step.value for step in found.sheet.steps()}
    spans = [design_column("storm_fractions", name) for name in ("duration_h", "II")]
    shape = [design_column("dimensionless_hydrograph", name) for name in ("time_ratio", "flow_ratio")]

    def excess_mm(time_h):
        rain_mm = given["P24"] * (1 + math.copysign(np.interp(2 * abs(time_h - 12), *spans), time_h - 12)) / 2
        return max(0, rain_mm - 0.2 * given["S"]) ** 2 / (rain_mm + 0.8 * given["S"])

    flow_m3s = given["qp"] * sum(
        (excess_mm(end_h) - excess_mm(start_h)) * np.interp((given["tQ"] - start_h) / given["tp"], *shape)
        for start_h, end_h in pairwise(np.arange(0, 24.01, given["Δt"]))
    )
    assert found.flow_m3s == approx(flow_m3s)


def test_tr55_times_a_measured_path_as_its_example_3_1_does():
    """The example's channel and grass; its 457 m over land are 330 m here, and all of it falls at 0.5 %."""
    settings = Hydrology(tc_method="tr55", sheet_n=0.24, channel_n=0.05, channel_radius_m=0.2918, rain_2yr_24h_mm=91.44)
    times = timing(tally(101, 2555, 12.775, slope_pct=1), 0, settings)
    assert (times.tc_min / 60, times.cautions) == (approx(0.3 + 0.24 * 300 / 426.72 + 0.99, rel=0.02), ())


def test_tr55_timing_says_what_it_assumes_and_refuses_to_guess_the_rain():
    land, settings = tally(101, 2555, 13), Hydrology(tc_method="tr55")
    assert timing(land, 0, settings, RAIN).cautions == ("travel_sheet_assumed", "travel_channel_assumed")
    scaled = timing(land, 0, settings, replace(RAIN, upland_return_period_years=128))
    assert (scaled.travel.rain_2yr_24h_mm, scaled.cautions[-1]) == (approx(94), "travel_rain_scaled")
    with pytest.raises(InputError, match="Add rain_2yr_24h_mm"):
        timing(land, 0, settings, replace(RAIN, depth_24h_mm=None))


@pytest.mark.parametrize(
    ("land", "chosen", "used", "cautions"),
    [
        (tally(500, 4000, 40), "tr55", "tr55", {"tr55_abstraction_range"}),
        (tally(20_000, 40_000, 40), "tr55", "unit-hydrograph", set()),
        (tally(500, 4000, 40, 40), "tr55", "unit-hydrograph", set()),
        (tally(50, 1000, 0.5, 70), "wu", "tr55", {"wu_replaced"}),
        (tally(30, 1020, 66, 70), "triangular", "triangular", {"peak_dry_ground", "peak_far_from_tr55"}),
        (tally(30, 1020, 66, 99), "triangular", "triangular", set()),
        (tally(30, 1020, 66, 50), "triangular", "triangular", {"peak_no_excess", "peak_far_from_tr55"}),
    ],
)
def test_the_method_that_governs(land, chosen, used, cautions):
    method, found = governing_estimate(catchment(land, peak_method=chosen))
    assert (method, set(found.cautions)) == (used, cautions)


def test_each_method_that_does_not_apply_has_its_reason():
    land = tally(20_000, 40_000, 2, coefficient=math.nan)
    comparison = compare_methods("1", Land(land, land, 0, 0, 0, 0), RAIN, 5, Hydrology())
    assert {row.method: row.reason for row in comparison.rows if not row.estimate} == {
        "tr55": "tr55_slow_basin",
        "rational": "no_runoff_coefficient",
        "wu": "wu_too_flat",
        "sanchez-bribiesca": "no_sanchez_factors",
        "faa": "not_airfield",
        "armco": "not_airfield",
        "flat-flow": "not_flat",
        "lowry": "no_lowry_coefficient",
    }
    assert comparison.project_method == "unit-hydrograph"


@pytest.mark.parametrize("tc_method", get_args(TcMethod))
def test_flat_land_with_no_24_hour_rain_still_has_the_flat_flow(tc_method):
    land, rain = Land(tally(15_000, 20_000, 8, 80), None, 0, 0, 0, 0), replace(RAIN, depth_24h_mm=None)
    rows = compare_methods("1", land, rain, 5, Hydrology(tc_method=tc_method, **EVERY_INPUT)).rows
    assert [row.method for row in rows if row.estimate] == ["flat-flow", "creager", "lowry"]
    flat = next(row for row in rows if row.estimate)
    assert (flat.estimate.flow_m3s, flat.return_period_years) == (approx(43.534, rel=0.0005), 5)


@pytest.mark.parametrize("settings", [{"peak_method": "sanchez-bribiesca"}, {"sanchez_wetness_factor": 1}])
def test_sanchez_bribiesca_needs_both_factors(settings):
    with pytest.raises(InputError, match="Give both"):
        validated(Hydrology, settings)


@pytest.mark.parametrize("area_ha", [2, 60, 100, 6076, 90_000])
@pytest.mark.parametrize("rain_mm", [100, 400, 900, 1800])
def test_every_method_above_the_world_envelope_is_flagged_and_no_other(area_ha, rain_mm):
    square_miles = max(area_ha, 100) / 259  # Creager's own form, in cubic feet a second
    record_m3s = 0.02832 * 4600 * square_miles ** (0.894 * square_miles**-0.048) * min(area_ha / 100, 1)
    land = catchment(tally(area_ha, 140 * area_ha**0.5, 8 * area_ha**0.5, 90), BasinRain(rain_mm, rain_mm, 100, "II"))
    floods = [estimate(method, land) for method in ("tr55", "unit-hydrograph", "rational", "chow", "triangular")]
    flagged = ["peak_above_envelope" in each.cautions for each in floods]
    assert flagged == [each.flow_m3s > record_m3s for each in floods]
    assert any(flagged) if rain_mm == 1800 else not any(flagged) or rain_mm > 100
    assert "peak_above_envelope" not in estimate("creager", catchment(land.tally, creager_coefficient=200)).cautions
