"""Sections of any shape, given as the offset and level of each point from the left bank to the right."""

from dataclasses import dataclass

import numpy as np

from watershed.core.arrays import Floats, Ints
from watershed.hydraulics.section import ChannelSection, Depth, roughness_n


def wet_strips(offsets_m: Floats, levels_m: Floats, water_m: Depth) -> Floats:
    """Measure the top width, area and wetted perimeter between each point and the next, for each level of water."""
    depths_m = np.subtract.outer(water_m, levels_m)
    deeper_m = np.maximum(depths_m[..., :-1], depths_m[..., 1:])
    shallower_m = np.minimum(depths_m[..., :-1], depths_m[..., 1:])
    shares = np.where(shallower_m > 0, 1, np.maximum(deeper_m, 0) / np.maximum(deeper_m - shallower_m, 1e-12))
    widths_m = shares * np.diff(offsets_m)
    areas_m2 = widths_m * (np.maximum(deeper_m, 0) + np.maximum(shallower_m, 0)) / 2
    return np.array([widths_m, areas_m2, shares * np.hypot(np.diff(offsets_m), np.diff(levels_m))])


@dataclass(frozen=True, eq=False)
class SurveyedSection(ChannelSection):
    """An irregular section, whose parts convey separately. Each end is a wall without friction.

    Depths are from the thalweg, and only water that is joined to it flows: a pond behind a bank carries nothing.
    """

    offsets_m: Floats
    levels_m: Floats
    thalweg: int  # the number of its point
    strip_parts: Ints | int = 0  # the part, counted from 0, of the strip between each point and the next
    part_ns: tuple[float | None, ...] = ()  # Manning's n of each part; None leaves it the channel's

    @property
    def bed_m(self) -> float:
        return float(self.levels_m[self.thalweg])

    def _strips(self, depth_m: Depth) -> Floats:
        water_m, outward_m = (
            self.bed_m + depth_m,
            (self.levels_m[self.thalweg : 0 : -1], self.levels_m[self.thalweg : -1]),
        )
        left_sills_m, right_sills_m = map(np.maximum.accumulate, outward_m)
        is_joined = np.greater.outer(water_m, np.append(left_sills_m[::-1], right_sills_m))
        return np.asarray(wet_strips(self.offsets_m, self.levels_m, water_m) * is_joined)

    def top_width_m(self, depth_m: Depth) -> Floats:
        return np.asarray(self._strips(depth_m)[0].sum(axis=-1))

    def area_m2(self, depth_m: Depth) -> Floats:
        return np.asarray(self._strips(depth_m)[1].sum(axis=-1))

    def perimeter_m(self, depth_m: Depth) -> Floats:
        return np.asarray(self._strips(depth_m)[2].sum(axis=-1))

    def by_part(self, depth_m: Depth, fixed_n: float | None) -> tuple[Floats, Floats]:
        _, areas_m2, perimeters_m = self._strips(depth_m)
        parts = np.arange(len(self.part_ns) or np.max(self.strip_parts) + 1)
        members = np.equal.outer(parts, np.broadcast_to(self.strip_parts, areas_m2.shape[-1])).astype(float).T
        areas_m2, perimeters_m = np.maximum(areas_m2 @ members, 1e-30), np.maximum(perimeters_m @ members, 1e-9)
        own_ns = np.array(self.part_ns or None, float)
        manning_ns = np.where(np.isnan(own_ns), roughness_n(areas_m2 / perimeters_m, fixed_n), own_ns)
        return areas_m2, areas_m2 ** (5 / 3) / perimeters_m ** (2 / 3) / manning_ns

    def conveyance_m3s(self, depth_m: Depth, fixed_n: float | None) -> Floats:
        return np.asarray(self.by_part(depth_m, fixed_n)[1].sum(axis=-1))

    def velocity_ms(self, depth_m: Depth, flow_m3s: float, fixed_n: float | None) -> Floats:
        areas_m2, conveyances_m3s = self.by_part(depth_m, fixed_n)
        return np.asarray(flow_m3s * (conveyances_m3s / areas_m2).max(axis=-1) / conveyances_m3s.sum(axis=-1))
