"""Peak flow from steep land, by formula."""

import math
from dataclasses import dataclass
from functools import cache
from typing import get_args

import numpy as np

from watershed.core.checks import Cautions, cautions_of, require_one_of
from watershed.core.terms import StormType
from watershed.errors import InputError, require_positive, require_within
from watershed.hydrology.curve_number import excess_rain_mm, retention_mm
from watershed.tables import design_table

TR55_MIN_TC_H, TR55_MAX_TC_H = 0.1, 10.0
TR55_MIN_CURVE_NUMBER = 40
RATIONAL_MAX_AREA_HA = 250  # ours: the manual warns of large errors and gives no figure
_POND_FACTORS = {0: 1.0, 0.2: 0.97, 1: 0.87, 3: 0.75, 5: 0.72}
M3S_PER_KM2_MM_IN_ONE_CSM_PER_INCH = 0.00043044


@dataclass(frozen=True)
class Peak:
    peak_flow_m3s: float
    cautions: Cautions


def rational_peak(runoff_coefficient: float, intensity_mm_h: float, area_ha: float) -> Peak:
    """Peak flow by the rational formula.

    ``Q = 2.78 C i A`` in l/s, with the intensity of a storm that lasts the time of concentration. It assumes even
    rain and no storage, so a basin over 250 ha (our limit) gets a caution.
    Source: SARH/IMTA (1986), §4.2.6.

    >>> round(rational_peak(runoff_coefficient=0.38, intensity_mm_h=127, area_ha=30).peak_flow_m3s, 2)
    4.02
    """
    require_within(0, 1, runoff_coefficient=runoff_coefficient)
    require_positive(intensity_mm_h=intensity_mm_h, area_ha=area_ha)
    peak_flow_m3s = 2.78 * runoff_coefficient * intensity_mm_h * area_ha / 1000
    return Peak(peak_flow_m3s, cautions_of(rational_large_basin=area_ha > RATIONAL_MAX_AREA_HA))


@dataclass(frozen=True)
class Tr55Curve:
    """One row of TR-55's table F-1."""

    ia_over_p: float
    c0: float
    c1: float
    c2: float

    def unit_peak_csm_in(self, tc_h: float) -> float:
        log_tc = math.log10(max(tc_h, TR55_MIN_TC_H))
        return float(10 ** (self.c0 + self.c1 * log_tc + self.c2 * log_tc**2))


@cache
def tr55_curves(storm_type: StormType) -> tuple[Tr55Curve, ...]:
    require_one_of(get_args(StormType), storm_type=storm_type)
    rows = (row for row in design_table("tr55_unit_peak") if row["storm_type"] == storm_type)
    return tuple(Tr55Curve(*(float(row[key]) for key in ("ia_over_p", "c0", "c1", "c2"))) for row in rows)


@dataclass(frozen=True)
class Tr55Peak:
    peak_flow_m3s: float
    excess_mm: float
    ia_over_p: float
    unit_peak_m3s_km2_mm: float
    pond_factor: float
    cautions: Cautions


def tr55_peak(
    area_ha: float, curve_number: float, rain_24h_mm: float, tc_h: float, storm_type: StormType, pond_pct: float = 0.0
) -> Tr55Peak:
    """Peak flow by the TR-55 graphical method.

    For one uniform basin with a curve number over 40 and a time of concentration up to 10 h.
    Source: NRCS TR-55 (1986), chapter 4 and table F-1.

    >>> round(tr55_peak(area_ha=5000, curve_number=76, rain_24h_mm=188, tc_h=3.55, storm_type="II").peak_flow_m3s)
    369
    """
    require_positive(area_ha=area_ha, rain_24h_mm=rain_24h_mm, tc_h=tc_h)
    require_within(0, 100, pond_pct=pond_pct)
    ia_over_p = 0.2 * retention_mm(curve_number) / rain_24h_mm
    if curve_number <= TR55_MIN_CURVE_NUMBER or tc_h > TR55_MAX_TC_H:
        raise InputError(
            "TR-55 needs a curve number over 40 and tc_h of 10 or less; they are {curve_number:g} and {tc_h:g}. Use "
            "the method unit-hydrograph-peak."
        ).format(curve_number=curve_number, tc_h=tc_h)
    curves = tr55_curves(storm_type)
    ratios, unit_peaks = [curve.ia_over_p for curve in curves], [curve.unit_peak_csm_in(tc_h) for curve in curves]
    unit_peak = M3S_PER_KM2_MM_IN_ONE_CSM_PER_INCH * float(np.interp(ia_over_p, ratios, unit_peaks))
    pond_factor = _POND_FACTORS[min(_POND_FACTORS, key=lambda listed_pct: abs(listed_pct - pond_pct))]
    excess_mm = excess_rain_mm(rain_24h_mm, curve_number)
    cautions = cautions_of(
        tr55_short_tc=tc_h < TR55_MIN_TC_H,
        tr55_abstraction_range=not ratios[0] <= ia_over_p <= ratios[-1],
        tr55_many_ponds=pond_pct > max(_POND_FACTORS),
    )
    peak_flow_m3s = unit_peak * area_ha / 100 * excess_mm * pond_factor
    return Tr55Peak(peak_flow_m3s, excess_mm, ia_over_p, unit_peak, pond_factor, cautions)
