"""The headwater of a culvert under inlet and outlet control. Source: FHWA HDS-5 (2001), chapter III and appendix A."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

from watershed.core.checks import Cautions, cautions_of
from watershed.hydraulics.barrels import Barrel
from watershed.hydraulics.section import GRAVITY_MS2

Control = Literal["inlet", "outlet"]
_SI_FACTOR, _FREE_UP_TO, _SUBMERGED_FROM = 1.811, 3.5, 4.0
_FULL_FROM, _RELIABLE_FROM = 1.2, 0.75  # headwater over rise, for outlet control
_CHARTS_END = 3.0


@dataclass(frozen=True)
class CulvertFlow:
    """How a culvert carries one flow. Headwaters are above the inlet's invert."""

    inlet_headwater_m: float
    outlet_headwater_m: float
    headwater_m: float
    control: Control
    headwater_ratio: float
    flow_number: float
    critical_depth_m: float
    total_loss_m: float
    outlet_velocity_ms: float
    cautions: Cautions


@dataclass(frozen=True)
class Culvert:
    """Like barrels, side by side. Flows are of them all."""

    barrel: Barrel
    count: int
    length_m: float
    grade: float

    @property
    def span_m(self) -> float:
        return self.count * self.barrel.span_m

    def flow_number(self, flow_m3s: float) -> float:
        return _SI_FACTOR * flow_m3s / self.count / (self.barrel.area_m2() * math.sqrt(self.barrel.rise_m))

    def inlet_headwater_m(self, flow_m3s: float) -> float:
        """Headwater under inlet control. We join the two curves by a line, and keep it at critical depth or more."""
        inlet, number = self.barrel.inlet, self.flow_number(flow_m3s)
        if number <= _FREE_UP_TO:
            return self._free_headwater_m(flow_m3s)
        free_m = self._free_headwater_m(flow_m3s * _FREE_UP_TO / number)
        ratio = inlet.c * max(number, _SUBMERGED_FROM) ** 2 + inlet.y + inlet.slope_factor * self.grade
        share = min(1, (number - _FREE_UP_TO) / (_SUBMERGED_FROM - _FREE_UP_TO))
        return free_m + share * max(0, ratio * self.barrel.rise_m - free_m)

    def _free_headwater_m(self, flow_m3s: float) -> float:
        barrel, inlet = self.barrel, self.barrel.inlet
        headwater_m: float = inlet.k * self.flow_number(flow_m3s) ** inlet.m * barrel.rise_m
        if inlet.form == 2:
            return headwater_m
        critical_m = barrel.critical_depth_m(flow_m3s / self.count)
        energy_m = critical_m + self.velocity_ms(flow_m3s, critical_m) ** 2 / (2 * GRAVITY_MS2)
        return max(critical_m, energy_m + headwater_m + inlet.slope_factor * self.grade * barrel.rise_m)

    def velocity_ms(self, flow_m3s: float, depth_m: float = math.inf) -> float:
        return flow_m3s / self.count / self.barrel.area_m2(depth_m)

    def loss_m(self, flow_m3s: float, depth_m: float = math.inf) -> float:
        """Head lost at exit, entrance and by friction, with the barrel full or else at this depth throughout."""
        radius_m = self.barrel.area_m2(depth_m) / self.barrel.perimeter_m(depth_m)
        friction: float = 19.63 * self.barrel.manning_n**2 * self.length_m / radius_m ** (4 / 3)
        return (1 + self.barrel.entrance_loss + friction) * self.velocity_ms(flow_m3s, depth_m) ** 2 / (2 * GRAVITY_MS2)

    def outlet_headwater_m(self, flow_m3s: float, tailwater_m: float) -> float:
        exit_m = max(tailwater_m, (self.barrel.critical_depth_m(flow_m3s / self.count) + self.barrel.rise_m) / 2)
        return exit_m + self.loss_m(flow_m3s) - self.grade * self.length_m

    def headwater_m(self, flow_m3s: float, tailwater_m: float) -> float:
        return max(self.inlet_headwater_m(flow_m3s), self.outlet_headwater_m(flow_m3s, tailwater_m))

    def carrying(self, flow_m3s: float, tailwater_m: float) -> CulvertFlow:
        inlet_m, outlet_m = self.inlet_headwater_m(flow_m3s), self.outlet_headwater_m(flow_m3s, tailwater_m)
        barrel, by_inlet = self.barrel, inlet_m >= outlet_m
        critical_m, ratio = barrel.critical_depth_m(flow_m3s / self.count), max(inlet_m, outlet_m) / barrel.rise_m
        depth_m = max(critical_m, tailwater_m)
        if by_inlet:  # on a mild grade, normal depth would understate the velocity at a free outlet
            depth_m = min(depth_m, barrel.normal_depth_m(flow_m3s / self.count, self.grade))
        return CulvertFlow(
            inlet_headwater_m=inlet_m,
            outlet_headwater_m=outlet_m,
            headwater_m=max(inlet_m, outlet_m),
            control="inlet" if by_inlet else "outlet",
            headwater_ratio=ratio,
            flow_number=self.flow_number(flow_m3s),
            critical_depth_m=critical_m,
            total_loss_m=self.loss_m(flow_m3s),
            outlet_velocity_ms=self.velocity_ms(flow_m3s, depth_m),
            cautions=cautions_of(
                culvert_partly_full=not by_inlet and _RELIABLE_FROM <= ratio < _FULL_FROM,
                culvert_shallow=not by_inlet and ratio < _RELIABLE_FROM,
                culvert_beyond_charts=ratio > _CHARTS_END,
            ),
        )

    def in_place(self, flow_m3s: float, tailwater_m: float) -> CulvertFlow:
        """As `carrying`, with the outlet velocity held to that of no loss: a short barrel ends before normal depth."""
        from scipy.optimize import brentq

        flow = self.carrying(flow_m3s, tailwater_m)

        def energy_m(depth_m: float) -> float:
            return depth_m + self.velocity_ms(flow_m3s, depth_m) ** 2 / (2 * GRAVITY_MS2)

        critical_m = flow.critical_depth_m
        most_m = max(flow.headwater_m, energy_m(critical_m)) + max(self.grade, 0) * self.length_m
        depth_m = brentq(lambda depth_m: energy_m(depth_m) - most_m, critical_m / 1e3, critical_m)
        return replace(flow, outlet_velocity_ms=min(flow.outlet_velocity_ms, self.velocity_ms(flow_m3s, depth_m)))

    def capacity_m3s(self, headwater_m: float, tailwater_at: Callable[[float], float]) -> float:
        """The greatest flow whose headwater stays within this. `tailwater_at` gives the tailwater of a flow."""
        return greatest_flow_m3s(lambda flow_m3s: self.headwater_m(flow_m3s, tailwater_at(flow_m3s)) - headwater_m)


def greatest_flow_m3s(excess_at: Callable[[float], float], most_m3s: float = 1e5) -> float:
    """Where a rising function of the flow passes 0; no flow at all if it starts above."""
    from scipy.optimize import brentq

    def by_log(log_flow: float) -> float:
        return excess_at(math.exp(log_flow))

    lowest, highest = math.log(1e-9 * most_m3s), math.log(most_m3s)
    if by_log(lowest) >= 0:
        return 0.0
    return most_m3s if by_log(highest) <= 0 else math.exp(brentq(by_log, lowest, highest, xtol=1e-7))


@dataclass(frozen=True)
class Overflow:
    """The road as a broad-crested weir. Its level is above the culvert's inlet invert."""

    level_m: float
    crest_length_m: float
    weir_coefficient: float

    def shared(self, culvert: Culvert, flow_m3s: float, tailwater_m: float) -> tuple[float, float]:
        """The headwater at which barrels and road together pass the flow, and the flow over the road."""
        if (alone_m := culvert.headwater_m(flow_m3s, tailwater_m)) <= self.level_m:
            return alone_m, 0.0

        def weir_m(over_m3s: float) -> float:
            return self.level_m + float((over_m3s / (self.weir_coefficient * self.crest_length_m)) ** (2 / 3))

        through_m3s = greatest_flow_m3s(
            lambda part_m3s: culvert.headwater_m(part_m3s, tailwater_m) - weir_m(max(flow_m3s - part_m3s, 0)), flow_m3s
        )
        drowned_m = tailwater_m - culvert.grade * culvert.length_m
        return max(weir_m(flow_m3s - through_m3s), drowned_m), flow_m3s - through_m3s
