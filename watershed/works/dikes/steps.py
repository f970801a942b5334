"""The water line of a river through sections of any shape, by the standard step."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.optimize import brentq

from watershed.core.arrays import Floats, Mask
from watershed.errors import InputError
from watershed.hydraulics.section import GRAVITY_MS2

_DEPTHS_M = 0.002 + 40 * np.linspace(0, 1, 200) ** 2
_CONTRACTION, _EXPANSION = 0.1, 0.3  # of the change in velocity head


@dataclass(frozen=True, eq=False)
class RiverSection:
    """Tables by level. Each end of the section is a wall without friction."""

    levels_m: Floats
    areas_m2: Floats
    conveyances_m3s: Floats
    head_factors: Floats  # the velocity head over the square of the flow
    widths_m: Floats

    @classmethod
    def of(
        cls, offsets_m: Floats, ground_m: Floats, bed: int, channel: Mask, channel_n: float, overbank_n: float
    ) -> "RiverSection":
        """Only water that is joined to the point `bed` flows. `channel` marks the strips between the banks."""
        levels_m = ground_m[bed] + _DEPTHS_M
        depths_m = levels_m[:, None] - ground_m
        deeper_m = np.maximum(depths_m[:, :-1], depths_m[:, 1:])
        shallower_m = np.minimum(depths_m[:, :-1], depths_m[:, 1:])
        shares = np.where(shallower_m > 0, 1, np.maximum(deeper_m, 0) / np.maximum(deeper_m - shallower_m, 1e-12))
        shares *= levels_m[:, None] > sills_m(ground_m, bed)
        widths_m = shares * np.diff(offsets_m)
        areas_m2 = widths_m * (np.maximum(deeper_m, 0) + np.maximum(shallower_m, 0)) / 2
        perimeters_m = shares * np.hypot(np.diff(offsets_m), np.diff(ground_m))
        is_left = np.arange(len(channel)) < bed
        parts = np.array([~channel & is_left, channel, ~channel & ~is_left], float).T
        part_m2 = np.maximum(areas_m2 @ parts, 1e-30)
        part_m3s = part_m2 ** (5 / 3) / np.maximum(perimeters_m @ parts, 1e-9) ** (2 / 3)
        # Taken whole, a part seems to carry less just as it spreads over a shelf, which no river does.
        part_m3s = np.maximum.accumulate(part_m3s / (overbank_n, channel_n, overbank_n))
        total_m3s = part_m3s.sum(axis=1)
        factors = ((part_m3s / total_m3s[:, None]) ** 3 / part_m2**2).sum(axis=1) / (2 * GRAVITY_MS2)
        return cls(levels_m, part_m2.sum(axis=1), total_m3s, factors, widths_m.sum(axis=1))

    def at(self, table: Floats, level_m: float) -> float:
        return float(np.interp(level_m, self.levels_m, table))

    def normal_level_m(self, flow_m3s: float, grade: float) -> float:
        return float(np.interp(flow_m3s / grade**0.5, self.conveyances_m3s, self.levels_m))


def sills_m(ground_m: Floats, bed: int) -> Floats:
    """For each strip, the level that water must pass to reach it from the point `bed`."""
    return np.concatenate([np.maximum.accumulate(ground_m[bed:0:-1])[::-1], np.maximum.accumulate(ground_m[bed:-1])])


@dataclass(frozen=True, eq=False)
class RiverWaterLine:
    waters_m: Floats
    energies_m: Floats
    is_critical: Mask


def step_upstream(
    sections: Sequence[RiverSection], chainages_m: Floats, flow_m3s: float, last_water_m: float
) -> RiverWaterLine:
    """The sections are listed downstream. Where no slow flow balances the energy, the depth is critical."""
    count = len(sections)
    waters_m, heads_m, is_critical = np.zeros(count), np.zeros(count), np.zeros(count, bool)
    excess_m: Callable[[Floats], Floats] = partial(np.add, -last_water_m)
    for index, section in reversed(list(enumerate(sections))):
        if index < count - 1:
            length_m = chainages_m[index + 1] - chainages_m[index]
            excess_m = partial(_excess_m, section, sections[index + 1], waters_m[index + 1], length_m, flow_m3s)
        levels_m = section.levels_m[np.argmin(section.levels_m + flow_m3s**2 * section.head_factors) :]
        short = np.flatnonzero(excess_m(levels_m) <= 0)
        if short.size and short[-1] == len(levels_m) - 1:
            raise InputError(
                "A flow of {flow_m3s:g} m3/s stands over 40 m deep in the river. Check flow_m3s, river_grade and "
                "downstream_water_m, which is a level in metres."
            ).format(flow_m3s=flow_m3s)
        is_critical[index] = not short.size
        waters_m[index] = brentq(excess_m, *levels_m[short[-1] :][:2], xtol=1e-6) if short.size else levels_m[0]
        heads_m[index] = flow_m3s**2 * section.at(section.head_factors, waters_m[index])
    return RiverWaterLine(waters_m, waters_m + heads_m, is_critical)


def _excess_m(
    section: RiverSection, below: RiverSection, below_m: float, length_m: float, flow_m3s: float, levels_m: Floats
) -> Floats:
    """The energy at each level, less what it takes to reach the section below."""
    conveyances_m3s, factors = (
        np.interp(levels_m, section.levels_m, table) for table in (section.conveyances_m3s, section.head_factors)
    )
    friction_m = length_m * (2 * flow_m3s / (conveyances_m3s + below.at(below.conveyances_m3s, below_m))) ** 2
    gain_m = flow_m3s**2 * (below.at(below.head_factors, below_m) - factors)
    return np.asarray(
        levels_m - below_m - gain_m - friction_m - np.maximum(_CONTRACTION * gain_m, -_EXPANSION * gain_m)
    )
