"""From existing culverts to the water that each takes, and the verdict on it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import shapely

from watershed.core.checks import cautions_of
from watershed.design.drain import Remark
from watershed.errors import InputError
from watershed.findings import Findings
from watershed.terrain.snap import choose_outlets
from watershed.works.roads.criteria import RoadCriteria, RoadTerrain
from watershed.works.roads.crossings import edge_remarks
from watershed.works.roads.existing import (
    SAME_PLACE_M,
    CulvertCheck,
    RatedCulvert,
    judged,
    rate,
    side_by_side,
    with_capacities,
)
from watershed.works.roads.model import ROAD_CLASSES, USUAL_WIDTH_M, USUAL_YEARS, BuiltCulvert, CrossingSite, Road
from watershed.works.roads.water import CrossingInflow

_LEAST_SNAP_M, _ON_A_ROAD_M = 30.0, 30.0


@dataclass(frozen=True)
class Intake:
    """Where a group of culverts takes its water: at a crossing, on a line of a plan, or else at a cell."""

    members: list[int]
    road: Road | None
    site: int | None = None
    cell: int = -1
    on_line: tuple[str, float] | None = None  # a reach, and the chainage along it
    distance_m: float = 0.0
    remarks: tuple[Remark, ...] = ()


def snap_radius_m(terrain: RoadTerrain) -> float:
    given_m = terrain.snap_radius_m
    return max(_LEAST_SNAP_M, 2 * terrain.surface.grid.cell_size_m) if given_m is None else given_m


def intakes_of(criteria: RoadCriteria, terrain: RoadTerrain, sites: Sequence[CrossingSite]) -> list[Intake]:
    if not criteria.culverts:
        return []
    lines = shapely.STRtree([road.line for road in criteria.roads])
    crossings, intakes = shapely.STRtree([shapely.Point(site.point) for site in sites]), []
    radius_m, places = snap_radius_m(terrain), shapely.STRtree([each.point for each in criteria.culverts])
    for members in side_by_side(criteria.culverts):
        point = criteria.culverts[members[0]].point
        intake = Intake(members, next((criteria.roads[n] for n in lines.query_nearest(point, _ON_A_ROAD_M)), None))
        if not terrain.surface.covers(np.array(point.coords))[0]:
            intakes.append(replace(intake, remarks=(Remark("warning", "culvert_off_dem"),)))
        elif (near := crossings.query_nearest(point, max(radius_m, 1e-3))).size:
            site = sites[near[0]]
            distance_m = point.distance(shapely.Point(site.point))
            intakes.append(replace(intake, road=site.road, site=int(near[0]), distance_m=distance_m))
        else:
            intakes.append(_on_a_stream(intake, point, radius_m, terrain))
        if others := [n for n in places.query(point, "dwithin", SAME_PLACE_M) if n not in members]:
            repeated = Remark("warning", "culvert_repeated", {"other": criteria.culverts[others[0]].name})
            intakes[-1] = replace(intakes[-1], remarks=(*intakes[-1].remarks, repeated))
    return intakes


def _on_a_stream(intake: Intake, point: shapely.Point, radius_m: float, terrain: RoadTerrain) -> Intake:
    routing, grid, heard = terrain.drainage.routing, terrain.surface.grid, Findings()
    try:
        (outlet,) = choose_outlets([(point.x, point.y)], radius_m, routing, grid, heard)
    except InputError:
        return replace(intake, remarks=(Remark("warning", "culvert_no_land", {"distance_m": radius_m}),))
    if terrain.within is not None and not terrain.within.flat[outlet.cell]:
        return replace(intake, remarks=(Remark("warning", "culvert_outside_plan"),))
    codes = {"larger_stream_near": "culvert_stream_doubtful", "tiny_basin": "culvert_basin_tiny"}
    doubts = tuple(Remark("warning", codes[each.code]) for each in heard.found if each.code in codes)
    return replace(intake, cell=outlet.cell, distance_m=outlet.snap_distance_m, remarks=doubts)


def years_for(built: BuiltCulvert, intake: Intake, criteria: RoadCriteria) -> float | None:
    """The return period of a culvert: its own, its road's, or that of the settings; None if nobody has said."""
    by_road, settings = intake.road.return_period_years if intake.road else None, criteria.settings
    by_class = float(ROAD_CLASSES[settings.road_class]["return_period_years"]) if settings.road_class else None
    return built.return_period_years or by_road or settings.return_period_years or by_class


def checks_at(
    intake: Intake, water: CrossingInflow | None, criteria: RoadCriteria, crossing_ids: Mapping[int, str]
) -> list[CulvertCheck]:
    """Check a group of culverts. One that cannot be rated gets no share of the flood, which is on the safe side."""
    settings, builts = criteria.settings, [criteria.culverts[number] for number in intake.members]
    crossing_id = None if intake.site is None else crossing_ids[intake.site]
    checks = [CulvertCheck(built, built.remarks + intake.remarks, crossing_id=crossing_id) for built in builts]
    if water is None:
        return checks
    width_m = intake.road.width_m if intake.road else settings.width_m or USUAL_WIDTH_M
    fill_m = intake.road.fill_height_m if intake.road else settings.fill_height_m
    rateds: dict[int, RatedCulvert] = {}
    for number, built in enumerate(builts):
        years = (given_years := years_for(built, intake, criteria)) or USUAL_YEARS
        check = replace(checks[number], land=water.land, snap_distance_m=intake.distance_m, tc_min=water.tc_min(years))
        if flood := water.flood(years, settings.check_method):
            doubts = flood.cautions + cautions_of(culvert_period_assumed=given_years is None)
            check = replace(check, flood=replace(flood, cautions=doubts))
        found = rate(built, water, width_m, fill_m, settings) if built.barrel else None
        if isinstance(found, RatedCulvert):
            rateds[number] = found
        more = (found,) if isinstance(found, Remark) else ()
        checks[number] = replace(check, remarks=more + check.remarks + edge_remarks(water))
    flow_at = cache(water.flow_m3s)
    group = with_capacities(list(rateds.values()))
    whole_m3s = sum(each.capacity_m3s for each in group)
    for number, rated in zip(rateds, group, strict=True):
        share = rated.capacity_m3s / whole_m3s if rated.capacity_m3s else 1 / len(group)
        check = replace(checks[number], rated=rated, share=share)
        checks[number] = judged(check, flow_at) if check.flood else check
    return checks
