"""Side ditches, interceptor ditches and relief culverts. Source: Luna (1985), chapter II, with limits of ours."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np
import shapely

from watershed.core.arrays import Floats
from watershed.hydraulics.culverts import Culvert
from watershed.hydraulics.section import Trapezoid
from watershed.hydraulics.uniform_flow import normal_depths_m
from watershed.hydrology.basin_rain import BasinRain
from watershed.project.roads import Roads
from watershed.terrain.land import Land
from watershed.works.roads.catalogue import CulvertOption
from watershed.works.roads.ditch_layout import HILLSIDE_GRADE, DitchRun
from watershed.works.roads.model import Road, as_points
from watershed.works.roads.sizing import barrel_length_m

LEAST_GRADE, MOST_LINED_MS = 0.003, 6.0
_ROLLING_GRADE, _LEAST_LAND_HA, _LEAST_SHARE_IN_CUT = 0.05, 0.5, 0.25
_ROADWAY_C, _CUT_C, _CUT_WIDTH_M, _INLET_TIME_H = 0.9, 0.6, 10.0, 10 / 60
_GRASS_N, _MOST_GRASS_MS, _CONCRETE_N = 0.03, 1.25, 0.015
_FREEBOARD_M, _LEAST_DEPTH_M, USUAL_DEPTH_M = 0.1, 0.3, 0.6
_BEDS_M, _SIDE_SLOPES = (0.0, 0.6, 1.0, 2.0, 3.0), {"side-ditch": 2.0, "interceptor-ditch": 1.0}
_RELIEF_GRADE = 0.02
DitchKind = Literal["side-ditch", "interceptor-ditch"]


@dataclass(frozen=True)
class Ditch:
    kind: DitchKind
    run: DitchRun
    line: shapely.LineString  # drawn downstream
    area_ha: float  # of land, along its whole length
    flow_m3s: float  # the most that it carries
    ground_grade: float


@dataclass(frozen=True)
class DitchSection:
    grade: float
    bed_width_m: float
    side_slope: float
    depth_m: float
    ditch_depth_m: float
    velocity_ms: float
    manning_n: float
    ditch_lining: Literal["grass", "concrete"]


@dataclass(frozen=True)
class Relief:
    kind: Literal["hillside", "sag"]
    run: DitchRun
    chainage_m: float
    area_ha: float
    flow_m3s: float

    @property
    def point(self) -> tuple[float, float]:
        place = np.interp(self.chainage_m, self.run.stations.chainages_m, self.run.stations.places)
        return float(place.real), float(place.imag)


def run_land(run: DitchRun, lands: Sequence[Land | None]) -> Land | None:
    """Add up the land of all the stretches of a run, as it comes to the outfall."""
    present = [(land, abs(run.ends_m[-1] - end_m)) for land, end_m in zip(lands, run.ends_m, strict=True) if land]
    moved = [land.seen_from(present[-1][0], link_m) for land, link_m in present]
    return moved[0].with_inflows(moved[1:]) if moved else None


def ditches_of(
    run: DitchRun,
    road: Road,
    lands: Sequence[Land | None],
    rain: BasinRain,
    flow_of: Callable[[Land, BasinRain], float],
) -> tuple[list[Ditch], list[Relief]]:
    """Lay out a run's ditches and reliefs for the land of each stretch. A side in fill that takes no land has none."""
    whole = run_land(run, lands)
    area_ha = whole.whole.area_ha if whole else 0.0
    if area_ha < _LEAST_LAND_HA and (run.rises > -HILLSIDE_GRADE).mean() < _LEAST_SHARE_IN_CUT:
        return [], []
    grade = (run.ground_m(run.start_m) - run.ground_m(run.ends_m[-1])) / run.length_m
    intercepted = area_ha >= _LEAST_LAND_HA and run.rises.mean() >= max(_ROLLING_GRADE, grade)
    paved_m = _ROADWAY_C * road.width_m / 2 + _CUT_C * _CUT_WIDTH_M * intercepted
    per_m_m3s = paved_m * rain.depth_mm(_INLET_TIME_H) / _INLET_TIME_H / 3.6e6
    taken = [None if intercepted else land for land in lands]
    flows_m3s = [
        per_m_m3s * abs(end_m - start_m) + (flow_of(land, rain) if land else 0)
        for land, (start_m, end_m) in zip(taken, pairwise((run.start_m, *run.ends_m)), strict=True)
    ]
    areas_ha = [land.whole.area_ha if land else 0.0 for land in taken]
    ditches = [Ditch("side-ditch", run, _beside(run, road.width_m / 2 + 1), sum(areas_ha), max(flows_m3s), grade)]
    if whole and intercepted:
        line = _beside(run, road.width_m / 2 + 1 + _CUT_WIDTH_M)
        ditches.append(Ditch("interceptor-ditch", run, line, area_ha, flow_of(whole, rain), grade))
    reliefs = [Relief("hillside", run, *each) for each in zip(run.ends_m[:-1], areas_ha, flows_m3s, strict=False)]
    if run.at_sag:
        arriving_m3s = flows_m3s[-1] + sum(each.flow_m3s for each in ditches[1:])
        reliefs.append(Relief("sag", run, run.ends_m[-1], area_ha if intercepted else areas_ha[-1], arriving_m3s))
    return ditches, reliefs


def one_at_each_sag(reliefs: Sequence[Relief]) -> list[Relief]:
    """Keep one relief at each sag, for both ditches of the side that brings more water."""
    sides: dict[tuple[int, float, bool], list[Relief]] = {}
    for each in reliefs:
        sides.setdefault((each.run.road_number, each.chainage_m, each.run.is_left), []).append(each)
    summed = [
        replace(both[0], area_ha=sum(x.area_ha for x in both), flow_m3s=sum(x.flow_m3s for x in both))
        for both in sides.values()
    ]
    largest = {(x.run.road_number, x.chainage_m): x for x in sorted(summed, key=lambda each: each.flow_m3s)}
    return [largest[place] for place in sorted(largest)]


def _beside(run: DitchRun, offset_m: float) -> shapely.LineString:
    stations, (lowest_m, highest_m) = run.stations, sorted((run.start_m, run.ends_m[-1]))
    inner_m = stations.chainages_m[(stations.chainages_m > lowest_m) & (stations.chainages_m < highest_m)]
    chainages_m = np.concatenate([[lowest_m], inner_m, [highest_m]])[:: 1 if run.start_m == lowest_m else -1]
    offsets = stations.places + stations.lefts * (offset_m if run.is_left else -offset_m)
    return shapely.LineString(as_points(np.interp(chainages_m, stations.chainages_m, offsets))).simplify(0.2)


def sections_of(ditches: Sequence[Ditch]) -> list[DitchSection]:
    """Size each ditch: the narrowest with at most 0.6 m of water, or else the widest; lined where grass would wash."""
    grades = np.maximum([each.ground_grade for each in ditches], LEAST_GRADE)
    flows_m3s = np.maximum([each.flow_m3s for each in ditches], 1e-6)
    slopes, beds_m = np.array([_SIDE_SLOPES[each.kind] for each in ditches]), np.array(_BEDS_M)[:, None]
    allowed = (beds_m > 0) | np.array([each.kind == "side-ditch" for each in ditches], bool)
    each = np.arange(len(ditches))

    def narrowest(manning_n: float) -> Floats:
        section = Trapezoid(beds_m, slopes)
        depths_m = normal_depths_m(section, flows_m3s, grades, manning_n)  # type: ignore[arg-type]
        best = (allowed & ((depths_m <= USUAL_DEPTH_M) | (beds_m == _BEDS_M[-1]))).argmax(axis=0)
        return np.array([beds_m[best, 0], depths_m[best, each], flows_m3s / section.area_m2(depths_m)[best, each]])

    grassed = narrowest(_GRASS_N)
    lined = grassed[2] > _MOST_GRASS_MS
    return [
        DitchSection(
            grade=grade,
            bed_width_m=bed_m,
            side_slope=slope,
            depth_m=depth_m,
            ditch_depth_m=max(_LEAST_DEPTH_M, math.ceil(20 * (depth_m + _FREEBOARD_M)) / 20),
            velocity_ms=velocity_ms,
            manning_n=_CONCRETE_N if is_lined else _GRASS_N,
            ditch_lining="concrete" if is_lined else "grass",
        )
        for (bed_m, depth_m, velocity_ms), grade, slope, is_lined in zip(
            np.where(lined, narrowest(_CONCRETE_N), grassed).T.tolist(), grades, slopes, lined, strict=True
        )
    ]


def relief_culvert(
    flow_m3s: float, road: Road, options: Sequence[CulvertOption], settings: Roads
) -> tuple[CulvertOption, Culvert] | None:
    """Choose the cheapest relief culvert: square to the road at 2 %, under the least cover, with a free outlet."""
    length_m = barrel_length_m(road.width_m, 0, settings.min_cover_m, settings)
    for option in options:
        culvert = option.laid(length_m, _RELIEF_GRADE)
        if culvert.headwater_m(flow_m3s, 0) <= settings.max_headwater_ratio * culvert.barrel.rise_m:
            return option, culvert
    return None
