"""The subdrain along one side of a road: what flows in, how soon the base drains, and the pipe."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from watershed.findings import Findings
from watershed.project.subdrains import Cut, Pavement, RoadDesign, RoadPipe
from watershed.subsurface import pavements
from watershed.subsurface.drain_pipes import drain_pipe, full_flow_m3s
from watershed.subsurface.grading import Grading
from watershed.subsurface.interceptors import (
    InterceptorDupuit,
    InterceptorNet,
    interceptor_dupuit,
    interceptor_flow_net,
)
from watershed.subsurface.pavements import SECONDS_IN_A_DAY
from watershed.works.subdrains.envelope import DrainEnvelope, design_envelope

DRAINED_FRACTIONS = (0.1, 0.25, 0.5, 0.75, 0.9)
_RATIOS = {"asphalt": (0.33, 0.5), "concrete": (0.5, 0.67)}
_ROAD_T50_DAY = 1.0


@dataclass(frozen=True)
class PavementInflow:
    crack_spacing_m: float
    crack_length_m: float
    by_ratio_m_day: float
    by_cracks_m_day: float
    infiltration_m_day: float
    flow_m2s: float


@dataclass(frozen=True)
class PipeOption:
    diameter_m: float
    full_flow_m3s: float
    full_velocity_ms: float
    max_outlet_spacing_m: float


@dataclass(frozen=True)
class ChosenPipe:
    inflow_m2s: float
    outlet_spacing_m: float
    design_flow_m3s: float
    min_diameter_m: float
    diameter_m: float
    full_flow_m3s: float
    options: tuple[PipeOption, ...]


@dataclass(frozen=True)
class RoadSubdrain:
    design: RoadDesign
    infiltration: PavementInflow
    path_m: float
    base: pavements.BaseDrainage
    t50_day: float
    base_capacity_m2s: float
    dupuit: InterceptorDupuit | None
    net: InterceptorNet | None
    cut_flow_m2s: float
    pipe: ChosenPipe
    envelope: DrainEnvelope | None

    def record(self) -> dict[str, Any]:
        base = {key: value for key, value in asdict(self.base).items() if key != "cautions"}
        return {
            "pavement": asdict(self.infiltration),
            "base": {"t50_day": self.t50_day, "capacity_m2s": self.base_capacity_m2s} | base,
            "cut": self.dupuit
            and {
                "influence_length_m": self.dupuit.influence_length_m,
                "by_dupuit_m2s": self.dupuit.flow_m2s,
                "by_flow_net_m2s": self.net and self.net.flow_m2s,
                "flow_m2s": self.cut_flow_m2s,
            },
            "pipe": asdict(self.pipe),
            "envelope": self.envelope and self.envelope.record(),
        }


def work_out_road(design: RoadDesign, soil: Grading | None, sand: Grading | None, findings: Findings) -> RoadSubdrain:
    infiltration, base = _infiltration(design.pavement, findings), design.base
    path_m = base.length_m or design.pavement.width_m
    if path_m < design.pavement.width_m:
        findings.add("warning", "base_path_short", length_m=path_m, width_m=design.pavement.width_m)
    drainage = pavements.base_drainage(
        base.permeability_ms,
        base.drainable_porosity,
        base.thickness_m,
        path_m,
        base.grade,
        DRAINED_FRACTIONS,
        base.fit_coefficient,
    )
    for code in drainage.cautions:
        findings.add("info" if code == "base_fit_unconfirmed" else "warning", code)
    t50_day = drainage.times_day[DRAINED_FRACTIONS.index(0.5)]
    if t50_day > base.max_t50_day:
        findings.add("error", "base_too_slow", days=t50_day, most=base.max_t50_day)
    elif t50_day > _ROAD_T50_DAY and "max_t50_day" not in base.model_fields_set:
        findings.add("warning", "base_slow_for_a_road", days=t50_day)
    capacity_m2s = base.permeability_ms * base.thickness_m * (base.grade + base.thickness_m / (2 * path_m))
    if infiltration.flow_m2s > capacity_m2s:
        findings.add("warning", "base_saturates", times=infiltration.flow_m2s / capacity_m2s)
    dupuit, net = _interceptor(design.cut, findings) if design.cut else (None, None)
    cut_m2s = net.flow_m2s if net else dupuit.flow_m2s if dupuit else 0.0
    return RoadSubdrain(
        design=design,
        infiltration=infiltration,
        path_m=path_m,
        base=drainage,
        t50_day=t50_day,
        base_capacity_m2s=capacity_m2s,
        dupuit=dupuit,
        net=net,
        cut_flow_m2s=cut_m2s,
        pipe=_pipe(design.pipe, infiltration.flow_m2s + cut_m2s, findings),
        envelope=design_envelope(design, soil, sand, findings),
    )


def _infiltration(pavement: Pavement, findings: Findings) -> PavementInflow:
    spacing_m = pavement.crack_spacing_m or pavements.NEW_ASPHALT_CRACK_SPACING_M
    length_m = pavement.crack_length_m or pavement.width_m
    by_ratio = pavements.infiltration_by_ratio(pavement.rain_mm_h, pavement.infiltration_ratio).infiltration_m_day
    by_cracks = pavements.infiltration_by_cracks(
        pavement.lanes, pavement.width_m, spacing_m, length_m, pavement.crack_rate_m2_day, pavement.permeability_m_day
    ).infiltration_m_day
    least, most = _RATIOS[pavement.surface]
    if not least <= pavement.infiltration_ratio <= most:
        findings.add("warning", "infiltration_ratio_range")
    chosen = {"ratio": by_ratio, "cracks": by_cracks, "larger": max(by_ratio, by_cracks)}[pavement.method]
    if chosen < max(by_ratio, by_cracks):
        findings.add("info", "infiltration_smaller_taken", times=max(by_ratio, by_cracks) / chosen)
    return PavementInflow(
        spacing_m, length_m, by_ratio, by_cracks, chosen, chosen * pavement.width_m / SECONDS_IN_A_DAY
    )


def _interceptor(cut: Cut, findings: Findings) -> tuple[InterceptorDupuit, InterceptorNet | None]:
    ground = cut.permeability_ms, cut.water_table_m, cut.drain_level_m, cut.bed_grade
    dupuit = interceptor_dupuit(*ground)
    if cut.flow_channels is None or cut.head_drops is None:
        findings.add("warning", "interceptor_unconfirmed")
        return dupuit, None
    net = interceptor_flow_net(*ground, cut.flow_channels, cut.head_drops)
    if not 2 / 3 <= net.flow_m2s / dupuit.flow_m2s <= 1.5:
        findings.add("warning", "interceptor_net_differs", times=net.flow_m2s / dupuit.flow_m2s)
    return dupuit, net


def _pipe(pipe: RoadPipe, inflow_m2s: float, findings: Findings) -> ChosenPipe:
    options = []
    for diameter_m in sorted(set(pipe.diameters_m)):
        full_m3s = full_flow_m3s(diameter_m, pipe.grade, pipe.manning_n)
        velocity_ms = full_m3s / (math.pi * diameter_m**2 / 4)
        options.append(PipeOption(diameter_m, full_m3s, velocity_ms, full_m3s / (pipe.safety_factor * inflow_m2s)))
    chosen = next((each for each in options if each.max_outlet_spacing_m >= pipe.outlet_spacing_m), options[-1])
    if chosen.max_outlet_spacing_m < pipe.outlet_spacing_m:
        findings.add(
            "error", "road_pipe_too_small", diameter_m=chosen.diameter_m, most_m=math.floor(chosen.max_outlet_spacing_m)
        )
    flow_m3s = pipe.safety_factor * inflow_m2s * pipe.outlet_spacing_m
    sized = drain_pipe(flow_m3s, pipe.grade, pipe.manning_n, chosen.diameter_m)
    for code in (code for code in sized.cautions if code != "drain_pipe_over"):
        findings.add("warning", code)
    return ChosenPipe(
        inflow_m2s=inflow_m2s,
        outlet_spacing_m=pipe.outlet_spacing_m,
        design_flow_m3s=flow_m3s,
        min_diameter_m=sized.min_diameter_m,
        diameter_m=chosen.diameter_m,
        full_flow_m3s=chosen.full_flow_m3s,
        options=tuple(options),
    )
