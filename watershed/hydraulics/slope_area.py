"""The flow of a past flood, from its marks and a cross-section of any shape."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from watershed.core.arrays import Floats
from watershed.core.checks import Cautions, cautions_of, plain, require_as_many, require_grade, require_rising
from watershed.errors import InputError, require_within
from watershed.hydraulics.section import GRAVITY_MS2
from watershed.hydraulics.surveyed_section import wet_strips

_FLOOD_PLAIN_DEPTH_SHARE = 0.45  # mean over greatest depth; a V has 0.5


@dataclass(frozen=True)
class SlopeArea:
    flow_m3s: float
    velocity_ms: float
    flow_area_m2: float
    wetted_perimeter_m: float
    hydraulic_radius_m: float
    top_width_m: float
    mean_depth_m: float
    max_depth_m: float
    froude_number: float
    overbank_flow_m3s: float
    cautions: Cautions


def slope_area(
    offsets_m: Sequence[float],
    levels_m: Sequence[float],
    water_level_m: float,
    grade: float,
    manning_n: float,
    left_bank_m: float | None = None,
    right_bank_m: float | None = None,
    overbank_n: float | None = None,
) -> SlopeArea:
    """Flow of a past flood from its marks, on a surveyed section.

    Manning's equation, with the grade of the water surface between the marks. Pick a straight reach of even section:
    a flood is not uniform flow, and the error can be large. Give the offsets of the banks to work out each flood plain
    apart from the channel. Typical n: 0.03 for a clean, straight stream, 0.045 with weeds and stones, 0.07 with deep
    pools, and 0.1 in dense brush.
    Source: Luna (1985), §IV.1.1 and table 1.

    >>> round(slope_area(
    ...     offsets_m=[0, 4, 7, 11], levels_m=[2, 0, 0, 2], water_level_m=1.017, grade=0.001, manning_n=0.025
    ... ).flow_m3s, 2)
    5.0
    """
    offsets_m, levels_m = plain(offsets_m), plain(levels_m)
    require_as_many(3, offsets_m=offsets_m, levels_m=levels_m)
    if not np.isfinite([*offsets_m, *levels_m, water_level_m]).all():
        raise InputError("An offset or a level is not a number. Correct it, or leave that point out.")
    require_rising(strictly=False, offsets_m=offsets_m)
    require_grade(grade=grade)
    if overbank_n is not None and left_bank_m is None and right_bank_m is None:
        raise InputError("overbank_n is given, but no bank. Give left_bank_m or right_bank_m too.")
    overbank_n = manning_n if overbank_n is None else overbank_n
    require_within(0.005, 0.5, manning_n=manning_n, overbank_n=overbank_n)
    if water_level_m > (rim_m := min(levels_m[0], levels_m[-1])):
        raise InputError(
            "The water, at {water_level_m:g} m, is above an end of the section, at {rim_m:g} m. Carry the section on "
            "to dry ground on both sides."
        ).format(water_level_m=water_level_m, rim_m=rim_m)
    left_m = offsets_m[0] if left_bank_m is None else left_bank_m
    right_m = offsets_m[-1] if right_bank_m is None else right_bank_m
    require_within(offsets_m[0], offsets_m[-1], left_bank_m=left_m, right_bank_m=right_m)
    if left_m >= right_m:
        raise InputError("The channel has no width. Its left bank must have a smaller offset than its right.")

    xs_m, depths_m = _with_points_at(np.array(offsets_m, float), water_level_m - np.array(levels_m), left_m, right_m)
    widths_m, areas_m2, perimeters_m = wet_strips(xs_m, -depths_m, 0.0)
    area_m2, width_m = float(areas_m2.sum()), float(widths_m.sum())
    if area_m2 == 0:
        raise InputError(
            "The water, at {water_level_m:g} m, is not above the bed, at {least:g} m. Give the level of the marks on "
            "the section's datum, not their depth."
        ).format(water_level_m=water_level_m, least=min(levels_m))
    middles_m = (xs_m[:-1] + xs_m[1:]) / 2
    left, right = middles_m < left_m, middles_m > right_m
    left_m3s, channel_m3s, right_m3s = (
        float(areas_m2[part].sum() ** (5 / 3) / perimeters_m[part].sum() ** (2 / 3)) * math.sqrt(grade) / n
        if areas_m2[part].any()
        else 0.0
        for part, n in ((left, overbank_n), (~left & ~right, manning_n), (right, overbank_n))
    )
    flow_m3s, perimeter_m = left_m3s + channel_m3s + right_m3s, float(perimeters_m.sum())
    mean_depth_m, max_depth_m = area_m2 / width_m, float(depths_m.max())
    froude_number = flow_m3s / area_m2 / math.sqrt(GRAVITY_MS2 * mean_depth_m)
    undivided = left_bank_m is None and right_bank_m is None
    return SlopeArea(
        flow_m3s=flow_m3s,
        velocity_ms=flow_m3s / area_m2,
        flow_area_m2=area_m2,
        wetted_perimeter_m=perimeter_m,
        hydraulic_radius_m=area_m2 / perimeter_m,
        top_width_m=width_m,
        mean_depth_m=mean_depth_m,
        max_depth_m=max_depth_m,
        froude_number=froude_number,
        overbank_flow_m3s=left_m3s + right_m3s,
        cautions=cautions_of(
            section_undivided=undivided and mean_depth_m < _FLOOD_PLAIN_DEPTH_SHARE * max_depth_m,
            section_several_channels=int(np.count_nonzero(np.diff(depths_m > 0))) > 2,
            section_supercritical=froude_number > 1,
        ),
    )


def _with_points_at(xs_m: Floats, depths_m: Floats, *banks_m: float) -> tuple[Floats, Floats]:
    added_m = [bank_m for bank_m in banks_m if bank_m not in xs_m]
    places = np.searchsorted(xs_m, added_m)
    return np.insert(xs_m, places, added_m), np.insert(depths_m, places, np.interp(added_m, xs_m, depths_m))
