"""A section's hydraulics as tables by depth, so that thousands of flows and grades cost one look-up each."""

from dataclasses import dataclass

import numpy as np

from watershed.core.arrays import Floats
from watershed.hydraulics.section import GRAVITY_MS2, ChannelSection

_POINTS = 1025


@dataclass(frozen=True, eq=False)
class Rating:
    """The depths are evenly spaced in the square root of the depth of water, as backwater.py expects."""

    section: ChannelSection
    fixed_n: float | None
    depths_m: Floats
    areas_m2: Floats
    conveyances_m3s: Floats
    safe_flows_m3s: Floats  # the most that stays within the limits on velocity at this depth and every greater one

    @classmethod
    def of(
        cls,
        section: ChannelSection,
        fixed_n: float | None,
        depth_range_m: tuple[float, float],
        max_velocity_ms: float,
        max_froude_number: float,
    ) -> "Rating":
        dry_m, deepest_m = depth_range_m
        depths_m = dry_m + 1e-6 + (deepest_m - dry_m) * np.linspace(0, 1, _POINTS) ** 2
        safe_m3s = np.minimum(
            max_velocity_ms / section.velocity_ms(depths_m, 1, fixed_n),
            max_froude_number / section.froude_number(depths_m, 1),
        )
        conveyances_m3s = np.maximum.accumulate(section.conveyance_m3s(depths_m, fixed_n))
        safe_m3s = np.minimum.accumulate(safe_m3s[::-1])[::-1]
        return cls(section, fixed_n, depths_m, section.area_m2(depths_m), conveyances_m3s, safe_m3s)

    def normal_depths_m(self, flow_m3s: float, grades: float | Floats) -> Floats:
        """Infinite where the flow does not fit in the table."""
        return np.asarray(np.interp(flow_m3s / np.sqrt(grades), self.conveyances_m3s, self.depths_m, right=np.inf))

    def exact_normal_depth_m(self, flow_m3s: float, grade: float) -> float:
        """The table's depth, corrected for the curve between its entries."""
        wanted_m3s = flow_m3s / grade**0.5
        depth_m = np.interp(wanted_m3s, self.conveyances_m3s, self.depths_m)
        wanted_m3s += wanted_m3s - float(self.section.conveyance_m3s(depth_m, self.fixed_n))
        return float(np.interp(wanted_m3s, self.conveyances_m3s, self.depths_m))

    def least_depth_m(self, flow_m3s: float) -> float:
        """Any shallower, and the flow is too fast."""
        return float(np.interp(flow_m3s, self.safe_flows_m3s, self.depths_m, right=np.inf))

    def curves(self, flow_m3s: float, stride: int = 1) -> Floats:
        """Rows of depth, specific energy and friction slope."""
        depths_m = self.depths_m[::stride]
        energies_m = depths_m + (flow_m3s / self.areas_m2[::stride]) ** 2 / (2 * GRAVITY_MS2)
        return np.array([depths_m, energies_m, (flow_m3s / self.conveyances_m3s[::stride]) ** 2])
