"""Flow under a dam, along its valley and round its abutments."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from watershed.core.checks import Cautions, cautions_of, plain, require_as_many, require_rising
from watershed.errors import InputError, require_not_negative, require_positive, require_within
from watershed.subsurface.guards import require_ascending, require_permeability


@dataclass(frozen=True)
class BaseFlow:
    flow_m2s: float
    shape_factor: float


@dataclass(frozen=True)
class AbutmentFlow:
    flow_m3s: float
    shape_factor: float
    cautions: Cautions


def valley_underflow_m3s(
    permeability_ms: float,
    distance_m: float,
    water_depth_m: float,
    tailwater_m: float,
    floor_width_m: float,
    widening: float = 0,
    curvature_per_m: float = 0,
) -> float:
    """Flow along a level valley of pervious fill, between two vertical sections.

    At a height y above its impervious floor the valley is ``floor_width_m + widening y + curvature_per_m y²`` wide.
    Both depths are above that floor.
    Source: Flores (2000), eqs. 6.2 and 6.5.

    >>> round(valley_underflow_m3s(1e-4, 100, water_depth_m=20, tailwater_m=8, floor_width_m=10, widening=2), 5)
    0.00418
    """
    require_permeability(permeability_ms=permeability_ms)
    require_positive(distance_m=distance_m)
    require_not_negative(tailwater_m=tailwater_m, floor_width_m=floor_width_m, widening=widening)
    require_ascending(tailwater_m=tailwater_m, water_depth_m=water_depth_m)
    if not floor_width_m + widening * water_depth_m + curvature_per_m * water_depth_m**2 > 0:
        raise InputError("The valley has no width at the water's level. Check floor_width_m, widening and curvature.")

    def moment_m3(depth_m: float) -> float:
        return floor_width_m * depth_m**2 / 2 + widening * depth_m**3 / 6 + curvature_per_m * depth_m**4 / 12

    return permeability_ms * (moment_m3(water_depth_m) - moment_m3(tailwater_m)) / distance_m


def surveyed_underflow_m3s(
    permeability_ms: float,
    distance_m: float,
    upstream_level_m: float,
    downstream_level_m: float,
    offsets_m: Sequence[float],
    levels_m: Sequence[float],
) -> float:
    """Flow along a level valley of any section, between two vertical sections: ``Q = k (M1 - M2) / d``.

    The points trace the impervious floor across the valley, and the water levels are on their datum. M is the moment
    of the wet section about the water's level.
    Source: Flores (2000), §6.1.

    >>> round(surveyed_underflow_m3s(1e-4, 100, 20, 8, offsets_m=[0, 20, 30, 50], levels_m=[20, 0, 0, 20]), 5)
    0.00418
    """
    require_permeability(permeability_ms=permeability_ms)
    require_positive(distance_m=distance_m)
    require_ascending(downstream_level_m=downstream_level_m, upstream_level_m=upstream_level_m)
    require_as_many(2, offsets_m=offsets_m, levels_m=levels_m)
    offsets_m, levels_m = plain(offsets_m), plain(levels_m)
    require_rising(strictly=False, offsets_m=offsets_m)
    lowest_m, rim_m = min(levels_m), min(levels_m[0], levels_m[-1])
    if not lowest_m <= downstream_level_m < upstream_level_m <= rim_m:
        raise InputError(
            "The section holds water from {lowest_m:g} to {rim_m:g} m. Give both levels within that range and on its "
            "datum, or extend the section up its sides."
        ).format(lowest_m=lowest_m, rim_m=rim_m)

    def moment_m3(water_m: float) -> float:
        total_m3 = 0.0
        for (left_m, left_level_m), (right_m, right_level_m) in pairwise(zip(offsets_m, levels_m, strict=True)):
            shallow_m, deep_m = sorted((water_m - left_level_m, water_m - right_level_m))
            if deep_m > 0:
                wet_m = (right_m - left_m) * (1 if shallow_m >= 0 else deep_m / (deep_m - shallow_m))
                shallow_m = max(shallow_m, 0)
                total_m3 += wet_m * (shallow_m**2 + shallow_m * deep_m + deep_m**2) / 6
        return total_m3

    return permeability_ms * (moment_m3(upstream_level_m) - moment_m3(downstream_level_m)) / distance_m


def dachler_flow(permeability_ms: float, head_m: float, base_m: float, thickness_m: float) -> BaseFlow:
    """Flow under a flat, impervious base on a pervious layer, by Dachler.

    For each metre of width, with no cutoff. Within 2 % of the exact solution, and 0.3 % when the base is wider than the
    layer is thick.
    Source: Flores (2000), eqs. 6.15 and 6.17.

    >>> round(dachler_flow(permeability_ms=1e-5, head_m=4, base_m=20, thickness_m=10).shape_factor, 3)
    0.347
    """
    require_permeability(permeability_ms=permeability_ms)
    require_positive(head_m=head_m, base_m=base_m, thickness_m=thickness_m)
    ratio = base_m / thickness_m
    shape_factor = math.log((13 + ratio**2) / (2.54 * ratio)) / math.pi if ratio < 1 else 1 / (0.88 + ratio)
    return BaseFlow(permeability_ms * head_m * shape_factor, shape_factor)


def abutment_flow(
    permeability_ms: float,
    water_depth_m: float,
    tailwater_m: float,
    base_m: float,
    thickness_m: float,
    flank_angle_deg: float = 90,
) -> AbutmentFlow:
    """Flow round one abutment of a dam, through a pervious flank.

    Dachler's shape factor is taken in plan, from the dam's width of contact and the flank's thickness. The source
    prints its formula without that factor. For a sloping flank the reading of its lengths is unconfirmed.
    Source: Flores (2000), eq. 6.18.

    >>> round(abutment_flow(1e-5, water_depth_m=30, tailwater_m=5, base_m=40, thickness_m=20).flow_m3s, 5)
    0.00152
    """
    require_not_negative(tailwater_m=tailwater_m)
    require_ascending(tailwater_m=tailwater_m, water_depth_m=water_depth_m)
    require_within(5, 90, flank_angle_deg=flank_angle_deg)
    in_plan = dachler_flow(permeability_ms, water_depth_m - tailwater_m, base_m, thickness_m)
    mean_flank_m = (water_depth_m + tailwater_m) / 2 / math.sin(math.radians(flank_angle_deg))
    cautions = cautions_of(abutment_sloping=flank_angle_deg < 90)
    return AbutmentFlow(in_plan.flow_m2s * mean_flank_m, in_plan.shape_factor, cautions)
