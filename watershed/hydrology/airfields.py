"""The two variants of the rational formula for drainage inside an airfield."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from watershed.core.checks import Cautions
from watershed.errors import require_not_negative, require_positive, require_within
from watershed.hydrology.peaks import rational_peak
from watershed.hydrology.storms import depth_on_curve_mm

SHORTEST_STORM_MIN = 5.0


def faa_tc_min(runoff_coefficient: float, length_m: float, slope_pct: float) -> float:
    """Time of overland flow by the FAA formula.

    ``3.26 (1.1 - C) √L / S^(1/3)``. Add the time in pipes and ditches yourself.
    Source: Luna (1985), §IV.3.5, with the FAA's constant of 1.8 in feet for the 1.3 printed there.

    >>> round(faa_tc_min(runoff_coefficient=0.3, length_m=120, slope_pct=1.5), 1)
    25.0
    """
    require_within(0, 1, runoff_coefficient=runoff_coefficient)
    require_positive(length_m=length_m, slope_pct=slope_pct)
    return float(3.26 * (1.1 - runoff_coefficient) * length_m**0.5 / slope_pct ** (1 / 3))


@dataclass(frozen=True)
class FaaPeak:
    peak_flow_m3s: float
    tc_min: float
    intensity_mm_h: float
    cautions: Cautions


def faa_peak(
    area_ha: float,
    runoff_coefficient: float,
    length_m: float,
    slope_pct: float,
    durations_h: Sequence[float],
    depths_mm: Sequence[float],
    conduit_time_min: float = 0.0,
) -> FaaPeak:
    """Peak flow inside an airfield, by the FAA.

    The rational formula, for a storm that lasts the overland time plus that in conduits. Its depth is read between
    the durations given. C is 0.75 to 0.95 for roofs, 0.8 to 0.95 for flexible and 0.7 to 0.9 for rigid pavement, 0.35
    to 0.7 for stone or brick, and for soil 0.4 to 0.65 if impervious, 0.15 to 0.4 if slightly and 0.05 to 0.2 if
    moderately pervious; turf takes off 0.05 to 0.1.
    Source: Luna (1985), §IV.3.5 and table 5.

    >>> round(faa_peak(
    ...     area_ha=10, runoff_coefficient=0.3, length_m=120, slope_pct=1.5, durations_h=[0.25, 1], depths_mm=[20, 40]
    ... ).intensity_mm_h)
    62
    """
    require_not_negative(conduit_time_min=conduit_time_min)
    tc_min = faa_tc_min(runoff_coefficient, length_m, slope_pct) + conduit_time_min
    intensity_mm_h = depth_on_curve_mm(tc_min / 60, durations_h, depths_mm) / (tc_min / 60)
    peak = rational_peak(runoff_coefficient, intensity_mm_h, area_ha)
    return FaaPeak(peak.peak_flow_m3s, tc_min, intensity_mm_h, peak.cautions)


@dataclass(frozen=True)
class ArmcoPeak:
    peak_flow_m3s: float
    slope_factor: float
    cautions: Cautions


def armco_peak(area_ha: float, runoff_coefficient: float, rain_1h_mm: float, slope_pct: float) -> ArmcoPeak:
    """Design flow inside an airfield, by ARMCO.

    ``Q = A I R / (36 f)``: a half to a third of the rational flow of the one-hour rain, so water ponds. Never size a
    road culvert with it. Graded probable.
    Source: Luna (1985), §IV.3.6 and table 6.

    >>> round(armco_peak(area_ha=20, runoff_coefficient=0.6, rain_1h_mm=54, slope_pct=1).peak_flow_m3s, 2)
    0.72
    """
    require_positive(area_ha=area_ha, rain_1h_mm=rain_1h_mm)
    require_within(0, 1, runoff_coefficient=runoff_coefficient)
    require_not_negative(slope_pct=slope_pct)
    factor = 3.0 if slope_pct <= 0.5 else 2.5 if slope_pct <= 1 else 2.0
    return ArmcoPeak(area_ha * runoff_coefficient * (rain_1h_mm / 10) / (36 * factor), factor, ("armco_probable",))


@dataclass(frozen=True)
class JointPeak:
    peak_flow_m3s: float
    storm_min: float
    intensity_mm_h: float
    runoff_area_ha: float  # the sum of C A that contributes


def joint_peak(
    runoff_areas_ha: Sequence[float],
    times_min: Sequence[float],
    storm_min: float,
    intensity_mm_h: Callable[[float], float],
) -> JointPeak:
    """The rational flow of several areas, each given as its C A and its time to their common point.

    An area slower than the storm counts in the ratio of the two times. No storm is shorter than 5 minutes.

    >>> round(joint_peak([3, 1.2], [10, 20], storm_min=10, intensity_mm_h=lambda minutes: 100).peak_flow_m3s, 2)
    1.0
    """
    storm_min = max(storm_min, SHORTEST_STORM_MIN)
    pairs = zip(runoff_areas_ha, times_min, strict=True)
    area_ha = sum(each_ha * storm_min / max(time_min, storm_min) for each_ha, time_min in pairs)
    intensity = intensity_mm_h(storm_min)
    return JointPeak(2.78 * area_ha * intensity / 1000, storm_min, intensity, area_ha)
