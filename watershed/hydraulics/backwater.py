"""Subcritical backwater by the standard step (Chow 1959, §10-4), on the curves of a `Rating`."""

import math

import numpy as np

from watershed.core.arrays import Floats
from watershed.runtime.compiled import kernel

LONGEST_STEP_M = 10.0


@kernel
def table_place(depths_m: Floats, depth_m: float) -> tuple[int, float]:
    """The entry at or below a depth, and the share of the way to the next."""
    last = len(depths_m) - 1
    index = min(int(last * math.sqrt(max(depth_m - depths_m[0], 0.0) / (depths_m[last] - depths_m[0]))), last - 1)
    return index, (depth_m - depths_m[index]) / (depths_m[index + 1] - depths_m[index])


@kernel
def step_up_m(curves: Floats, depth_m: float, grade: float, normal_m: float, length_m: float) -> float:
    """The depth one step upstream. It moves toward normal depth, and the surface never falls going up."""
    depths_m, energies_m, frictions = curves[0], curves[1], curves[2]
    index, share = table_place(depths_m, depth_m)
    friction = frictions[index] + share * (frictions[index + 1] - frictions[index])
    energy_m = energies_m[index] + share * (energies_m[index + 1] - energies_m[index])
    target_m = energy_m + (friction / 2 - grade) * length_m
    lowest_m, highest_m = min(depth_m, normal_m), max(depth_m, normal_m)
    while energies_m[index] - frictions[index] * length_m / 2 > target_m and depths_m[index] > lowest_m and index > 0:
        index -= 1
    while energies_m[index + 1] - frictions[index + 1] * length_m / 2 < target_m and index + 2 < len(depths_m):
        index += 1
    below_m = energies_m[index] - frictions[index] * length_m / 2
    above_m = energies_m[index + 1] - frictions[index + 1] * length_m / 2
    found_m = depths_m[index] + (depths_m[index + 1] - depths_m[index]) * (target_m - below_m) / (above_m - below_m)
    return float(min(max(found_m, lowest_m, depth_m - grade * length_m), highest_m))


@kernel
def water_levels_m(curves: Floats, chainages_m: Floats, bed_m: Floats, normals_m: Floats, end_m: float) -> Floats:
    """Levels from the head down, given the level at the end.

    `normals_m` is the normal depth of the stretch above each station. At a drop, which is two stations at one
    chainage, a crest holds that depth.
    """
    levels_m = np.empty(len(bed_m))
    levels_m[-1] = end_m
    for lower in range(len(bed_m) - 1, 0, -1):
        upper = lower - 1
        length_m = chainages_m[lower] - chainages_m[upper]
        if length_m == 0:
            levels_m[upper] = max(levels_m[lower], bed_m[upper] + normals_m[upper])
            continue
        depth_m, grade = levels_m[lower] - bed_m[lower], (bed_m[upper] - bed_m[lower]) / length_m
        steps = math.ceil(length_m / LONGEST_STEP_M)
        for _ in range(steps):
            depth_m = step_up_m(curves, depth_m, grade, normals_m[lower], length_m / steps)
        levels_m[upper] = bed_m[upper] + depth_m
    return levels_m
