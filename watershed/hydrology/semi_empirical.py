"""The peaks of Chow, I-Pai Wu and Sánchez Bribiesca. Luna (1985) gives them in km² and cm; here they take ha and mm."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from watershed.core.checks import Cautions, cautions_of, require_as_many
from watershed.errors import InputError, require_positive, require_within
from watershed.hydrology.curve_number import excess_rain_mm
from watershed.hydrology.storms import rain_curve

_CHOW_MAX_AREA_HA = 25_000
CHOW_BEND_RATIO = 0.4


@dataclass(frozen=True)
class ChowPeak:
    peak_flow_m3s: float
    critical_duration_h: float
    lag_h: float
    durations_h: tuple[float, ...]
    excesses_mm: tuple[float, ...]
    reduction_factors: tuple[float, ...]
    peaks_m3s: tuple[float, ...]
    cautions: Cautions


def _chow_reduction_factor(ratio: float) -> float:
    return float(0.73 * ratio**0.97 if ratio <= CHOW_BEND_RATIO else min(1, 1.89 * ratio**0.23 - 1.23))


def chow_peak(
    area_ha: float,
    length_m: float,
    channel_slope_pct: float,
    curve_number: float,
    durations_h: Sequence[float],
    depths_mm: Sequence[float],
    basin_rain_ratio: float = 1.0,
    reduction_factors: Sequence[float] = (),
) -> ChowPeak:
    """Peak flow by Ven Te Chow: the largest over a range of storms.

    ``Q = A X Y Z``, for basins of up to 250 km². Give the gauge's depth for each duration; the ratio is the basin's
    rain over the gauge's. The chart of the reduction factor Z is replaced by a customary fit, which is unconfirmed,
    unless you give a factor for each duration. The lag is graded probable.
    Source: Luna (1985), §IV.3.1.

    >>> round(chow_peak(
    ...     area_ha=1200, length_m=6000, channel_slope_pct=1.5, curve_number=78, durations_h=[1, 2, 3],
    ...     depths_mm=[62, 79, 89]
    ... ).peak_flow_m3s, 1)
    46.7
    """
    require_positive(area_ha=area_ha, length_m=length_m, channel_slope_pct=channel_slope_pct)
    require_within(0.1, 10, basin_rain_ratio=basin_rain_ratio)
    durations_h, depths_mm = rain_curve(durations_h, depths_mm)
    lag_h = float(0.00505 * (length_m / channel_slope_pct**0.5) ** 0.64)
    fitted = len(reduction_factors) == 0
    factors = [_chow_reduction_factor(each / lag_h) for each in durations_h] if fitted else reduction_factors
    require_as_many(1, durations_h=durations_h, reduction_factors=factors)
    for factor in factors:
        require_within(0, 1, reduction_factors=factor)
    excesses_mm = tuple(excess_rain_mm(depth_mm, curve_number) for depth_mm in depths_mm)
    peaks_m3s = tuple(
        2.78 * basin_rain_ratio * area_ha * excess_mm * factor / duration_h / 1000
        for duration_h, excess_mm, factor in zip(durations_h, excesses_mm, factors, strict=True)
    )
    best = int(np.argmax(peaks_m3s))
    cautions = cautions_of(
        chow_unconfirmed=fitted,
        chow_probable=not fitted,
        chow_large_basin=area_ha > _CHOW_MAX_AREA_HA,
        chow_short_storm=fitted and durations_h[best] < 0.05 * lag_h and peaks_m3s[best] > 0,
        chow_end_of_range=best in (0, len(peaks_m3s) - 1) and peaks_m3s[best] > 0,
    )
    return ChowPeak(
        peaks_m3s[best], durations_h[best], lag_h, durations_h, excesses_mm, tuple(factors), peaks_m3s, cautions
    )


@dataclass(frozen=True)
class WuShape:
    time_to_peak_h: float
    storage_h: float
    shape_number: float
    cautions: Cautions


def wu_shape(area_ha: float, length_m: float, channel_slope_pct: float) -> WuShape:
    """Time to peak and shape of I-Pai Wu's hydrograph.

    The time to peak is also the duration of the storm to use. Wu measured small basins in Indiana, and the shape
    number n grows fast with slope: outside 2 to 20 (our limits) it gets a caution. Graded probable.
    Source: Luna (1985), §IV.3.2.

    >>> round(wu_shape(area_ha=2500, length_m=10_000, channel_slope_pct=0.4).time_to_peak_h, 2)
    3.3
    """
    require_positive(area_ha=area_ha, length_m=length_m, channel_slope_pct=channel_slope_pct)
    area_km2 = area_ha / 100
    time_to_peak_h = float(4660 * area_km2**1.085 * length_m**-1.233 * channel_slope_pct**-0.668)
    storage_h = float(19_300 * area_km2**0.937 * length_m**-1.474 * channel_slope_pct**-1.473)
    number = 4 * time_to_peak_h / storage_h
    return WuShape(
        time_to_peak_h, storage_h, number, cautions_of(wu_probable=True, wu_shape_range=not 2 <= number <= 20)
    )


@dataclass(frozen=True)
class WuHydrograph:
    peak_flow_m3s: float
    time_to_peak_h: float
    storage_h: float
    shape_number: float
    shape_factor: float
    excess_mm: float
    times_h: tuple[float, ...]
    flows_m3s: tuple[float, ...]
    cautions: Cautions


def wu_hydrograph(
    area_ha: float,
    length_m: float,
    channel_slope_pct: float,
    curve_number: float,
    rain_mm: float,
    basin_rain_ratio: float = 1.0,
) -> WuHydrograph:
    """Peak flow and hydrograph by I-Pai Wu.

    The rain is the gauge's depth for a storm that lasts the time to peak, which wu-shape gives; the ratio is the
    basin's rain over the gauge's. A shape number of 1 or less has no hydrograph. Graded probable.
    Source: Luna (1985), §IV.3.2.

    >>> round(wu_hydrograph(
    ...     area_ha=2500, length_m=10_000, channel_slope_pct=0.4, curve_number=75, rain_mm=90
    ... ).peak_flow_m3s, 1)
    67.7
    """
    require_within(0.1, 10, basin_rain_ratio=basin_rain_ratio)
    shape = wu_shape(area_ha, length_m, channel_slope_pct)
    n, time_to_peak_h = shape.shape_number, shape.time_to_peak_h
    if n <= 1:
        raise InputError(
            "Wu's shape number is {n:.2f}, and it must be above 1: the basin is too flat. Use another method."
        ).format(n=n)
    factor = math.exp(n * math.log(n - 1) + 1 - n - math.lgamma(n))
    excess_mm = basin_rain_ratio * excess_rain_mm(rain_mm, curve_number)
    peak_m3s = 2.78 * area_ha * excess_mm * factor / time_to_peak_h / 1000
    # A gamma curve: follow it to seven deviations past its mean, with the peak on a point.
    deviation, points_to_peak = math.sqrt(n) / (n - 1), max(20, math.ceil(3 * math.sqrt(n)))
    tail = np.linspace(1, n / (n - 1) + 7 * deviation, 61)
    ratios = np.concatenate([np.linspace(0, 1, points_to_peak, endpoint=False), tail])
    flows_m3s = peak_m3s * (ratios * np.exp(1 - ratios)) ** (n - 1)
    series = tuple((time_to_peak_h * ratios).tolist()), tuple(flows_m3s.tolist())
    return WuHydrograph(peak_m3s, time_to_peak_h, shape.storage_h, n, factor, excess_mm, *series, shape.cautions)


@dataclass(frozen=True)
class SanchezBribiescaPeak:
    peak_flow_m3s: float
    excess_mm: float
    cautions: Cautions


def sanchez_bribiesca_peak(
    area_ha: float, curve_number: float, rain_1h_mm: float, duration_factor: float, wetness_factor: float
) -> SanchezBribiescaPeak:
    """Peak flow by Sánchez Bribiesca, from the one-hour rain.

    ``Q = fd fw Pe A / 0.45``. The duration factor fd is read from the author's chart, which we lack. The wetness
    factor fw is 1 for isolated storms, 1.5 for wet-season storms in a moderately rainy zone, and 2 in a very wet one.
    Unconfirmed: it rests on one damaged text.
    Source: Luna (1985), §IV.3.4.

    >>> round(sanchez_bribiesca_peak(
    ...     area_ha=800, curve_number=80, rain_1h_mm=60, duration_factor=1, wetness_factor=1.5
    ... ).peak_flow_m3s, 1)
    53.8
    """
    require_positive(area_ha=area_ha, rain_1h_mm=rain_1h_mm, duration_factor=duration_factor)
    require_within(1, 2, wetness_factor=wetness_factor)
    excess_mm = excess_rain_mm(rain_1h_mm, curve_number)
    peak_m3s = duration_factor * wetness_factor * (excess_mm / 10) * (area_ha / 100) / 0.45
    return SanchezBribiescaPeak(peak_m3s, excess_mm, ("sanchez_bribiesca_unconfirmed",))
