"""Groundwater that a drain along a road cut takes. Levels are heights above the impervious bed."""

import math
from dataclasses import dataclass

from watershed.core.checks import Cautions, require_grade
from watershed.errors import InputError, require_not_negative, require_positive

_LEVEL_GRADE = 1e-8


def _influence_length_m(permeability_ms: float, water_table_m: float, drain_level_m: float, bed_grade: float) -> float:
    require_positive(permeability_ms=permeability_ms, water_table_m=water_table_m)
    require_not_negative(drain_level_m=drain_level_m, bed_grade=bed_grade)
    if bed_grade:
        require_grade(bed_grade=bed_grade)
    if drain_level_m >= water_table_m:
        raise InputError(
            "drain_level_m is {drain_level_m:g}, not below water_table_m, {water_table_m:g}, so the drain takes "
            "nothing. Give both as heights above the impervious bed, not as depths."
        ).format(drain_level_m=drain_level_m, water_table_m=water_table_m)
    return 3.8 * (water_table_m - drain_level_m)


@dataclass(frozen=True)
class InterceptorNet:
    influence_length_m: float
    head_m: float
    flow_m2s: float


def interceptor_flow_net(
    permeability_ms: float,
    water_table_m: float,
    drain_level_m: float,
    bed_grade: float,
    flow_channels: float,
    head_drops: float,
) -> InterceptorNet:
    """Inflow to an interceptor drain from a flow net: ``k h Nf / Nd``, in m3/s for each metre.

    H and H0 are the water table and the drain above an impervious bed that falls towards the drain at grade s. The
    drawdown reaches ``Li = 3.8 (H - H0)``, and ``h = H + s Li - H0``. Count only the channels that end in the drain.
    Source: SICT M·PRY·CAR·4·03·002, §F.1.

    >>> round(interceptor_flow_net(1e-7, 6, 1.8, bed_grade=0.15, flow_channels=6, head_drops=28).flow_m2s, 9)
    1.41e-07
    """
    length_m = _influence_length_m(permeability_ms, water_table_m, drain_level_m, bed_grade)
    require_positive(flow_channels=flow_channels, head_drops=head_drops)
    head_m = water_table_m + bed_grade * length_m - drain_level_m
    return InterceptorNet(length_m, head_m, permeability_ms * head_m * flow_channels / head_drops)


@dataclass(frozen=True)
class InterceptorDupuit:
    influence_length_m: float
    normal_depth_m: float | None  # None on a level bed
    arriving_flow_m2s: float
    flow_m2s: float
    cautions: Cautions


def interceptor_dupuit(
    permeability_ms: float, water_table_m: float, drain_level_m: float, bed_grade: float
) -> InterceptorDupuit:
    """Inflow to an interceptor drain with no flow net, by Dupuit: ``k s (yn - H0)``, in m3/s for each metre.

    The depth yn solves ``s Li = yn ln((yn - H0) / (yn - H)) - (H - H0)``, with ``Li = 3.8 (H - H0)``. On a level bed
    the inflow is ``k (H^2 - H0^2) / (2 Li)``. It is from the uphill side only. Source: ours, within 1 % of the one
    flow net of SICT M·PRY·CAR·4·03·002, §F.1.

    >>> round(interceptor_dupuit(1e-7, water_table_m=6, drain_level_m=1.8, bed_grade=0.15).flow_m2s, 9)
    1.43e-07
    """
    length_m = _influence_length_m(permeability_ms, water_table_m, drain_level_m, bed_grade)
    cautions, drawdown_m = ("interceptor_unconfirmed",), water_table_m - drain_level_m
    if bed_grade < _LEVEL_GRADE:
        flow_m2s = permeability_ms * (water_table_m**2 - drain_level_m**2) / (2 * length_m)
        return InterceptorDupuit(length_m, None, flow_m2s, flow_m2s, cautions)
    from scipy.optimize import brentq

    # The unknown is the equation's logarithm, which stays tame where the depth runs to infinity.
    def depth_m(logarithm: float) -> float:
        return water_table_m + drawdown_m / math.expm1(logarithm)

    fall_m = bed_grade * length_m
    least, most = fall_m / (2 * water_table_m), (fall_m + drawdown_m) / water_table_m
    normal_m = depth_m(brentq(lambda u: depth_m(u) * u - drawdown_m - fall_m, least, most, xtol=1e-12 * least))
    speed_ms = permeability_ms * bed_grade
    return InterceptorDupuit(length_m, normal_m, speed_ms * normal_m, speed_ms * (normal_m - drain_level_m), cautions)
