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
from watershed.works.roads.ditch_layout import DitchRun, Stations, runs_along, stretches_of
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
from watershed.works.roads.model import CrossingSite, Road, headings
from watershed.works.roads.passages import Passages
from watershed.works.roads.sites import HAIRPIN


@dataclass(frozen=True)
class Roadside:
    ditches: Mapping[str, tuple[Ditch, DitchSection]]
    reliefs: Mapping[str, tuple[Relief, tuple[CulvertOption, Culvert] | None]]  # with no culvert if none will do
    brought: Mapping[int, Sequence[Land]]  # by the number of a site: the land that only ditches bring to its inlet


def roadside_of(
    brief: RoadCriteria,
    country: RoadTerrain,
    sites: Sequence[CrossingSite],
    trickles: Passages,
    bound_for: Ints,
    zones: Zones,
    cover: RunoffGrids,
    storms: Storms,
) -> Roadside:
    """`trickles` are the passages too small to be streams, and `zones` has a pour point at each.

    `bound_for` is the site to which each would come with no ditch, or -1.
    """
    runs = list(_runs(brief, country, sites))
    if not runs:
        return Roadside({}, {}, {})
    measured = measure(zones, country.drainage.dem, country.slope_pct, *cover.on(zones))
    step_m = 1.5 * country.surface.grid.cell_size_m
    lands, turned = _stretch_lands(runs, trickles, bound_for, zones, measured, step_m)
    specks = [shapely.MultiPolygon([_middle(run).buffer(0.1, quad_segs=1)]) for run in runs]
    rains = storms.over(brief.settings.ditch_return_period_years, specks)
    ditches, reliefs, brought = list[Ditch](), list[Relief](), dict[int, list[Land]]()
    for run, rain, first in zip(runs, rains, running_sums((len(run.ends_m) for run in runs), initial=0), strict=False):
        own, road = lands[first : first + len(run.ends_m)], brief.roads[run.road_number]
        found = ditches_of(run, road, own, rain, lambda land, rain: storms.flood(land, rain).flow_m3s)
        ditches += found[0]
        reliefs += found[1]
        if found[0] and run.site is not None and _is_on_inlet_side(run, road, sites[run.site]):
            extra = turned[first : first + len(run.ends_m)]
            if land := run_land(run, extra) if found[0][-1].kind == "interceptor-ditch" else extra[-1]:
                brought.setdefault(run.site, []).append(land)
    sized = [
        (each, relief_culvert(each.flow_m3s, brief.roads[each.run.road_number], brief.options, brief.settings))
        for each in one_at_each_sag(reliefs)
    ]
    sections = zip(ditches, sections_of(ditches) if ditches else (), strict=True)
    named = {f"D{n}": each for n, each in enumerate(sections, 1)}, {f"A{n}": each for n, each in enumerate(sized, 1)}
    return Roadside(*named, brought)


def _is_on_inlet_side(run: DitchRun, road: Road, site: CrossingSite) -> bool:
    """A road that shares the site may be drawn the other way."""
    along = headings(road.line, np.array([run.ends_m[-1]]), 5.0)[0]
    return (run.is_left == site.from_left) == bool(road is site.road or (along / site.along).real > 0)


def _middle(run: DitchRun) -> shapely.Point:
    place = np.interp((run.start_m + run.ends_m[-1]) / 2, run.stations.chainages_m, run.stations.places)
    return shapely.Point(place.real, place.imag)


def _runs(brief: RoadCriteria, country: RoadTerrain, sites: Sequence[CrossingSite]) -> Iterator[DitchRun]:
    on_road: dict[int, list[tuple[float, int]]] = {}
    for number, site in enumerate(sites):
        for road_number, chainage_m in ((site.road_number, site.chainage_m), *site.shared_with):
            on_road.setdefault(road_number, []).append((chainage_m, number))
    for number, road in enumerate(brief.roads):
        stations = Stations.along(road, country.drainage.dem)
        if country.within is not None:
            points = np.column_stack([stations.places.real, stations.places.imag])
            inside = country.surface.grid.marked(country.within, points)
            stations = replace(stations, ground_m=np.where(inside, stations.ground_m, np.nan))
        for pair in runs_along(number, stations, on_road.get(number, []), brief.settings.relief_spacing_m):
            yield from (run for run in pair if run.length_m >= 1)


def _stretch_lands(
    runs: Sequence[DitchRun], trickles: Passages, bound_for: Ints, zones: Zones, own: list[Land], step_m: float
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
