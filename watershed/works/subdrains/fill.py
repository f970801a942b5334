"""The drains under a fill: a herringbone in its outline, sized for the percolation."""

import math
from collections import Counter
from dataclasses import asdict, dataclass, fields
from typing import Any

import numpy as np
import shapely

from watershed.errors import InputError, name_some
from watershed.findings import Findings
from watershed.project.subdrains import FillDesign, FillPipes, Herringbone
from watershed.subsurface.drain_pipes import drain_pipe, full_flow_m3s
from watershed.subsurface.pavements import SECONDS_IN_A_DAY
from watershed.works.subdrains.climate import FillClimate
from watershed.works.subdrains.collectors import SNAP_M, lay_collectors, take_collectors
from watershed.works.subdrains.envelope import DrainEnvelope
from watershed.works.subdrains.laterals import drained_land, lay_laterals
from watershed.works.subdrains.pipework import Pipe, Pipework
from watershed.works.subdrains.site import FillSite

_MOST_SQUARE_SPACINGS = 5000
_MM_DAY_IN_A_M_S = 1000 * SECONDS_IN_A_DAY


@dataclass(frozen=True)
class SizedPipe:
    pipe_id: str
    to_pipe: str | None
    kind: str
    joins_at_m: float | None
    length_m: float
    own_area_m2: float
    served_area_m2: float
    design_flow_m3s: float
    grade: float
    min_diameter_m: float
    diameter_m: float
    full_flow_m3s: float
    low_invert_m: float
    high_invert_m: float
    status: str
    line: shapely.LineString
    land: shapely.MultiPolygon

    def record(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self) if each.name not in ("line", "land")}


@dataclass(frozen=True)
class FillDrains:
    design: FillDesign
    site: FillSite
    climate: FillClimate
    percolation_mm_day: float  # of the design month, before the safety factor
    pipes: tuple[SizedPipe, ...]
    farthest_m: float
    envelope: DrainEnvelope | None

    @property
    def unit_flow_ms(self) -> float:
        return self.design.pipe.safety_factor * self.percolation_mm_day / _MM_DAY_IN_A_M_S

    @property
    def outlet_flow_m3s(self) -> float:
        return sum(pipe.design_flow_m3s for pipe in self.pipes if pipe.to_pipe is None)

    @property
    def carried_mm_day(self) -> float:
        """The percolation that fills the first pipe to fill."""
        return _MM_DAY_IN_A_M_S * min(p.full_flow_m3s / p.served_area_m2 for p in self.pipes if p.served_area_m2)

    def length_m(self, kind: str) -> float:
        return sum(pipe.length_m for pipe in self.pipes if pipe.kind == kind)

    def record(self) -> dict[str, Any]:
        climate, wettest = self.climate, self.climate.wettest
        balance = {
            "years": climate.years or None,
            "latitude_deg": climate.latitude_deg,
            "temperature_c": climate.temperature_c,
            "rain_mm": climate.rain_mm,
            "pet_mm": climate.pet.pet_mm,
            "percolation_mm": climate.percolation.percolation_mm,
            "annual_rain_mm": sum(climate.rain_mm),
            "annual_pet_mm": climate.pet.annual_pet_mm,
            "annual_percolation_mm": climate.percolation.annual_percolation_mm,
        }
        totals = {
            "area_m2": self.site.area.area,
            "percolation_mm_day": self.percolation_mm_day,
            "carried_mm_day": self.carried_mm_day,
            "design_flow_m3s": self.outlet_flow_m3s,
            "collector_length_m": self.length_m("collector"),
            "lateral_length_m": self.length_m("lateral"),
            "farthest_from_pipe_m": self.farthest_m,
        }
        return {
            "crs": self.site.crs and self.site.crs.to_string(),
            "totals": totals,
            "balance": balance | asdict(climate.balance),
            "wettest_month": wettest and asdict(wettest),
            "pipes": [pipe.record() for pipe in self.pipes],
            "envelope": self.envelope and self.envelope.record(),
        }


def work_out_fill(
    design: FillDesign, site: FillSite, climate: FillClimate, envelope: DrainEnvelope | None, findings: Findings
) -> FillDrains:
    wettest, on_record = climate.wettest, design.balance.design_month == "record"
    rate_mm_day = wettest.percolation_mm_day if wettest and on_record else max(climate.rates_mm_day)
    work = lay_out(site, design.layout, findings)
    lands = drained_land(work)
    corners = shapely.get_coordinates(lands)
    gaps_m = work.distances_m(corners)
    if gaps_m.max() > design.layout.spacing_m:
        findings.add("warning", "fill_far_from_pipes", at=tuple(corners[gaps_m.argmax()]), distance_m=gaps_m.max())
    flow_ms = design.pipe.safety_factor * rate_mm_day / _MM_DAY_IN_A_M_S
    pipes = _sized(work.pipes, lands, flow_ms, design.pipe, design.layout.outlet_invert_m, findings)
    drains = FillDrains(design, site, climate, rate_mm_day, pipes, float(gaps_m.max()), envelope)
    _hold_against_record(drains, findings)
    return drains


def _hold_against_record(drains: FillDrains, findings: Findings) -> None:
    wettest, carried_mm_day = drains.climate.wettest, drains.carried_mm_day
    if wettest is None:
        findings.add("info", "balance_no_record")
        return
    design_mm_day = drains.design.pipe.safety_factor * drains.percolation_mm_day
    if wettest.percolation_mm_day > design_mm_day:
        overloads = wettest.percolation_mm_day > carried_mm_day
        limit_mm_day = carried_mm_day if overloads else design_mm_day
        findings.add(
            "warning",
            "record_overloads" if overloads else "record_carried",
            count=sum(month.percolation_mm_day > limit_mm_day for month in drains.climate.record_months),
            month=f"{wettest.year}-{wettest.month:02}",
            rate=wettest.percolation_mm_day,
            carried=carried_mm_day,
        )


def lay_out(site: FillSite, layout: Herringbone, findings: Findings) -> Pipework:
    area, outlet = site.area, shapely.Point(site.outlet)
    if area.area > _MOST_SQUARE_SPACINGS * layout.spacing_m**2:
        raise InputError(
            "The area, {area:,.1f} ha, is too large for laterals {spacing_m:g} m apart. Check that it is in metres; "
            "then widen spacing_m, or divide the fill."
        ).format(area=area.area / 1e4, spacing_m=layout.spacing_m)
    if (away_m := area.distance(outlet)) > area.exterior.length / 2:
        raise InputError(
            "The outlet is {away_m:,.0f} m from the fill. Give it as [x, y], in the coordinates of the area."
        ).format(away_m=away_m)
    work = Pipework(area, layout.spacing_m)
    if site.collectors:
        take_collectors(work, site.outlet, site.collectors)
    else:
        lay_collectors(work, site.outlet if away_m > SNAP_M else shapely.shortest_line(area, outlet).coords[0])
    if not any(area.intersection(pipe.line).length > SNAP_M for pipe in work.pipes):
        raise InputError("No collector runs inside the area. Draw collectors through it, or move the outlet.")
    if (outside_m := sum(pipe.line.difference(work.room).length for pipe in work.pipes)) > SNAP_M:
        findings.add("info", "collector_outside", length_m=outside_m)
    lay_laterals(work, layout.angle_deg)
    return work


def _sized(
    pipes: list[Pipe],
    lands: list[shapely.MultiPolygon],
    flow_ms: float,
    settings: FillPipes,
    outlet_invert_m: float,
    findings: Findings,
) -> tuple[SizedPipe, ...]:
    """Size each straight pipe for the flow at its low end. None is narrower than one that feeds it."""
    sizes_m, grades = sorted(settings.diameters_m), [getattr(settings, f"{pipe.kind}_grade") for pipe in pipes]
    areas_m2, diameters_m, least_m = shapely.area(lands), np.zeros(len(pipes)), np.zeros(len(pipes))
    for number, pipe in reversed(list(enumerate(pipes))):
        least_m[number] = drain_pipe(flow_ms * areas_m2[number], grades[number], settings.manning_n).min_diameter_m
        needed_m = max(least_m[number], diameters_m[number])
        diameters_m[number] = next((size_m for size_m in sizes_m if size_m >= needed_m), sizes_m[-1])
        if pipe.parent is not None:
            areas_m2[pipe.parent] += areas_m2[number]
            diameters_m[pipe.parent] = max(diameters_m[pipe.parent], diameters_m[number])
    sized, counts = list[SizedPipe](), Counter[str]()
    for number, (pipe, land, grade) in enumerate(zip(pipes, lands, grades, strict=True)):
        counts[pipe.kind] += 1
        below = None if pipe.parent is None else sized[pipe.parent]
        joins_m = math.dist(below.line.coords[-1], pipe.low) if below else 0.0
        low_m = below.low_invert_m + below.grade * joins_m if below else outlet_invert_m
        sized.append(
            SizedPipe(
                pipe_id=f"{pipe.kind[0].upper()}{counts[pipe.kind]}",
                to_pipe=below.pipe_id if below else None,
                kind=pipe.kind,
                joins_at_m=joins_m if below else None,
                length_m=pipe.length_m,
                own_area_m2=land.area,
                served_area_m2=float(areas_m2[number]),
                design_flow_m3s=float(flow_ms * areas_m2[number]),
                grade=grade,
                min_diameter_m=float(least_m[number]),
                diameter_m=float(diameters_m[number]),
                full_flow_m3s=full_flow_m3s(diameters_m[number], grade, settings.manning_n),
                low_invert_m=low_m,
                high_invert_m=low_m + grade * pipe.length_m,
                status="infeasible" if least_m[number] > diameters_m[number] else "ok",
                line=pipe.line,
                land=land,
            )
        )
    if failing := [pipe for pipe in sized if pipe.status == "infeasible"]:
        names, at = name_some(pipe.pipe_id for pipe in failing), failing[0].line.coords[-1]
        findings.add("error", "fill_pipes_too_small", at=at, pipes=names, diameter_m=least_m.max())
    for code in drain_pipe(0, min(grades), settings.manning_n, diameters_m.min()).cautions:
        findings.add("warning", code)
    return tuple(sized)
