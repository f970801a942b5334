"""A section's hydraulics as tables by depth, so that thousands of flows and grades cost one look-up each."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from watershed.core.arrays import Floats
from watershed.hydraulics.section import GRAVITY_MS2, ChannelSection


def table_depths_m(least_m: float, span_m: float, count: int) -> Floats:
    """Space the depths of a rating evenly in their square root, which is how the backwater finds its place in them."""
    return least_m + span_m * np.linspace(0, 1, count) ** 2


@dataclass(frozen=True, eq=False)
class Rating:
    """The tables of one section, with an entry for each of `table_depths_m`."""

    section: ChannelSection
    fixed_n: float | None
    depths_m: Floats
    max_velocity_ms: float = math.inf
    max_froude_number: float = math.inf

    @cached_property
    def _by_part(self) -> tuple[Floats, Floats]:
        areas_m2, conveyances_m3s = self.section.by_part(self.depths_m, self.fixed_n)
        # Taken whole, a part seems to carry less just as it spreads over a shelf, which no river does.
        return areas_m2, np.maximum.accumulate(conveyances_m3s)

    @cached_property
    def areas_m2(self) -> Floats:
        return np.asarray(self._by_part[0].sum(axis=1))

    @cached_property
    def conveyances_m3s(self) -> Floats:
        return np.asarray(self._by_part[1].sum(axis=1))

    @cached_property
    def head_factors(self) -> Floats:
        """The velocity head over the square of the flow, with each part weighted by the flow that it takes."""
        areas_m2, conveyances_m3s = self._by_part
        shares = conveyances_m3s / self.conveyances_m3s[:, None]
        return np.asarray((shares**3 / areas_m2**2).sum(axis=1) / (2 * GRAVITY_MS2))

    @cached_property
    def safe_flows_m3s(self) -> Floats:
        """The greatest flow that stays within the limits on velocity, at each depth and every greater one."""
        safe_m3s = np.minimum(
            self.max_velocity_ms / self.section.velocity_ms(self.depths_m, 1, self.fixed_n),
            self.max_froude_number / self.section.froude_number(self.depths_m, 1),
        )
        return np.minimum.accumulate(safe_m3s[::-1])[::-1]

    def normal_depths_m(self, flow_m3s: float, grades: float | Floats) -> Floats:
        """The normal depth on each grade; infinite where the flow does not fit in the table."""
        return np.asarray(np.interp(flow_m3s / np.sqrt(grades), self.conveyances_m3s, self.depths_m, right=np.inf))

    def exact_normal_depth_m(self, flow_m3s: float, grade: float) -> float:
        """The normal depth, corrected for the curve between the table's entries."""
        wanted_m3s = flow_m3s / grade**0.5
        depth_m = np.interp(wanted_m3s, self.conveyances_m3s, self.depths_m)
        wanted_m3s += wanted_m3s - float(self.section.conveyance_m3s(depth_m, self.fixed_n))
        return float(np.interp(wanted_m3s, self.conveyances_m3s, self.depths_m))

    def least_depth_m(self, flow_m3s: float) -> float:
        """The least depth at which the flow is within the limits on velocity."""
        return float(np.interp(flow_m3s, self.safe_flows_m3s, self.depths_m, right=np.inf))

    def curves(self, flow_m3s: float, stride: int = 1) -> Floats:
        """Rows of depth, specific energy and friction slope."""
        depths_m, heads_m = self.depths_m[::stride], (flow_m3s / self.areas_m2[::stride]) ** 2 / (2 * GRAVITY_MS2)
        if self._by_part[0].shape[1] > 1:
            heads_m = np.asarray(flow_m3s**2 * self.head_factors[::stride])
        return np.array([depths_m, depths_m + heads_m, (flow_m3s / self.conveyances_m3s[::stride]) ** 2])
