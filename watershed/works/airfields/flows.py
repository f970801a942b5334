"""From the settings, the rain and perhaps a DEM to the flows of an airfield."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from watershed.core.checks import Cautions, cautions_of
from watershed.core.grid import Dem, Grid
from watershed.core.unusable import UnusableError, point_on
from watershed.errors import name_some
from watershed.findings import Finding, Findings
from watershed.hydrology.airfields import armco_peak, faa_tc_min, joint_peak
from watershed.hydrology.peaks import RATIONAL_MAX_AREA_HA
from watershed.tables import design_table
from watershed.works.airfields.drawn import DrawnArea, DrawnDrain
from watershed.works.airfields.junctions import AreaFlow, Junction, join_areas
from watershed.works.airfields.overland import overland_path
from watershed.works.airfields.rain import AirfieldRain

_LONGEST_OVERLAND_M, _FEWEST_CELLS, _FLATTEST_PCT = 300, 3, 0.1


@dataclass(frozen=True)
class AirfieldFlows:
    grid: Grid
    dem: Dem | None
    rain: AirfieldRain
    drawn: tuple[DrawnArea, ...]  # every area, in the layer's order
    areas: tuple[AreaFlow, ...]  # those that could be worked
    junctions: tuple[Junction, ...]
    faults: dict[str, Finding]  # of the others, by name


def airfield_flows(
    drawn: Sequence[DrawnArea],
    drains: Sequence[DrawnDrain],
    storms: AirfieldRain,
    grid: Grid,
    dem: Dem | None,
    findings: Findings,
) -> AirfieldFlows:
    """Work out the flow of each area and junction. An area that cannot be used gets an error among the findings."""
    flows, faults = {}, {}
    for area in drawn:
        try:
            flows[area.name] = _area_flow(area, dem, storms)
        except UnusableError as fault:
            faults[area.name] = fault.report(area.name, area.outline, findings)
    if not flows:
        return AirfieldFlows(grid, dem, storms, tuple(drawn), (), (), faults)
    junctions = join_areas(drawn, flows, drains, storms, findings)
    _remark(list(flows.values()), junctions, storms, dem, findings)
    return AirfieldFlows(grid, dem, storms, tuple(drawn), tuple(flows.values()), tuple(junctions), faults)


def _area_flow(area: DrawnArea, dem: Dem | None, rain: AirfieldRain) -> AreaFlow:
    if area.fault:
        raise area.fault
    coefficient, slope_pct, length_m, path = area.runoff_coefficient, area.slope_pct, area.length_m, None
    if coefficient is None:
        if area.surface is None:
            raise UnusableError("airfield_no_surface")
        row = next(row for row in design_table("airfield_surfaces") if row["surface"] == area.surface)
        coefficient = round((float(row["lowest"]) + float(row["highest"])) / 2, 3)
    if slope_pct is None or length_m is None:
        if dem is None:
            raise UnusableError("airfield_no_slope")
        path = overland_path(area.outline, dem)
        slope_pct, length_m = slope_pct or path.slope_pct, length_m or path.line.length
    area_ha, overland_min = area.outline.area / 1e4, faa_tc_min(coefficient, length_m, slope_pct)
    tc_min = overland_min + area.conduit_time_min
    faa = joint_peak([coefficient * area_ha], [tc_min], tc_min, rain.intensity_mm_h)
    armco = armco_peak(area_ha, coefficient, rain.intensity_mm_h(60), slope_pct)
    return AreaFlow(area, coefficient, slope_pct, length_m, path, overland_min, faa, armco)


def _cautions(area: AreaFlow, dem: Dem | None) -> Cautions:
    is_coarse, outline = False, area.drawn.outline
    if dem and (path := area.path):
        span_m = min(path.line.length, 2 * outline.area / outline.length)
        fall_m = path.line.length * path.slope_pct / 100
        is_coarse = span_m < _FEWEST_CELLS * dem.grid.cell_size_m or fall_m < _FEWEST_CELLS * dem.height_step_m
    return cautions_of(
        rational_large_basin=area.area_ha > RATIONAL_MAX_AREA_HA,
        airfield_long_overland=area.length_m > _LONGEST_OVERLAND_M,
        airfield_very_flat=area.slope_pct < _FLATTEST_PCT,
        airfield_coarse_dem=is_coarse,
    )


def _remark(
    areas: Sequence[AreaFlow], junctions: Sequence[Junction], rain: AirfieldRain, dem: Dem | None, findings: Findings
) -> None:
    findings.add("info", "armco_probable")
    if tabled := [area.drawn.name for area in areas if area.drawn.surface]:
        findings.add("info", "airfield_middle_coefficient", names=name_some(tabled))
    findings.add_cautions((area.drawn.name, _cautions(area, dem)) for area in areas)
    large = (each for each in junctions if sum(a.outline.area for a in each.areas) / 1e4 > RATIONAL_MAX_AREA_HA)
    findings.add_cautions((each.name, ["rational_large_basin"]) for each in large if len(each.areas) > 1)
    known_h = rain.curve.durations_h
    peaks = [*(area.faa for area in areas), *(each.whole for each in junctions if each.whole)]
    storms_h = [1, *(peak.storm_min / 60 for peak in peaks)]
    if len(known_h) > 1 and not 0.99 * known_h[0] <= min(storms_h) <= max(storms_h) <= known_h[-1]:
        findings.add("warning", "airfield_beyond_table", first_min=60 * known_h[0], last_min=60 * known_h[-1])
    outlines = np.array([area.drawn.outline for area in areas], object)
    for one, other in shapely.STRtree(outlines).query(outlines, "intersects").T:
        shared = outlines[one].intersection(outlines[other]) if one < other else shapely.Polygon()
        if shared.area > 0.01 * min(outlines[one].area, outlines[other].area):
            values = {"other": areas[other].drawn.name, "area_ha": shared.area / 1e4}
            findings.add("warning", "airfield_overlap", at=point_on(shared), reach_id=areas[one].drawn.name, **values)
