"""The flows where areas join: at an inlet, in a drain, and in the drains below it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from watershed.core.unusable import point_on
from watershed.errors import InputError, name_some
from watershed.findings import Findings
from watershed.hydrology.airfields import ArmcoPeak, JointPeak, joint_peak
from watershed.works.airfields.drawn import DrawnArea, DrawnDrain
from watershed.works.airfields.overland import OverlandPath
from watershed.works.airfields.rain import AirfieldRain


@dataclass(frozen=True)
class AreaFlow:
    drawn: DrawnArea
    runoff_coefficient: float
    slope_pct: float
    length_m: float
    path: OverlandPath | None  # if the DEM gave the slope or the length
    overland_min: float
    faa: JointPeak
    armco: ArmcoPeak

    @property
    def area_ha(self) -> float:
        return float(self.drawn.outline.area / 1e4)

    @property
    def tc_min(self) -> float:
        return self.overland_min + self.drawn.conduit_time_min


@dataclass(frozen=True)
class Junction:
    """An inlet or a drain. It has no flows if an area above it has none, since they would be too low."""

    name: str
    drain: DrawnDrain | None  # None for an inlet
    drains_to: str | None
    areas: tuple[DrawnArea, ...]
    times_min: tuple[float, ...] = ()  # of each area, to here
    runoff_area_ha: float | None = None
    whole: JointPeak | None = None  # in the storm that all its land takes part in
    worst: JointPeak | None = None  # in the storm that gives the most
    faa_flow_m3s: float | None = None  # that, or what a drain above it carries
    armco_flow_m3s: float | None = None


def join_areas(
    areas: Sequence[DrawnArea],
    flows: Mapping[str, AreaFlow],
    drawn: Sequence[DrawnDrain],
    rain: AirfieldRain,
    findings: Findings,
) -> list[Junction]:
    """Work out the flows of the inlets, then of the drains from their heads down. All enters a drain at its head."""

    def junction(
        name: str, drain: DrawnDrain | None, below: str | None, delays: Mapping[DrawnArea, float], least_m3s: float = 0
    ) -> Junction:
        if missing := [area.name for area in delays if area.name not in flows]:
            at = point_on(drain.line if drain and drain.line else next(iter(delays)).outline)
            findings.add("error", "airfield_incomplete", at=at, reach_id=name, names=name_some(missing))
        if missing or not delays:
            return Junction(name, drain, below, tuple(delays))
        own = [flows[area.name] for area in delays]
        areas_ha = [each.runoff_coefficient * each.area_ha for each in own]
        times_min = tuple(each.tc_min + delays[each.drawn] for each in own)
        peaks = [joint_peak(areas_ha, times_min, t, rain.intensity_mm_h) for t in sorted({*times_min}, reverse=True)]
        worst = max(peaks, key=lambda peak: round(peak.peak_flow_m3s, 9))
        return Junction(
            name=name,
            drain=drain,
            drains_to=below,
            areas=tuple(delays),
            times_min=times_min,
            runoff_area_ha=sum(areas_ha),
            whole=peaks[0],
            worst=worst,
            faa_flow_m3s=max(worst.peak_flow_m3s, least_m3s),
            armco_flow_m3s=sum(each.armco.peak_flow_m3s for each in own),
        )

    outfalls = _drains_of_inlets(areas)
    junctions = [
        junction(inlet, None, below, {area: 0.0 for area in areas if area.inlet == inlet})
        for inlet, below in outfalls.items()
    ]
    drains = _heads_first(areas, drawn, findings)
    arrivals: dict[str | None, dict[DrawnArea, float]] = {}
    for area in areas:
        arrivals.setdefault(outfalls[area.inlet] if area.inlet else area.drain, {})[area] = 0.0
    for drain in drains:
        delays = arrivals.get(drain.name, {})
        above_m3s = [each.faa_flow_m3s or 0 for each in junctions if each.drains_to == drain.name]
        junctions.append(junction(drain.name, drain, drain.drains_to, delays, max(above_m3s, default=0)))
        passed = {area: delay_min + (drain.travel_min or 0) for area, delay_min in delays.items()}
        arrivals.setdefault(drain.drains_to, {}).update(passed)
    if dry := [drain.name for drain in drains if not arrivals.get(drain.name)]:
        findings.add("warning", "airfield_drain_unused", names=name_some(dry))
    if untimed := [drain.name for drain in drains if drain.drains_to and drain.travel_min is None]:
        findings.add("info", "airfield_no_velocity", names=name_some(untimed))
    if drains and (lost := [area.name for area in areas if not (outfalls[area.inlet] if area.inlet else area.drain)]):
        findings.add("warning", "airfield_no_drain", names=name_some(lost))
    return junctions


def _drains_of_inlets(areas: Sequence[DrawnArea]) -> dict[str, str | None]:
    outfalls: dict[str, str | None] = {}
    for area in areas:
        if area.inlet:
            known = outfalls.get(area.inlet)
            if known and area.drain and known != area.drain:
                raise InputError(
                    'The areas of inlet "{inlet}" name two drains, "{known}" and "{drain}". Give them all the same '
                    "drain."
                ).format(inlet=area.inlet, known=known, drain=area.drain)
            outfalls[area.inlet] = known or area.drain
    return outfalls


def _heads_first(areas: Sequence[DrawnArea], drawn: Sequence[DrawnDrain], findings: Findings) -> list[DrawnDrain]:
    drains = {drain.name: drain for drain in drawn}
    named = [*(area.drain for area in areas), *(drain.drains_to for drain in drawn)]
    undrawn = [name for name in dict.fromkeys(named) if name and name not in drains]
    if drawn and undrawn:
        findings.add("warning", "airfield_drain_not_drawn", names=name_some(undrawn))
    drains |= {name: DrawnDrain(name) for name in undrawn}
    above = {name: [drain.name for drain in drawn if drain.drains_to == name] for name in drains}
    try:
        return [drains[name] for name in TopologicalSorter(above).static_order()]
    except CycleError as error:
        ring = name_some(error.args[1][1:])
        raise InputError("The drains {ring} run in a circle. Clear drains_to on the one that is the outfall.").format(
            ring=ring
        ) from None
