"""A culvert's barrel: its inlet, and its section when partly full. On plain floats, since sizing tries thousands."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Literal

import numpy as np

from watershed.core.arrays import Floats
from watershed.errors import InputError, require_within, suggest
from watershed.hydraulics.section import GRAVITY_MS2
from watershed.tables import design_table

InletName = Literal[
    "concrete_square_headwall",
    "concrete_groove_headwall",
    "concrete_groove_projecting",
    "cmp_headwall",
    "cmp_mitered",
    "cmp_projecting",
    "ring_bevel_45",
    "ring_bevel_33",
    "box_wingwall_30_75",
    "box_wingwall_90_15",
    "box_wingwall_0",
    "box_top_bevel_wingwall_45",
    "box_headwall_chamfer",
    "box_headwall_bevel_45",
    "box_headwall_bevel_33",
]
SMALLEST_M, LARGEST_M = 0.1, 20.0


@dataclass(frozen=True)
class Inlet:
    """A row of HDS-5's tables 9 and 12."""

    name: str
    shape: str
    form: float
    k: float
    m: float
    c: float
    y: float
    slope_factor: float
    entrance_loss: float
    manning_n: float
    swmm_code: float


INLETS = {
    row["inlet"]: Inlet(row["inlet"], row["shape"], *map(float, list(row.values())[2:]))
    for row in design_table("culvert_inlets")
}


@cache
def _circle() -> tuple[Floats, Floats, Floats]:
    """Depths in a pipe of diameter 1, with the critical flow at each and the greatest conveyance up to each."""
    angles = np.linspace(1e-2, 2 * np.pi - 1e-3, 4000)
    areas = (angles - np.sin(angles)) / 8
    critical = np.sqrt(GRAVITY_MS2 * areas**3 / np.sin(angles / 2))
    conveyances = np.maximum.accumulate(areas * (2 * areas / angles) ** (2 / 3))
    return (1 - np.cos(angles / 2)) / 2, critical, conveyances


@dataclass(frozen=True)
class Barrel:
    inlet: Inlet
    rise_m: float
    span_m: float  # of a pipe, its diameter again
    manning_n: float
    entrance_loss: float

    @classmethod
    def of(
        cls,
        inlet: str,
        rise_m: float,
        span_m: float | None = None,
        manning_n: float | None = None,
        entrance_loss: float | None = None,
    ) -> "Barrel":
        """Make a checked barrel, with the inlet's usual roughness and loss where none is given."""
        if inlet not in INLETS:
            raise InputError('inlet is "{inlet}". {cure}').format(inlet=inlet, cure=suggest(inlet, INLETS))
        row = INLETS[inlet]
        require_within(SMALLEST_M, LARGEST_M, rise_m=rise_m, span_m=rise_m if span_m is None else span_m)
        if row.shape == "box" and span_m is None:
            raise InputError("{inlet} is the inlet of a box, which needs span_m. Give it, or a pipe's inlet.").format(
                inlet=inlet
            )
        if row.shape == "round" and span_m not in (None, rise_m):
            raise InputError(
                "{inlet} is the inlet of a round pipe, which has no span_m. Leave it out, or use a box."
            ).format(inlet=inlet)
        manning_n = row.manning_n if manning_n is None else manning_n
        entrance_loss = row.entrance_loss if entrance_loss is None else entrance_loss
        require_within(0.005, 0.1, manning_n=manning_n)
        require_within(0, 2, entrance_loss=entrance_loss)
        return cls(row, rise_m, span_m or rise_m, manning_n, entrance_loss)

    @property
    def is_round(self) -> bool:
        return self.inlet.shape == "round"

    def _angle(self, depth_m: float) -> float:
        return 2 * math.acos(1 - 2 * min(depth_m / self.rise_m, 1))

    def area_m2(self, depth_m: float = math.inf) -> float:
        if self.is_round:
            angle = self._angle(depth_m)
            return self.rise_m**2 * (angle - math.sin(angle)) / 8
        return self.span_m * min(depth_m, self.rise_m)

    def perimeter_m(self, depth_m: float = math.inf) -> float:
        if self.is_round:
            return self.rise_m * self._angle(depth_m) / 2
        return 2 * (self.span_m + self.rise_m) if depth_m >= self.rise_m else self.span_m + 2 * depth_m

    def critical_depth_m(self, flow_m3s: float) -> float:
        """Critical depth, at most the rise."""
        if self.is_round:
            depths, critical, _ = _circle()
            return self.rise_m * float(np.interp(flow_m3s / self.rise_m**2.5, critical, depths))
        return min(self.rise_m, float(((flow_m3s / self.span_m) ** 2 / GRAVITY_MS2) ** (1 / 3)))

    def normal_depth_m(self, flow_m3s: float, grade: float) -> float:
        """Normal depth, or the rise where the flow does not fit under a free surface."""
        if grade <= 0:
            return self.rise_m
        needed = flow_m3s * self.manning_n / math.sqrt(grade)
        if self.is_round:
            depths, _, conveyances = _circle()
            return self.rise_m * float(np.interp(needed / self.rise_m ** (8 / 3), conveyances, depths))
        depth_m = 0.0
        for _ in range(30):  # each round cuts the error by 60 % or more
            depth_m = needed**0.6 * (self.span_m + 2 * depth_m) ** 0.4 / self.span_m
        return min(depth_m, self.rise_m)
