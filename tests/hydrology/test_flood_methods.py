"""Worked examples of NRCS TR-55 (1986) and FHWA HEC-22, hand calculations from Luna (1985), and exact solutions."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx  # noqa: PT013
from scipy import integrate

from watershed import InputError, methods
from watershed.hydrology.storms import nrcs_storm

CHOW_RAIN = ([0.25, 0.5, 1, 1.5, 2, 3], [30, 45, 62, 72, 79, 89])
# The NRCS type II storm at a few of its tabulated hours.
TYPE_II = {0: 0, 6: 0.08, 11: 0.235, 11.8: 0.4308, 11.9: 0.5679, 12: 0.663, 13: 0.772, 24: 1}


def volume_m3(flood):
    return integrate.trapezoid(flood.flows_m3s, flood.times_h) * 3600


@pytest.mark.parametrize(
    ("function", "arguments", "peak_m3s", "tolerance"),
    [
        (methods.creager_envelope, (10_000, 70), 1413.7, 0.002),
        (methods.creager_envelope, (500_000, 100), 14_383, 0.002),
        (methods.lowry_envelope, (10_000, 1500, 0.8), 1355.2, 0.001),
        (methods.sanchez_bribiesca_peak, (800, 80, 60, 1, 1.5), 53.846, 0.001),
        (methods.armco_peak, (20, 0.6, 54, 1), 0.72, 0.001),
        (methods.armco_peak, (20, 0.6, 54, 0.5), 0.6, 0.001),
        (methods.armco_peak, (20, 0.6, 54, 1.01), 0.9, 0.001),
    ],
)
def test_peak(function, arguments, peak_m3s, tolerance):
    assert function(*arguments).peak_flow_m3s == approx(peak_m3s, rel=tolerance)


@pytest.mark.parametrize("area_km2", [1, 30, 1000, 10_000])
def test_creager_is_its_metric_form(area_km2):
    metric_m3s = 1.303 * 100 * (0.386 * area_km2) ** (0.936 * area_km2**-0.048)
    assert methods.creager_envelope(100 * area_km2).peak_flow_m3s == approx(metric_m3s, rel=0.002)


def test_chow_over_all_three_parts_of_his_curve():
    peak = methods.chow_peak(1200, 6000, 1.5, 78, *CHOW_RAIN)
    assert peak.peaks_m3s == approx([6.1767, 20.06, 37.877, 44.308, 46.659, 42.378], rel=0.002)
    assert (peak.lag_h, peak.peak_flow_m3s, peak.critical_duration_h) == approx((1.1613, 46.659, 2), rel=0.002)
    assert peak.cautions == ("chow_unconfirmed",)


def test_chow_with_the_users_factors_on_paved_land_is_the_rational_formula():
    peak = methods.chow_peak(100, 6000, 1.5, 100, [0.5, 1, 2], [30, 50, 60], 0.9, [0.5, 1, 1])
    assert (peak.peak_flow_m3s, peak.cautions) == (approx(0.9 * 0.05 * 1e6 / 3600, rel=0.001), ("chow_probable",))


def test_wu():
    flood = methods.wu_hydrograph(2500, 10_000, 0.4, 75, 90)
    found = (flood.time_to_peak_h, flood.storage_h, flood.shape_number, flood.shape_factor, flood.peak_flow_m3s)
    assert found == approx((3.3035, 1.9302, 6.8461, 0.95095, 67.715), rel=0.002)
    assert max(flood.flows_m3s) == approx(flood.peak_flow_m3s)


@pytest.mark.parametrize("slope_pct", [0.09, 0.4, 3, 40])
def test_wus_hydrograph_holds_the_excess_rain(slope_pct):
    assert volume_m3(methods.wu_hydrograph(2500, 10_000, slope_pct, 100, 90, 0.8)) == approx(2500 * 720, rel=0.005)


def test_faa():
    assert methods.faa_tc_min(0.3, 120, 1.5) == approx(24.96, rel=0.002)
    # On a curve of 40 √t, half an hour brings 28.28 mm.
    peak = methods.faa_peak(10, 0.3, 120, 1.5, [0.25, 1], [20, 40], conduit_time_min=5.04)
    assert peak.peak_flow_m3s == approx(0.3 * 0.02828 * 1e5 / 1800, rel=0.002)


def test_travel_time_of_tr55_example_3_1():
    channel = [2225], [0.005], [0.05], [2.5084 / 8.5954]
    times = methods.tr55_travel_time(30.48, 0.01, 0.24, 91.44, 426.72, 0.01, False, *channel)
    assert (times.sheet_h, times.shallow_h, times.channel_h, times.tc_h) == approx((0.3, 0.24, 0.99, 1.53), rel=0.02)


def test_sheet_flow_of_hec22_example_4_2():
    assert methods.tr55_travel_time(67.97, 0.01, 0.41, 110.49).sheet_h == approx(0.785, rel=0.005)


def test_paved_shallow_flow_runs_at_tr55s_20_3282_feet_a_second():
    times = methods.tr55_travel_time(0, 0.04, 0.011, 90, 1000, 0.04, paved=True)
    assert times.shallow_h == approx(1000 / (20.3282 * 0.3048 * 0.2) / 3600, rel=0.001)


@pytest.mark.slow
@given(
    st.floats(0.03, 60), st.floats(35, 100), st.lists(st.floats(0.1, 80), min_size=1, max_size=9), st.floats(0.02, 5)
)
def test_any_convolved_storm_holds_its_excess_rain(tc_h, curve_number, blocks_mm, block_h):
    rain_mm, storage_mm = np.cumsum([0, *blocks_mm]), 25400 / curve_number - 254
    flood = methods.storm_hydrograph(70, curve_number, tc_h, block_h * np.arange(len(rain_mm)), rain_mm)
    excess_mm = max(0, rain_mm[-1] - 0.2 * storage_mm) ** 2 / (rain_mm[-1] + 0.8 * storage_mm)
    assert (volume_m3(flood), flood.volume_m3) == approx([700 * excess_mm] * 2, rel=1e-6, abs=1e-6)
    assert flood.flows_m3s[0] == flood.flows_m3s[-1] == 0 <= min(flood.flows_m3s) + 1e-12


def test_long_even_rain_on_paved_land_runs_off_as_it_falls():
    flood = methods.storm_hydrograph(360, 100, 1, [0, 10], [0, 200])
    assert flood.peak_flow_m3s == approx(0.02 * 3.6e6 / 3600)


def test_a_sudden_burst_peaks_after_the_lag_at_the_manuals_rate_less_its_spare_water():
    flood = methods.storm_hydrograph(1000, 100, 5.75, [0, 3, 3.1], [0, 0, 10])
    assert (flood.time_to_peak_h, flood.peak_flow_m3s) == approx((6.5, 2.1 * 10 / 3.5 / 1.024), rel=0.003)


def test_a_storm_table_is_read_straight_between_its_rows():
    """On paved land with no lag to speak of, what has run off is what has fallen."""
    flood = methods.storm_hydrograph(0.1, 100, 1e-6, list(TYPE_II), list(TYPE_II.values()))
    run_off_mm = 3600 * flood.times_h[1] * np.cumsum(flood.flows_m3s)
    found = np.interp([6, 11, 11.85, 12, 13, 24], flood.times_h, run_off_mm)
    assert found == approx([0.08, 0.235, 0.49935, 0.663, 0.772, 1], rel=0.0005)


def test_the_nested_type_ii_storm_follows_the_nrcs_one_outside_its_wettest_hours():
    storm, hours = nrcs_storm(1, "II"), [6, 11, 13, 24]
    assert np.interp(hours, storm.times_h, storm.cumulative_rain_mm) == approx([TYPE_II[h] for h in hours], abs=0.005)


def test_every_depth_is_the_wettest_of_its_duration_in_a_nested_storm():
    storm, starts_h = methods.nested_storm(*CHOW_RAIN), np.arange(0, 3, 0.005)
    for duration_h, depth_mm in zip(*CHOW_RAIN, strict=True):
        before_mm, after_mm = np.interp([starts_h, starts_h + duration_h], storm.times_h, storm.cumulative_rain_mm)
        assert (after_mm - before_mm).max() == approx(depth_mm)


def test_the_volumes_of_one_burst():
    assert volume_m3(methods.triangular_hydrograph(100, 3, 2, 50)) == approx(1.009 * 50_000, rel=0.001)
    assert volume_m3(methods.dimensionless_hydrograph(100, 3, 2, 50)) == approx(1.024 * 50_000, rel=0.001)


def test_hortons_total_is_the_integral_of_his_rate():
    total_mm, _ = integrate.quad(lambda time_h: 12 + 63 * math.exp(-2 * time_h), 0, 1.5)
    assert methods.horton_infiltration(75, 12, 2, 1.5).cumulative_mm == approx(total_mm)


@given(st.lists(st.floats(0.1, 60), min_size=1, max_size=12), st.floats(0.01, 1))
def test_the_phi_index_leaves_the_runoff(depths_mm, share):
    found = methods.phi_index(depths_mm, 0.25, share * sum(depths_mm))
    assert sum(max(0, depth_mm - 0.25 * found.phi_mm_h) for depth_mm in depths_mm) == approx(share * sum(depths_mm))
    assert sum(found.excesses_mm) == approx(share * sum(depths_mm))


def test_evaporation_by_hand():
    assert methods.pan_evaporation(2000, 600).annual_evaporation_mm == approx(1.11 * 1280)
    assert methods.reference_evapotranspiration_mm(585 * 0.04184, 30) == approx(0.0075 * 10 * 86)


@pytest.mark.parametrize(
    ("flood", "loss_pct"),
    [(("potato", 5, 3), 40), (("winter-cereals", 12, 15), 20), (("forage", 4, 9), 32.5), (("maize", 4, 1.5), 10)],
)
def test_crop_loss_of_table_4(flood, loss_pct):
    assert methods.crop_loss(*flood).loss_pct == loss_pct


@pytest.mark.parametrize(
    ("function", "usual", "doubtful", "codes"),
    [
        (methods.rational_peak, (0.4, 50, 250), (0.4, 50, 251), {"rational_large_basin"}),
        (methods.triangular_hydrograph, (50, 10, 10, 9), (50, 11, 12, 9), {"burst_too_long", "burst_slow_basin"}),
        (methods.unit_hydrograph_peak, (50, 80, 90, 1, "II"), (50, 80, 90, 0.9, "II"), {"storm_too_coarse"}),
        (methods.creager_envelope, (100,), (99,), {"creager_area_range"}),
        (methods.lowry_envelope, (100, 1500), (100, 70), {"lowry_like_creager"}),
        (methods.wu_shape, (2500, 1e4, 0.4), (2500, 1e4, 4), {"wu_shape_range"}),
        (methods.pan_evaporation, (401, 900), (30, 900), {"evaporation_low_land"}),
        (methods.crop_loss, ("maize", 8, 15), ("maize", 1, 16), {"crop_loss_out_of_season", "crop_loss_long_flood"}),
        (methods.tr55_travel_time, (30, 0.01, 0.24, 90), (30, 0.1, 0.011, 90), {"tr55_short_tc"}),
        (
            methods.chow_peak,
            (1200, 6000, 1.5, 78, *CHOW_RAIN),
            (26_000, 90_000, 0.1, 78, [0.25, 0.5], [30, 45]),
            {"chow_large_basin", "chow_short_storm", "chow_end_of_range"},
        ),
    ],
)
def test_a_method_says_when_it_leaves_its_range(function, usual, doubtful, codes):
    assert set(function(*doubtful).cautions) - set(function(*usual).cautions) == codes


@pytest.mark.parametrize(
    ("function", "arguments", "words"),
    [
        (methods.wu_hydrograph, (2500, 10_000, 0.02, 75, 90), "too flat"),
        (methods.chow_peak, (1200, 6000, 1.5, 78, [1, 2], [60]), "durations_h has 2, depths_mm has 1"),
        (methods.nested_storm, ([1, 2], [60, 40]), "depths_mm goes from 60 to 40"),
        (methods.storm_hydrograph, (9, 80, 1, [1, 2], [5, 9]), "Begin both"),
        (methods.storm_hydrograph, (9, 80, 1, [0, 1, 2], [0, 9, 4]), "cumulative_rain_mm goes from 9 to 4"),
        (methods.faa_peak, (10, 0.3, 120, 1.5, [1, 2], [40, 50]), "Add a depth"),
        (methods.tr55_travel_time, (120, 0.01, 0.24, 90), "sheet_length_m is 120"),
        (methods.tr55_travel_time, (30, 0, 0.24, 90), "sheet_grade is 0"),
        (methods.tr55_travel_time, (30, 2, 0.24, 90), "in m/m"),
        (methods.tr55_travel_time, (30, 0.01, 0.24, 90, 200), "shallow_grade"),
        (methods.tr55_peak, (50, 75, 100, 1, "IV"), "storm_type"),
        (methods.phi_index, ([5, 5], 1, 11), "base flow"),
        (methods.crop_loss, ("maiz", 6, 3), 'Did you mean "maize"'),
        (methods.crop_loss, ("maize", 13, 3), "month is 13"),
    ],
)
def test_refusals(function, arguments, words):
    with pytest.raises(InputError, match=words):
        function(*arguments)
