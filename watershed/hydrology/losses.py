"""Water that does not run off: infiltration and evaporation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from watershed.core.checks import Cautions, cautions_of, require_as_many
from watershed.errors import InputError, require_not_negative, require_positive, require_within

_MJ_M2_IN_ONE_MM = 58.5 * 0.04184  # the manual's 58.5 langleys


@dataclass(frozen=True)
class Infiltration:
    rate_mm_h: float
    cumulative_mm: float


def horton_infiltration(
    initial_rate_mm_h: float, final_rate_mm_h: float, decay_per_h: float, time_h: float
) -> Infiltration:
    """Infiltration capacity by Horton.

    ``f = fc + (f0 - fc) e^(-k t)``, and its integral. It holds while the rain exceeds it from the start.
    Source: SARH/IMTA (1986), §2.7.

    >>> round(horton_infiltration(initial_rate_mm_h=75, final_rate_mm_h=12, decay_per_h=2, time_h=0.5).rate_mm_h, 1)
    35.2
    """
    require_positive(initial_rate_mm_h=initial_rate_mm_h, decay_per_h=decay_per_h)
    require_within(0, initial_rate_mm_h, final_rate_mm_h=final_rate_mm_h)
    require_not_negative(time_h=time_h)
    surplus_mm_h, left = initial_rate_mm_h - final_rate_mm_h, math.exp(-decay_per_h * time_h)
    cumulative_mm = final_rate_mm_h * time_h + surplus_mm_h * (1 - left) / decay_per_h
    return Infiltration(final_rate_mm_h + surplus_mm_h * left, cumulative_mm)


@dataclass(frozen=True)
class PhiIndex:
    phi_mm_h: float
    excesses_mm: tuple[float, ...]


def phi_index(depths_mm: Sequence[float], step_h: float, runoff_mm: float) -> PhiIndex:
    """The phi index of a gauged storm.

    The constant rate of loss that leaves the measured direct runoff. Give the rain of each step, not the running sum.
    Source: SARH/IMTA (1986), §2.7.

    >>> phi_index(depths_mm=[4, 30, 20, 6], step_h=0.5, runoff_mm=34).phi_mm_h
    16.0
    """
    require_as_many(1, depths_mm=depths_mm)
    require_positive(step_h=step_h, runoff_mm=runoff_mm)
    for depth_mm in depths_mm:
        require_not_negative(depths_mm=depth_mm)
    if runoff_mm > sum(depths_mm):
        raise InputError(
            "runoff_mm is {runoff_mm:g}, more than the {sum:g} mm of rain. Take the base flow out of it."
        ).format(runoff_mm=runoff_mm, sum=sum(depths_mm))
    wettest_first = sorted(depths_mm, reverse=True)
    # Any other count of wet steps gives less than the true loss.
    loss_mm = max((sum(wettest_first[:count]) - runoff_mm) / count for count in range(1, len(depths_mm) + 1))
    return PhiIndex(loss_mm / step_h, tuple(max(0.0, depth_mm - loss_mm) for depth_mm in depths_mm))


@dataclass(frozen=True)
class PanEvaporation:
    annual_evaporation_mm: float
    rain_factor: float
    cautions: Cautions


def pan_evaporation(elevation_m: float, annual_rain_mm: float) -> PanEvaporation:
    """Yearly evaporation from a class A pan, where none is measured.

    By Christiansen and Hargreaves, for land above 400 m; lower down, take that of a nearby station.
    Source: SARH/IMTA (1986), eqs. 6.4 to 6.6.

    >>> round(pan_evaporation(elevation_m=1000, annual_rain_mm=1200).annual_evaporation_mm)
    1750
    """
    require_within(-400, 5400, elevation_m=elevation_m)  # the parabola turns upward above this
    require_within(0, 6000, annual_rain_mm=annual_rain_mm)  # and the rain factor falls to nothing
    factor, elevation_km = 1.22 - 0.22 * annual_rain_mm / 1200, elevation_m / 1000
    evaporation_mm = factor * (2340 - 650 * elevation_km + 60 * elevation_km**2)
    return PanEvaporation(evaporation_mm, factor, cautions_of(evaporation_low_land=elevation_m <= 400))


def reference_evapotranspiration_mm(radiation_mj_m2: float, temperature_c: float) -> float:
    """Evapotranspiration of reference grass, by Hargreaves.

    ``0.0075 RS TF``, for the period in which this much sunlight reaches the ground, at its mean temperature. One
    langley is 0.04184 MJ/m².
    Source: SARH/IMTA (1986), eq. 6.7.

    >>> round(reference_evapotranspiration_mm(radiation_mj_m2=20, temperature_c=25), 1)
    4.7
    """
    require_not_negative(radiation_mj_m2=radiation_mj_m2)
    require_within(-15, 45, temperature_c=temperature_c)
    return 0.0075 * radiation_mj_m2 / _MJ_M2_IN_ONE_MM * (1.8 * temperature_c + 32)
