"""The ditches of all the roads, from the land whose water meets them between the streams."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate as running_sums

import numpy as np
import shapely

from watershed.core.arrays import Ints
from watershed.hydraulics.culverts import Culvert
from watershed.terrain.land import Land, accumulate, measure
from watershed.terrain.zones import Zones
from watershed.works.roads.basins import RunoffGrids
from watershed.works.roads.catalogue import CulvertOption
from watershed.works.roads.criteria import RoadCriteria, RoadTerrain
from watershed.works.roads.ditch_layout import DitchRun, RoadStations, runs_along, stretches_of
from watershed.works.roads.ditches import (
    Ditch,
    DitchSection,
    Relief,
    ditches_of,
    one_at_each_sag,
    relief_culvert,
    run_land,
    sections_of,
)
from watershed.works.roads.floods import Storms
from watershed.works.roads.model import CrossingSite, Road, as_points, headings
from watershed.works.roads.passages import FlowPassages
from watershed.works.roads.sites import HAIRPIN


@dataclass(frozen=True)
class Roadside:
    ditches: Mapping[str, tuple[Ditch, DitchSection]]
    reliefs: Mapping[str, tuple[Relief, tuple[CulvertOption, Culvert] | None]]  # with no culvert if none will do
    brought: Mapping[int, Sequence[Land]]  # by the number of a site: the land that only ditches bring to its inlet


def roadside_of(
    criteria: RoadCriteria,
    terrain: RoadTerrain,
    sites: Sequence[CrossingSite],
    trickles: FlowPassages,
    bound_for: Ints,
    zones: Zones,
    cover: RunoffGrids,
    storms: Storms,
) -> Roadside:
    """Design the ditches and relief culverts of all the roads.

    `trickles` are the passages too small to be streams, and `zones` has a pour point at each.
    `bound_for` is the site to which each would come with no ditch, or -1.
    """
    runs = list(_runs(criteria, terrain, sites))
    if not runs:
        return Roadside({}, {}, {})
    measured = measure(zones, terrain.drainage.dem, terrain.slope_pct, *cover.on(zones))
    step_m = 1.5 * terrain.surface.grid.cell_size_m
    lands, turned = _stretch_lands(runs, trickles, bound_for, zones, measured, step_m)
    specks = [shapely.MultiPolygon([_middle(run).buffer(0.1, quad_segs=1)]) for run in runs]
    rains = storms.over(criteria.settings.ditch_return_period_years, specks)
    ditches, reliefs, brought = list[Ditch](), list[Relief](), dict[int, list[Land]]()
    for run, rain, first in zip(runs, rains, running_sums((len(run.ends_m) for run in runs), initial=0), strict=False):
        own, road = lands[first : first + len(run.ends_m)], criteria.roads[run.road_number]
        found = ditches_of(run, road, own, rain, lambda land, rain: storms.flood(land, rain).flow_m3s)
        ditches += found[0]
        reliefs += found[1]
        if found[0] and run.site is not None and _is_on_inlet_side(run, road, sites[run.site]):
            extra = turned[first : first + len(run.ends_m)]
            if land := run_land(run, extra) if found[0][-1].kind == "interceptor-ditch" else extra[-1]:
                brought.setdefault(run.site, []).append(land)
    sized = [
        (each, relief_culvert(each.flow_m3s, criteria.roads[each.run.road_number], criteria.options, criteria.settings))
        for each in one_at_each_sag(reliefs)
    ]
    sections = zip(ditches, sections_of(ditches) if ditches else (), strict=True)
    named = {f"D{n}": each for n, each in enumerate(sections, 1)}, {f"A{n}": each for n, each in enumerate(sized, 1)}
    return Roadside(*named, brought)


def _is_on_inlet_side(run: DitchRun, road: Road, site: CrossingSite) -> bool:
    """Whether a run comes to the inlet of its site. A road that shares the site may be drawn the other way."""
    along = headings(road.line, np.array([run.ends_m[-1]]), 5.0)[0]
    return (run.is_left == site.from_left) == bool(road is site.road or (along / site.along).real > 0)


def _middle(run: DitchRun) -> shapely.Point:
    place = np.interp((run.start_m + run.ends_m[-1]) / 2, run.stations.chainages_m, run.stations.places)
    return shapely.Point(place.real, place.imag)


def _runs(criteria: RoadCriteria, terrain: RoadTerrain, sites: Sequence[CrossingSite]) -> Iterator[DitchRun]:
    on_road: dict[int, list[tuple[float, int]]] = {}
    for number, site in enumerate(sites):
        for road_number, chainage_m in ((site.road_number, site.chainage_m), *site.shared_with):
            on_road.setdefault(road_number, []).append((chainage_m, number))
    for number, road in enumerate(criteria.roads):
        stations = RoadStations.along(road, terrain.drainage.dem)
        if terrain.within is not None:
            inside = terrain.surface.grid.marked(terrain.within, as_points(stations.places))
            stations = replace(stations, ground_m=np.where(inside, stations.ground_m, np.nan))
        runs = runs_along(number, stations, on_road.get(number, []), criteria.settings.relief_spacing_m)
        yield from (run for run in runs if run.length_m >= 1)


def _stretch_lands(
    runs: Sequence[DitchRun], trickles: FlowPassages, bound_for: Ints, zones: Zones, own: list[Land], step_m: float
) -> tuple[list[Land | None], list[Land | None]]:
    """The land of each stretch, and the part of it that would not come to its run's site with no ditch.

    Water that has crossed another road counts again, since that road's culverts let it go on.
    Water that only weaves along one road is taken by the ditch where it first comes, and counts there alone.
    """
    totals, above = accumulate(zones, own), [list[int]() for _ in own]
    for zone, below in enumerate(zones.below):
        if below >= 0:
            above[below].append(zone)
    zone_of, roads, chainages_m = zones.labels.flat[trickles.cells].tolist(), trickles.roads, trickles.chainages_m
    firsts: dict[tuple[int, int], int] = {}  # by zone and road
    for number in np.argsort(trickles.shares).tolist():
        firsts.setdefault((zone_of[number], int(roads[number])), number)

    stretches, links_m = stretches_of(runs, roads, chainages_m, trickles.from_left)
    ends = [(run, end_m) for run in runs for end_m in run.ends_m]
    pieces, turned = ([list[Land]() for _ in ends] for _ in range(2))
    for (zone, road), number in firsts.items():
        if (stretch := stretches[number]) < 0:
            continue
        land, link_m = own[zone], float(links_m[number])
        arriving = [land.seen_from(land, link_m)]
        for upper in above[zone]:
            earlier, way_m = firsts.get((upper, road)), zones.links_m[upper]
            if earlier is None or abs(chainages_m[earlier] - chainages_m[number]) > HAIRPIN * (way_m + step_m):
                arriving.append(totals[upper].seen_from(land, way_m + link_m))
        pieces[stretch] += arriving
        if ends[stretch][0].site not in (None, bound_for[number]):
            turned[stretch] += arriving

    def summed(lands: list[Land], end: tuple[DitchRun, float]) -> Land | None:
        if not lands:
            return None
        pour_m = min(end[0].ground_m(end[1]), *(each.pour_m for each in lands))
        return replace(lands[0].with_inflows(lands[1:]), pour_m=pour_m)

    return list(map(summed, pieces, ends)), list(map(summed, turned, ends))
