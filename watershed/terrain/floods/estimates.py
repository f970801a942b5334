"""Each method's flood on a catchment, with its arithmetic. The formulas themselves are in hydrology/."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from watershed.core.checks import Cautions, cautions_of
from watershed.core.worksheet import Worksheet
from watershed.hydrology import hydrographs, peaks
from watershed.hydrology.airfields import armco_peak, faa_tc_min
from watershed.hydrology.curve_number import excess_rain_mm
from watershed.hydrology.envelopes import creager_envelope, lowry_envelope
from watershed.hydrology.flat_land import flat_basin, flat_flow_m3s
from watershed.hydrology.semi_empirical import (
    CHOW_BEND_RATIO,
    chow_peak,
    sanchez_bribiesca_peak,
    wu_hydrograph,
    wu_shape,
)
from watershed.hydrology.storms import Hyetograph, nested_storm, nrcs_storm
from watershed.terrain.floods.catchment import Catchment, NotApplicableError

DAY_LADDER_H = (*(minutes / 60 for minutes in (5, 10, 15, 20, 30, 40, 50)), 1, 1.5, 2, 3, 4, 6, 8, 12, 18, 24)
_CHOW_LADDER_H = (*DAY_LADDER_H, 36, 48, 72, 96)
_SHOWN_BLOCKS = 5
_FAR_FACTOR = 2


@dataclass(frozen=True)
class PeakEstimate:
    flow_m3s: float
    cautions: Cautions = ()
    duration_h: float | None = None  # of the storm
    rain_mm: float | None = None
    excess_mm: float | None = None
    times_h: Sequence[float] = ()
    flows_m3s: Sequence[float] = ()
    sheet: Worksheet = field(default_factory=Worksheet, compare=False)


def _tr55(land: Catchment, sheet: Worksheet) -> PeakEstimate:
    rain_mm, tc_h, storm_type = land.rain_24h_mm(sheet), land.tc_h(sheet), land.rain.storm_type or "II"
    if tc_h > peaks.TR55_MAX_TC_H:
        raise NotApplicableError("tr55_slow_basin")
    if land.curve_number(sheet) <= peaks.TR55_MIN_CURVE_NUMBER:
        raise NotApplicableError("tr55_low_curve_number")
    peak = peaks.tr55_peak(land.tally.area_ha, land.moist_curve_number, rain_mm, tc_h, storm_type)
    land.excess_mm(sheet, "P24", rain_mm)
    sheet.note("Ia/P", peak.ia_over_p, "", "0.2 * {S} / {P24}")
    sheet.note("x", np.log10(max(tc_h, peaks.TR55_MIN_TC_H)), "", "log10(max(0.1, {tc}))")
    curves = peaks.tr55_curves(storm_type)
    below = [curve for curve in curves if curve.ia_over_p <= peak.ia_over_p][-1:]
    around = below + [curve for curve in curves if curve.ia_over_p > peak.ia_over_p][:1]
    for symbol, curve in zip(("qu1", "qu2"), around, strict=False):
        power = f"{curve.c0} {curve.c1:+} * {{x}} {curve.c2:+} * {{x}}^2".replace("-", "- ").replace("+", "+ ")
        formula = f"{peaks.M3S_PER_KM2_MM_IN_ONE_CSM_PER_INCH} * 10^({power})"
        unit_peak = peaks.M3S_PER_KM2_MM_IN_ONE_CSM_PER_INCH * curve.unit_peak_csm_in(tc_h)
        sheet.note(symbol if len(around) == 2 else "qu", unit_peak, "m³/s/km²/mm", formula)
    if len(around) == 2:
        low, high = (curve.ia_over_p for curve in around)
        between = f"{{qu1}} + ({{qu2}} - {{qu1}}) * ({{Ia/P}} - {low}) / ({high} - {low})"
        sheet.note("qu", peak.unit_peak_m3s_km2_mm, "m³/s/km²/mm", between)
    sheet.note("Q", peak.peak_flow_m3s, "m³/s", "{qu} * {A} / 100 * {Re}")
    return PeakEstimate(peak.peak_flow_m3s, land.times.cautions + peak.cautions, 24, rain_mm, peak.excess_mm)


def _unit_hydrograph(land: Catchment, sheet: Worksheet) -> PeakEstimate:
    storm = nrcs_storm(land.rain_24h_mm(sheet), land.rain.storm_type or "II")
    return _convolved(land, sheet, storm, hydrographs.STORM_STEP_H)


def _local_storm(land: Catchment) -> Hyetograph:
    return nested_storm(DAY_LADDER_H, [land.rain.depth_mm(duration_h) for duration_h in DAY_LADDER_H])


def _nested_storm(land: Catchment, sheet: Worksheet) -> PeakEstimate:
    land.rain_24h_mm(sheet)
    return _convolved(land, sheet, _local_storm(land), None)


def _convolved(land: Catchment, sheet: Worksheet, storm: Hyetograph, step_h: float | None) -> PeakEstimate:
    tc_h, rain_mm = land.tc_h(sheet), storm.cumulative_rain_mm[-1]
    land.excess_mm(sheet, "P24", rain_mm)
    work = hydrographs.convolve(land.tally.area_ha, land.moist_curve_number, tc_h, storm, step_h)
    flood = work.hydrograph()
    sheet.note("Δt", work.step_h, "h")
    sheet.note("tp", work.unit_time_to_peak_h, "h", "{Δt} / 2 + 0.6 * {tc}")
    ratios = work.unit_m3s / work.unit_peak_m3s
    sheet.note("Σr", float(ratios.sum()))
    sheet.note("qp", work.unit_peak_m3s, "m³/s/mm", "10 * {A} / (3600 * {Δt} * {Σr})")
    sheet.note("tQ", flood.time_to_peak_h, "h")
    # The sum has hundreds of terms. They are shown in a few blocks of like weight, in the order of the storm.
    ages = int(work.flows_m3s.argmax()) - np.arange(len(work.excess_mm))
    reaching = (ages > 0) & (ages < len(ratios)) & (work.excess_mm > 0)
    excess_mm, terms_mm = work.excess_mm[reaching], work.excess_mm[reaching] * ratios[ages[reaching]]
    cuts = np.searchsorted(np.cumsum(terms_mm), np.arange(1, _SHOWN_BLOCKS) / _SHOWN_BLOCKS * terms_mm.sum())
    blocks = [slice(*ends) for ends in pairwise(sorted({0, *cuts.tolist(), len(terms_mm)}))]
    products = (f"{excess_mm[b].sum():.5f} * {terms_mm[b].sum() / excess_mm[b].sum():.5f}" for b in blocks)
    sheet.note("Q", flood.peak_flow_m3s, "m³/s", "{qp} * Σ(ΔRe * r)", f"{{qp}} * ({' + '.join(products) or 0})")
    cautions = land.times.cautions + flood.cautions
    return PeakEstimate(flood.peak_flow_m3s, cautions, 24, rain_mm, flood.excess_mm, flood.times_h, flood.flows_m3s)


def _burst(land: Catchment, sheet: Worksheet, draw: Callable[..., hydrographs.BurstHydrograph]) -> PeakEstimate:
    land.rain_24h_mm(sheet)
    tc_h = land.tc_h(sheet)
    duration_h = hydrographs.burst_duration_h(tc_h)
    rain_mm = land.storm_mm(sheet, duration_h, "min({tc}, 2 * {tc}^0.5)")
    excess_mm = land.excess_mm(sheet, "P", rain_mm)
    flood = draw(land.tally.area_ha, tc_h, duration_h, excess_mm)
    sheet.note("tp", flood.time_to_peak_h, "h", "{D} / 2 + 0.6 * {tc}")
    sheet.note("Q", flood.peak_flow_m3s, "m³/s", "2.1 * {A} * {Re} / {tp} / 1000")
    cautions = land.times.cautions + flood.cautions
    return PeakEstimate(flood.peak_flow_m3s, cautions, duration_h, rain_mm, excess_mm, flood.times_h, flood.flows_m3s)


def _rational(land: Catchment, sheet: Worksheet) -> PeakEstimate:
    land.rain_24h_mm(sheet)
    return _rational_in(land, sheet, land.tc_h(sheet), land.times.cautions)


def _rational_in(land: Catchment, sheet: Worksheet, tc_h: float, cautions: Cautions) -> PeakEstimate:
    coefficient, rain_mm = land.runoff_coefficient(sheet), land.storm_mm(sheet, tc_h, "{tc}")
    peak = peaks.rational_peak(coefficient, sheet.note("i", rain_mm / tc_h, "mm/h", "{P} / {D}"), land.tally.area_ha)
    sheet.note("Q", peak.peak_flow_m3s, "m³/s", "2.78 * {C} * {i} * {A} / 1000")
    return PeakEstimate(peak.peak_flow_m3s, cautions + peak.cautions, tc_h, rain_mm)


def _chow(land: Catchment, sheet: Worksheet) -> PeakEstimate:
    land.rain_24h_mm(sheet)
    measures = land.tally.area_ha, land.length_m(sheet), land.channel_slope_pct(sheet), land.curve_number(sheet)
    peak = chow_peak(*measures, _CHOW_LADDER_H, [land.rain.depth_mm(each) for each in _CHOW_LADDER_H])
    duration_h = peak.critical_duration_h
    sheet.note("tL", peak.lag_h, "h", "0.00505 * ({L} / {Sc}^0.5)^0.64")
    rain_mm = land.storm_mm(sheet, duration_h)
    excess_mm, short = land.excess_mm(sheet, "P", rain_mm), duration_h / peak.lag_h <= CHOW_BEND_RATIO
    fit = "0.73 * ({D} / {tL})^0.97" if short else "min(1, 1.89 * ({D} / {tL})^0.23 - 1.23)"
    sheet.note("Z", peak.reduction_factors[peak.durations_h.index(duration_h)], "", fit)
    sheet.note("Q", peak.peak_flow_m3s, "m³/s", "2.78 * {A} * {Re} / {D} * {Z} / 1000")
    cautions = peak.cautions + cautions_of(tc_level_ground=land.is_level)
    return PeakEstimate(peak.peak_flow_m3s, cautions, duration_h, rain_mm, excess_mm)


def _wu(land: Catchment, sheet: Worksheet) -> PeakEstimate:
    measures = land.tally.area_ha, land.length_m(sheet), land.channel_slope_pct(sheet)
    shape = wu_shape(*measures)
    if shape.shape_number <= 1:
        raise NotApplicableError("wu_too_flat")
    sheet.note("tp", shape.time_to_peak_h, "h", "4660 * ({A} / 100)^1.085 / {L}^1.233 / {Sc}^0.668")
    sheet.note("K1", shape.storage_h, "h", "19300 * ({A} / 100)^0.937 / {L}^1.474 / {Sc}^1.473")
    sheet.note("n", shape.shape_number, "", "4 * {tp} / {K1}")
    rain_mm = land.storm_mm(sheet, shape.time_to_peak_h, "{tp}")
    excess_mm = land.excess_mm(sheet, "P", rain_mm)
    flood = wu_hydrograph(*measures, land.moist_curve_number, rain_mm)
    sheet.note("f", flood.shape_factor, "", "exp({n} * ln({n} - 1) + 1 - {n} - lnΓ({n}))")
    sheet.note("Q", flood.peak_flow_m3s, "m³/s", "2.78 * {A} * {Re} * {f} / {tp} / 1000")
    cautions, series = flood.cautions + cautions_of(tc_level_ground=land.is_level), (flood.times_h, flood.flows_m3s)
    return PeakEstimate(flood.peak_flow_m3s, cautions, shape.time_to_peak_h, rain_mm, excess_mm, *series)


def _sanchez_bribiesca(land: Catchment, sheet: Worksheet) -> PeakEstimate:
    duration, wetness = land.settings.sanchez_duration_factor, land.settings.sanchez_wetness_factor
    if duration is None or wetness is None:
        raise NotApplicableError("no_sanchez_factors")
    rain_mm = land.storm_mm(sheet, 1)
    land.excess_mm(sheet, "P", rain_mm)
    factors = sheet.note("fd", duration), sheet.note("fw", wetness)
    peak = sanchez_bribiesca_peak(land.tally.area_ha, land.moist_curve_number, rain_mm, *factors)
    sheet.note("Q", peak.peak_flow_m3s, "m³/s", "{fd} * {fw} * {Re} / 10 * {A} / 100 / 0.45")
    return PeakEstimate(peak.peak_flow_m3s, peak.cautions, 1, rain_mm, peak.excess_mm)


def _faa(land: Catchment, sheet: Worksheet) -> PeakEstimate:
    if not land.settings.airfield:
        raise NotApplicableError("not_airfield")
    tc_h = faa_tc_min(land.runoff_coefficient(sheet), land.length_m(sheet), land.channel_slope_pct(sheet)) / 60
    sheet.note("tc", tc_h, "h", "3.26 * (1.1 - {C}) * {L}^0.5 / {Sc}^(1/3) / 60")
    return _rational_in(land, sheet, tc_h, cautions_of(faa_all_overland=True, tc_level_ground=land.is_level))


def _armco(land: Catchment, sheet: Worksheet) -> PeakEstimate:
    if not land.settings.airfield:
        raise NotApplicableError("not_airfield")
    coefficient, rain_mm = land.runoff_coefficient(sheet), land.storm_mm(sheet, 1)
    peak = armco_peak(land.tally.area_ha, coefficient, rain_mm, land.land_slope_pct(sheet))
    sheet.note("fy", peak.slope_factor)
    sheet.note("Q", peak.peak_flow_m3s, "m³/s", "{A} * {C} * {P} / 10 / (36 * {fy})")
    return PeakEstimate(peak.peak_flow_m3s, peak.cautions, 1, rain_mm)


def _flat(land: Catchment, sheet: Worksheet) -> PeakEstimate:
    area_ha, rain_mm, formula = land.tally.area_ha, land.rain.depth_48h_mm, "{Cd} * {A}^(5/6) / 1000"
    if given := land.settings.drainage_coefficient:
        return PeakEstimate(sheet.note("Q", flat_flow_m3s(area_ha, sheet.note("Cd", given)), "m³/s", formula))
    if rain_mm is None:
        raise NotApplicableError("no_48h_rain")
    land.excess_mm(sheet, "P48", sheet.note("P48", rain_mm, "mm"))
    basin = flat_basin(area_ha, land.moist_curve_number, rain_mm)
    sheet.note("Cd", basin.drainage_coefficient, "", "4.59 + 1.62 * {Re} / 2 / 10")
    return PeakEstimate(sheet.note("Q", basin.flow_m3s, "m³/s", formula), (), 48, rain_mm, basin.excess_mm)


def _creager(land: Catchment, sheet: Worksheet) -> PeakEstimate:
    bound = creager_envelope(land.tally.area_ha, sheet.note("Cc", land.settings.creager_coefficient))
    sheet.note("a", 0.00386 * land.tally.area_ha, "mi²", "0.386 * {A} / 100")
    sheet.note("Q", bound.peak_flow_m3s, "m³/s", "0.503 * {Cc} * {a}^(0.894 / {a}^0.048 - 1) * {A} / 100")
    return PeakEstimate(bound.peak_flow_m3s, bound.cautions)


def _lowry(land: Catchment, sheet: Worksheet) -> PeakEstimate:
    if land.settings.lowry_coefficient is None:
        raise NotApplicableError("no_lowry_coefficient")
    pair = sheet.note("CL", land.settings.lowry_coefficient), sheet.note("m", land.settings.lowry_exponent)
    bound = lowry_envelope(land.tally.area_ha, *pair)
    sheet.note("Q", bound.peak_flow_m3s, "m³/s", "{CL} / ({A} / 100 + 259)^{m} * {A} / 100")
    return PeakEstimate(bound.peak_flow_m3s, bound.cautions)


ESTIMATORS: dict[str, Callable[[Catchment, Worksheet], PeakEstimate]] = {
    "tr55": _tr55,
    "unit-hydrograph": _unit_hydrograph,
    "nested-storm": _nested_storm,
    "triangular": lambda land, sheet: _burst(land, sheet, hydrographs.triangular_hydrograph),
    "dimensionless": lambda land, sheet: _burst(land, sheet, hydrographs.dimensionless_hydrograph),
    "rational": _rational,
    "chow": _chow,
    "wu": _wu,
    "sanchez-bribiesca": _sanchez_bribiesca,
    "faa": _faa,
    "armco": _armco,
    "flat-flow": _flat,
    "creager": _creager,
    "lowry": _lowry,
}
BY_STORM_TYPE = ("tr55", "unit-hydrograph")
ENVELOPES = ("creager", "lowry")
_STAND_INS = {"tr55_slow_basin": "unit-hydrograph", "tr55_low_curve_number": "unit-hydrograph", "wu_too_flat": "tr55"}


def estimate(method: str, land: Catchment) -> PeakEstimate:
    sheet = Worksheet()
    land.area_ha(sheet)
    found = ESTIMATORS[method](land, sheet)
    doubts = cautions_of(
        peak_above_envelope=method not in ENVELOPES and found.flow_m3s > world_record_m3s(land.tally.area_ha),
        peak_no_excess=found.flow_m3s == 0,
        peak_dry_ground=_falls_on_dry_ground(found, land),
        peak_storm_range=not _CHOW_LADDER_H[0] <= (found.duration_h or 1) <= _CHOW_LADDER_H[-1],
    )
    return replace(found, cautions=tuple(dict.fromkeys(found.cautions + doubts)), sheet=sheet)


def world_record_m3s(area_ha: float) -> float:
    """Creager's world envelope. Under 1 km², where his curve bends down for want of records, its flow per km² holds."""
    return creager_envelope(max(area_ha, 100)).unit_flow_m3s_km2 * area_ha / 100


def _falls_on_dry_ground(found: PeakEstimate, land: Catchment) -> bool:
    """Whether a much smaller share of its storm runs off than of the 24-hour one."""
    day_mm = land.rain.depth_24h_mm
    if not (day_mm and found.rain_mm and found.excess_mm and (found.duration_h or 24) < 24):
        return False
    return found.excess_mm / found.rain_mm < 2 / 3 * excess_rain_mm(day_mm, land.moist_curve_number) / day_mm


def governing_estimate(land: Catchment) -> tuple[str, PeakEstimate]:
    """Estimate the peak by the project's method or, where that has no answer, by the one that stands in for it."""
    chosen = land.settings.peak_method
    method, found = _first_that_applies(chosen, land)
    if chosen == "tr55":
        return method, found
    usual_m3s = _first_that_applies("tr55", land)[1].flow_m3s
    doubts = cautions_of(
        wu_replaced=method != chosen,
        peak_far_from_tr55=not usual_m3s / _FAR_FACTOR <= found.flow_m3s <= usual_m3s * _FAR_FACTOR,
    )
    return method, replace(found, cautions=found.cautions + doubts)


def _first_that_applies(method: str, land: Catchment) -> tuple[str, PeakEstimate]:
    try:
        return method, estimate(method, land)
    except NotApplicableError as lack:
        if lack.reason not in _STAND_INS:
            raise
        return _first_that_applies(_STAND_INS[lack.reason], land)
