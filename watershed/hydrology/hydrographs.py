"""The SCS unit hydrographs, and the flood that a storm makes through one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from watershed.core.arrays import Floats
from watershed.core.checks import Cautions, cautions_of, plain, require_as_many, require_rising
from watershed.core.terms import StormType
from watershed.errors import InputError, require_not_negative, require_positive, require_within
from watershed.hydrology.concentration import LAG_SHARE_OF_TC
from watershed.hydrology.curve_number import retention_mm
from watershed.hydrology.storms import Hyetograph, nrcs_storm
from watershed.tables import design_column

STORM_STEP_H = 0.1
_LONGEST_SYNTHETIC_TC_H = 10
_STEPS_IN_TC = 7.5
_STEPS_H = (1 / 600, 1 / 120, 1 / 60, 1 / 30, 0.05, STORM_STEP_H)


@dataclass(frozen=True)
class BurstHydrograph:
    peak_flow_m3s: float
    time_to_peak_h: float
    base_h: float
    volume_m3: float
    times_h: tuple[float, ...]
    flows_m3s: tuple[float, ...]
    cautions: Cautions


def burst_duration_h(tc_h: float) -> float:
    """Duration of the design burst: ``2 √tc``, but never longer than tc. Source: SARH/IMTA (1986), eqs. 4.14 and 4.15.

    >>> burst_duration_h(tc_h=2), burst_duration_h(tc_h=9)
    (2, 6.0)
    """
    return min(tc_h, 2 * math.sqrt(tc_h))


def triangular_hydrograph(area_ha: float, tc_h: float, duration_h: float, excess_mm: float) -> BurstHydrograph:
    """The SCS triangular hydrograph of one burst of rain.

    The excess is that of a storm of this duration, which should be no longer than tc; the 24-hour excess would
    inflate the peak several times. For a tc of up to 10 h.
    Source: SARH/IMTA (1986), §4.2.2 and §4.2.5.

    >>> round(triangular_hydrograph(area_ha=3000, tc_h=6, duration_h=3, excess_mm=87).peak_flow_m3s)
    107
    """
    require_positive(area_ha=area_ha, tc_h=tc_h, duration_h=duration_h)
    require_not_negative(excess_mm=excess_mm)
    time_to_peak_h = _time_to_peak_h(tc_h, duration_h)
    peak_m3s, base_h = 2.1 * area_ha * excess_mm / time_to_peak_h / 1000, 2.67 * time_to_peak_h
    cautions = cautions_of(burst_too_long=duration_h > tc_h, burst_slow_basin=tc_h > _LONGEST_SYNTHETIC_TC_H)
    times_h, flows_m3s = (0.0, time_to_peak_h, base_h), (0.0, peak_m3s, 0.0)
    return BurstHydrograph(peak_m3s, time_to_peak_h, base_h, peak_m3s * base_h * 1800, times_h, flows_m3s, cautions)


def dimensionless_hydrograph(area_ha: float, tc_h: float, duration_h: float, excess_mm: float) -> BurstHydrograph:
    """The SCS curved hydrograph of one burst of rain.

    It has the peak and the limits of the triangular one. As the manual draws it, it holds 2.4 % more than the excess.
    Source: SARH/IMTA (1986), tables 13 and 14.

    >>> round(dimensionless_hydrograph(area_ha=2048, tc_h=3, duration_h=2, excess_mm=25.4).peak_flow_m3s)
    39
    """
    triangle = triangular_hydrograph(area_ha, tc_h, duration_h, excess_mm)
    time_ratios, flow_ratios = _dimensionless()
    times_h, flows_m3s = triangle.time_to_peak_h * time_ratios, triangle.peak_flow_m3s * flow_ratios
    return replace(
        triangle,
        base_h=float(times_h[-1]),
        volume_m3=float(np.trapezoid(flows_m3s, times_h)) * 3600,
        times_h=tuple(times_h.tolist()),
        flows_m3s=tuple(flows_m3s.tolist()),
    )


def _time_to_peak_h(tc_h: float, duration_h: float) -> float:
    return duration_h / 2 + LAG_SHARE_OF_TC * tc_h


def _dimensionless() -> tuple[Floats, Floats]:
    time_ratios, flow_ratios = (design_column("dimensionless_hydrograph", c) for c in ("time_ratio", "flow_ratio"))
    return np.array(time_ratios), np.array(flow_ratios)


@dataclass(frozen=True)
class StormHydrograph:
    peak_flow_m3s: float
    time_to_peak_h: float  # from the start of the storm
    excess_mm: float
    volume_m3: float
    times_h: tuple[float, ...]
    flows_m3s: tuple[float, ...]
    cautions: Cautions


@dataclass(frozen=True, eq=False)
class Convolution:
    """The excess of each step of a storm, and the response to 1 mm of it from the start of its step."""

    step_h: float
    unit_time_to_peak_h: float
    unit_peak_m3s: float
    excess_mm: Floats
    unit_m3s: Floats
    flows_m3s: Floats
    cautions: Cautions

    def hydrograph(self) -> StormHydrograph:
        flows_m3s = np.append(self.flows_m3s, 0)
        times_h = np.round(self.step_h * np.arange(len(flows_m3s)), 9)
        return StormHydrograph(
            peak_flow_m3s=float(flows_m3s.max()),
            time_to_peak_h=float(times_h[flows_m3s.argmax()]),
            excess_mm=float(self.excess_mm.sum()),
            volume_m3=float(np.trapezoid(flows_m3s, times_h)) * 3600,
            times_h=tuple(times_h.tolist()),
            flows_m3s=tuple(flows_m3s.tolist()),
            cautions=self.cautions,
        )


def convolve(
    area_ha: float, curve_number: float, tc_h: float, storm: Hyetograph, step_h: float | None = None
) -> Convolution:
    """Convolve a storm's excess with the unit hydrograph. The default step is a round one of at most 0.133 tc."""
    require_positive(area_ha=area_ha, tc_h=tc_h)
    require_within(0, 10_000, tc_h=tc_h)
    step_h = step_h or max((each for each in _STEPS_H if each <= tc_h / _STEPS_IN_TC), default=_STEPS_H[0])
    time_to_peak_h = _time_to_peak_h(tc_h, step_h)
    unit = np.interp(np.arange(0, 5 * time_to_peak_h, step_h) / time_to_peak_h, *_dimensionless(), right=0)
    # As tabulated it holds 2.4 % too much water; 1 mm on 1 ha is 10 m3.
    peak_m3s = float(10 * area_ha / (unit.sum() * step_h * 3600))
    unit_m3s = unit * peak_m3s
    times_h = step_h * np.arange(math.ceil(storm.times_h[-1] / step_h - 1e-9) + 1)
    storage_mm = retention_mm(curve_number)
    surplus_mm = np.maximum(np.interp(times_h, storm.times_h, storm.cumulative_rain_mm) - 0.2 * storage_mm, 0)
    excess_mm = np.diff(surplus_mm**2 / np.where(surplus_mm > 0, surplus_mm + storage_mm, 1))
    spans_h = np.diff(storm.times_h)
    wettest_span_h = spans_h[(np.diff(storm.cumulative_rain_mm) / spans_h).argmax()]
    cautions = cautions_of(storm_too_coarse=wettest_span_h > tc_h / 2) + storm.cautions
    return Convolution(
        step_h, time_to_peak_h, peak_m3s, excess_mm, unit_m3s, np.convolve(excess_mm, unit_m3s), cautions
    )


def storm_hydrograph(
    area_ha: float, curve_number: float, tc_h: float, times_h: Sequence[float], cumulative_rain_mm: Sequence[float]
) -> StormHydrograph:
    """The flood of any storm, given as a table of cumulative rain.

    The curve-number excess of each step is convolved with the dimensionless hydrograph, scaled to hold exactly that
    excess. The table starts with no rain at time 0, and rain falls evenly between its rows. Our step is at most 0.1 h
    and 0.133 tc.
    Source: SARH/IMTA (1986), table 13 and eq. 6.13.

    >>> round(storm_hydrograph(
    ...     area_ha=100, curve_number=100, tc_h=2, times_h=[0, 1, 2], cumulative_rain_mm=[0, 30, 50]
    ... ).volume_m3)
    50000
    """
    times_h, cumulative_rain_mm = plain(times_h), plain(cumulative_rain_mm)
    require_as_many(2, times_h=times_h, cumulative_rain_mm=cumulative_rain_mm)
    if times_h[0] != 0 or cumulative_rain_mm[0] != 0:
        raise InputError("The storm does not start from nothing. Begin both times_h and cumulative_rain_mm with 0.")
    require_rising(strictly=True, times_h=times_h)
    require_rising(strictly=False, cumulative_rain_mm=cumulative_rain_mm)
    require_within(0, 720, times_h=times_h[-1])
    require_positive(cumulative_rain_mm=cumulative_rain_mm[-1])
    return convolve(area_ha, curve_number, tc_h, Hyetograph(times_h, cumulative_rain_mm)).hydrograph()


def unit_hydrograph_peak(
    area_ha: float, curve_number: float, rain_24h_mm: float, tc_h: float, storm_type: StormType
) -> StormHydrograph:
    """The flood of a 24-hour NRCS storm, by the unit hydrograph.

    Serves where TR-55 ends: a time of concentration over 10 h, or a curve number of 40 or less. The storm is nested
    from the type's wettest spans of half an hour and more, in steps of 0.1 h, so the peak runs low for a tc under
    an hour. Nesting makes type IA, which comes early in the day, up to 20 % high.
    Source: SARH/IMTA (1986), table 13, with the NRCS storm types.

    >>> round(unit_hydrograph_peak(area_ha=2000, curve_number=78, rain_24h_mm=148, tc_h=14, storm_type="II").excess_mm)
    87
    """
    return convolve(area_ha, curve_number, tc_h, nrcs_storm(rain_24h_mm, storm_type), STORM_STEP_H).hydrograph()
